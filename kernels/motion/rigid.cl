// Contact dynamics: iterates on the forces between rigid bodies, before a step applies them.
//
// One launch is one relaxed Jacobi iteration with Nesterov's momentum. It improves the force of
// every contact from the trial velocities that the last iteration left, and writes new ones. The
// host enqueues a batch of iterations. Once one finds that all forces have settled, the rest of the
// batch does nothing.
#include "contacts/pairs.h"
#include "contacts/rates.h"
#include "contacts/walls.h"
#include "motion/layout.h"
#include "walls/drives.h"

typedef struct {
  global const real4 *trials;
  bool is_first; // of its step: there are no trial velocities yet
  real momentum; // how far the next guess leads the force
} Iteration;

// What one iteration finds for a contact.
typedef struct {
  Exchange out;      // of the next guess
  lane bearing;      // 1 if it is likely to bear a force
  lane change, size; // N: of the force
} Relaxed;

// Of one particle.
typedef struct {
  real4 force_and_bearing, torque;
  real2 change_and_size;
} TrialSums;

// Each body's mass is split among the contacts that bear on it, which keeps a Jacobi iteration
// stable. This is the inverse of one such part.
INLINE lane split_mobility(lane density, lane radius, lane bearing_contacts) {
  return greater(bearing_contacts, LANE(1)) / (density * sphere_volume(radius));
}

// `slip` is the trial velocity of a's surface past b's. The first iteration only applies the forces
// of the last step.
INLINE Relaxed relax(Iteration iteration, PairLaw law, Touch touch, vec slip, lane mobility,
                     History *history) {
  const vec force = iteration.is_first ? history->force
                                       : rigid_force(law, touch, history->guess, slip,
                                                     1 / (mobility * touch.elapsed));
  const lane change = vec_length(vec_sub(force, history->guess));
  history->guess = vec_madd(force, vec_sub(force, history->force), LANE(iteration.momentum));
  history->force = force;
  const Relaxed relaxed = {pushed_rigidly(ON, touch, history->guess),
                           only_if(may_bear(touch, force), LANE(1)), change, vec_length(force)};
  return relaxed;
}

// The parts of each lane that go into the sums of its two bodies.
typedef struct {
  real4 force_and_bearing[LANES], torque_a[LANES], torque_b[LANES], change_and_size[LANES];
} RelaxedLanes;

INLINE RelaxedLanes split_lanes(Relaxed relaxed) {
  RelaxedLanes each;
  from_lanes(records_make(relaxed.out.force, relaxed.bearing), each.force_and_bearing);
  from_lanes(records_make(relaxed.out.torque_a, LANE(0)), each.torque_a);
  from_lanes(records_make(relaxed.out.torque_b, LANE(0)), each.torque_b);
  from_lanes(records_make(vec_make(relaxed.change, relaxed.size, LANE(0)), LANE(0)),
             each.change_and_size);
  return each;
}

INLINE void add_to_trial_sum(TrialSums *sums, uint index, real4 force_and_bearing, real4 torque,
                             real4 change_and_size) {
  if (TILE > 1 || index == 0) {
    TrialSums *sum = sums + (TILE > 1 ? index : 0);
    sum->force_and_bearing += force_and_bearing;
    sum->torque += torque;
    sum->change_and_size += change_and_size.xy;
  }
}

INLINE Records gather_trials(Iteration iteration, int record, const uint *particles) {
  return gather_strided(iteration.trials + record, particles, TRIAL_RECORDS);
}

INLINE void relax_pairs(const Work *work, Iteration iteration, Pairs pairs, real4 unit,
                        TrialSums *sums) {
  const PairLaw law = law_of_pairs(work, pairs);
  const Touch touch = pair_contacts(work, pairs, unit).touch;
  const Records a = gather_trials(iteration, TRIAL_VELOCITY, pairs.first);
  const Records b = gather_trials(iteration, TRIAL_VELOCITY, pairs.second);
  const vec slip = surface_slip(touch, vec_sub(a.xyz, b.xyz),
                                gather_trials(iteration, TRIAL_SPIN, pairs.first).xyz,
                                gather_trials(iteration, TRIAL_SPIN, pairs.second).xyz);
  const lane mobility = split_mobility(law.density_a, touch.radius_a, a.w) +
                        split_mobility(law.density_b, touch.radius_b, b.w);
  History history = load_pair_history(work, pairs);
  Relaxed relaxed = relax(iteration, law, touch, slip, mobility, &history);
  store_pair_history(work, pairs, history, work->generation);
  relaxed.size /= 2; // the two particles share it
  const RelaxedLanes each = split_lanes(relaxed);
  uint sum_a[LANES];
  uint sum_b[LANES];
  find_sum_indices(work, pairs.first, pairs.valid, sum_a);
  find_sum_indices(work, pairs.second, pairs.valid, sum_b);
  EACH_LANE(k) {
    const real4 on_a = each.force_and_bearing[k];
    add_to_trial_sum(sums, sum_a[k], on_a, each.torque_a[k], each.change_and_size[k]);
    add_to_trial_sum(sums, sum_b[k], (real4)(-on_a.xyz, on_a.w), each.torque_b[k],
                     each.change_and_size[k]);
  }
}

INLINE void relax_walls(const Work *work, Iteration iteration, const WallBatch *batch,
                        TrialSums *sums, GroupSums pushes) {
  real4 gains[LANES];
  EACH_LANE(k) {
    gains[k] = (real4)(point_at(work->poses[batch->wall[k]].trial_gain), 0);
  }
  WallContacts contacts = wall_contacts(work, batch);
  const Records own = gather_trials(iteration, TRIAL_VELOCITY, batch->particle);
  const vec velocity = vec_sub(vec_sub(own.xyz, contacts.wall.velocity), to_lanes(gains).xyz);
  const vec slip =
      surface_slip(contacts.touch, velocity,
                   gather_trials(iteration, TRIAL_SPIN, batch->particle).xyz, vec_zero());
  const lane mobility = split_mobility(contacts.law.density_a, contacts.particle.radius, own.w) +
                        contacts.law.wall_mobility;
  const Relaxed relaxed =
      relax(iteration, contacts.law, contacts.touch, slip, mobility, &contacts.history);
  store_wall_history(work, batch, contacts.history, work->generation);
  const RelaxedLanes each = split_lanes(relaxed);
  EACH_WALL_CONTACT(k, batch) {
    add_to_trial_sum(sums, SUM_INDEX(work, batch->particle[k]), each.force_and_bearing[k],
                     each.torque_a[k], each.change_and_size[k]);
  }
  add_wall_pushes(work, batch, relaxed.out.force, pushes);
}

// Returns whether any particle's residual is above the tolerance.
INLINE bool write_trials(const Work *work, const TrialSums *sums, global real4 *next_trials,
                         real tolerance) {
  uint unsettled = 0;
  EACH_LANE_GROUP(i, work) {
    real4 parts[3][LANES];
    EACH_LANE(k) {
      const TrialSums *sum = sums + SUM_INDEX(work, i) + k;
      parts[0][k] = sum->force_and_bearing;
      parts[1][k] = sum->torque;
      parts[2][k] = (real4)(sum->change_and_size, 0, 0);
    }
    const Records force = to_lanes(parts[0]);
    const vec change_and_size = to_lanes(parts[2]).xyz;
    const Rates rates = rates_of(work, i, force.xyz, to_lanes(parts[1]).xyz, LANE(0), LANE(0));
    const lane residual = change_and_size.x / (change_and_size.y + rates.mass * STANDARD_GRAVITY);
    const vec velocity = vec_madd(load_records(work->particles.velocity + i, 1).xyz,
                                  rates.acceleration, LANE(work->elapsed));
    const vec spin = vec_madd(load_records(work->particles.spin + i, 1).xyz,
                              rates.angular_acceleration, LANE(work->elapsed));
    global real4 *records = next_trials + i * TRIAL_RECORDS;
    store_records(records_make(velocity, force.w), records + TRIAL_VELOCITY, TRIAL_RECORDS);
    store_records(records_make(spin, residual), records + TRIAL_SPIN, TRIAL_RECORDS);
    unsettled |= lane_bits(own_lanes(work, i) & (residual > tolerance));
  }
  return unsettled;
}

// `tick` counts the iterations of a batch. unsettled[tick] is set if the one before it asked for
// more.
INLINE bool iteration_runs(global const uint *unsettled, uint tick) {
  return tick == 0 || unsettled[tick];
}

kernel void iterate_tiles(CONTACT_ARGUMENTS, PARTICLE_ARGUMENTS,
                          global const real4 *restrict trials, global real4 *restrict next_trials,
                          local real2 *push_totals, global real2 *restrict push_rows,
                          global uint *restrict unsettled, global StepSignals *restrict signals,
                          global ushort *restrict fault_codes, uint tick, uint is_first,
                          real time_step, real generation, real momentum, real tolerance) {
  const Work own_work = WORK_FROM_ARGUMENTS(0, time_step, generation);
  const Work *work = &own_work;
  const GroupSums pushes = start_wall_pushes(work, push_totals);
  if (iteration_runs(unsettled, tick) && work->tile.first < work->tile.end) {
    const Iteration iteration = {trials, is_first, momentum};
    const TrialSums zero = {(real4)(0), (real4)(0), (real2)(0)};
    TrialSums sums[SUM_COUNT];
    for (uint k = 0; k < used_sums(work); k++) {
      sums[k] = zero;
    }
    PairQueue queue;
    PairWalk walk = start_pair_walk(work, &queue, work->particles);
    Pairs pairs;
    for (uint groups; (groups = next_pair_batch(work, &walk, &pairs)) > 0;) {
      for (uint g = 0; g < BATCH_GROUPS && g < groups; g++) {
        relax_pairs(work, iteration, lane_group(pairs, g), walk.unit, sums);
      }
    }
    if (HAS_WALLS) {
      ParticleContacts found;
      WallBatch batch;
      Fault fault = {0, FAULT_NONE};
      WallWalk wall_walk = start_wall_walk(work, &found, &batch);
      while (next_wall_batch(work, &wall_walk, &batch, &fault)) {
        relax_walls(work, iteration, &batch, sums, pushes);
      }
      publish_fault(fault, fault_codes, &signals->faulted);
    }
    if (write_trials(work, sums, next_trials, tolerance) || is_first) {
      unsettled[tick + 1] = 1;
    }
  }
  if (SWITCH_drives) {
    write_group_row(pushes, pushes.count, push_rows);
  }
}

// Follows iterate_tiles, once its rows have been reduced to `pushes`. Gives each driven wall its
// trial velocity.
kernel void try_driven_walls(global const Drive *restrict drives, global Pose *restrict poses,
                             global const real2 *restrict pushes,
                             global const uint *restrict unsettled, uint tick, uint wall_count,
                             real time_step) {
  const uint w = get_global_id(0);
  if (w < wall_count && iteration_runs(unsettled, tick) && is_driven(drives + w)) {
    const real gain = driven_speed(drives + w, pushes[w].x, time_step) - drives[w].speed;
    vstore3(point_at(drives[w].direction) * gain, 0, poses[w].trial_gain);
  }
}

kernel void find_largest_residual(global const real4 *restrict trials, ROW_ARGUMENTS, uint count) {
  real largest = 0;
  FOR_SHARE(i, count) {
    largest = max(largest, trials[i * TRIAL_RECORDS + TRIAL_SPIN].w);
  }
  const GroupSums row = {totals, 1};
  *own_total(row, 0) = (real2)(largest, 0);
  write_group_row(row, 0, rows);
}
