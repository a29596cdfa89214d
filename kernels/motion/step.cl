// One time step in one launch: each work-item sums the contacts of its tile, and integrates.
//
// The host enqueues a batch of steps without waiting, and `tick` counts them. A step that uses up
// the skin or meets a fault halts the rest of the batch, which then does nothing.
#include "heat/accounts.h"
#include "motion/integrate.h"
#include "walls/drives.h"

// The three parts of the work are separate loops, so that a processor can overlap the groups of
// lanes within each.
INLINE void step_pairs(const Work *work, Particles next, Sums *sums) {
  PairQueue queue;
  PairWalk walk = start_pair_walk(work, &queue, next);
  Pairs batch;
  for (uint groups; (groups = next_pair_batch(work, &walk, &batch)) > 0;) {
    PairContacts contacts[BATCH_GROUPS];
    Exchange exchanges[BATCH_GROUPS];
    groups = LANES == 1 ? 1 : groups; // so that the compiler keeps the arrays in registers
    for (uint g = 0; g < groups; g++) {
      contacts[g] = pair_contacts(work, lane_group(batch, g), walk.unit);
    }
    for (uint g = 0; g < groups; g++) {
      History history;
      exchanges[g] = exchange_of_pairs(work, lane_group(batch, g), contacts[g], &history);
      store_pair_history(work, lane_group(batch, g), history, work->generation + 1);
    }
    for (uint g = 0; g < groups; g++) {
      sum_pair_exchange(work, lane_group(batch, g), exchanges[g], sums);
    }
  }
}

INLINE void step_walls(const Work *work, Sums *sums, GroupSums heat_flows, GroupSums pushes,
                       Fault *fault) {
  ParticleContacts found;
  WallBatch batch;
  WallWalk walk = start_wall_walk(work, &found, &batch);
  while (next_wall_batch(work, &walk, &batch, fault)) {
    WallContacts contacts = wall_contacts(work, &batch);
    const Exchange out = exchange_with_walls(&contacts);
    sum_wall_exchange(work, &batch, contacts.law, out, sums);
    count_wall_heat(&batch, out, heat_flows);
    add_wall_pushes(work, &batch, out.force, pushes);
    store_wall_history(work, &batch, contacts.history, work->generation + 1);
  }
}

kernel void step_tiles(CONTACT_ARGUMENTS, global const real4 *restrict stepped,
                       global real4 *restrict in_place, ParticleLayout layout,
                       global real4 *restrict next_stepped, local real2 *heat_totals,
                       global real2 *restrict heat_accounts, local real2 *push_totals,
                       global real2 *restrict push_rows, global StepSignals *restrict signals,
                       global ushort *restrict fault_codes, StepTimes times, uint tick,
                       real generation, real skin) {
  const Work own_work = WORK_FROM_ARGUMENTS(tick, times.elapsed, generation);
  const Work *work = &own_work;
  const GroupSums heat_flows = start_heat_flows(work, heat_totals);
  const GroupSums pushes = start_wall_pushes(work, push_totals);
  bool halts_next = signals->halted[tick];
  if (!halts_next && work->tile.first < work->tile.end) {
    Sums sums[SUM_COUNT];
    Fault fault = {0, FAULT_NONE};
    clear_sums(work, sums);
    step_pairs(work, particles_in(next_stepped, in_place, layout), sums);
    if (HAS_WALLS) {
      step_walls(work, sums, heat_flows, pushes, &fault);
    }
    if (SWITCH_dissipation) {
      count_dissipation(work, sums, heat_flows);
    }
    const Update update = {writable_particles_in(next_stepped, in_place, layout), times, skin};
    halts_next = integrate_tile(work, update, sums, &fault) || fault.code != FAULT_NONE;
    publish_fault(fault, fault_codes, &signals->faulted);
  }
  if (halts_next) {
    signals->halted[tick + 1] = 1;
  }
  if (SWITCH_heat || SWITCH_drives) {
    group_sums_barrier();
    add_to_heat_accounts(heat_flows, times.thermal_step, heat_accounts);
    write_wall_pushes(pushes, push_rows);
  }
}

// Follows step_tiles, once its rows have been reduced to `pushes`. Moves each driven wall, and
// completes its pose for the next step.
kernel void move_driven_walls(global Drive *restrict drives, global Pose *restrict poses,
                              global const real2 *restrict pushes,
                              global const StepSignals *restrict signals, StepTimes times,
                              uint tick, uint wall_count) {
  const uint w = get_global_id(0);
  if (w >= wall_count || signals->halted[tick] || !is_driven(drives + w)) {
    return;
  }
  global Drive *drive = drives + w;
  drive->speed = driven_speed(drive, pushes[w].x, times.kick);
  const real2 travel =
      total_add_product((real2)(drive->travel, drive->travel_low), times.drift, drive->speed, 0);
  drive->travel = travel.x;
  drive->travel_low = travel.y;
  add_drive_to_pose(drive, poses + (tick + 1) * wall_count + w);
}
