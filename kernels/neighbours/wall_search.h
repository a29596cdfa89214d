// A site is a particle near a wall. It lists the facets that it could touch before the next
// rebuild, and has WALL_SLOTS places for its contacts with that wall.
#ifndef KD_NEIGHBOURS_WALL_SEARCH_H
#define KD_NEIGHBOURS_WALL_SEARCH_H

#include "particles/space.h"

// A flat facet or a bead lies wholly behind its tangent plane at the point nearest the site. So
// the distance to it is at least bound.w + bound.xyz . (the particle's move in the wall's frame).
INLINE real4 bound_of(global const Facet *facet, Nearest nearest) {
  const bool convex = facet->kind != FACET_CYLINDER && facet->kind != FACET_SPHERE;
  return convex ? (real4)(nearest.normal, nearest.distance) : (real4)(0);
}

typedef struct {
  wide position; // in the wall's frame
  real reach;
  Walk walk;
} Lookout;

// `margin` is how far beyond touching to look. The wall's own travel is added to it.
INLINE Lookout lookout(constant const Settings *settings, global const Wall *wall,
                       global const Pose *pose, whole4 whole_spans, fraction4 place, real margin,
                       bool exact) {
  wide arm = wide_make(
      (convert_real4(whole_spans) + spans_of(place)).xyz * load4(settings->span).xyz, (point)(0));
  Lookout look;
  if (exact) {
    look.position = in_wall_frame(pose, wide_from(wide_position(whole_spans, place, settings),
                                                  pose->center, pose->center_low));
  }
  const point size = fabs(arm.high) + fabs(point_at(pose->center));
  arm.high -= point_at(pose->center);
  if (!exact) {
    look.position =
        wide_make(point_at(pose->axes) * arm.high.x + point_at(pose->axes + 3) * arm.high.y +
                      point_at(pose->axes + 6) * arm.high.z,
                  (point)(0));
  }
  const real rounding = REAL(1e-6) * (size.x + size.y + size.z);
  const real turning =
      wall->slack_angle > 0 ? wall->slack_angle * sqrt(point_dot(arm.high, arm.high)) : 0;
  look.reach = as_real(place.w) * (1 + settings->gap_ratio) + margin + wall->slack_distance +
               turning + (exact ? rounding : 2 * rounding);
  look.walk = walk_start((int)wall->first_node, (int)wall->end_node);
  return look;
}

INLINE int next_facet(Lookout *look, global const Node *nodes, global const Facet *facets,
                      Nearest *nearest) {
  for (;;) {
    const int facet = walk_next(&look->walk, nodes, look->position.high, look->reach);
    if (facet < 0) {
      return facet;
    }
    *nearest = nearest_on_facet(FACET_KINDS, facets + facet, look->position);
    if (nearest->distance < look->reach) {
      return facet;
    }
  }
}

#endif
