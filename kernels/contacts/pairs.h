// Gathers what the laws need of one group of pairs, and stores what they leave.
#ifndef KD_CONTACTS_PAIRS_H
#define KD_CONTACTS_PAIRS_H

#include "contacts/pair_walk.h"

INLINE PairLaw law_of_pairs(const Work *work, Pairs pairs) {
  int index[LANES];
  EACH_LANE(k) {
    index[k] = first_law_of(work, pairs.first[k]) + material_of(work, pairs.second[k]);
  }
  return gather_law(work, index, ONE_MATERIAL,
                    gather_bodies(work->particles, pairs.first).temperature,
                    gather_bodies(work->particles, pairs.second).temperature);
}

typedef struct {
  Touch touch;
  lane temperature_a, temperature_b;
} PairContacts;

INLINE PairContacts pair_contacts(const Work *work, Pairs pairs, real4 unit) {
  const Body a = gather_bodies(work->particles, pairs.first);
  const Body b = gather_bodies(work->particles, pairs.second);
  const vec offset = separation(gather(work->particles.position, pairs.first).xyz,
                                gather(work->particles.position, pairs.second).xyz, unit);
  const PairContacts contacts = {
      touch_of_pair(ON, law_of_pairs(work, pairs), a, b, offset, work->elapsed), a.temperature,
      b.temperature};
  return contacts;
}

INLINE History load_pair_history(const Work *work, Pairs pairs) {
  Records records[MOST_HISTORY_VECTORS];
  UNROLLED for (int v = 0; v < MOST_HISTORY_VECTORS; v++) {
    records[v] = v < HISTORY_VECTORS
                     ? gather_strided(work->pair_list.history + v, pairs.slot, HISTORY_VECTORS)
                     : records_make(vec_zero(), LANE(0));
  }
  return history_from_records(work, records[0], records[1].xyz);
}

// `generation` is the one in which the history is to hold.
INLINE void store_pair_history(const Work *work, Pairs pairs, History history, real generation) {
  UNROLLED for (int v = 0; v < HISTORY_VECTORS; v++) {
    scatter_strided(history_record(history, v, generation), work->pair_list.history + v, pairs.slot,
                    HISTORY_VECTORS);
  }
}

// Applies the laws to contacts whose geometry is known, and updates *history.
INLINE Exchange exchange_of_pairs(const Work *work, Pairs pairs, PairContacts contacts,
                                  History *history) {
  *history = load_pair_history(work, pairs);
  contacts.touch.elapsed = work->elapsed; // the same value, but now the compiler knows it
  return exchange(ON, law_of_pairs(work, pairs), contacts.temperature_a, contacts.temperature_b,
                  contacts.touch, history);
}

// Finds the sum of each lane's particle. It is TILE for a particle of another tile, and for a lane
// that only repeats another.
INLINE void find_sum_indices(const Work *work, const uint *particles, uint valid, uint *indices) {
  const uint_lane spare = LANE_NUMBERS < (int)valid ? (uint_lane)(0) : (uint_lane)(TILE);
  store_lanes(max(min(load_lanes(particles) - work->tile.first, (uint_lane)(TILE)), spare),
              indices);
}

#endif
