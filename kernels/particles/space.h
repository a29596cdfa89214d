// How positions are kept.
//
// Each axis is cut into spans, a few particle diameters long. A position is a whole number of
// spans (`whole_spans`) and a place within the span (`fraction`: 32 bits of fixed point, or a
// double). Two near particles get their separation from `fraction` alone, modulo a span, so it is
// as exact 100 m from the origin as next to it. A periodic length is a whole number of spans, so
// pairs across a periodic face need no special case. `whole_spans` belongs to the anchor: where the
// particle was when the lists were built.
#ifndef KD_PARTICLES_SPACE_H
#define KD_PARTICLES_SPACE_H

#include "common/compensated.h"
#include "common/lanes.h"

#include "common/layout.h"
#include "laws/surfaces.h"

#define XYZ ((whole4)(-1, -1, -1, 0))

// Rounds to the nearest whole number, for values of modest size.
#define ROUNDED(x) (((x) + ROUNDER) - ROUNDER)

#if DOUBLE
#define ROUNDER 0x1.8p52
#define FRACTION_UNIT 1.0

INLINE lane fraction_difference(fraction_lane a, fraction_lane b) {
  return (a - b) - ROUNDED(a - b);
}

INLINE real4 fraction4_difference(fraction4 a, fraction4 b) {
  return XYZ ? (a - b) - ROUNDED(a - b) : (real4)(0);
}

INLINE fraction4 fraction4_moved(fraction4 place, real4 units) {
  return place + units;
}
INLINE lane fraction_moved(lane place, lane units) {
  return place + units;
}

INLINE fraction4 fraction4_normalised(fraction4 place) {
  return XYZ ? place - floor(place) : place;
}
INLINE whole4 spans_passed(fraction4 from, fraction4 to) {
  return XYZ & convert_whole4(ROUNDED(from - to));
}

INLINE wide fraction4_split(fraction4 place) {
  return wide_make(place.xyz, (point)(0));
}
#else
#define ROUNDER 0x1.8p23f
#define FRACTION_UNIT 0x1p-32f

INLINE lane fraction_difference(fraction_lane a, fraction_lane b) {
  return convert_lane(LANED(as_int)(a - b));
}

INLINE real4 fraction4_difference(fraction4 a, fraction4 b) {
  return convert_real4(as_int4(a - b) & XYZ);
}

INLINE fraction4 fraction4_moved(fraction4 place, real4 units) {
  const real4 half_unit = as_float4((as_uint4(units) & 0x80000000U) | as_uint(0.5f));
  return place + as_uint4(convert_int4(units + half_unit));
}

INLINE lane fraction_moved(lane place, lane units) {
  const lane half_unit = LANED(as_float)((as_fraction_lane(units) & 0x80000000U) | as_uint(0.5f));
  return LANED(as_float)(as_fraction_lane(place) +
                         as_fraction_lane(LANED(convert_int)(units + half_unit)));
}

INLINE fraction4 fraction4_normalised(fraction4 place) {
  return place;
}

// The whole spans passed on the shortest way from one place to the other.
INLINE whole4 spans_passed(fraction4 from, fraction4 to) {
  return XYZ & ((as_int4(to - from) >> 31) - (to < from));
}

INLINE wide fraction4_split(fraction4 place) {
  return wide_make(convert_float3(as_int4(place >> 16).xyz) * 0x1p-16f,
                   convert_float3(as_int4(place & 0xffffU).xyz) * FRACTION_UNIT);
}
#endif

INLINE real4 spans_of(fraction4 place) {
  return (real4)(wide_round(fraction4_split(place)), 0);
}

INLINE real4 load4(constant const real *values) {
  return vload4(0, values);
}

// a - b in metres, for each lane. `unit` is the length of one fraction unit along each axis.
INLINE vec separation(vec a, vec b, real4 unit) {
  return vec_make(fraction_difference(as_fraction_lane(a.x), as_fraction_lane(b.x)) * unit.x,
                  fraction_difference(as_fraction_lane(a.y), as_fraction_lane(b.y)) * unit.y,
                  fraction_difference(as_fraction_lane(a.z), as_fraction_lane(b.z)) * unit.z);
}

// The whole spans between two places, given the true distance from one to the other in spans.
INLINE whole4 spans_crossed(fraction4 from, fraction4 to, real4 distance) {
  return convert_whole4(ROUNDED(spans_of(from) + distance - spans_of(to)));
}

INLINE whole4 whole_spans_now(whole4 whole_spans, fraction4 anchor, fraction4 place) {
  return whole_spans + spans_passed(anchor, place);
}

// Brings a cell that is less than one periodic length outside back in.
INLINE whole4 wrap_whole_spans(whole4 whole_spans, constant const Grid *grid) {
  const whole4 spans = convert_whole4(vload4(0, grid->spans));
  return whole_spans + ((whole_spans < 0) & spans) - ((whole_spans >= spans) & spans);
}

// Metres from the grid's origin.
INLINE wide wide_position(whole4 whole_spans, fraction4 place, constant const Settings *settings) {
  const real4 whole = convert_real4(whole_spans & XYZ);
  const point rest = convert_real4((whole_spans & XYZ) - convert_whole4(whole)).xyz;
  const wide spans = wide_add(wide_make(whole.xyz, rest), fraction4_split(place));
  return wide_multiply(spans, wide_make(load4(settings->span).xyz, load4(settings->span_low).xyz));
}

// The same in plain reals, and within the periodic faces.
INLINE point position_now(constant const Settings *settings, constant const Grid *grid,
                          whole4 whole_spans, fraction4 anchor, fraction4 place) {
  const fraction4 here = fraction4_normalised(place);
  return wide_round(wide_position(
      wrap_whole_spans(whole_spans_now(whole_spans, anchor, here), grid), here, settings));
}

INLINE wide axis_times(global const Pose *pose, int axis, real high, real low) {
  return wide_multiply(
      wide_make(point_at(pose->axes + 3 * axis), point_at(pose->axes_low + 3 * axis)),
      wide_make((point)(high), (point)(low)));
}

// `arm` is a position less the pose's center.
INLINE wide in_wall_frame(global const Pose *pose, wide arm) {
  return wide_add(wide_add(axis_times(pose, 0, arm.high.x, arm.low.x),
                           axis_times(pose, 1, arm.high.y, arm.low.y)),
                  axis_times(pose, 2, arm.high.z, arm.low.z));
}

#endif
