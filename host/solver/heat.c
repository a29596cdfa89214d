// Sends the ambient conditions and the beams, and keeps the rows of the heat accounts.
#include "solver/heat.h"

#include "motion/layout.h"

// The most work-items that look for the beams' hits. Each writes a row for all their columns.
enum { MOST_HIT_ROWS = 1024 };

static size_t account_row_size(const kd_heat *heat) {
  return kd_account_count(heat->particles->model) * kd_total_size(heat->compute);
}

kd_status kd_heat_open(kd_heat *heat, const kd_particles *particles, kd_error *error) {
  kd_compute *compute = particles->compute;
  const kd_model *model = particles->model;
  *heat = (kd_heat){compute, .particles = particles};
  kd_reserve(compute, &heat->beams,
             kd_device_size(compute->plan.word, MOST_BATCH * model->beam_count * sizeof(Beam)));
  kd_reserve(compute, &heat->beam_hits, model->beam_count * BEAM_COLUMNS * kd_total_size(compute));
  kd_reserve(compute, &heat->accounts, account_row_size(heat));
  KD_NEW(&compute->arena, heat->staged_beams, heat->beams.used, error);
  KD_TRY(kd_upload_reals(compute, &heat->ambient, &model->ambient, sizeof model->ambient, error));
  const kd_kernel_request kernels[] = {KD_KERNEL(heat, find_beam_hits), {0}};
  return kd_make_general_kernels(compute, kernels, error);
}

void kd_heat_close(kd_heat *heat) {
  KD_FREE_BUFFERS(heat->compute, &heat->ambient, &heat->beams, &heat->beam_hits, &heat->accounts);
}

void kd_heat_send_beams(kd_heat *heat, uint64_t step, size_t steps) {
  const kd_model *model = heat->particles->model;
  const size_t word = heat->compute->plan.word;
  const size_t count = steps * model->beam_count;
  for (size_t n = 0; n < count; n++) {
    Beam beam = kd_beam_at(model, n % model->beam_count,
                           kd_model_time(model, step + n / model->beam_count));
    kd_shift_to_device(heat->particles->space, beam.origin);
    kd_put_reals(word, heat->staged_beams + kd_device_size(word, n * sizeof beam), &beam,
                 sizeof beam);
  }
  kd_buffer_write(heat->compute->queue, &heat->beams, 0, kd_device_size(word, count * sizeof(Beam)),
                  heat->staged_beams);
}

void kd_heat_find_beam_hits(kd_heat *heat, size_t tick) {
  kd_compute *compute = heat->compute;
  const kd_particles *particles = heat->particles;
  const size_t beam_count = particles->model->beam_count;
  if (beam_count == 0) {
    return;
  }
  kd_rows rows =
      kd_borrow_rows(compute, particles->layout.count, beam_count * BEAM_COLUMNS, MOST_HIT_ROWS);
  KD_LAUNCH(compute, heat->find_beam_hits,
            kd_one_each(rows.count, 3 * kd_record_size(compute) * particles->layout.count),
            KD_BUFFER(space, particles->space->table), KD_BUFFER(beams, heat->beams),
            KD_PARTICLE_ARGUMENTS(particles), KD_BUFFER(rows, rows.buffer),
            KD_UINT(beam_count, beam_count), KD_UINT(tick, tick));
  kd_reduce(compute, rows, 0, heat->beam_hits, 0);
  kd_give_back(compute, &rows.buffer);
}

void kd_heat_reserve_accounts(kd_heat *heat, size_t groups) {
  const size_t bytes = groups * account_row_size(heat);
  if (bytes > heat->accounts.used) {
    kd_buffer_reserve(heat->compute->queue, &heat->accounts, bytes, 0, heat->accounts.used);
  }
}

void kd_heat_sum_accounts(kd_heat *heat, kd_buffer to, size_t offset) {
  const size_t columns = kd_account_count(heat->particles->model);
  if (columns > 0) {
    kd_reduce(heat->compute,
              (kd_rows){heat->accounts, heat->accounts.used / account_row_size(heat), columns},
              columns, to, offset);
  }
}

kd_status kd_heat_archive(kd_heat *heat, kd_archive *archive, kd_error *error) {
  return kd_archive_buffer(
      heat->compute, archive, "heat_accounts",
      "rows that add up to the J of this stage from each wall, then by each mechanism; "
      "each as a word and its remainder",
      &heat->accounts, error);
}
