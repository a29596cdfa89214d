// Lets a fast particle that is far from everything fly on without forcing rebuilds.
//
// It gets a clearance of distance, kept in its anchor: half the gap to the nearest particle or
// wall. Two such particles cannot meet before one of them has spent its clearance.
#include "neighbours/cells.h"
#include "neighbours/wall_search.h"

INLINE bool particle_within(constant const Settings *settings, constant const Grid *grid,
                            global const uint *key_table, global const uint *cell_start,
                            global const fraction4 *place, global const whole4 *whole_spans, uint i,
                            real gap) {
  const real radius = as_real(place[i].w) * (1 + settings->gap_ratio);
  for (int size_class = 0; size_class < grid->level_count; size_class++) {
    constant const Level *level = &grid->levels[size_class];
    const Block block = block_around(settings, level, whole_spans[i], place[i],
                                     radius + settings->level_radius[size_class] + gap);
    FOR_ROWS(block, level, key_table) {
      for (uint j = cell_start[key]; j < cell_start[key + cells]; j++) {
        const real4 spans =
            convert_real4(spans_apart(grid, whole_spans[i], place[i], whole_spans[j], place[j])) +
            fraction4_difference(place[i], place[j]) * FRACTION_UNIT;
        const point offset = (spans * load4(settings->span)).xyz;
        const real reach = radius + as_real(place[j].w) + gap;
        if (j != i && point_dot(offset, offset) < reach * reach) {
          return true;
        }
      }
    }
  }
  return false;
}

kernel void find_clearance(constant const Settings *settings, constant const Grid *grid,
                           global const uint *restrict key_table,
                           global const uint *restrict cell_start,
                           global const Wall *restrict walls, global const Pose *restrict poses,
                           global const Node *restrict nodes, global const Facet *restrict facets,
                           global const fraction4 *restrict place,
                           global const real4 *restrict motion,
                           global const whole4 *restrict whole_spans, global real4 *restrict anchor,
                           uint particle_count, real drift, real skin) {
  FOR_SHARE(i, particle_count) {
    const point travel = motion[i].xyz * drift;
    // Enough for 16 steps is all that a particle asks for.
    const real wanted_squared = 32 * 32 * point_dot(travel, travel);
    real clear = skin;
    for (bool alone = true;
         alone && clear * clear < wanted_squared && 2 * clear < settings->most_clearance;) {
      alone =
          !particle_within(settings, grid, key_table, cell_start, place, whole_spans, i, 2 * clear);
      for (int w = 0; w < WALLS && alone; w++) {
        Lookout look =
            lookout(settings, walls + w, poses + w, whole_spans[i], place[i], clear, false);
        Nearest nearest;
        alone = next_facet(&look, nodes, facets, &nearest) < 0;
      }
      clear *= alone ? 2 : 1;
    }
    if (clear > skin) {
      ((global real *)(anchor + i))[3] = (clear - skin) / 2;
    }
  }
}
