// Converts between the host's doubles and the records of the device. See kernels/space.h.
#include "solver/parts.h"

static bool is_double(const kd_solver *s) {
  return s->plan.real == sizeof(double);
}

void kd_put_real(const kd_solver *s, void *reals, size_t index, double value) {
  if (is_double(s)) {
    ((double *)reals)[index] = value;
  } else {
    ((float *)reals)[index] = (float)lesser(greater(value, -3e38), 3e38);
  }
}

double kd_get_real(const kd_solver *s, const void *reals, size_t index) {
  return is_double(s) ? ((const double *)reals)[index] : ((const float *)reals)[index];
}

void kd_put_whole(const kd_solver *s, void *masks, size_t index, int64_t value) {
  if (is_double(s)) {
    ((int64_t *)masks)[index] = value;
  } else {
    ((uint32_t *)masks)[index] = (uint32_t)value;
  }
}

int64_t kd_get_whole(const kd_solver *s, const void *masks, size_t index) {
  return is_double(s) ? ((const int64_t *)masks)[index] : ((const int32_t *)masks)[index];
}

void kd_put_vec(const kd_solver *s, void *records, size_t index, vec v, double w) {
  for (int k = 0; k < 4; k++) {
    kd_put_real(s, records, 4 * index + (size_t)k, k < 3 ? vec_get(v, k) : w);
  }
}

vec kd_get_vec(const kd_solver *s, const void *records, size_t index) {
  return vec_make(kd_get_real(s, records, 4 * index), kd_get_real(s, records, 4 * index + 1),
                  kd_get_real(s, records, 4 * index + 2));
}

void kd_put_reals(const kd_solver *s, void *reals, const void *doubles, size_t bytes) {
  for (size_t i = 0; i < bytes / sizeof(double); i++) {
    kd_put_real(s, reals, i, ((const double *)doubles)[i]);
  }
}

// Through memory: some compilers drop a round trip to float in vectorised code.
static double rounded(const kd_solver *s, double value) {
  const volatile float single = (float)lesser(greater(value, -3e38), 3e38);
  return is_double(s) ? value : single;
}

void kd_split(const kd_solver *s, double *high, double *low, size_t count) {
  for (size_t i = 0; i < count; i++) {
    low[i] = high[i] - rounded(s, high[i]);
    high[i] -= low[i];
  }
}

kd_status kd_copy_reserve(const kd_solver *s, kd_copy *copy, size_t count, unsigned use,
                          kd_error *error) {
  copy->count = count;
  for (int b = 0; b < KD_BUFFER_COUNT; b++) {
    if (kd_buffer_serves(s, b, use)) {
      KD_RESERVE(&copy->arena, copy->records[b], count * kd_record(s), error);
    }
  }
  return KD_OK;
}

kd_status kd_copy_read(kd_solver *s, kd_copy *copy, unsigned use, kd_error *error) {
  KD_TRY(kd_copy_reserve(s, copy, s->now.held, use, error));
  for (int b = 0; b < KD_BUFFER_COUNT; b++) {
    if (kd_buffer_serves(s, b, use)) {
      kd_buffer_read(s->queue, &s->buffer[b], 0, copy->count * kd_record(s), copy->records[b]);
    }
  }
  return KD_OK;
}

static double span_of(const kd_solver *s, int axis) {
  return s->settings.span[axis] + s->settings.span_low[axis];
}

void kd_encode_particle(const kd_solver *s, kd_copy *copy, size_t index,
                        const kd_particle *particle) {
  char *const *to = copy->records;
  for (int axis = 0; axis < 3; axis++) {
    const size_t at = 4 * index + (size_t)axis;
    double spans =
        (vec_get(particle->position, axis) - vec_get(s->origin, axis)) / span_of(s, axis);
    double whole = floor(spans);
    const double fine = is_double(s) ? spans - whole : round((spans - whole) * 0x1p32) * 0x1p-32;
    whole += floor(fine);
    spans = fine - floor(fine);
    kd_put_whole(s, to[B_whole_spans], at, (int64_t)whole);
    if (is_double(s)) {
      kd_put_real(s, to[B_place], at, spans);
      kd_put_real(s, to[B_anchor], at, spans);
    } else {
      kd_put_whole(s, to[B_place], at, (int64_t)(spans * 0x1p32));
      kd_put_whole(s, to[B_anchor], at, (int64_t)(spans * 0x1p32));
    }
  }
  kd_put_real(s, to[B_place], 4 * index + 3, particle->radius);
  kd_put_real(s, to[B_anchor], 4 * index + 3, 0);
  kd_put_whole(s, to[B_whole_spans], 4 * index + 3, particle->id);
  double high[4] = {particle->velocity.x, particle->velocity.y, particle->velocity.z,
                    particle->temperature};
  double low[4];
  kd_split(s, high, low, 4);
  kd_put_vec(s, to[B_motion], index, point_at(high), high[3]);
  kd_put_vec(s, to[B_carry], index, point_at(low), low[3]);
  kd_put_vec(s, to[B_spin], index, particle->spin, particle->group);
  if (s->model->on.ellipses) {
    kd_put_vec(s, to[B_shape], index, kd_particle_shape(particle), 0);
  }
}

static double get_fine(const kd_solver *s, const void *records, size_t at) {
  return is_double(s) ? kd_get_real(s, records, at)
                      : (double)((const uint32_t *)records)[at] * 0x1p-32;
}

kd_particle kd_decode_particle(const kd_solver *s, const kd_copy *copy, size_t index) {
  char *const *from = copy->records;
  const size_t last = 4 * index + 3;
  kd_particle particle = {
      .velocity =
          vec_add(kd_get_vec(s, from[B_motion], index), kd_get_vec(s, from[B_carry], index)),
      .spin = kd_get_vec(s, from[B_spin], index),
      .radius = kd_get_real(s, from[B_place], last),
      .temperature = kd_get_real(s, from[B_motion], last) + kd_get_real(s, from[B_carry], last),
      .aspect = 1,
      .id = (int32_t)kd_get_whole(s, from[B_whole_spans], last),
      .group = (int32_t)kd_get_real(s, from[B_spin], last)};
  for (int axis = 0; axis < 3; axis++) {
    const size_t at = 4 * index + (size_t)axis;
    const double anchor = get_fine(s, from[B_anchor], at);
    const double moved = get_fine(s, from[B_place], at) - anchor;
    const double near = moved > 0.5 || moved < -0.5 ? moved - round(moved) : moved;
    *vec_at(&particle.position, axis) =
        vec_get(s->origin, axis) +
        ((double)kd_get_whole(s, from[B_whole_spans], at) + anchor + near) * span_of(s, axis);
  }
  particle.position = kd_wrap(&s->model->scene->period, particle.position);
  if (s->model->on.ellipses) {
    const vec shape = kd_get_vec(s, from[B_shape], index);
    particle.aspect = shape.z;
    particle.angle = atan2(shape.y, shape.x) + kd_get_real(s, from[B_shape], last);
  }
  return particle;
}
