// The pairs of a tile: picks out those that are close enough to act, and works them out in lanes.
#ifndef KD_CONTACTS_H
#define KD_CONTACTS_H

#include "sums.h"

#define QUEUE (LANES == 1 ? 1 : 256)

typedef struct {
  global const uint *partners;
  global const ushort *owners;
  global real4 *shear, *roll;
  uint count;
} Pairs;

LAW mask pairs_act(Step step, Pairs pairs, uint first_pair, real4 unit) {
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
  const lane reach = ACTS_NEAR(ON) ? a.w + b.w + step.settings->near * lesser(a.w, b.w) : a.w + b.w;
  return vec_dot(offset, offset) < reach * reach;
}

// `queue` holds pair numbers, of which the first `valid` count; the rest repeat one of those.
LAW void work_pairs(Step step, Pairs pairs, const uint *queue, uint valid, real4 unit, Sums *sums) {
  uint slot[LANES];
  uint first[LANES];
  uint second[LANES];
  int row[LANES];
  EACH_LANE(k) {
    slot[k] = slot_of(step.tile, queue[k]);
    const uint own = owner_of(step.tile, pairs.owners, slot[k]);
    const uint other = pairs.partners[slot[k]];
    first[k] = own < other ? own : other;
    second[k] = own < other ? other : own;
    row[k] = material_of(step, step.spin[first[k]].w) * (MATERIALS + WALLS) +
             material_of(step, step.spin[second[k]].w);
  }
  const Gathered a = gather_bodies(step, first); const Gathered b = gather_bodies(step, second);
  const PairLaw law = gather_law(step, row, MATERIALS == 1, a.body, b.body);
  const Records none = records_make(vec_zero(), LANE(0));
  Springs springs = live_springs(step, HAS_SPRINGS ? gather(pairs.shear, slot) : none,
                                 KEEPS_ROLL(ON) ? gather(pairs.roll, slot).xyz : none.xyz);
  const Touch touch = touch_of_pair(ON, law, a.body, b.body, separation(a.place, b.place, unit), step.elapsed);
  const Exchange out = step.sweeping
      ? sweep_contact(step, law, touch, surface_slip(touch, vec_sub(a.trial_motion.xyz, b.trial_motion.xyz), a.trial_spin.xyz, b.trial_spin.xyz),
                      split_mobility(law.density_a, a) + split_mobility(law.density_b, b), &springs)
      : exchange(ON, law, a.body, b.body, touch, &springs);
  real4 extra[LANES];
  from_lanes(records_make(vec_make(out.view, LANE(0), out.dissipation / 2), LANE(0)), extra);
  real4 push[LANES];
  real4 twist_a[LANES];
  real4 twist_b[LANES];
  from_lanes(records_make(out.force, out.heat), push);
  from_lanes(records_make(out.torque_a, out.conductance), twist_a);
  from_lanes(records_make(out.torque_b, out.conductance), twist_b);
  EACH_LANE(k) {
    if (k < valid) {
      add_sums(step, sums, first[k], push[k], twist_a[k], extra[k]); add_sums(step, sums, second[k], -push[k], twist_b[k], extra[k]);
    }
  }
  if (step.observing) {
    
    real4 seen[LANES];
    from_lanes(records_make(vec_make(vec_length(out.force), out.touching, touch.overlap), only_if(a.group != b.group, out.touching)), seen);
    EACH_LANE(k) {
      if (k < valid) {
        note_contact(step, first[k], seen[k]);
        note_contact(step, second[k], seen[k]);
      }
    }
  } else if (HAS_SPRINGS) {
    scatter(stamped(step, springs), pairs.shear, slot);
    if (KEEPS_ROLL(ON)) {
      scatter(records_make(springs.roll, LANE(0)), pairs.roll, slot);
    }
  }
}

LAW void sum_pairs(Step step, Pairs pairs, Sums *sums) {
  const real4 unit = load4(step.settings->span) * FINE_UNIT;
  uint queue[QUEUE + 2 * (LANES - 1)];
  uint waiting = 0;
  for (uint next = 0; next < pairs.count;) {
    for (; next < pairs.count && waiting < QUEUE; next += LANES) {
      waiting = enqueue_lanes(pairs_act(step, pairs, next, unit), next, queue, waiting);
    }
    uint ready = waiting / LANES * LANES;
    if (LANES > 1 && next >= pairs.count) {
      while (waiting > 0 && queue[waiting - 1] >= pairs.count) {
        waiting--;
      }
      for (ready = waiting; ready % LANES != 0; ready++) {
        queue[ready] = queue[waiting - 1];
      }
    }
    for (uint done = 0; done < ready; done += LANES) {
      work_pairs(step, pairs, queue + done, waiting - done, unit, sums);
    }
    waiting = ready < waiting ? waiting - ready : 0;
    for (uint k = 0; k < waiting; k++) {
      queue[k] = queue[ready + k];
    }
  }
}

#endif
