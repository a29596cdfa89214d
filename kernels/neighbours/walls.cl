// Builds the wall list, and carries the history of wall contacts over from the old one.
#include "neighbours/wall_list.h"
#include "neighbours/wall_search.h"

// Counts each particle's entries and facets, ready for a scan. It may count more than
// list_wall_neighbours finds, which leaves some entries empty.
kernel void count_wall_neighbours(constant const Space *space, constant const SearchRange *range,
                                  WALL_SEARCH_ARGUMENTS, PARTICLE_ARGUMENTS,
                                  global uint *restrict wall_start,
                                  global uint *restrict facet_start, real skin) {
  const Walls walls = WALLS_TO_SEARCH;
  const Particles particles = particles_in(stepped, in_place, layout);
  FOR_SHARE(i, layout.count + 1) {
    uint entry_count = 0;
    uint facet_count = 0;
    for (uint w = 0; w < wall_count && i < layout.count; w++) {
      FacetSearch search =
          start_facet_search(space, range, walls, w, particles, i, skin / 2, false);
      const uint before = facet_count;
      Nearest nearest;
      while (next_facet(&search, walls, &nearest) >= 0) {
        facet_count++;
      }
      entry_count += facet_count > before;
    }
    wall_start[i] = entry_count;
    facet_start[i] = facet_count;
  }
}

INLINE NearFacet near_facet(global const Facet *facets, int facet, Nearest nearest) {
  const bool convex = facets[facet].kind != FACET_CYLINDER && facets[facet].kind != FACET_SPHERE;
  const real4 plane = convex ? (real4)(nearest.normal, nearest.distance) : (real4)(0);
  const NearFacet near = {{plane.x, plane.y, plane.z}, plane.w, facet};
  return near;
}

kernel void list_wall_neighbours(constant const Space *space, constant const SearchRange *range,
                                 WALL_SEARCH_ARGUMENTS, PARTICLE_ARGUMENTS,
                                 global const uint *restrict wall_start,
                                 global const uint *restrict facet_start,
                                 global WallNeighbour *restrict wall_neighbours,
                                 global NearFacet *restrict near_facets, real skin) {
  const Walls walls = WALLS_TO_SEARCH;
  const Particles particles = particles_in(stepped, in_place, layout);
  FOR_SHARE(i, layout.count) {
    uint entry = wall_start[i];
    const uint end = wall_start[i + 1];
    uint next = facet_start[i];
    for (uint w = 0; w < wall_count && entry < end; w++) {
      FacetSearch search = start_facet_search(space, range, walls, w, particles, i, skin / 2, true);
      const uint first = next;
      Nearest nearest;
      for (int facet;
           next < facet_start[i + 1] && (facet = next_facet(&search, walls, &nearest)) >= 0;
           next++) {
        near_facets[next] = near_facet(facets, facet, nearest);
      }
      if (next > first) {
        const point anchor = search.position.high;
        const WallNeighbour found = {i, w, first, next, {anchor.x, anchor.y, anchor.z}};
        wall_neighbours[entry++] = found;
      }
    }
    for (; entry < end; entry++) {
      const WallNeighbour empty = {i, 0, next, next, {0, 0, 0}};
      wall_neighbours[entry] = empty;
    }
  }
}

// Gives each new entry the history of the old one for the same particle and wall, tagged for the
// new generation. Particles from `old_particle_count` on were fed after the old list was built.
kernel void carry_wall_histories(global const SortItem *restrict sorted,
                                 global const uint *restrict old_start,
                                 global const WallNeighbour *restrict old_neighbours,
                                 global const real4 *restrict old_history,
                                 global const WallNeighbour *restrict wall_neighbours,
                                 global real4 *restrict wall_history, uint entry_count,
                                 uint records_each, uint old_particle_count, real old_generation,
                                 real generation) {
  FOR_SHARE(n, entry_count) {
    const uint before = sorted[wall_neighbours[n].particle].index;
    const uint end = before < old_particle_count ? old_start[before + 1] : 0;
    uint old = before < old_particle_count ? old_start[before] : 0;
    while (old < end && old_neighbours[old].wall != wall_neighbours[n].wall) {
      old++;
    }
    for (uint k = 0; k < records_each; k++) {
      real4 record = old < end ? old_history[old * records_each + k] : (real4)(0);
      record.w =
          TAG_IS_OF(record.w, old_generation) ? HISTORY_TAG(generation, TAG_SLIDES(record.w)) : 0;
      wall_history[n * records_each + k] = record;
    }
  }
}
