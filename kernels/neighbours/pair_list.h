// How the pair list is laid out.
//
// A tile is a run of particles in sorted order that one work-item owns: one particle on a GPU,
// up to TILE on a CPU. A pair within a tile is listed once. A pair across two tiles is listed in
// both; each works it out with the lower index first, so both get the same bits and neither
// writes to the other's sums. The slots of INTERLEAVE neighbouring tiles alternate in memory.
#ifndef KD_NEIGHBOURS_PAIR_LIST_H
#define KD_NEIGHBOURS_PAIR_LIST_H

#include "common/portable.h"

typedef struct {
  uint first, end; // its particles
  uint start;      // its first slot
  uint room;       // in pairs
} Tile;

INLINE Tile tile_at(uint index, uint tile_size, uint particle_count,
                    global const uint *slice_start) {
  Tile tile = {particle_count, particle_count, 0, 0};
  const uint size = TILE == 1 ? 1 : tile_size;
  if (index * size < particle_count) {
    const uint slice = index / INTERLEAVE;
    tile.first = index * size;
    tile.end = min(tile.first + size, particle_count);
    tile.start = slice_start[slice] + index % INTERLEAVE;
    tile.room = (slice_start[slice + 1] - slice_start[slice]) / INTERLEAVE;
  }
  return tile;
}

INLINE uint slot_of(Tile tile, uint pair) {
  return tile.start + pair * INTERLEAVE;
}

INLINE uint owner_of(Tile tile, global const ushort *owners, uint slot) {
  return TILE == 1 ? tile.first : tile.first + owners[slot];
}

// The fourth number of a shear spring is the generation of the step that last stretched it, negated
// while the contact slides. A spring with an older generation counts as zero, so none needs
// clearing.
#define IS_LIVE(mark, generation) ((mark) == (generation) || (mark) == -(generation))

#endif
