// Sends the beams, and has their hits found.
#include "solver/beams.h"

kd_status kd_beams_open(kd_beams *beams, const kd_particles *particles, kd_error *error) {
  kd_compute *compute = particles->compute;
  const size_t count = particles->model->beam_count;
  *beams = (kd_beams){compute, .particles = particles};
  kd_reserve(compute, &beams->table, kd_device_size(compute->plan.word, count * sizeof(Beam)));
  kd_reserve(compute, &beams->hits, count * BEAM_COLUMNS * kd_total_size(compute));
  KD_NEW(&compute->arena, beams->staged, beams->table.used, error);
  const kd_kernel_request kernels[] = {KD_KERNEL(beams, find_beam_hits), {0}};
  return kd_make_general_kernels(compute, kernels, error);
}

void kd_beams_close(kd_beams *beams) {
  KD_FREE_BUFFERS(beams->compute, &beams->table, &beams->hits);
}

void kd_beams_aim(kd_beams *beams, double time) {
  kd_compute *compute = beams->compute;
  const kd_particles *particles = beams->particles;
  const size_t count = particles->model->beam_count;
  const size_t word = compute->plan.word;
  if (count == 0) {
    return;
  }
  for (size_t n = 0; n < count; n++) {
    Beam beam = kd_beam_at(particles->model, n, time);
    kd_shift_to_device(particles->space, beam.origin);
    kd_put_reals(word, beams->staged + kd_device_size(word, n * sizeof beam), &beam, sizeof beam);
  }
  kd_buffer_write(compute->queue, &beams->table, 0, beams->table.used, beams->staged);
  kd_rows rows =
      kd_borrow_rows(compute, beams->find_beam_hits, particles->layout.count, count * BEAM_COLUMNS);
  KD_LAUNCH(compute, beams->find_beam_hits,
            kd_in_groups(beams->find_beam_hits, rows.count,
                         3 * kd_record_size(compute) * particles->layout.count),
            KD_BUFFER(space, particles->space->table), KD_BUFFER(beams, beams->table),
            KD_PARTICLE_ARGUMENTS(particles),
            KD_LOCAL(placed, beams->find_beam_hits->group_size * kd_record_size(compute)),
            KD_BUFFER(rows, rows.buffer), KD_UINT(beam_count, count));
  kd_reduce(compute, rows, 0, beams->hits, 0);
  kd_give_back(compute, &rows.buffer);
}
