// Moves the particles of a tile on by one step, and notices when the lists have run out.
//
// Verlet's two half kicks are joined, so its stored velocities lag half a step; Euler's method
// differs only in its first kick. With Gear's method the stored state is the predicted one.
#ifndef KD_MOTION_INTEGRATE_H
#define KD_MOTION_INTEGRATE_H

#include "contacts/sums.h"

#include "laws/gear.h"

typedef struct {
  global real4 *place, *motion, *spin, *shape; // of the next step
  global real4 *carry, *gear;
  real kick, drift, thermal_step;
  real skin;
} Update;

typedef struct {
  Records linear;  // acceleration, and heating rate
  Records angular; // angular acceleration, and conductance over heat capacity
  lane mass, specific_heat;
} Rates;

INLINE Rates rates_of(Step step, uint i, const Sums *sums) {
  real density[LANES];
  real specific_heat[LANES];
  EACH_LANE(k) {
    global const Group *group = group_of(step, i + k);
    density[k] = group->density;
    specific_heat[k] = SWITCH_capacity_tables
                           ? table_at(step.tables + (int)group->table, step.motion[i + k].w)
                           : group->specific_heat;
  }
  const lane radius = load_records(step.place + i, 1).w;
  const lane aspect = SWITCH_ellipses ? load_records(step.shape + i, 1).xyz.z : LANE(1);
  const Records push = sums_of(sums + SUM_OF(step, i), 0);
  const Records twist = sums_of(sums + SUM_OF(step, i), 1);
  const real4 gravity = load4(step.settings->gravity);
  Rates rates;
  rates.mass = MASS_OF(load_lanes(density), radius, aspect);
  rates.specific_heat = load_lanes(specific_heat);
  const lane inverse = 1 / rates.mass;
  const lane warming = inverse * (1 / rates.specific_heat);
  rates.linear = records_make(
      vec_madd(vec_make(LANE(gravity.x), LANE(gravity.y), LANE(gravity.z)), push.xyz, inverse),
      push.w * warming);
  rates.angular =
      records_make(vec_scale(twist.xyz, inverse / GYRATION_OF(radius, aspect)), twist.w * warming);
  return rates;
}

// Writes the velocities that a sweep's guesses give. Returns whether another sweep is needed.
INLINE bool try_tile(Step step, global real4 *trial_motion, global real4 *trial_spin,
                     const Sums *sums, real tolerance) {
  uint unsettled = step.first_sweep;
  EACH_GROUP(i, step) {
    const Rates rates = rates_of(step, i, sums);
    const vec forces = sums_of(sums + SUM_OF(step, i), 2).xyz;
    const lane residual = (forces.x + forces.y) / (forces.z + rates.mass * STANDARD_GRAVITY);
    store_records(records_make(vec_madd(load_records(step.motion + i, 1).xyz, rates.linear.xyz,
                                        LANE(step.elapsed)),
                               sums_of(sums + SUM_OF(step, i), 1).w),
                  trial_motion + i, 1);
    store_records(records_make(vec_madd(load_records(step.spin + i, 1).xyz, rates.angular.xyz,
                                        LANE(step.elapsed)),
                               residual),
                  trial_spin + i, 1);
    unsettled |= lane_bits(is_own(step, i) & (residual > tolerance));
  }
  return unsettled;
}

INLINE void observe_tile(Step step, Update update, const Sums *sums) {
  EACH_GROUP(i, step) {
    const Rates rates = rates_of(step, i, sums);
    store_records(rates.linear, update.motion + i, 1);
    store_records(rates.angular, update.spin + i, 1);
  }
}

// The rare cases: a particle has used up the skin, flies on clearance, or has a fault.
// Returns whether the lists must be rebuilt.
INLINE bool settle_particle(Step step, Update update, constant const Grid *grid, uint i,
                            real thermal_rate) {
  const real4 span = load4(step.settings->span);
  const fraction4 place = as_fraction4(step.place[i]);
  const real4 anchor = step.anchor[i];
  const real4 travel = (real4)(update.motion[i].xyz * update.drift, 0);
  const real4 moved =
      fraction4_difference(place, as_fraction4(anchor)) * span * FRACTION_UNIT + travel;
  const real distance = sqrt(point_dot(moved.xyz, moved.xyz));
  const real stride = sqrt(point_dot(travel.xyz, travel.xyz));
  if (anchor.w < 0) {
    return true;
  }
  if (!all(fabs(travel) <= MOST_TRAVEL * as_real(place.w)) && !(stride <= anchor.w)) {
    report_fault(step, i, FAULT_TOO_FAST);
    return true;
  }
  if (thermal_rate * update.thermal_step > 1) {
    report_fault(step, i, FAULT_THERMAL_STEP);
    return true;
  }
  if (distance <= update.skin / 2) {
    return false;
  }
  const real4 spans = travel / span;
  const fraction4 next =
      fraction4_normalised(fraction4_moved(place, (spans - ROUNDED(spans)) / FRACTION_UNIT));
  const real clearance = anchor.w - distance;
  if (anchor.w > 0) {
    update.place[i] = as_real4(next);
    step.whole_spans[i] = wrap_whole_spans(
        step.whole_spans[i] + spans_crossed(as_fraction4(anchor), next, moved / span), grid);
    step.anchor[i] = (real4)(as_real4(next).xyz, clearance > 0 ? clearance : 0);
  }
  return clearance < 2 * stride;
}

// `history` holds the terms of the first particle, and those of the next ones 2 GEAR_TERMS apart.
INLINE Stride stride_of(Step step, global real4 *history, vec kick) {
  Stride stride = {kick, kick};
  if (SWITCH_gear) {
    Gear gear;
    UNROLLED for (int k = 0; k < GEAR_TERMS; k++) {
      gear.term[k] = load_records(history + k, 2 * GEAR_TERMS).xyz;
    }
    stride = gear_step(&gear, kick, step.elapsed == 0);
    UNROLLED for (int k = 0; k < GEAR_TERMS; k++) {
      store_records(records_make(gear.term[k], LANE(0)), history + k, 2 * GEAR_TERMS);
    }
  }
  return stride;
}

INLINE lane warming_of(Step step, uint i, Rates rates, real thermal_step) {
  real rises[LANES];
  store_lanes(rates.linear.w * thermal_step *
                  (SWITCH_capacity_tables ? rates.specific_heat : LANE(1)),
              rises);
  for (uint k = 0; SWITCH_capacity_tables && k < LANES && i + k < step.tile.end; k++) {
    rises[k] = temperature_rise(step.tables + (int)group_of(step, i + k)->table,
                                step.motion[i + k].w, rises[k]);
  }
  return load_lanes(rises);
}

// Changes the velocities and temperatures, and returns the velocity that carries each particle
// through the step.
INLINE vec kick_group(Step step, Update update, uint i, Rates rates) {
  const Stride stride = stride_of(step, update.gear + 2 * GEAR_TERMS * i,
                                  vec_scale(rates.linear.xyz, LANE(update.kick)));
  const Stride turn = stride_of(step, update.gear + 2 * GEAR_TERMS * i + GEAR_TERMS,
                                vec_scale(rates.angular.xyz, LANE(update.kick)));
  const Records motion = load_records(step.motion + i, 1);
  const Records carry = load_records(update.carry + i, 1);
  const Records spin = load_records(step.spin + i, 1);
  const Records change = records_make(vec_add(stride.gain, carry.xyz),
                                      warming_of(step, i, rates, update.thermal_step) + carry.w);
  const Records next = records_make(vec_add(motion.xyz, change.xyz), motion.w + change.w);
  store_records(records_make(vec_sub(change.xyz, vec_sub(next.xyz, motion.xyz)),
                             change.w - (next.w - motion.w)),
                update.carry + i, 1);
  store_records(next, update.motion + i, 1);
  store_records(records_make(vec_add(spin.xyz, turn.gain), spin.w), update.spin + i, 1);
  if (SWITCH_ellipses) {
    const Records shape = load_records(step.shape + i, 1);
    const vec axis = turn_axis(vec_make(shape.xyz.x, shape.xyz.y, shape.w),
                               (spin.xyz.z + turn.mean.z) * update.drift);
    store_records(records_make(vec_make(axis.x, axis.y, shape.xyz.z), axis.z), update.shape + i, 1);
  }
  return SWITCH_gear ? vec_add(motion.xyz, stride.mean) : next.xyz;
}

// Returns whether the lists must be rebuilt.
INLINE bool advance_tile(Step step, Update update, constant const Grid *grid, const Sums *sums) {
  const real4 unit = load4(step.settings->span) * FRACTION_UNIT;
  const real4 units_per_speed = load4(step.settings->inverse_span) * (update.drift / FRACTION_UNIT);
  bool stale = false;
  EACH_GROUP(i, step) {
    const Rates rates = rates_of(step, i, sums);
    const vec velocity = kick_group(step, update, i, rates);
    const Records place = load_records(step.place + i, 1);
    const vec moved_to = vec_make(fraction_moved(place.xyz.x, velocity.x * units_per_speed.x),
                                  fraction_moved(place.xyz.y, velocity.y * units_per_speed.y),
                                  fraction_moved(place.xyz.z, velocity.z * units_per_speed.z));
    store_records(records_make(moved_to, place.w), update.place + i, 1);

    // Written so that a NaN fails.
    const vec moved = separation(moved_to, load_records(step.anchor + i, 1).xyz, unit);
    const lane most = place.w * (MOST_TRAVEL / (update.drift + REAL(1e-18)));
    const mask usual = (vec_dot(velocity, velocity) <= most * most) &
                       (4 * vec_dot(moved, moved) <= update.skin * update.skin) &
                       (rates.angular.w * update.thermal_step <= 1);
    const uint unusual = lane_bits(is_own(step, i) & (usual == 0));
    if (unusual) {
      real thermal_rates[LANES];
      store_lanes(rates.angular.w, thermal_rates);
      for (uint k = 0; k < LANES; k++) {
        stale |= (unusual >> k & 1) && settle_particle(step, update, grid, i + k, thermal_rates[k]);
      }
    }
  }
  return stale;
}

#endif
