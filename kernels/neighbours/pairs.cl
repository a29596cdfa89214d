// Builds the neighbour list: the pairs whose gap is within the skin.
//
// A particle's candidates are runs of the sorted particles. They are cut into pieces of one group
// of lanes, and tested in a loop of their own, which keeps a processor's branches predictable.
#include "neighbours/cells.h"
#include "neighbours/pair_list.h"

#define PIECES (LANES == 1 ? 1 : 24)

#if TILE > 1
// Lays the fractions and radii out one axis after another, so that a piece is four plain loads.
kernel void split_positions(PARTICLE_ARGUMENTS, global fraction *restrict by_axis) {
  const Particles particles = particles_in(stepped, in_place, layout);
  const size_t stride = layout.count + LANES;
  FOR_SHARE(i, layout.count) {
    const fraction4 here = fraction_of(particles, i);
    by_axis[i] = here.x;
    by_axis[i + stride] = here.y;
    by_axis[i + 2 * stride] = here.z;
    by_axis[i + 3 * stride] = here.w;
  }
}
#endif

// What one work-item reads and writes while it lists the pairs of its tile.
typedef struct {
  constant const Space *space;
  Particles particles;
  global const real *by_axis;
  global uint *partners;
  global ushort *owners;
  Tile tile;
  uint stride; // of by_axis
  real4 unit;
  real skin, gap_ratio;
} Listing;

typedef struct {
  uint first[PIECES + 2], end[PIECES + 2];
  uint count;
  uint listed; // in the tile; counts on when its room has run out
} Pieces;

// A bit for each particle of the piece that may be a neighbour.
INLINE uint test_piece(Listing to, real4 own, uint first, uint end) {
#if TILE == 1
  const Records other = gather(to.particles.position, &first);
  const vec there = other.xyz;
  const lane radius = other.w;
#else
  global const real *at = to.by_axis + first;
  const vec there =
      vec_make(load_lanes(at), load_lanes(at + to.stride), load_lanes(at + 2 * (size_t)to.stride));
  const lane radius = load_lanes(at + 3 * (size_t)to.stride);
#endif
  const vec offset = separation(vec_make(LANE(own.x), LANE(own.y), LANE(own.z)), there, to.unit);
  const lane reach = (own.w + to.skin + radius) + to.gap_ratio * lesser(LANE(own.w), radius);
  return lane_bits(vec_dot(offset, offset) < reach * reach) &
         ((1U << min(end - first, (uint)LANES)) - 1);
}

// Appends the true neighbours in the pieces.
INLINE void list_pieces(Listing to, uint i, Pieces *pieces) {
  uint bits[PIECES + 2];
  uint found[(PIECES + 2) * LANES];
  uint found_count = 0;
  const real4 own = to.particles.position[i];
  const whole4 own_whole_spans = to.particles.whole_spans[i];
  const uint count = LANES == 1 ? 1 : pieces->count;
  for (uint n = 0; n < count; n++) {
    bits[n] = test_piece(to, own, pieces->first[n], pieces->end[n]);
  }
  for (uint n = 0; n < count; n++) {
    found_count = enqueue_lanes(bits[n], pieces->first[n], found, LANES == 1 ? 0 : found_count);
  }
  for (uint k = 0; k < found_count; k++) {
    const uint j = found[LANES == 1 ? 0 : k];
    if (pieces->listed < to.tile.room) {
      to.partners[slot_of(to.tile, pieces->listed)] = j;
      if (TILE > 1) {
        to.owners[slot_of(to.tile, pieces->listed)] = (ushort)(i - to.tile.first);
      }
    }
    if (are_neighbours(to.space, own_whole_spans, as_fraction4(own), to.particles.whole_spans[j],
                       fraction_of(to.particles, j))) {
      pieces->listed++;
    }
  }
  pieces->count = 0;
}

// Adds the candidates from `first` up to `end`, which may come before it.
INLINE void add_run(Listing to, uint i, uint first, uint end, Pieces *pieces) {
  if (LANES == 1) {
    for (pieces->end[0] = end; first < end; first++) {
      pieces->first[0] = first;
      list_pieces(to, i, pieces);
    }
    return;
  }
  do {
    UNROLLED for (uint k = 0; k < 2; k++) {
      pieces->first[pieces->count + k] = first + k * LANES;
      pieces->end[pieces->count + k] = end;
    }
    pieces->count += (uint)(first < end) + (uint)(first + LANES < end);
    first += 2 * LANES;
    if (pieces->count >= PIECES) {
      list_pieces(to, i, pieces);
    }
  } while (first < end);
}

INLINE void finish_tile(Listing to, uint listed, global uint *pair_count, global uint *overflowed) {
  *pair_count = listed;
  if ((listed + LANES - 1) / LANES * LANES > to.tile.room) {
    *overflowed = 1;
    return;
  }
  // Lanes past the end of the list are ignored, but must point at a particle.
  for (uint k = listed; k % LANES != 0; k++) {
    to.partners[slot_of(to.tile, k)] = to.tile.first;
    to.owners[slot_of(to.tile, k)] = 0;
  }
}

// The slots of a tile where every tile has the same room.
INLINE Tile with_even_room(Tile tile, uint index, uint room) {
  tile.first_slot = index / INTERLEAVE * INTERLEAVE * room + index % INTERLEAVE;
  tile.room = room;
  return tile;
}

// Every work-item of the group must call this. It gives each slice the slots that its fullest tile
// needs, ready for a scan.
INLINE void measure_own_slice(local uint *counts, uint listed, uint tile_count,
                              global uint *slice_slots) {
  counts[LOCAL_ID] = listed;
  GROUP_BARRIER();
  if (LOCAL_ID % INTERLEAVE == 0 && get_global_id(0) < tile_count) {
    for (uint k = 1; k < INTERLEAVE; k++) {
      listed = max(listed, counts[LOCAL_ID + k]);
    }
    slice_slots[get_global_id(0) / INTERLEAVE] = listed * INTERLEAVE;
  }
}

// Writes as many pairs as the tile has room for, and counts them all. If they did not fit, it sets
// *overflowed, and the host makes room and launches it again. The room is that of the slices if
// `even_room` is negative.
kernel void find_pairs(constant const Space *space, constant const Grid *grid,
                       constant const SearchRange *range, global const uint *restrict key_table,
                       global const uint *restrict cell_start, PARTICLE_ARGUMENTS,
                       global const real *restrict by_axis, Tiling tiling,
                       global uint *restrict slice_start, global uint *restrict pair_counts,
                       global ushort *restrict owners, global uint *restrict partners,
                       global uint *restrict first_pair, global uint *restrict overflowed,
                       int even_room, real skin) {
  const Particles particles = particles_in(stepped, in_place, layout);
  Listing to = {space,
                particles,
                by_axis,
                partners,
                owners,
                even_room < 0 ? tile_at(get_global_id(0), tiling, slice_start)
                              : with_even_room(particles_of_tile(get_global_id(0), tiling),
                                               get_global_id(0), even_room),
                layout.count + LANES,
                fraction_unit(space),
                skin,
                range->gap_ratio};
  const uint tile_first = to.tile.first;
  Pieces pieces;
  pieces.count = pieces.listed = 0;
  for (uint i = tile_first; i < to.tile.end; i++) {
    const real radius = radius_of(particles, i);
    if (TILE > 1) {
      first_pair[i] = pieces.listed;
    }
    for (int size_class = 0; size_class < grid->level_count; size_class++) {
      constant const Level *level = &grid->levels[size_class];
      const real largest = range->level_radius[size_class];
      const Block block =
          block_around(space, level, particles.whole_spans[i], fraction_of(particles, i),
                       radius + largest + skin + range->gap_ratio * min(radius, largest));
      FOR_ROWS(block, level, key_table) {
        const uint first = cell_start[key];
        const uint end = cell_start[key + cells];
        // Within the tile, the lower index of a pair lists it.
        if (first < tile_first) {
          add_run(to, i, first, min(end, tile_first), &pieces);
        }
        if (end > i + 1) {
          add_run(to, i, max(first, i + 1), end, &pieces);
        }
      }
    }
    if (LANES > 1) {
      list_pieces(to, i, &pieces);
    }
  }
  if (tile_first < to.tile.end) {
    finish_tile(to, pieces.listed, pair_counts + get_global_id(0), overflowed);
  }
#if TILE == 1
  local uint counts[64];
  measure_own_slice(counts, pieces.listed, even_room < 0 ? 0 : tiling.tile_count, slice_start);
#endif
}

#if TILE == 1
// Moves the pairs from tiles of even room into the slices.
kernel void pack_pairs(Tiling tiling, global const uint *restrict slice_start,
                       global const uint *restrict pair_counts, global const uint *restrict found,
                       global uint *restrict partners, int even_room) {
  FOR_SHARE(i, tiling.tile_count) {
    const Tile to = tile_at(i, tiling, slice_start);
    const Tile from = with_even_room(to, i, even_room);
    for (uint k = 0; k < pair_counts[i]; k++) {
      partners[slot_of(to, k)] = found[slot_of(from, k)];
    }
  }
}
#else
// The slots that each tile needs, ready for a scan. It gets some to spare, as much as its
// neighbours need and more, so that the next search can write as it counts.
kernel void measure_slices(global const uint *restrict pair_counts,
                           global uint *restrict slice_slots, uint tile_count) {
  FOR_SHARE(tile, tile_count) {
    const uint most = max(pair_counts[tile], max(pair_counts[max(tile, 1U) - 1],
                                                 pair_counts[min(tile + 1, tile_count - 1)]));
    slice_slots[tile] = (most + most / 16 + 16 + LANES - 1) / LANES * LANES;
  }
}
#endif
