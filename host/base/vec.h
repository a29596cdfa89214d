// Vectors, rotations and boxes on the host. The basic algebra is shared with the kernels.
#ifndef KD_BASE_VEC_H
#define KD_BASE_VEC_H

#include "common/algebra.h"

static inline double *vec_at(vec *v, int axis) {
  return axis == 0 ? &v->x : axis == 1 ? &v->y : &v->z;
}

static inline double vec_get(vec v, int axis) {
  return *vec_at(&v, axis);
}

static inline vec vec_axis(int axis) {
  return vec_make(axis == 0, axis == 1, axis == 2);
}

static inline vec vec_unit(vec v) {
  return vec_scale(v, 1 / vec_length(v));
}

static inline void vec_store(vec v, double *to) {
  to[0] = v.x;
  to[1] = v.y;
  to[2] = v.z;
}

typedef struct {
  vec row[3];
} kd_matrix;

static inline kd_matrix kd_identity(void) {
  return (kd_matrix){{vec_axis(0), vec_axis(1), vec_axis(2)}};
}

static inline vec kd_apply(kd_matrix m, vec v) {
  return vec_make(vec_dot(m.row[0], v), vec_dot(m.row[1], v), vec_dot(m.row[2], v));
}

static inline vec kd_apply_inverse(kd_matrix rotation, vec v) {
  return vec_madd(vec_madd(vec_scale(rotation.row[0], v.x), rotation.row[1], v.y), rotation.row[2],
                  v.z);
}

// Turns v right-handedly about a unit axis (Rodrigues).
static inline vec kd_turn(vec v, vec axis, double angle) {
  const vec along = vec_scale(axis, vec_dot(axis, v));
  return vec_madd(vec_madd(along, vec_sub(v, along), cos(angle)), vec_cross(axis, v), sin(angle));
}

typedef struct {
  vec low, high;
} kd_bounds;

static inline kd_bounds kd_no_bounds(void) {
  return (kd_bounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline kd_bounds kd_all_space(void) {
  return (kd_bounds){kd_no_bounds().high, kd_no_bounds().low};
}

static inline vec vec_min(vec a, vec b) {
  return vec_make(lesser(a.x, b.x), lesser(a.y, b.y), lesser(a.z, b.z));
}

static inline vec vec_max(vec a, vec b) {
  return vec_make(greater(a.x, b.x), greater(a.y, b.y), greater(a.z, b.z));
}

static inline kd_bounds kd_ball_bounds(vec center, double radius) {
  const vec half = vec_make(radius, radius, radius);
  return (kd_bounds){vec_sub(center, half), vec_add(center, half)};
}

static inline kd_bounds kd_bounds_join(kd_bounds a, kd_bounds b) {
  return (kd_bounds){vec_min(a.low, b.low), vec_max(a.high, b.high)};
}

static inline kd_bounds kd_bounds_add(kd_bounds a, vec v) {
  return kd_bounds_join(a, (kd_bounds){v, v});
}

static inline kd_bounds kd_bounds_meet(kd_bounds a, kd_bounds b) {
  return (kd_bounds){vec_max(a.low, b.low), vec_min(a.high, b.high)};
}

static inline vec kd_bounds_size(kd_bounds b) {
  return vec_sub(b.high, b.low);
}

static inline vec kd_bounds_middle(kd_bounds b) {
  return vec_scale(vec_add(b.low, b.high), 0.5);
}

static inline bool kd_bounds_hold(kd_bounds b, vec v) {
  return v.x >= b.low.x && v.x <= b.high.x && v.y >= b.low.y && v.y <= b.high.y && v.z >= b.low.z &&
         v.z <= b.high.z;
}

#endif
