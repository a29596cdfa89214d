// How the neighbour list of particle pairs is laid out.
//
// A tile is a run of particles in sorted order that one work-item owns: one particle on a GPU, up
// to TILE on a CPU. Each tile has a list of pairs, and each pair a slot in the arrays below.
//
// A pair within a tile is listed once. A pair across two tiles is listed in both. Each of the two
// works it out with the lower index first, so both get the same bits, and neither has to write to
// the other's sums.
//
// INTERLEAVE tiles in a row make a slice. Their slots alternate in memory, so that the work-items
// of a GPU read sectors of the cache together. More would waste memory, since every tile of a
// slice has the room of the fullest.
#ifndef KD_NEIGHBOURS_PAIR_LIST_H
#define KD_NEIGHBOURS_PAIR_LIST_H

#include "neighbours/generation.h"
#include "neighbours/layout.h"

typedef struct {
  uint first, end; // its particles
  uint first_slot;
  uint room; // in pairs
} Tile;

// A work-item past the last tile gets an empty one.
INLINE Tile particles_of_tile(uint index, Tiling tiling) {
  Tile tile = {tiling.particle_count, tiling.particle_count, 0, 0};
  if (index < tiling.tile_count) {
    tile.first = TILE == 1 ? index : index * tiling.tile_size;
    tile.end = TILE == 1 ? index + 1 : min(tile.first + tiling.tile_size, tiling.particle_count);
  }
  return tile;
}

INLINE Tile tile_at(uint index, Tiling tiling, global const uint *slice_start) {
  Tile tile = particles_of_tile(index, tiling);
  if (index < tiling.tile_count) {
    const uint slice = index / INTERLEAVE;
    tile.first_slot = slice_start[slice] + index % INTERLEAVE;
    tile.room = (slice_start[slice + 1] - slice_start[slice]) / INTERLEAVE;
  }
  return tile;
}

INLINE uint slot_of(Tile tile, uint pair) {
  return tile.first_slot + pair * INTERLEAVE;
}

typedef struct {
  Tiling tiling;
  global const uint *slice_start; // the first slot of each slice
  global const uint *pair_counts; // of each tile
  // For each slot:
  global const ushort
      *owners; // the pair's particle in this tile, from the tile's first; if TILE > 1
  global const uint *partners; // its other particle
  global real4 *history;       // HISTORY_VECTORS records, as seen from the lower index
} PairList;

#define PAIR_LIST_ARGUMENTS                                                                        \
  Tiling tiling, global const uint *restrict slice_start, global const uint *restrict pair_counts, \
      global const ushort *restrict owners, global const uint *restrict partners,                  \
      global real4 *restrict pair_history
#define PAIR_LIST                                                                                  \
  { tiling, slice_start, pair_counts, owners, partners, pair_history }

INLINE uint owner_of(PairList list, Tile tile, uint slot) {
  return TILE == 1 ? tile.first : tile.first + list.owners[slot];
}

#endif
