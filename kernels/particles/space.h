// How positions are kept.
//
// Each axis is cut into spans, a few particle diameters long. A position is a whole number of
// spans (`cell`) and a place within the span (`fine`: 32 bits of fixed point, or a double). Two
// near particles get their separation from `fine` alone, modulo a span, so it is as exact 100 m
// from the origin as next to it. A periodic length is a whole number of spans, so pairs across a
// periodic face need no special case. `cell` belongs to the anchor: where the particle was when
// the lists were built.
#ifndef KD_PARTICLES_SPACE_H
#define KD_PARTICLES_SPACE_H

#include "common/compensated.h"
#include "common/lanes.h"

#include "common/layout.h"
#include "laws/surfaces.h"

#define XYZ ((mask4)(-1, -1, -1, 0))

// Rounds to the nearest whole number, for values of modest size.
#define WHOLE(x) (((x) + ROUNDER) - ROUNDER)

#if DOUBLE
#define ROUNDER 0x1.8p52
#define FINE_UNIT 1.0

LAW lane fine_difference(fine_lane a, fine_lane b) {
  return (a - b) - WHOLE(a - b);
}

LAW real4 fine4_difference(fine4 a, fine4 b) {
  return XYZ ? (a - b) - WHOLE(a - b) : (real4)(0);
}

LAW fine4 fine_advance(fine4 place, real4 fine_units) {
  return place + fine_units;
}
LAW lane fine_moved(lane place, lane fine_units) {
  return place + fine_units;
}

LAW fine4 fine_normalise(fine4 place) {
  return XYZ ? place - floor(place) : place;
}
LAW mask4 spans_passed(fine4 from, fine4 to) {
  return XYZ & convert_mask4(WHOLE(from - to));
}

LAW wide fine_split(fine4 place) {
  return wide_make(place.xyz, (point)(0));
}
#else
#define ROUNDER 0x1.8p23f
#define FINE_UNIT 0x1p-32f

LAW lane fine_difference(fine_lane a, fine_lane b) {
  return convert_lane(LANED(as_int)(a - b));
}

LAW real4 fine4_difference(fine4 a, fine4 b) {
  return convert_real4(as_int4(a - b) & XYZ);
}

LAW fine4 fine_advance(fine4 place, real4 fine_units) {
  const real4 half_unit = as_float4((as_uint4(fine_units) & 0x80000000U) | as_uint(0.5f));
  return place + as_uint4(convert_int4(fine_units + half_unit));
}

LAW lane fine_moved(lane place, lane fine_units) {
  const lane half_unit = LANED(as_float)((as_fine_lane(fine_units) & 0x80000000U) | as_uint(0.5f));
  return LANED(as_float)(as_fine_lane(place) +
                         as_fine_lane(LANED(convert_int)(fine_units + half_unit)));
}

LAW fine4 fine_normalise(fine4 place) {
  return place;
}

// The whole spans passed on the shortest way from one place to the other.
LAW mask4 spans_passed(fine4 from, fine4 to) {
  return XYZ & ((as_int4(to - from) >> 31) - (to < from));
}

LAW wide fine_split(fine4 place) {
  return wide_make(convert_float3(as_int4(place >> 16).xyz) * 0x1p-16f,
                   convert_float3(as_int4(place & 0xffffU).xyz) * FINE_UNIT);
}
#endif

LAW real4 spans_of(fine4 place) {
  return (real4)(wide_round(fine_split(place)), 0);
}

LAW real4 load4(constant const real *values) {
  return vload4(0, values);
}

// a - b in metres, for each lane. `unit` is the length of one fine unit along each axis.
LAW vec separation(vec a, vec b, real4 unit) {
  return vec_make(fine_difference(as_fine_lane(a.x), as_fine_lane(b.x)) * unit.x,
                  fine_difference(as_fine_lane(a.y), as_fine_lane(b.y)) * unit.y,
                  fine_difference(as_fine_lane(a.z), as_fine_lane(b.z)) * unit.z);
}

// The whole spans between two places, given the true distance from one to the other in spans.
LAW mask4 spans_crossed(fine4 from, fine4 to, real4 distance) {
  return convert_mask4(WHOLE(spans_of(from) + distance - spans_of(to)));
}

LAW mask4 cell_now(mask4 cell, fine4 anchor, fine4 place) {
  return cell + spans_passed(anchor, place);
}

// Brings a cell that is less than one periodic length outside back in.
LAW mask4 cell_wrap(mask4 cell, constant const Grid *grid) {
  const mask4 spans = convert_mask4(vload4(0, grid->spans));
  return cell + ((cell < 0) & spans) - ((cell >= spans) & spans);
}

// Metres from the grid's origin.
LAW wide wide_position(mask4 cell, fine4 place, constant const Settings *settings) {
  const real4 whole = convert_real4(cell & XYZ);
  const point rest = convert_real4((cell & XYZ) - convert_mask4(whole)).xyz;
  const wide spans = wide_add(wide_make(whole.xyz, rest), fine_split(place));
  return wide_multiply(spans, wide_make(load4(settings->span).xyz, load4(settings->span_low).xyz));
}

// The same in plain reals, and within the periodic faces.
LAW point position_now(constant const Settings *settings, constant const Grid *grid, mask4 cell,
                       fine4 anchor, fine4 place) {
  const fine4 here = fine_normalise(place);
  return wide_round(wide_position(cell_wrap(cell_now(cell, anchor, here), grid), here, settings));
}

LAW wide axis_times(global const Pose *pose, int axis, real high, real low) {
  return wide_multiply(
      wide_make(point_at(pose->axes + 3 * axis), point_at(pose->axes_low + 3 * axis)),
      wide_make((point)(high), (point)(low)));
}

// `arm` is a position less the pose's center.
LAW wide in_wall_frame(global const Pose *pose, wide arm) {
  return wide_add(wide_add(axis_times(pose, 0, arm.high.x, arm.low.x),
                           axis_times(pose, 1, arm.high.y, arm.low.y)),
                  axis_times(pose, 2, arm.high.z, arm.low.z));
}

#endif
