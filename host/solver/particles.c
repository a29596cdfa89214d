// Takes particles out of the device's buffers, and puts new ones in.
#include "laws/gear.h"
#include "solver/parts.h"

static void mark_changed(kd_solver *s) {
  s->base.count = s->now.live;
  s->now.stale = true;
  s->observed = false;
}

static kd_status pick(kd_solver *s, kd_copy *copy, size_t count, kd_state *found, kd_error *error) {
  KD_TRY(kd_copy_reserve(s, copy, count, KD_PICKED, error));
  BUFFER(values) = BUFFER(motion_next);
  BUFFER(to) = BUFFER(place_next);
  for (int b = 0; b < KD_BUFFER_COUNT; b++) {
    if (kd_buffer_serves(s, b, KD_PICKED)) {
      BUFFER(from) = s->buffer[b];
      kd_launch_over(s, K_pack_selected, s->now.held, s->now.held * sizeof(uint32_t));
      kd_buffer_read(s->queue, &BUFFER(to), 0, count * kd_record(s), copy->records[b]);
    }
  }
  KD_TRY(kd_queue_wait(s->queue, error));
  for (size_t i = 0; i < count; i++) {
    KD_PUSH(&found->arena, found->particles, found->count, kd_decode_particle(s, copy, i), error);
  }
  kd_state_sort(found);
  return KD_OK;
}

kd_status kd_solver_select(kd_backend *backend, const Region *region, bool remove, kd_state *found,
                           kd_error *error) {
  kd_solver *s = (kd_solver *)backend;
  const size_t held = s->now.held;
  Region local = *region;
  vec_store(vec_sub(point_at(region->low), s->origin), local.low);
  vec_store(vec_sub(point_at(region->high), s->origin), local.high);
  vec_store(vec_sub(point_at(region->center), s->origin), local.center);
  KD_TRY(kd_upload_reals(s, B_region, &local, sizeof local, error));
  s->observed = false;
  s->with.particle_count = s->now.held;
  BUFFER(values) = BUFFER(motion_next);
  kd_launch_over(s, K_mark_selected, held + 1, 3 * kd_record(s) * held);
  kd_scan(s, BUFFER(motion_next), held + 1);
  uint32_t count = 0;
  kd_buffer_read(s->queue, &BUFFER(motion_next), held * sizeof count, sizeof count, &count);
  KD_TRY(kd_queue_wait(s->queue, error));
  kd_copy copy = {0};
  const kd_status status = count ? pick(s, &copy, count, found, error) : KD_OK;
  kd_arena_release(&copy.arena);
  if (status == KD_OK && remove && count > 0) {
    kd_launch_over(s, K_remove_selected, held, held * sizeof(uint32_t));
    s->now.live -= count;
    mark_changed(s);
  }
  return status;
}

static kd_status append(kd_solver *s, kd_copy *copy, const kd_particle *particles, size_t count,
                        kd_error *error) {
  enum { CHUNK = 65536 };
  const size_t record = kd_record(s);
  kd_reserve_particles(s, s->now.held + count);
  for (size_t first = 0; first < count; first += CHUNK) {
    KD_TRY(
        kd_copy_reserve(s, copy, count - first < CHUNK ? count - first : CHUNK, KD_PICKED, error));
    for (size_t i = 0; i < copy->count; i++) {
      kd_encode_particle(s, copy, i, &particles[first + i]);
    }
    for (int b = 0; b < KD_BUFFER_COUNT; b++) {
      if (kd_buffer_serves(s, b, KD_PICKED)) {
        kd_buffer_write(s->queue, &s->buffer[b], (s->now.held + first) * record,
                        copy->count * record, copy->records[b]);
      }
    }
    KD_TRY(kd_queue_wait(s->queue, error));
  }
  if (s->model->on.gear) {
    kd_buffer_clear_part(s->queue, &BUFFER(gear), record * 2 * GEAR_TERMS * s->now.held,
                         record * 2 * GEAR_TERMS * count);
  }
  s->now.held += (uint32_t)count;
  s->now.live += (uint32_t)count;
  mark_changed(s);
  return kd_queue_status(s->queue, error);
}

kd_status kd_solver_append(kd_backend *backend, const kd_particle *particles, size_t count,
                           kd_error *error) {
  kd_copy copy = {0};
  const kd_status status = append((kd_solver *)backend, &copy, particles, count, error);
  kd_arena_release(&copy.arena);
  return status;
}
