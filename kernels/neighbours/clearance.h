// Lets a fast particle that is far from everything fly on without forcing rebuilds.
//
// Such a particle is given a clearance, kept with its anchor: half the gap to the nearest particle
// or wall, beyond the skin. It may travel that far, since two such particles cannot meet before one
// of them has used its clearance up.
#ifndef KD_NEIGHBOURS_CLEARANCE_H
#define KD_NEIGHBOURS_CLEARANCE_H

#include "neighbours/cells.h"
#include "neighbours/wall_search.h"

// A particle looks only as far as it would travel in this many steps.
#define STEPS_AHEAD 32

INLINE bool has_particle_within(constant const Space *space, constant const Grid *grid,
                                constant const SearchRange *range, global const uint *key_table,
                                global const uint *cell_start, Particles particles, uint i,
                                real gap) {
  const real radius = radius_of(particles, i) * (1 + range->gap_ratio);
  const whole4 whole_spans = particles.whole_spans[i];
  const fraction4 place = fraction_of(particles, i);
  for (int size_class = 0; size_class < grid->level_count; size_class++) {
    constant const Level *level = &grid->levels[size_class];
    const Block block = block_around(space, level, whole_spans, place,
                                     radius + range->level_radius[size_class] + gap);
    FOR_ROWS(block, level, key_table) {
      for (uint j = cell_start[key]; j < cell_start[key + cells]; j++) {
        const fraction4 other = fraction_of(particles, j);
        const real4 spans =
            convert_real4(spans_apart(space, whole_spans, place, particles.whole_spans[j], other)) +
            fraction4_difference(place, other) * FRACTION_UNIT;
        const point offset = (spans * load4(space->span)).xyz;
        const real reach = radius + radius_of(particles, j) + gap;
        if (j != i && point_dot(offset, offset) < reach * reach) {
          return true;
        }
      }
    }
  }
  return false;
}

// Doubles the distance that is known to be clear, until something is in the way.
INLINE real clearance_of(constant const Space *space, constant const Grid *grid,
                         constant const SearchRange *range, global const uint *key_table,
                         global const uint *cell_start, Walls walls, uint wall_count,
                         Particles particles, uint i, real time_step, real skin) {
  const point travel = particles.velocity[i].xyz * time_step;
  const real wanted_squared = STEPS_AHEAD * STEPS_AHEAD * point_dot(travel, travel);
  real clear = skin;
  for (bool alone = true;
       alone && clear * clear < wanted_squared && 2 * clear < range->most_clearance;) {
    alone =
        !has_particle_within(space, grid, range, key_table, cell_start, particles, i, 2 * clear);
    for (uint w = 0; w < wall_count && alone; w++) {
      FacetSearch search = start_facet_search(space, range, walls, w, particles, i, clear, false);
      Nearest nearest;
      alone = next_facet(&search, walls, &nearest) < 0;
    }
    clear *= alone ? 2 : 1;
  }
  return (clear - skin) / 2;
}

#endif
