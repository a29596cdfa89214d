// Looks at the state without changing it: statistics, frames and the pair list.
#include "solver/parts.h"

#include <stdlib.h>

// Works the forces out, into the buffers of the next step.
static kd_status observe(kd_solver *s, kd_error *error) {
  KD_TRY(kd_ensure_lists(s, error));
  kd_reserve(s, B_site_loads, (size_t)s->now.site_count * LOADS * s->plan.real);

  kd_upload_poses(s, 0);
  kd_buffer_clear(s->queue, &BUFFER(signals), sizeof s->signals);
  kd_launch_pass(s, PASS_OBSERVE, 0);
  s->observed = true;
  return KD_OK;
}

static void take_totals(const kd_solver *s, const char *totals, size_t *offset, double *to,
                        size_t count) {
  for (size_t i = 0; i < count; i++, ++*offset) {
    to[i] = kd_get_real(s, totals, 2 * *offset) + kd_get_real(s, totals, 2 * *offset + 1);
  }
}

static kd_status reduce(kd_solver *s, kd_measures *measures, kd_arena *scratch, kd_error *error) {
  const size_t groups = s->model->spec->group_count;
  const size_t walls = s->model->wall_count;
  const size_t accounts = kd_account_count(s->model);
  size_t offset = 0;
  kd_reserve(s, B_totals, (groups * STATS + walls * LOADS + accounts) * 2 * s->plan.real);
  for (s->with.subject = 0; s->with.subject < groups; s->with.subject++, offset += STATS) {
    const size_t rows = kd_reserve_rows(s, s->now.live, STATS, 8192);
    kd_launch(s, K_statistics, rows, 9 * kd_record(s) * s->now.live);
    kd_reduce(s, BUFFER(rows), rows, STATS, STAT_SUMS, BUFFER(totals), offset);
  }
  for (s->with.subject = 0; s->with.subject < walls; s->with.subject++, offset += LOADS) {
    const size_t rows = kd_reserve_rows(s, s->now.site_count, LOADS, 1024);
    kd_launch(s, K_wall_loads, rows, 3 * kd_record(s) * s->now.site_count);
    kd_reduce(s, BUFFER(rows), rows, LOADS, LOADS, BUFFER(totals), offset);
  }
  if (accounts > 0) {
    kd_reduce(s, BUFFER(tallies), s->now.tally_rows, accounts, accounts, BUFFER(totals), offset);
  }
  char *totals;
  KD_TRY(kd_download(s, scratch, B_totals, (void *)&totals, error));
  offset = 0;
  for (size_t g = 0; g < groups; g++) {
    double *stats = measures->groups[g];
    take_totals(s, totals, &offset, stats, STATS);
    for (int axis = 0; axis < 3; axis++) {
      stats[STAT_MOMENT_X + axis] += stats[STAT_MASS] * vec_get(s->origin, axis);
    }
  }
  for (size_t w = 0; w < walls; w++) {
    take_totals(s, totals, &offset, measures->walls[w], LOADS);
  }
  take_totals(s, totals, &offset, measures->accounts, accounts);
  return KD_OK;
}

kd_status kd_solver_measure(kd_backend *backend, kd_measures *measures, kd_error *error) {
  kd_solver *s = (kd_solver *)backend;
  kd_arena scratch = {0};
  KD_TRY(observe(s, error));
  const kd_status status = reduce(s, measures, &scratch, error);
  kd_arena_release(&scratch);
  return status;
}

kd_status kd_solver_capture(kd_backend *backend, int slot, kd_error *error) {
  kd_solver *s = (kd_solver *)backend;
  kd_copy *copy = &s->captures[slot];
  if (!s->observed) {
    KD_TRY(observe(s, error));
    KD_TRY(kd_queue_wait(s->queue, error));
  }
  copy->lag = s->with.lag;
  KD_TRY(kd_copy_read(s, copy, KD_FRAMED, error));
  copy->arrived = kd_queue_mark(s->queue);
  return kd_queue_status(s->queue, error);
}

// Gives each id its rank, by counting.
static kd_status rank_ids(const kd_solver *s, const kd_copy *copy, kd_arena *scratch,
                          uint32_t **ranks, kd_error *error) {
  size_t most = 0;
  for (size_t i = 0; i < copy->count; i++) {
    const size_t id = (size_t)kd_get_whole(s, copy->records[B_whole_spans], 4 * i + 3);
    most = id > most ? id : most;
  }
  KD_NEW(scratch, *ranks, most + 2, error);
  for (size_t i = 0; i < copy->count; i++) {
    (*ranks)[kd_get_whole(s, copy->records[B_whole_spans], 4 * i + 3) + 1] = 1;
  }
  for (size_t id = 1; id <= most; id++) {
    (*ranks)[id] += (*ranks)[id - 1];
  }
  return KD_OK;
}

kd_status kd_solver_collect(kd_backend *backend, int slot, kd_snapshot *snapshot, kd_error *error) {
  kd_solver *s = (kd_solver *)backend;
  kd_copy *copy = &s->captures[slot];
  const cl_int code = clWaitForEvents(1, &copy->arrived);
  clReleaseEvent(copy->arrived);
  copy->arrived = NULL;
  if (code != CL_SUCCESS) {
    return KD_FAIL(error, KD_FAILED,
                   "the device failed or was lost while a frame was read (OpenCL error %d)", code);
  }
  snapshot->count = copy->count;
  KD_RESERVE(&snapshot->arena, snapshot->samples, snapshot->count, error);
  kd_arena scratch = {0};
  uint32_t *ranks;
  KD_TRY(rank_ids(s, copy, &scratch, &ranks, error));
  for (size_t i = 0; i < copy->count; i++) {
    kd_sample sample = {kd_decode_particle(s, copy, i),
                        kd_get_vec(s, copy->records[B_motion_next], i),
                        kd_get_vec(s, copy->records[B_spin_next], i),
                        kd_get_real(s, copy->records[B_motion_next], 4 * i + 3),
                        kd_get_real(s, copy->records[B_place_next], 4 * i)};
    sample.particle.velocity = vec_madd(sample.particle.velocity, sample.acceleration, copy->lag);
    sample.particle.spin = vec_madd(sample.particle.spin, sample.angular_acceleration, copy->lag);
    snapshot->samples[ranks[sample.particle.id]] = sample;
  }
  kd_arena_release(&scratch);
  return KD_OK;
}

kd_status kd_solver_pairs(kd_backend *backend, kd_arena *arena, kd_pair **pairs, size_t *count,
                          double *skin, kd_error *error) {
  kd_solver *s = (kd_solver *)backend;
  const uint32_t *starts;
  const uint32_t *counts;
  const uint32_t *partners;
  const uint16_t *owners;
  const char *cells;
  KD_TRY(kd_ensure_lists(s, error));
  KD_TRY(kd_download(s, arena, B_slice_start, (void *)&starts, error));
  KD_TRY(kd_download(s, arena, B_pair_counts, (void *)&counts, error));
  KD_TRY(kd_download(s, arena, B_partners, (void *)&partners, error));
  KD_TRY(kd_download(s, arena, B_owners, (void *)&owners, error));
  KD_TRY(kd_download(s, arena, B_whole_spans, (void *)&cells, error));
  *pairs = NULL;
  *count = 0;
  *skin = s->now.skin;
  for (size_t tile = 0; tile < s->now.tile_count; tile++) {
    for (size_t k = 0; k < counts[tile]; k++) {
      const size_t slot =
          starts[tile / s->plan.interleave] + tile % s->plan.interleave + k * s->plan.interleave;
      const size_t own = tile * s->now.tile_size + (s->plan.tile > 1 ? owners[slot] : 0);
      const int32_t a = (int32_t)kd_get_whole(s, cells, 4 * own + 3);
      const int32_t b = (int32_t)kd_get_whole(s, cells, 4 * (size_t)partners[slot] + 3);
      KD_PUSH(arena, *pairs, *count, ((kd_pair){a < b ? a : b, a < b ? b : a}), error);
    }
  }
  return KD_OK;
}
