// Carries the history of touching pairs across a rebuild.
//
// The old list's histories are saved to a compact array before the new list overwrites it. Each is
// then looked up in the new list, under its particles' new indices.
#include "common/lanes.h"
#include "neighbours/pair_list.h"
#include "particles/layout.h"

// As layout.h describes it.
typedef struct {
  uint first, second;
  real vectors[HISTORY_VECTORS][3];
} SavedContact;

// A pair across two tiles is listed twice. The copy that its lower index owns stands for both.
INLINE bool is_to_be_saved(PairList list, Tile tile, uint slot, real generation) {
  return TAG_IS_OF(list.history[(size_t)slot * HISTORY_VECTORS].w, generation) &
         (owner_of(list, tile, slot) < list.partners[slot]);
}

// Counts for each tile, ready for a scan.
kernel void count_histories(PAIR_LIST_ARGUMENTS, global uint *restrict saved_start,
                            real generation) {
  const PairList list = PAIR_LIST;
  const uint index = get_global_id(0);
  const Tile tile = tile_at(index, tiling, slice_start);
  uint count = 0;
  for (uint k = 0; index < tiling.tile_count && k < pair_counts[index]; k++) {
    count += is_to_be_saved(list, tile, slot_of(tile, k), generation);
  }
  if (index <= tiling.tile_count) {
    saved_start[index] = count;
  }
}

kernel void save_histories(PAIR_LIST_ARGUMENTS, global const uint *restrict saved_start,
                           global SavedContact *restrict saved, real generation) {
  const PairList list = PAIR_LIST;
  const uint index = get_global_id(0);
  if (index >= tiling.tile_count) {
    return;
  }
  const Tile tile = tile_at(index, tiling, slice_start);
  const uint end = saved_start[index + 1];
  for (uint k = 0, to = saved_start[index]; to < end; k++) {
    const uint slot = slot_of(tile, k);
    global const real4 *records = pair_history + (size_t)slot * HISTORY_VECTORS;
    const bool wanted = is_to_be_saved(list, tile, slot, generation);
    // On a CPU it is faster to write every pair and keep some than to branch.
    if (wanted || TILE > 1) {
      saved[to].first = owner_of(list, tile, slot);
      saved[to].second = partners[slot] | (TAG_SLIDES(records[0].w) ? SAVED_AS_SLIDING : 0);
      for (int v = 0; v < HISTORY_VECTORS; v++) {
        vstore3(records[v].xyz, 0, saved[to].vectors[v]);
      }
    }
    to += wanted;
  }
}

// Where `other` stands among the pairs from `first` up to `end`; `end` or more if nowhere.
INLINE uint find_partner(PairList list, Tile tile, uint first, uint end, uint other) {
  for (uint k = first; k < end; k += LANES) {
    const uint matches =
        lane_bits(convert_mask(load_lanes(list.partners + slot_of(tile, k)) == other));
    if (matches) {
      return k + (31 - clz(matches & -matches));
    }
  }
  return end;
}

// `first_pair` says where each particle's pairs start within its tile's list, if TILE > 1.
kernel void restore_histories(PAIR_LIST_ARGUMENTS, global const uint *restrict first_pair,
                              global const uint *restrict new_index,
                              global const SavedContact *restrict saved, uint saved_count,
                              real generation) {
  const PairList list = PAIR_LIST;
  FOR_SHARE(n, saved_count) {
    const uint a = new_index[saved[n].first];
    const uint b = new_index[saved[n].second & ~SAVED_AS_SLIDING];
    const real sign = a < b ? 1 : -1; // a history is kept as the lower index sees it
    const real tag = HISTORY_TAG(generation, saved[n].second & SAVED_AS_SLIDING);
    const uint low = min(a, b);
    const uint high = max(a, b);
    // Once for each tile that lists the pair, and not at all if a particle has left.
    for (uint own = low, other = high; high < tiling.particle_count; own = high, other = low) {
      const uint index = TILE == 1 ? own : own / tiling.tile_size;
      const Tile tile = tile_at(index, tiling, slice_start);
      const uint end = TILE > 1 && own + 1 < tile.end ? first_pair[own + 1] : pair_counts[index];
      const uint pair = find_partner(list, tile, TILE > 1 ? first_pair[own] : 0, end, other);
      for (int v = 0; v < HISTORY_VECTORS && pair < end; v++) {
        pair_history[(size_t)slot_of(tile, pair) * HISTORY_VECTORS + v] =
            (real4)(point_at(saved[n].vectors[v]) * sign, v == 0 ? tag : 0);
      }
      if (high < tile.end) {
        break;
      }
    }
  }
}
