// Sorts the particles by the keys of their cells, with a stable radix sort.
#include "solver/grid.h"

// Each work-item takes a chunk of the items.
static size_t chunk_size_for(const kd_plan *plan, size_t count) {
  const size_t chunks_on_cpu = count < 4096 ? 1 : count < 200000 ? 4 : 32;
  return plan->lanes == 1 ? 64 : kd_divide_up(count, chunks_on_cpu);
}

static void sort_items(kd_cell_grid *grid, kd_buffer *items, size_t count) {
  kd_compute *compute = grid->compute;
  size_t key_bits = 1;
  while ((size_t)grid->shape.key_count >> key_bits) {
    key_bits++;
  }
  const size_t passes = kd_divide_up(key_bits, compute->plan.radix_bits);
  const size_t digit_bits = kd_divide_up(key_bits, passes);
  const size_t digits = (size_t)1 << digit_bits;
  const size_t chunk_size = chunk_size_for(&compute->plan, count);
  const size_t chunks = kd_divide_up(count, chunk_size);
  kd_buffer sorted = kd_borrow(compute, count * sizeof(SortItem));
  kd_buffer histogram = kd_borrow(compute, chunks * digits * sizeof(uint32_t));
  for (size_t shift = 0; shift < key_bits; shift += digit_bits) {
    KD_LAUNCH(compute, grid->sort_count, kd_one_each(chunks, count * sizeof(SortItem)),
              KD_BUFFER(items, *items), KD_BUFFER(histogram, histogram), KD_UINT(count, count),
              KD_UINT(chunk_size, chunk_size), KD_UINT(shift, shift), KD_UINT(digits, digits));
    kd_scan(compute, histogram, chunks * digits);
    KD_LAUNCH(compute, grid->sort_scatter, kd_one_each(chunks, 2 * count * sizeof(SortItem)),
              KD_BUFFER(items, *items), KD_BUFFER(sorted, sorted), KD_BUFFER(histogram, histogram),
              KD_UINT(count, count), KD_UINT(chunk_size, chunk_size), KD_UINT(shift, shift),
              KD_UINT(digits, digits));
    kd_buffer_swap(items, &sorted);
  }
  kd_give_back(compute, &histogram);
  kd_give_back(compute, &sorted);
}

kd_buffer kd_sort_particles(kd_cell_grid *grid) {
  kd_compute *compute = grid->compute;
  kd_particles *particles = grid->particles;
  const size_t count = particles->layout.count;
  kd_buffer items = kd_borrow(compute, count * sizeof(SortItem));
  KD_LAUNCH(compute, grid->bin_particles,
            kd_shared_out(compute, count, count * (5 * kd_record_size(compute) + sizeof(SortItem))),
            KD_GRID_ARGUMENTS(grid), KD_PARTICLE_ARGUMENTS(particles), KD_BUFFER(items, items));
  if (count > 0) {
    sort_items(grid, &items, count);
  }
  kd_particles_reorder(particles, items);
  // Each work-item starts with a bisection, so on a GPU it takes eight keys to make that pay.
  const size_t keys = (size_t)grid->shape.key_count + 1;
  const size_t shares = compute->plan.lanes == 1 ? kd_divide_up(keys, 8) : keys;
  KD_LAUNCH(compute, grid->index_cells,
            kd_shared_out(compute, shares, 3 * keys * sizeof(uint32_t) + count * sizeof(SortItem)),
            KD_BUFFER(grid, grid->shape_table), KD_BUFFER(sorted, items),
            KD_BUFFER(cell_start, grid->cell_start), KD_UINT(count, count));
  return items;
}
