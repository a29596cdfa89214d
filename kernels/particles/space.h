// How positions are kept.
//
// A float cannot hold both where a particle is in a large kiln and its overlap with a neighbour.
// So each axis is cut into spans, a few particle diameters long, and a position is a whole number
// of spans plus a fraction of one. The fraction is 32 bits of fixed point, or a double.
//
// Two near particles get their separation from the fractions alone, modulo a span, so it is as
// exact 100 m from the origin as next to it. A periodic length is a whole number of spans, so
// pairs across a periodic face need no special case.
//
// Steps change only the fraction. The whole spans are those of the particle's anchor, which is
// where it was when the neighbour lists were built. It is always within half a span of that.
#ifndef KD_PARTICLES_SPACE_H
#define KD_PARTICLES_SPACE_H

#include "common/lanes.h"
#include "particles/layout.h"

// Chooses the first three numbers of a record.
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

// The fraction as a real from 0 to 1.
INLINE real4 spans_of(fraction4 place) {
  return (real4)(wide_round(fraction4_split(place)), 0);
}

INLINE real4 load4(constant const real *values) {
  return vload4(0, values);
}

// The metres that one unit of a fraction stands for, along each axis.
INLINE real4 fraction_unit(constant const Space *space) {
  return load4(space->span) * FRACTION_UNIT;
}

// a - b in metres, for each lane. The lanes hold the bits of fractions.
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

INLINE whole4 periodic_spans(constant const Space *space) {
  return convert_whole4(load4(space->periodic_spans));
}

// Brings a position that is less than one periodic length outside back in.
INLINE whole4 wrap_whole_spans(constant const Space *space, whole4 whole_spans) {
  const whole4 period = periodic_spans(space);
  return whole_spans + ((whole_spans < 0) & period) - ((whole_spans >= period) & period);
}

// Metres from the origin.
INLINE wide wide_position(constant const Space *space, whole4 whole_spans, fraction4 place) {
  const real4 rounded = convert_real4(whole_spans & XYZ);
  const point rest = convert_real4((whole_spans & XYZ) - convert_whole4(rounded)).xyz;
  const wide spans = wide_add(wide_make(rounded.xyz, rest), fraction4_split(place));
  return wide_multiply(spans, wide_make(load4(space->span).xyz, load4(space->span_low).xyz));
}

#endif
