// Where a particle's outline, round or elliptical, meets a facet of a wall.
#ifndef KD_LAWS_OUTLINE_H
#define KD_LAWS_OUTLINE_H

#include "laws/ellipse.h"
#include "laws/surfaces.h"

// In the wall's frame. An ellipse reports its contacts as a sphere of radius `tip`, its least
// radius of curvature, would at the same overlap; so one rule serves to tell contacts apart.
typedef struct {
  real radius, tip;
  real gap; // up to which it acts on a wall
  point shape;
} Outline;

INLINE Outline round_outline(real radius, real gap_ratio) {
  const Outline outline = {radius, radius, gap_ratio * radius, point_make(1, 0, 1)};
  return outline;
}

// `shape` is in the world's frame.
INLINE Outline outline_at(GLOBAL const Pose *pose, real radius, point shape, real gap_ratio) {
  const Outline outline = {radius, radius * shape.z * shape.z, gap_ratio * radius,
                           point_make(pose->axes[0] * shape.x + pose->axes[3] * shape.y,
                                      pose->axes[1] * shape.x + pose->axes[4] * shape.y, shape.z)};
  return outline;
}

#if defined(__OPENCL_VERSION__) && LANES > 1
#define FIRST(value) (value).s0
#else
#define FIRST(value) (value)
#endif

INLINE point first_of(vec v) {
  return point_make(FIRST(v.x), FIRST(v.y), FIRST(v.z));
}

INLINE point rim_towards(Outline outline, point direction) {
  return first_of(
      furthest_along(LANE(outline.radius), vec_in_lanes(outline.shape), vec_in_lanes(direction)));
}

// Against a circle of `radius`, or a corner, whose centre lies at `offset` from the particle's.
INLINE Nearest against_circle(Outline outline, point offset, real radius) {
  const vec shape = vec_in_lanes(outline.shape);
  const vec own = vec_scale(into_axes(shape, vec_in_lanes(offset)), LANE(1 / outline.radius));
  const point out =
      first_of(unit_vector(outward_at(shape, nearest_on_ellipse(LANE(1), shape.z, own))));
  const Nearest nearest = {
      point_scale(out, -1),
      point_dot(point_sub(offset, rim_towards(outline, out)), out) - radius + outline.tip, 0};
  return nearest;
}

// Inside a drum, the point furthest from its centre, which lies at `offset`. Each round shrinks
// the error by the ratio of the two radii of curvature.
INLINE Nearest within_circle(Outline outline, point offset, real radius) {
  Nearest far = nearest_at(point_scale(offset, -1));
  for (int round = 0; round < 6; round++) {
    far = nearest_at(point_sub(rim_towards(outline, far.normal), offset));
  }
  const Nearest nearest = {point_scale(far.normal, -1), radius - far.distance + outline.tip, 0};
  return nearest;
}

INLINE Nearest ellipse_on_facet(Outline outline, GLOBAL const Facet *facet, wide position,
                                Nearest centre) {
  const point to_origin = point_scale(
      wide_round(wide_flatten(wide_from(position, facet->origin, facet->origin_low))), -1);
  if (facet->kind != FACET_PLANE && facet->kind != FACET_SEGMENT) {
    Nearest nearest = point_dot(to_origin, centre.normal) > 0
                          ? within_circle(outline, to_origin, facet->u[0])
                          : against_circle(outline, to_origin, facet->u[0]);
    nearest.bead_radius = centre.bead_radius;
    return nearest;
  }
  Nearest face = centre;
  if (facet->kind == FACET_SEGMENT) {
    face = nearest_along(point_at(facet->normal), -point_dot(to_origin, point_at(facet->normal)));
  }
  const point rim = rim_towards(outline, face.normal);
  const point u = point_at(facet->u);
  const real along = -point_dot(point_madd(rim, to_origin, 1), u);
  const real depth = point_dot(rim, face.normal) - face.distance;
  face.distance = outline.tip - depth;
  if (facet->kind == FACET_PLANE ||
      (along >= 0 && along <= point_dot(u, u) && depth < REAL(0.1) * outline.tip)) {
    return face;
  }
  // The ellipse can cross a segment's line beyond its end, and only graze the end itself.
  const Nearest first = against_circle(outline, to_origin, 0);
  const Nearest last = against_circle(outline, point_madd(to_origin, u, 1), 0);
  const bool before = point_dot(first.normal, u) < 0;
  const bool after = point_dot(last.normal, u) > 0;
  if (before || after) {
    return before && !(after && last.distance < first.distance) ? first : last;
  }
  return face;
}

// The facet's contact with the outline, whose overlap is outline.tip less its distance.
INLINE Nearest outline_on_facet(Switches on, unsigned kinds, Outline outline,
                                GLOBAL const Facet *facet, wide position) {
  const Nearest centre = nearest_on_facet(kinds, facet, position);
  if (on.ellipses && centre.distance > 0 && centre.distance < outline.radius + outline.gap) {
    return ellipse_on_facet(outline, facet, position, centre);
  }
  return centre;
}

// Whether the centre has gone through the wall: see has_crossed.
INLINE bool outline_crossed(Outline outline, Nearest contact, bool matched, real most_opposed) {
  const real breadth = outline.radius * outline.shape.z;
  contact.distance += breadth - outline.tip;
  return has_crossed(contact, breadth, matched, most_opposed);
}

#endif
