// The arithmetic that the laws are written in, the same in C and in OpenCL C.
//
// A `lane` holds one value for each of several contacts, and a `vec` three lanes. A `point` is a
// single vector of `real`. In C all are doubles, and a lane holds one value. Laws do not branch on
// a lane: they choose with ?:, which OpenCL applies to each element.
#ifndef KD_COMMON_ALGEBRA_H
#define KD_COMMON_ALGEBRA_H

#ifdef __OPENCL_VERSION__
#include "common/compensated.h"
#else
#include <math.h>
#include <stdbool.h>
#define INLINE static inline
#define GLOBAL
#define REAL(x) (x)
#define LANE(x) ((double)(x))
typedef double real;
typedef double lane;
typedef int mask;
#endif

#define KD_PI REAL(3.14159265358979323846)
// Added to a divisor that may be zero. Small enough for soot, and a normal float.
#define TINY REAL(1e-37)

typedef struct {
  lane x, y, z;
} vec;

INLINE lane lesser(lane a, lane b) {
  return a < b ? a : b;
}

INLINE lane greater(lane a, lane b) {
  return a > b ? a : b;
}

INLINE lane positive_part(lane a) {
  return greater(a, LANE(0));
}

INLINE lane only_if(mask condition, lane a) {
  return condition ? a : LANE(0);
}

#if defined(__OPENCL_VERSION__) && !DOUBLE
// For a of zero or more. PoCL's cbrt takes as long as all the rest of a step. A third of a float's
// bits is a third of its logarithm, which gives a^(-1/3) within 4 %; Newton's method does the rest.
INLINE lane cube_root(lane a) {
  a = fabs(a); // the bits of -0 would overflow
  const lane third = convert_lane(LANED(as_int)(a)) * (REAL(1.0) / 3);
  lane inverse = LANED(as_float)(0x54a2fa8c - LANED(convert_int)(third));
  UNROLLED for (int pass = 0; pass < 3; pass++) {
    inverse += inverse * (REAL(1.0) / 3) * (1 - a * inverse * inverse * inverse);
  }
  return a * inverse * inverse;
}
#else
#define cube_root cbrt
#endif

INLINE vec vec_make(lane x, lane y, lane z) {
  const vec v = {x, y, z};
  return v;
}

INLINE vec vec_zero(void) {
  return vec_make(LANE(0), LANE(0), LANE(0));
}

INLINE vec vec_only_if(mask condition, vec a) {
  return vec_make(only_if(condition, a.x), only_if(condition, a.y), only_if(condition, a.z));
}

INLINE vec vec_add(vec a, vec b) {
  return vec_make(a.x + b.x, a.y + b.y, a.z + b.z);
}

INLINE vec vec_sub(vec a, vec b) {
  return vec_make(a.x - b.x, a.y - b.y, a.z - b.z);
}

INLINE vec vec_scale(vec a, lane s) {
  return vec_make(a.x * s, a.y * s, a.z * s);
}

// a + b s
INLINE vec vec_madd(vec a, vec b, lane s) {
  return vec_make(a.x + b.x * s, a.y + b.y * s, a.z + b.z * s);
}

INLINE lane vec_dot(vec a, vec b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

INLINE vec vec_cross(vec a, vec b) {
  return vec_make(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

INLINE lane vec_length(vec a) {
  return sqrt(vec_dot(a, a));
}

#ifndef __OPENCL_VERSION__
// compensated.h has the device's form of these.
typedef vec point;
#define point_make vec_make
#define point_sub vec_sub
#define point_scale vec_scale
#define point_madd vec_madd
#define point_dot vec_dot
#define point_cross vec_cross

INLINE point point_at(const real *values) {
  return vec_make(values[0], values[1], values[2]);
}

// A position with more digits than a float has.
typedef vec wide;

INLINE point wide_round(wide a) {
  return a;
}

INLINE wide wide_from(wide a, const real *origin, const real *origin_low) {
  return vec_sub(vec_sub(a, point_at(origin)), point_at(origin_low));
}

INLINE wide wide_flatten(wide a) {
  return vec_make(a.x, a.y, 0);
}

INLINE real wide_dot(wide a, point b) {
  return vec_dot(a, b);
}

INLINE real wide_excess(wide a, real radius, real radius_low) {
  return vec_dot(a, a) - (radius + radius_low) * (radius + radius_low);
}
#endif

// The same point in every lane.
INLINE vec vec_in_lanes(point p) {
  return vec_make(LANE(p.x), LANE(p.y), LANE(p.z));
}

#endif
