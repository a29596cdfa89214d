// Builds the wall list, and carries the history of wall contacts over from the old one.
#include "neighbours/clearance.h"
#include "neighbours/wall_list.h"

// Gives each particle its clearance, and counts its entries and facets, ready for a scan. It may
// count more than list_wall_neighbours finds, which leaves some entries empty.
kernel void survey_surroundings(constant const Space *space, constant const Grid *grid,
                                constant const SearchRange *range,
                                global const uint *restrict key_table,
                                global const uint *restrict cell_start, WALL_SEARCH_ARGUMENTS,
                                global const real4 *restrict stepped,
                                global real4 *restrict in_place, ParticleLayout layout,
                                global uint *restrict wall_start, global uint *restrict facet_start,
                                real time_step, real skin) {
  const Walls walls = WALLS_TO_SEARCH;
  const Particles particles = particles_in(stepped, in_place, layout);
  const WritableParticles changed = writable_particles_in(0, in_place, layout);
  FOR_SHARE(i, layout.count) {
    const real clearance = clearance_of(space, grid, range, key_table, cell_start, walls,
                                        wall_count, particles, i, time_step, skin);
    if (clearance > 0) {
      changed.anchor[i].w = clearance;
    }
    uint entry_count = 0;
    uint facet_count = 0;
    for (uint w = 0; w < wall_count; w++) {
      FacetSearch search =
          start_facet_search(space, range, walls, w, particles, i, skin / 2, false);
      const uint before = facet_count;
      Nearest nearest;
      while (next_facet(&search, walls, &nearest) >= 0) {
        facet_count++;
      }
      entry_count += facet_count > before;
    }
    if (wall_count > 0) {
      wall_start[i] = entry_count;
      facet_start[i] = facet_count;
    }
  }
}

INLINE NearFacet near_facet(global const Facet *facets, int facet, Nearest nearest) {
  const bool convex = facets[facet].kind != FACET_CYLINDER && facets[facet].kind != FACET_SPHERE;
  const real4 plane = convex ? (real4)(nearest.normal, nearest.distance) : (real4)(0);
  const NearFacet near = {{plane.x, plane.y, plane.z}, plane.w, facet};
  return near;
}

// The list before the rebuild.
typedef struct {
  global const SortItem *sorted; // leads from each particle's new index to its old one
  global const uint *start;
  global const WallNeighbour *entries;
  global const real4 *history;
  uint particle_count;
  real generation;
} OldList;

// Gives a new entry the history of the old one for the same particle and wall, tagged for the new
// generation. An entry has `count` records.
INLINE void carry_history(OldList old, WallNeighbour entry, global real4 *records, uint count,
                          real generation) {
  const uint before = old.sorted[entry.particle].index;
  const uint end = before < old.particle_count ? old.start[before + 1] : 0;
  uint found = before < old.particle_count ? old.start[before] : 0;
  while (found < end && old.entries[found].wall != entry.wall) {
    found++;
  }
  for (uint k = 0; k < count; k++) {
    real4 record = found < end ? old.history[found * count + k] : (real4)(0);
    record.w =
        TAG_IS_OF(record.w, old.generation) ? HISTORY_TAG(generation, TAG_SLIDES(record.w)) : 0;
    records[k] = record;
  }
}

kernel void list_wall_neighbours(
    constant const Space *space, constant const SearchRange *range, WALL_SEARCH_ARGUMENTS,
    PARTICLE_ARGUMENTS, global const uint *restrict wall_start,
    global const uint *restrict facet_start, global WallNeighbour *restrict wall_neighbours,
    global NearFacet *restrict near_facets, global real4 *restrict wall_history,
    global const SortItem *restrict sorted, global const uint *restrict old_start,
    global const WallNeighbour *restrict old_neighbours, global const real4 *restrict old_history,
    uint records_each, uint old_particle_count, real old_generation, real generation, real skin) {
  const OldList old = {sorted,      old_start,          old_neighbours,
                       old_history, old_particle_count, old_generation};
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
    for (entry = wall_start[i]; entry < end; entry++) {
      carry_history(old, wall_neighbours[entry], wall_history + entry * records_each, records_each,
                    generation);
    }
  }
}
