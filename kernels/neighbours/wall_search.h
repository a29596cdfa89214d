// Finds the facets of a wall that lie near a particle, by a walk through its tree of boxes.
#ifndef KD_NEIGHBOURS_WALL_SEARCH_H
#define KD_NEIGHBOURS_WALL_SEARCH_H

#include "neighbours/layout.h"
#include "particles/particles.h"
#include "walls/pose.h"

// The searches serve every case, so they are built for every kind of facet.
#define ANY_FACET (~0U)

// All walls, as they stand at the rebuild.
typedef struct {
  global const WallSearch *searches;
  global const Pose *poses;
  global const Node *nodes;
  global const Facet *facets;
} Walls;

#define WALL_SEARCH_ARGUMENTS                                                                      \
  global const WallSearch *restrict searches, global const Pose *restrict poses,                   \
      global const Node *restrict nodes, global const Facet *restrict facets, uint wall_count
#define WALLS_TO_SEARCH                                                                            \
  { searches, poses, nodes, facets }

typedef struct {
  wide position; // of the particle, in the wall's frame
  real reach;    // from its centre
  Walk walk;
} FacetSearch;

// `margin` is how far to look beyond the range of the laws. The wall's own travel is added to it.
// A search that is not `exact` works in plain reals and looks a little further to make up for it,
// so it finds all that the exact one does.
INLINE FacetSearch start_facet_search(constant const Space *space,
                                      constant const SearchRange *range, Walls walls, uint w,
                                      Particles particles, uint i, real margin, bool exact) {
  global const WallSearch *wall = walls.searches + w;
  global const Pose *pose = walls.poses + w;
  const whole4 whole_spans = particles.whole_spans[i];
  const fraction4 place = fraction_of(particles, i);
  const point position =
      (convert_real4(whole_spans) + spans_of(place)).xyz * load4(space->span).xyz;
  const point arm = position - point_at(pose->center);
  FacetSearch search;
  if (exact) {
    search.position = in_wall_frame(
        pose, wide_from(wide_position(space, whole_spans, place), pose->center, pose->center_low));
  } else {
    search.position = wide_make(point_at(pose->axes) * arm.x + point_at(pose->axes + 3) * arm.y +
                                    point_at(pose->axes + 6) * arm.z,
                                (point)(0));
  }
  const point size = fabs(position) + fabs(point_at(pose->center));
  const real rounding = REAL(1e-6) * (size.x + size.y + size.z);
  const real turning = wall->most_turn > 0 ? wall->most_turn * sqrt(point_dot(arm, arm)) : 0;
  search.reach = radius_of(particles, i) * (1 + range->gap_ratio) + margin + wall->most_travel +
                 turning + (exact ? rounding : 2 * rounding);
  search.walk = walk_start((int)wall->first_node, (int)wall->end_node);
  return search;
}

// The box of a cylinder holds the whole bed, so a test in plain reals goes before the exact one.
INLINE bool is_clear_of_cylinder(global const Facet *facet, point position, real reach) {
  const real2 offset = position.xy - point_at(facet->origin).xy;
  const real rounding = REAL(1e-6) * (facet->u[0] + fabs(position.x) + fabs(position.y));
  const real room = facet->u[0] - reach - rounding;
  return facet->kind == FACET_CYLINDER && room > 0 &&
         offset.x * offset.x + offset.y * offset.y < room * room;
}

// Returns the next facet within reach and fills *nearest, or returns -1.
INLINE int next_facet(FacetSearch *search, Walls walls, Nearest *nearest) {
  for (;;) {
    const int facet = walk_next(&search->walk, walls.nodes, search->position.high, search->reach);
    if (facet < 0) {
      return facet;
    }
    if (is_clear_of_cylinder(walls.facets + facet, search->position.high, search->reach)) {
      continue;
    }
    *nearest = nearest_on_facet(ANY_FACET, walls.facets + facet, search->position);
    if (nearest->distance < search->reach) {
      return facet;
    }
  }
}

#endif
