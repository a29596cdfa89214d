// Sums what its contacts give each particle of a tile.
#ifndef KD_CONTACTS_SUMS_H
#define KD_CONTACTS_SUMS_H

#include "contacts/pairs.h"
#include "contacts/walls.h"

// The first eight are one vector, so that a processor adds a contact in one instruction.
typedef struct {
  real8 loads; // force and heat flow; torque and conductance
#if SWITCH_dissipation
  real dissipation; // W
#endif
} Sums;

// The same in lanes.
typedef struct {
  vec force, torque;
  lane heat, conductance; // the heat includes the dissipation
  lane dissipation;
} LaneSums;

INLINE void clear_sums(const Work *work, Sums *sums) {
  const Sums zero = {(real8)(0)};
  for (uint k = 0; k < used_sums(work); k++) {
    sums[k] = zero;
  }
}

// Of the group of lanes that starts at particle i.
INLINE LaneSums lane_sums(const Work *work, const Sums *sums, uint i) {
  real4 parts[2][LANES];
  real dissipation[LANES] = {0};
  EACH_LANE(k) {
    const Sums *sum = sums + SUM_INDEX(work, i) + k;
    parts[0][k] = sum->loads.lo;
    parts[1][k] = sum->loads.hi;
#if SWITCH_dissipation
    dissipation[k] = sum->dissipation;
#endif
  }
  const Records force = to_lanes(parts[0]);
  const Records torque = to_lanes(parts[1]);
  const lane lost = load_lanes(dissipation);
  const LaneSums found = {force.xyz, torque.xyz, SWITCH_dissipation ? force.w + lost : force.w,
                          torque.w, lost};
  return found;
}

INLINE void add_to_sum(Sums *sums, uint index, real4 force_and_heat, real4 torque_and_conductance,
                       real dissipation) {
  if (TILE > 1 || index == 0) {
    Sums *sum = sums + (TILE > 1 ? index : 0);
    sum->loads += (real8)(force_and_heat, torque_and_conductance);
#if SWITCH_dissipation
    sum->dissipation += dissipation;
#endif
  }
}

// The second particle of a pair gets the opposite force and heat flow, to the last bit.
INLINE void sum_pair_exchange(const Work *work, Pairs pairs, Exchange out, Sums *sums) {
  real4 force[LANES];
  real4 torque_a[LANES];
  real4 torque_b[LANES];
  real dissipation[LANES];
  from_lanes(records_make(out.force, out.heat), force);
  from_lanes(records_make(out.torque_a, out.conductance), torque_a);
  from_lanes(records_make(out.torque_b, out.conductance), torque_b);
  store_lanes(out.dissipation / 2, dissipation);
  uint sum_a[LANES];
  uint sum_b[LANES];
  find_sum_indices(work, pairs.first, pairs.valid, sum_a);
  find_sum_indices(work, pairs.second, pairs.valid, sum_b);
  KEEP_IN_MEMORY(sum_a);
  KEEP_IN_MEMORY(sum_b);
  EACH_LANE(k) {
    add_to_sum(sums, sum_a[k], force[k], torque_a[k], dissipation[k]);
    add_to_sum(sums, sum_b[k], -force[k], torque_b[k], dissipation[k]);
  }
}

INLINE void sum_wall_exchange(const Work *work, const WallBatch *batch, PairLaw law, Exchange out,
                              Sums *sums) {
  real4 force[LANES];
  real4 torque[LANES];
  real dissipation[LANES];
  from_lanes(records_make(out.force, out.heat), force);
  from_lanes(records_make(out.torque_a, out.conductance), torque);
  store_lanes(out.dissipation * law.dissipation_a, dissipation);
  EACH_WALL_CONTACT(k, batch) {
    add_to_sum(sums, SUM_INDEX(work, batch->particle[k]), force[k], torque[k], dissipation[k]);
  }
}

#endif
