// Lists the pairs whose gap is within the skin.
#include "cells.h"
#include "tiles.h"

#define FOUND_ROOM (LANES == 1 ? 1 : 96)

typedef struct {
  constant const Grid *grid;
  global const fine4 *place;
  global const mask4 *cell;
  global uint *partners;
  global ushort *owners;
  Tile tile;
} Listing;

// Appends the true neighbours among those found. Counts on when the tile's room has run out.
LAW uint list_found(Listing to, uint i, const uint *found, uint found_count, uint listed) {
  for (uint k = 0; k < found_count; k++) {
    const uint j = found[k];
    const mask4 apart = spans_apart(to.grid, to.cell[i], to.place[i], to.cell[j], to.place[j]);
    if (listed < to.tile.room) {
      to.partners[slot_of(to.tile, listed)] = j;
      if (TILE > 1) {
        to.owners[slot_of(to.tile, listed)] = (ushort)(i - to.tile.first);
      }
    }
    listed += (apart.x | apart.y | apart.z) == 0;
  }
  return listed;
}

kernel void find_pairs(constant const Settings *settings, constant const Grid *grid,
                       global const uint *restrict key_table, global const uint *restrict cell_start,
                       global const fine4 *restrict place, global const mask4 *restrict cell,
                       global const real *restrict by_axis, global const uint *restrict slice_start,
                       global uint *restrict partners, global ushort *restrict owners,
                       global uint *restrict pair_counts, global uint *restrict first_pair,
                       global uint *restrict signals, uint particle_count, uint tile_size,
                       uint count_only, real skin) {
  Listing to = {grid, place, cell, partners, owners,
                tile_at(get_global_id(0), tile_size, particle_count, slice_start)};
  const uint tile_first = to.tile.first;
  to.tile.room = count_only ? 0 : to.tile.room;
  const real4 unit = load4(settings->span) * FINE_UNIT;
  const uint stride = particle_count + LANES;
  uint listed = 0;
  for (uint i = tile_first; i < to.tile.end; i++) {
    const real4 own = as_real4(place[i]);
    const vec here = vec_make(LANE(own.x), LANE(own.y), LANE(own.z));
    uint found[FOUND_ROOM + LANES - 1];
    uint found_count = 0;
    first_pair[i] = listed;
    for (int size_class = 0; size_class < grid->level_count; size_class++) {
      constant const Level *level = &grid->levels[size_class];
      const real largest = settings->level_radius[size_class];
      const Block block = block_around(settings, level, cell[i], place[i],
                                       own.w + largest + skin + settings->near * min(own.w, largest));
      FOR_ROWS(block, level, key_table) {
        const uint end = cell_start[key + cells];
        uint j = cell_start[key];
        // Within the tile, the lower index of a pair lists it.
        for (j = j - tile_first <= i - tile_first ? i + 1 : j; j < end; j += LANES) {
          const vec there = vec_make(load_lanes(by_axis + j), load_lanes(by_axis + j + stride),
                                     load_lanes(by_axis + j + 2 * stride));
          const lane radius = load_lanes(by_axis + j + 3 * stride);
          const vec offset = separation(here, there, unit);
          const lane reach = (own.w + radius) + (skin + settings->near * lesser(LANE(own.w), radius));
          const int_lane index = (int)j + LANE_NUMBERS;
          const mask wanted = convert_mask(index < (int)end && (index < (int)tile_first || index > (int)i));
          found_count = enqueue_lanes(wanted & (vec_dot(offset, offset) < reach * reach), j, found, found_count);
          if (found_count >= FOUND_ROOM) {
            listed = list_found(to, i, found, found_count, listed);
            found_count = 0;
          }
        }
      }
    }
    listed = list_found(to, i, found, found_count, listed);
  }
  if (tile_first == to.tile.end) {
    return;
  }
  pair_counts[get_global_id(0)] = listed;
  if ((listed + LANES - 1) / LANES * LANES > to.tile.room) {
    signals[SIGNAL_OVERFLOW] = 1;
    return;
  }
  // Lanes past the end of the list are ignored, but must point at a particle.
  for (uint k = listed; k % LANES != 0; k++) {
    partners[slot_of(to.tile, k)] = tile_first;
    owners[slot_of(to.tile, k)] = 0;
  }
}

// The slots that each slice needs, ready for a scan. A large tile gets some to spare, as much as
// its neighbours need and more, so that the next search can write as it counts.
kernel void measure_slices(global const uint *restrict pair_counts, global uint *restrict slice_next,
                           uint tile_count) {
  const uint slices = (tile_count + INTERLEAVE - 1) / INTERLEAVE;
  FOR_SHARE(slice, slices + 1) {
    const uint first = TILE == 1 ? slice * INTERLEAVE : max(slice, 1U) - 1;
    const uint end = min(TILE == 1 ? first + INTERLEAVE : slice + 2, tile_count);
    uint most = 0;
    for (uint tile = first; tile < end; tile++) {
      most = max(most, pair_counts[tile]);
    }
    most += TILE == 1 ? 0 : most / 16 + 16;
    slice_next[slice] = slice < slices ? (most + LANES - 1) / LANES * LANES * INTERLEAVE : 0;
  }
}
