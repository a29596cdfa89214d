// Keeps the steps' part of the heat balance: what contacts have taken from each wall, and
// dissipated.
//
// A work-group sums the flows of one step in W, and then adds them to its own row of running totals
// in J. laws/switches.h lists the accounts.
#ifndef KD_HEAT_ACCOUNTS_H
#define KD_HEAT_ACCOUNTS_H

#include "common/group_sums.h"
#include "contacts/sums.h"

INLINE GroupSums start_heat_flows(const Work *work, local real2 *totals) {
  return group_sums_start(totals, ACCOUNT_COUNT(ON, work->model.wall_count));
}

INLINE void count_wall_heat(const WallBatch *batch, Exchange out, GroupSums flows) {
  real each[LANES];
  store_lanes(out.heat, each);
  for (uint k = 0; SWITCH_conduction && k < LANES && k < batch->count; k++) {
    group_sum_add(flows, batch->wall[k], each[k]);
  }
}

INLINE void count_dissipation(const Work *work, const Sums *sums, GroupSums flows) {
  LaneTotal total = {LANE(0), LANE(0)};
  EACH_LANE_GROUP(i, work) {
    lane_total_add(&total, only_if(own_lanes(work, i), lane_sums(work, sums, i).dissipation));
  }
  real each[LANES];
  store_lanes(total.high + total.low, each);
  for (int k = 0; k < LANES; k++) {
    group_sum_add(flows, work->model.wall_count + ACCOUNT_DISSIPATION, each[k]);
  }
}

// Every work-item of the group must call this.
INLINE void add_to_heat_accounts(GroupSums flows, real thermal_step, global real2 *heat_accounts) {
  group_sums_join(flows, flows.count);
  FOR_OWN_SUMS(account, flows) {
    const real2 flow = group_sum(flows, account);
    global real2 *total = heat_accounts + get_group_id(0) * flows.count + account;
    if (flow.x != 0) {
      *total = total_add_product(*total, thermal_step, flow.x, flow.y);
    }
  }
}

#endif
