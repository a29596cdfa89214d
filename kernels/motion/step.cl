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

// Few particles touch a wall, and on a GPU each would hold up the 31 beside it. The walls' code
// also needs half as many registers again as the rest. So there it is a kernel of its own, which
// goes first and leaves each particle's sums at its first entry of the wall list.
#define WALLS_APART (TILE == 1 && HAS_WALLS)

// Fails to compile unless the host makes the right room.
typedef char SumsFit[sizeof(Sums) == RECORDS_OF_SUMS(SWITCH_dissipation) * sizeof(real4) ? 1 : -1];

#define STEP_ARGUMENTS                                                                             \
  CONTACT_ARGUMENTS, global const real4 *restrict stepped, global real4 *restrict in_place,        \
      ParticleLayout layout, global Sums *restrict wall_sums, local real2 *heat_totals,            \
      global real2 *restrict heat_accounts, local real2 *push_totals,                              \
      global real2 *restrict push_rows, global StepSignals *restrict signals,                      \
      global ushort *restrict fault_codes, StepTimes times, uint tick, real generation

#if TILE == 1
kernel void step_wall_entries(STEP_ARGUMENTS, uint entry_count) {
  if (signals->halted[tick]) {
    return;
  }
  Work work = WORK_FROM_ARGUMENTS(tick, times.elapsed, generation);
  const GroupSums heat_flows = start_heat_flows(&work, heat_totals);
  const GroupSums pushes = start_wall_pushes(&work, push_totals);
  const uint entry = get_global_id(0);
  if (HAS_WALLS && entry < entry_count && wall_start[wall_neighbours[entry].particle] == entry) {
    Sums sums[1]; // Mesa 22 crashes on an index into what is not an array
    Fault fault = {0, FAULT_NONE};
    work.tile.first = wall_neighbours[entry].particle;
    work.tile.end = work.tile.first + 1;
    clear_sums(&work, sums);
    step_walls(&work, sums, heat_flows, pushes, &fault);
    wall_sums[entry] = sums[0];
    publish_fault(fault, fault_codes, &signals->faulted);
    if (fault.code != FAULT_NONE) {
      signals->halted[tick + 1] = 1;
    }
  }
  if (SWITCH_conduction) {
    add_to_heat_accounts(heat_flows, times.thermal_step, heat_accounts);
  }
  if (SWITCH_drives) {
    write_group_row(pushes, pushes.count, push_rows);
  }
}
#endif

kernel void step_tiles(STEP_ARGUMENTS, global real4 *restrict next_stepped, real skin) {
  if (signals->halted[tick]) {
    if (get_global_id(0) == 0) {
      signals->halted[tick + 1] = 1;
    }
    return;
  }
  const Work own_work = WORK_FROM_ARGUMENTS(tick, times.elapsed, generation);
  const Work *work = &own_work;
  const bool counts_heat = SWITCH_dissipation || (SWITCH_conduction && HAS_WALLS && !WALLS_APART);
  const GroupSums none = {0};
  const GroupSums heat_flows = counts_heat ? start_heat_flows(work, heat_totals) : none;
  const GroupSums pushes = WALLS_APART ? none : start_wall_pushes(work, push_totals);
  if (work->tile.first < work->tile.end) {
    Sums sums[SUM_COUNT];
    Fault fault = {0, FAULT_NONE};
    clear_sums(work, sums);
    if (WALLS_APART && wall_start[work->tile.first] < wall_start[work->tile.end]) {
      sums[0] = wall_sums[wall_start[work->tile.first]];
    }
    step_pairs(work, particles_in(next_stepped, in_place, layout), sums);
    if (HAS_WALLS && !WALLS_APART) {
      step_walls(work, sums, heat_flows, pushes, &fault);
    }
    if (SWITCH_dissipation) {
      count_dissipation(work, sums, heat_flows);
    }
    const Update update = {writable_particles_in(next_stepped, in_place, layout), times, skin};
    if (integrate_tile(work, update, sums, &fault) || fault.code != FAULT_NONE) {
      signals->halted[tick + 1] = 1;
    }
    publish_fault(fault, fault_codes, &signals->faulted);
  }
  if (counts_heat) {
    add_to_heat_accounts(heat_flows, times.thermal_step, heat_accounts);
  }
  if (SWITCH_drives && !WALLS_APART) {
    write_group_row(pushes, pushes.count, push_rows);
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
