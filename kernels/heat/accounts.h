// Keeps the heat balance: how much has come from each wall, and by each mechanism.
//
// A work-group sums the flows of one step in W, and then adds them to its own row of running totals
// in J. laws/switches.h lists the accounts.
#ifndef KD_HEAT_ACCOUNTS_H
#define KD_HEAT_ACCOUNTS_H

#include "common/group_sums.h"
#include "heat/ambient.h"

INLINE GroupSums start_heat_flows(const Work *work, local real2 *totals) {
  return group_sums_start(totals, ACCOUNT_COUNT(ON, work->model.wall_count));
}

INLINE void count_wall_heat(const Work *work, const WallBatch *batch, Exchange out,
                            GroupSums flows) {
  real4 parts[LANES];
  from_lanes(records_make(vec_make(out.heat, out.gas_heat, out.radiant_heat), LANE(0)), parts);
  EACH_WALL_CONTACT(k, batch) {
    if (SWITCH_heat) {
      group_sum_add(flows, batch->wall[k], parts[k].x);
    }
    if (SWITCH_gas_gap) {
      group_sum_add(flows, work->model.wall_count + ACCOUNT_GAS_GAP, parts[k].y);
    }
    if (SWITCH_pair_radiation) {
      group_sum_add(flows, work->model.wall_count + ACCOUNT_WALL_RADIATION, parts[k].z);
    }
  }
}

INLINE void count_lane_total(GroupSums flows, int account, LaneTotal total) {
  real each[LANES];
  store_lanes(total.high + total.low, each);
  for (int k = 0; k < LANES; k++) {
    group_sum_add(flows, account, each[k]);
  }
}

INLINE void count_ambient_heat(const Work *work, Surroundings around, AmbientFlows ambient,
                               GroupSums flows) {
  const int walls = work->model.wall_count;
  count_lane_total(flows, walls + ACCOUNT_CONVECTION, ambient.gas);
  count_lane_total(flows, walls + ACCOUNT_RADIATION, ambient.surroundings);
  count_lane_total(flows, walls + ACCOUNT_SOURCES, ambient.beams);
  if (SWITCH_dissipation) {
    count_lane_total(flows, walls + ACCOUNT_DISSIPATION, ambient.dissipation);
  }
  if (enclosure_of(around) >= 0) {
    count_lane_total(flows, enclosure_of(around), ambient.enclosure);
    count_lane_total(flows, walls + ACCOUNT_WALL_RADIATION, ambient.enclosure);
  }
}

// After a barrier.
INLINE void add_to_heat_accounts(GroupSums flows, real thermal_step, global real2 *heat_accounts) {
  FOR_OWN_SUMS(account, flows) {
    const real2 flow = group_sum(flows, account);
    global real2 *total = heat_accounts + get_group_id(0) * flows.count + account;
    if (flow.x != 0) {
      *total = total_add_product(*total, thermal_step, flow.x, flow.y);
    }
  }
}

#endif
