// Works out what acts on each particle and wall, as a step would, but changes no state.
// It is always built with one lane.
#include "contacts/rates.h"
#include "contacts/sums.h"
#include "observe/layout.h"

INLINE void note_contact(global Observation *observation, Exchange out, Touch touch) {
  observation->contact_force += vec_length(out.force);
  observation->overlap = max(observation->overlap, touch.overlap);
}

INLINE void observe_pair(const Work *work, Pairs pair, real4 unit, Sums *sums,
                         global Observation *observations) {
  const PairContacts contact = pair_contacts(work, pair, unit);
  History history;
  const Exchange out = exchange_of_pairs(work, pair, contact, &history);
  sum_pair_exchange(work, pair, out, sums);
  const bool unlike =
      group_of(work->particles, *pair.first) != group_of(work->particles, *pair.second);
  for (int side = 0; side < 2; side++) {
    const uint i = side == 0 ? *pair.first : *pair.second;
    if (i >= work->tile.first && i < work->tile.end) {
      note_contact(observations + i, out, contact.touch);
      observations[i].contacts += out.touching;
      observations[i].unlike_contacts += unlike ? out.touching : 0;
    }
  }
}

INLINE void observe_wall(const Work *work, const WallBatch *batch, Sums *sums,
                         global Observation *observations, global real *wall_loads) {
  WallContacts contact = wall_contacts(work, batch);
  const Exchange out = exchange_with_walls(&contact);
  sum_wall_exchange(work, batch, contact.law, out, sums);
  note_contact(observations + batch->particle[0], out, contact.touch);
  const point force = first_of(out.force);
  const point torque = point_cross(batch->arm[0], force) + first_of(out.torque_a);
  global real *loads = wall_loads + batch->entry[0] * LOADS;
  vstore3(point_at(loads + LOAD_FORCE) - force, 0, loads + LOAD_FORCE);
  vstore3(point_at(loads + LOAD_TORQUE) - torque, 0, loads + LOAD_TORQUE);
  loads[LOAD_CONTACTS] += out.touching;
}

// The heat of contacts that are links is part of the network's power.
INLINE void observe_rates(const Work *work, const Sums *sums, bool contacts_are_links,
                          global Observation *observations) {
  for (uint i = work->tile.first; i < work->tile.end; i++) {
    const LaneSums sum = lane_sums(work, sums, i);
    const Rates rates = rates_of(work, i, sum.force, sum.torque, contacts_are_links ? 0 : sum.heat,
                                 sum.conductance);
    vstore3(first_of(rates.acceleration), 0, observations[i].acceleration);
    vstore3(first_of(rates.angular_acceleration), 0, observations[i].angular_acceleration);
    observations[i].heating = rates.heating;
    observations[i].thermal_rate = rates.thermal_rate;
  }
}

// `wall_loads` has LOADS reals for each entry of the wall list. The host clears it and the
// observations first.
kernel void observe_tiles(CONTACT_ARGUMENTS, PARTICLE_ARGUMENTS,
                          global Observation *restrict observations,
                          global real *restrict wall_loads, real elapsed, real generation,
                          uint contacts_are_links) {
  const Work own_work = WORK_FROM_ARGUMENTS(0, elapsed, generation);
  const Work *work = &own_work;
  if (work->tile.first == work->tile.end) {
    return;
  }
  Sums sums[SUM_COUNT];
  clear_sums(work, sums);
  PairQueue queue;
  PairWalk walk = start_pair_walk(work, &queue, work->particles);
  Pairs pair;
  while (next_pair_batch(work, &walk, &pair) > 0) {
    observe_pair(work, pair, walk.unit, sums, observations);
  }
  if (HAS_WALLS) {
    ParticleContacts found;
    WallBatch batch;
    Fault left_to_the_step = {0, FAULT_NONE};
    WallWalk wall_walk = start_wall_walk(work, &found, &batch);
    while (next_wall_batch(work, &wall_walk, &batch, &left_to_the_step)) {
      observe_wall(work, &batch, sums, observations, wall_loads);
    }
  }
  observe_rates(work, sums, contacts_are_links, observations);
}
