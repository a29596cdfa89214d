// Launches the kernels of observe/fields.cl.
#include "solver/field_sums.h"

static void launch(kd_field_sums *sums, const kd_particles *particles, FieldGrid grid,
                   kd_buffer cells) {
  kd_compute *compute = particles->compute;
  const size_t count = particles->layout.count;
  const size_t cell_count = field_cell_count(grid);
  const size_t bytes = 3 * count * kd_record_size(compute);
  kd_buffer items = kd_borrow(compute, count * sizeof(SortItem));
  kd_buffer start = kd_borrow(compute, (cell_count + 1) * sizeof(uint32_t));
  kd_shift_to_device(particles->space, grid.low);
  KD_LAUNCH(compute, sums->list_field_cells, kd_shared_out(compute, count, bytes),
            KD_BUFFER(space, particles->space->table), KD_PARTICLE_ARGUMENTS(particles),
            KD_REALS(grid, compute, grid), KD_BUFFER(items, items));
  kd_sort(compute, &items, count, cell_count, NULL);
  kd_index_keys(compute, items, count, cell_count, start);
  KD_LAUNCH(compute, sums->sum_field_cells, kd_shared_out(compute, cell_count, bytes + cells.used),
            KD_PARTICLE_ARGUMENTS(particles), KD_REALS(grid, compute, grid),
            KD_BUFFER(items, items), KD_BUFFER(cell_start, start), KD_BUFFER(cells, cells));
  KD_GIVE_BACK(compute, &items, &start);
}

kd_status kd_sum_fields(kd_field_sums *sums, const kd_particles *particles, FieldGrid grid,
                        double *cells, kd_error *error) {
  kd_compute *compute = particles->compute;
  const size_t size = (size_t)field_cell_count(grid) * CELL_SUMS;
  if (!sums->sum_field_cells) {
    const kd_defines one_lane = kd_plan_defines(&compute->plan, 1);
    const kd_kernel_request kernels[] = {
        KD_KERNEL(sums, list_field_cells), KD_KERNEL(sums, sum_field_cells), {0}};
    KD_TRY(kd_make_special_kernels(compute, "observe/fields.cl", &one_lane, kernels, error));
  }
  if (particles->layout.count == 0) {
    return KD_OK;
  }
  kd_arena scratch = {0};
  kd_buffer found = kd_borrow(compute, size * compute->plan.word);
  launch(sums, particles, grid, found);
  const void *words = kd_download(compute, &scratch, &found, error);
  const kd_status status = words ? KD_OK : KD_FAILED;
  for (size_t k = 0; words && k < size; k++) {
    cells[k] += kd_get_real(compute->plan.word, words, k);
  }
  kd_arena_release(&scratch);
  kd_give_back(compute, &found);
  return status;
}
