// Carries the springs of touching pairs across a rebuild, by way of a compact stash.
#include "neighbours/pair_list.h"
#include "particles/space.h"

// The copy of a pair that its lower index owns stands for both.
INLINE bool is_stashed(Tile tile, global const uint *partners, global const ushort *owners,
                       global const real4 *shear, uint slot, real generation) {
  const real mark = shear[slot].w;
  return ((mark == generation) | (mark == -generation)) &
         (owner_of(tile, owners, slot) < partners[slot]);
}

kernel void count_springs(global const uint *restrict slice_start,
                          global const uint *restrict pair_counts,
                          global const uint *restrict partners,
                          global const ushort *restrict owners, global const real4 *restrict shear,
                          global uint *restrict stash_start, uint particle_count, uint tile_size,
                          uint tile_count, real generation) {
  const uint index = get_global_id(0);
  const Tile tile = tile_at(index, tile_size, particle_count, slice_start);
  uint live = 0;
  for (uint k = 0; index < tile_count && k < pair_counts[index]; k++) {
    live += is_stashed(tile, partners, owners, shear, slot_of(tile, k), generation);
  }
  if (index <= tile_count) {
    stash_start[index] = live;
  }
}

// A stashed spring is its shear with the first index in place of the generation, and the second
// index with the top bit set while it slides.

kernel void stash_springs(global const uint *restrict slice_start,
                          global const uint *restrict partners,
                          global const ushort *restrict owners, global const real4 *restrict shear,
                          global const real4 *restrict roll,
                          global const uint *restrict stash_start,
                          global whole4 *restrict stash_shear, global uint *restrict stash_partner,
                          global real4 *restrict stash_roll, uint particle_count, uint tile_size,
                          uint tile_count, uint rolls, real generation) {
  const uint index = get_global_id(0);
  if (index >= tile_count) {
    return;
  }
  const Tile tile = tile_at(index, tile_size, particle_count, slice_start);
  const uint end = stash_start[index + 1];
  for (uint k = 0, to = stash_start[index]; to < end; k++) {
    const uint slot = slot_of(tile, k);
    const bool live = is_stashed(tile, partners, owners, shear, slot, generation);
    // On a CPU it is faster to write every pair and keep some than to branch.
    if (live || TILE > 1) {
      stash_shear[to] = (whole4)(as_whole4(shear[slot]).xyz, owner_of(tile, owners, slot));
      stash_partner[to] = partners[slot] | (shear[slot].w < 0 ? SLIDES : 0);
      if (rolls) {
        stash_roll[to] = roll[slot];
      }
    }
    to += live;
  }
}

kernel void restore_springs(global const uint *restrict moved_to,
                            global const uint *restrict slice_start,
                            global const uint *restrict pair_counts,
                            global const uint *restrict first_pair,
                            global const uint *restrict partners, global real4 *restrict shear,
                            global real4 *restrict roll, global const whole4 *restrict stash_shear,
                            global const uint *restrict stash_partner,
                            global const real4 *restrict stash_roll, uint stash_count,
                            uint particle_count, uint tile_size, uint rolls, real generation) {
  const uint size = TILE == 1 ? 1 : tile_size;
  FOR_SHARE(n, stash_count) {
    const uint a = moved_to[stash_shear[n].w];
    const uint b = moved_to[stash_partner[n] & ~SLIDES];
    const uint low = min(a, b);
    const uint high = max(a, b);
    const real sign = a < b ? 1 : -1;
    const real4 spring = (real4)(as_real4(stash_shear[n]).xyz * sign,
                                 stash_partner[n] & SLIDES ? -generation : generation);
    for (uint own = low, other = high; high < particle_count; own = high, other = low) {
      const uint index = own / size;
      const Tile tile = tile_at(index, tile_size, particle_count, slice_start);
      const uint end = own + 1 < tile.end ? first_pair[own + 1] : pair_counts[index];
      uint k = first_pair[own];
      uint matches = 0;
      for (; k < end && !matches; k += LANES) {
        matches = lane_bits(convert_mask(load_lanes(partners + slot_of(tile, k)) == other));
      }
      k = matches ? k - LANES + (31 - clz(matches & -matches)) : end;
      if (k < end) {
        shear[slot_of(tile, k)] = spring;
        if (rolls) {
          roll[slot_of(tile, k)] = stash_roll[n] * sign;
        }
      }
      if (high < tile.end) {
        break;
      }
    }
  }
}
