// Single vectors, and numbers kept as a value and a remainder (Dekker, 1971; Knuth's two-sum).
// These depend on exact rounding: never build them with -cl-fast-relaxed-math.
#ifndef KD_COMMON_COMPENSATED_H
#define KD_COMMON_COMPENSATED_H

#include "common/portable.h"

typedef real3 point;

#define point_make(x, y, z) ((point)(x, y, z))
#define point_at(values) vload3(0, values)
#define point_sub(a, b) ((a) - (b))
#define point_scale(a, s) ((a) * (real)(s))
#define point_madd(a, b, s) ((a) + (b) * (real)(s))

INLINE real point_dot(point a, point b) {
  const point products = a * b;
  return products.x + products.y + products.z;
}

INLINE point point_cross(point a, point b) {
  return a.yzx * b.zxy - a.zxy * b.yzx;
}

// The part of a + b that rounding took from `sum`.
#define SUM_ERROR(a, b, sum) (((a) - ((sum) - ((sum) - (a)))) + ((b) - ((sum) - (a))))

// Adds value + rest to a running total, which is a value and its remainder.
INLINE real2 total_add(real2 total, real value, real rest) {
  const real sum = total.x + value;
  const real low = SUM_ERROR(total.x, value, sum) + (total.y + rest);
  const real high = sum + low;
  return (real2)(high, SUM_ERROR(sum, low, high));
}

// Products are written as fma(a, b, 0), which no compiler fuses with the sum that follows.
INLINE real2 total_add_product(real2 total, real a, real b, real b_low) {
  const real product = fma(a, b, REAL(0.0));
  return total_add(total, product, fma(a, b, -product) + a * b_low);
}

// A running total in each lane.
typedef struct {
  lane high, low;
} LaneTotal;

INLINE void lane_total_add(LaneTotal *total, lane value) {
  const lane sum = total->high + value;
  total->low += SUM_ERROR(total->high, value, sum);
  total->high = sum;
}

// A point with twice the digits of a real.
typedef struct {
  point high, low;
} wide;

INLINE wide wide_make(point high, point low) {
  const wide w = {high, low};
  return w;
}

INLINE wide wide_add(wide a, wide b) {
  const point sum = a.high + b.high;
  return wide_make(sum, SUM_ERROR(a.high, b.high, sum) + (a.low + b.low));
}

INLINE wide wide_multiply(wide a, wide b) {
  const point product = fma(a.high, b.high, (point)(0));
  return wide_make(product, fma(a.high, b.high, -product) + (a.high * b.low + a.low * b.high));
}

INLINE point wide_round(wide a) {
  return a.high + a.low;
}

INLINE wide wide_from(wide a, global const real *origin, global const real *origin_low) {
  const wide offset = wide_add(a, wide_make(-point_at(origin), -point_at(origin_low)));
  const point high = wide_round(offset);
  return wide_make(high, SUM_ERROR(offset.high, offset.low, high));
}

INLINE wide wide_flatten(wide a) {
  return wide_make((point)(a.high.xy, 0), (point)(a.low.xy, 0));
}

// The sum of a's three parts and one more number, rounded once.
INLINE real wide_sum(wide a, real extra, real extra_low) {
  const real2 left = a.high.xy;
  const real2 right = (real2)(a.high.z, extra);
  const real2 sums = left + right;
  const real2 rests = SUM_ERROR(left, right, sums) + a.low.xy + (real2)(a.low.z, extra_low);
  return (sums.x + sums.y) + (rests.x + rests.y);
}

INLINE real wide_dot(wide a, point b) {
  return wide_sum(wide_multiply(a, wide_make(b, (point)(0))), 0, 0);
}

// |a|^2 - radius^2
INLINE real wide_excess(wide a, real radius, real radius_low) {
  const real square = fma(radius, radius, REAL(0.0));
  return wide_sum(wide_multiply(a, a), -square,
                  -fma(radius, radius, -square) - 2 * radius * radius_low);
}

#endif
