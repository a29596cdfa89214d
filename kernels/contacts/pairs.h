// The pairs of a tile: picks out those that are close enough to act, and works them out in lanes.
//
// Pairs are taken in rounds, and each round in several short loops. In one long loop a processor
// would wait for each group of lanes before it could start on the next. With one lane, every loop
// here but the outermost runs once.
#ifndef KD_CONTACTS_PAIRS_H
#define KD_CONTACTS_PAIRS_H

#include "contacts/prefetch.h"

#define ROUND (LANES == 1 ? 1 : 512)
#define QUEUE (ROUND + 2 * (LANES - 1))
#define GROUPS (LANES == 1 ? 1 : 8)

typedef struct {
  global const uint *partners;
  global const ushort *owners;
  global real4 *shear, *roll;
  uint count;
  Ahead ahead;
} Pairs;

// One group of lanes: its slots, and its particles with the lower index first.
typedef struct {
  const uint *slot, *first, *second;
  uint valid; // lanes past these repeat an earlier one
} Picked;

INLINE mask pairs_act(Step step, Pairs pairs, uint first_pair, real4 unit) {
  uint own[LANES];
  uint other[LANES];
  const uint slot = slot_of(step.tile, first_pair);
  EACH_LANE(k) {
    own[k] = TILE == 1 ? 0 : (pairs.owners + slot)[k];
    other[k] = (pairs.partners + slot)[k];
  }
  const Records a = gather(step.place + step.tile.first, own);
  const Records b = gather(step.place, other);
  const vec offset = separation(a.xyz, b.xyz, unit);
  const lane reach =
      ACTS_ACROSS_GAPS(ON) ? a.w + b.w + step.settings->gap_ratio * lesser(a.w, b.w) : a.w + b.w;
  return vec_dot(offset, offset) < reach * reach;
}

INLINE PairLaw law_of(Step step, Picked picked) {
  int row[LANES];
  EACH_LANE(k) {
    row[k] = material_of(step, step.spin[picked.first[k]].w) * (MATERIALS + WALLS) +
             material_of(step, step.spin[picked.second[k]].w);
  }
  return gather_law(step, row, MATERIALS == 1, gather(step.motion, picked.first).w,
                    gather(step.motion, picked.second).w);
}

INLINE Touch touch_of(Step step, Picked picked, real4 unit, lane *temperatures) {
  const Gathered a = gather_bodies(step, picked.first);
  const Gathered b = gather_bodies(step, picked.second);
  temperatures[0] = a.body.temperature;
  temperatures[1] = b.body.temperature;
  return touch_of_pair(ON, law_of(step, picked), a.body, b.body, separation(a.place, b.place, unit),
                       step.elapsed);
}

INLINE Exchange sweep_pairs(Step step, Picked picked, PairLaw law, Touch touch, History *springs) {
  const Gathered a = gather_bodies(step, picked.first);
  const Gathered b = gather_bodies(step, picked.second);
  const vec velocity = surface_slip(touch, vec_sub(a.trial_motion.xyz, b.trial_motion.xyz),
                                    a.trial_spin.xyz, b.trial_spin.xyz);
  return sweep_contact(step, law, touch, velocity,
                       split_mobility(law.density_a, a) + split_mobility(law.density_b, b),
                       springs);
}

INLINE Exchange exchange_of(Step step, Pairs pairs, Picked picked, Touch touch,
                            const lane *temperatures, History *springs) {
  const Records none = records_make(vec_zero(), LANE(0));
  const PairLaw law = law_of(step, picked);
  *springs = live_springs(step, HAS_SPRINGS ? gather(pairs.shear, picked.slot) : none,
                          KEEPS_ROLL(ON) ? gather(pairs.roll, picked.slot).xyz : none.xyz);
  touch.elapsed = step.elapsed;
  return step.sweeping ? sweep_pairs(step, picked, law, touch, springs)
                       : exchange(ON, law, temperatures[0], temperatures[1], touch, springs);
}

INLINE void add_pairs(Step step, Picked picked, Exchange out, Sums *sums) {
  real4 push[LANES];

  real4 twist_a[LANES];
  real4 twist_b[LANES];
  real4 extra[LANES];
  from_lanes(records_make(out.force, out.heat), push);
  from_lanes(records_make(out.torque_a, out.conductance), twist_a);
  from_lanes(records_make(out.torque_b, out.conductance), twist_b);
  from_lanes(records_make(vec_make(out.view, LANE(0), out.dissipation / 2), LANE(0)), extra);
  const uint_lane spare = LANE_NUMBERS < (int)picked.valid ? (uint_lane)(0) : (uint_lane)(TILE);
  uint sum_a[LANES];
  uint sum_b[LANES];
  store_lanes(max(min(load_lanes(picked.first) - step.tile.first, (uint_lane)(TILE)), spare),
              sum_a);
  store_lanes(max(min(load_lanes(picked.second) - step.tile.first, (uint_lane)(TILE)), spare),
              sum_b);
  EACH_LANE(k) {
    add_to_sum(sums, sum_a[k], push[k], twist_a[k], extra[k]);
    add_to_sum(sums, sum_b[k], -push[k], twist_b[k], extra[k]);
  }
}

INLINE void note_pairs(Step step, Picked picked, Exchange out, lane overlap) {
  const mask unlike = gather(step.spin, picked.first).w != gather(step.spin, picked.second).w;
  real4 seen[LANES];
  from_lanes(records_make(vec_make(vec_length(out.force), out.touching, overlap),
                          only_if(unlike, out.touching)),
             seen);
  for (uint k = 0; k < LANES && k < picked.valid; k++) {
    note_contact(step, picked.first[k], seen[k]);
    note_contact(step, picked.second[k], seen[k]);
  }
}

INLINE Picked group_at(Picked all, uint group) {
  const Picked picked = {all.slot + group * LANES, all.first + group * LANES,
                         all.second + group * LANES, all.valid - group * LANES};
  return picked;
}

// Works out up to GROUPS groups.
INLINE void work_pairs(Step step, Pairs pairs, Picked all, uint groups, real4 unit, Sums *sums) {
  Touch touches[GROUPS];
  lane temperatures[GROUPS][2];
  Exchange outs[GROUPS];
  History springs[GROUPS];
  for (uint g = 0; g < groups; g++) {
    touches[g] = touch_of(step, group_at(all, g), unit, temperatures[g]);
  }
  for (uint g = 0; g < groups; g++) {
    outs[g] = exchange_of(step, pairs, group_at(all, g), touches[g], temperatures[g], &springs[g]);
  }
  for (uint g = 0; g < groups; g++) {
    const Picked picked = group_at(all, g);
    add_pairs(step, picked, outs[g], sums);
    if (step.observing) {
      note_pairs(step, picked, outs[g], touches[g].overlap);
    } else if (HAS_SPRINGS) {
      scatter(with_generation(step, springs[g]), pairs.shear, picked.slot);
      if (KEEPS_ROLL(ON)) {
        scatter(records_make(history_vector(ON, springs[g], 1), LANE(0)), pairs.roll, picked.slot);
      }
    }
  }
}

INLINE void fetch_around(Step step, Pairs pairs, uint slot) {
  for (uint k = 0; k < LANES; k += 64 / sizeof(real4)) {
    FETCH(pairs.shear + slot + k, 2);
  }
  FETCH(pairs.partners + slot + 2 * ROUND, 2);
  FETCH(pairs.owners + slot + 2 * ROUND, 2);
  fetch_particle(step, pairs.ahead, owner_of(step.tile, pairs.owners, slot));
}

// Appends the slots of the acting pairs of one round to the queue, and returns its new length.
INLINE uint pick_round(Step step, Pairs pairs, uint next, real4 unit, uint *queue, uint waiting) {
  uint acting[ROUND / LANES];
  const uint groups = LANES == 1 ? 1 : (min(pairs.count - next, (uint)ROUND) + LANES - 1) / LANES;
  for (uint g = 0; g < groups; g++) {
    acting[g] = lane_bits(pairs_act(step, pairs, next + g * LANES, unit));
    fetch_around(step, pairs, slot_of(step.tile, next + g * LANES));
  }
  for (uint g = 0; g < groups; g++) {
    waiting = enqueue_lanes(acting[g], slot_of(step.tile, next + g * LANES), queue, waiting);
  }
  return waiting;
}

INLINE void sum_pairs(Step step, Pairs pairs, Sums *sums) {
  const real4 unit = load4(step.settings->span) * FRACTION_UNIT;
  uint queue[QUEUE];
  uint first[QUEUE];
  uint second[QUEUE];
  uint waiting = 0;
  for (uint next = 0; next < pairs.count; next += ROUND) {
    waiting = pick_round(step, pairs, next, unit, queue, LANES == 1 ? 0 : waiting);
    uint ready = waiting / LANES * LANES;
    if (LANES > 1 && next + ROUND >= pairs.count) {
      while (waiting > 0 && queue[waiting - 1] >= slot_of(step.tile, pairs.count)) {
        waiting--;
      }
      for (ready = waiting; ready % LANES != 0; ready++) {
        queue[ready] = queue[waiting - 1];
      }
    }
    for (uint k = 0; k < ready; k++) {
      const uint own = owner_of(step.tile, pairs.owners, queue[k]);
      first[k] = min(own, pairs.partners[queue[k]]);
      second[k] = max(own, pairs.partners[queue[k]]);
      FETCH(step.motion + pairs.partners[queue[k]], 3);
      FETCH(step.spin + pairs.partners[queue[k]], 3);
    }
    const Picked all = {queue, first, second, waiting};
    for (uint group = 0; group < ready / LANES; group += GROUPS) {
      work_pairs(step, pairs, group_at(all, LANES == 1 ? 0 : group),
                 LANES == 1 ? 1 : min(ready / LANES - group, (uint)GROUPS), unit, sums);
    }
    waiting = ready < waiting ? waiting - ready : 0;
    for (uint k = 0; k < waiting; k++) {
      queue[k] = queue[ready + k];
    }
  }
}

#endif
