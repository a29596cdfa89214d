// Moves the particles of a tile on by one step, and notices when the neighbour lists have run out.
//
// A kick changes the velocities and a drift the positions. Verlet's two half kicks are joined into
// one, so its stored velocities lag half a step behind. Euler's method differs only in its first
// kick. With Gear's method the stored state is the predicted one.
#ifndef KD_MOTION_INTEGRATE_H
#define KD_MOTION_INTEGRATE_H

#include "contacts/faults.h"
#include "contacts/rates.h"
#include "contacts/sums.h"
#include "motion/layout.h"

typedef struct {
  WritableParticles next; // its stepped arrays are the copy for the next step
  StepTimes times;
  real skin;
} Update;

// `records` holds the terms of the first particle of a group of lanes.
INLINE Stride stride_of(const Work *work, global real4 *records, vec kick) {
  Stride stride = {kick, kick};
  if (SWITCH_gear) {
    Gear gear;
    UNROLLED for (int k = 0; k < GEAR_TERMS; k++) {
      gear.term[k] = load_records(records + k, 2 * GEAR_TERMS).xyz;
    }
    stride = gear_step(&gear, kick, work->elapsed == 0);
    UNROLLED for (int k = 0; k < GEAR_TERMS; k++) {
      store_records(records_make(gear.term[k], LANE(0)), records + k, 2 * GEAR_TERMS);
    }
  }
  return stride;
}

// The rise of temperature in one step. Under a table of specific heat it is the rise that adds the
// right enthalpy, so that the balance closes.
INLINE lane warming_of(const Work *work, uint i, Rates rates, real thermal_step) {
  real rises[LANES];
  store_lanes(rates.heating * thermal_step *
                  (SWITCH_capacity_tables ? rates.specific_heat : LANE(1)),
              rises);
  for (uint k = 0; SWITCH_capacity_tables && k < LANES && i + k < work->tile.end; k++) {
    rises[k] = temperature_rise(work->model.tables + (int)properties_of(work, i + k)->table,
                                temperature_of(work->particles, i + k), rises[k]);
  }
  return load_lanes(rises);
}

// The same for particles that dry or react, whose composition it changes.
INLINE lane warming_with_change(const Work *work, Update update, uint i, Rates rates) {
  real rises[LANES];
  store_lanes(rates.heating * update.times.thermal_step * rates.specific_heat, rises);
  for (uint k = 0; k < LANES && i + k < work->tile.end; k++) {
    global const Group *group = properties_of(work, i + k);
    Contents contents = contents_of(work->particles, i + k);
    rises[k] = advance_contents(
        group, work->model.tables, &contents, temperature_of(work->particles, i + k),
        rises[k] * mass_share(group, contents.value), update.times.thermal_step);
    store_composition(update.next, i + k, contents);
  }
  return load_lanes(rises);
}

// Adds to velocity and temperature, and returns the new velocity. One step's change is often less
// than a float resolves, so what rounding takes is kept and added the next time (Kahan's sum).
INLINE vec add_with_remainder(const Work *work, Update update, uint i, vec gain, lane warming) {
  const Records before = load_records(work->particles.velocity + i, 1);
  const Records remainder = load_records(work->particles.velocity_low + i, 1);
  const Records change = records_make(vec_add(gain, remainder.xyz), warming + remainder.w);
  const Records after = records_make(vec_add(before.xyz, change.xyz), before.w + change.w);
  store_records(records_make(vec_sub(change.xyz, vec_sub(after.xyz, before.xyz)),
                             change.w - (after.w - before.w)),
                update.next.velocity_low + i, 1);
  store_records(after, update.next.velocity + i, 1);
  return after.xyz;
}

// Changes velocity, spin and temperature, and turns ellipses. Returns the velocity that carries
// each particle through the drift.
INLINE vec kick_lanes(const Work *work, Update update, uint i, Rates rates) {
  const lane kick = LANE(update.times.kick);
  const Stride linear =
      stride_of(work, update.next.gear[i].terms, vec_scale(rates.acceleration, kick));
  const Stride angular = stride_of(work, update.next.gear[i].terms + GEAR_TERMS,
                                   vec_scale(rates.angular_acceleration, kick));
  const vec before = load_records(work->particles.velocity + i, 1).xyz;
  const lane warming = SWITCH_composition && SWITCH_network
                           ? warming_with_change(work, update, i, rates)
                           : warming_of(work, i, rates, update.times.thermal_step);
  const vec after = add_with_remainder(work, update, i, linear.gain, warming);
  const Records spin = load_records(work->particles.spin + i, 1);
  store_records(records_make(vec_add(spin.xyz, angular.gain), spin.w), update.next.spin + i, 1);
  if (SWITCH_ellipses) {
    const Records angle = load_records(work->particles.angle + i, 1);
    const vec turned = turn_axis(angle.xyz, (spin.xyz.z + angular.mean.z) * update.times.drift);
    store_records(records_make(turned, angle.w), update.next.angle + i, 1);
  }
  return SWITCH_gear ? vec_add(before, linear.mean) : after;
}

// Looks at one particle that is too fast, heats too fast, or has left the skin around its anchor.
// Returns whether the lists must be rebuilt.
INLINE bool check_unusual_particle(const Work *work, Update update, uint i, real thermal_rate,
                                   Fault *fault) {
  const real4 span = load4(work->space->span);
  const fraction4 place = fraction_of(work->particles, i);
  const fraction4 anchor = as_fraction4(work->particles.anchor[i]);
  const real clearance = work->particles.anchor[i].w;
  const real4 travel = (real4)(update.next.velocity[i].xyz * update.times.drift, 0);
  const real4 from_anchor = fraction4_difference(place, anchor) * span * FRACTION_UNIT + travel;
  const real distance = sqrt(point_dot(from_anchor.xyz, from_anchor.xyz));
  const real stride = sqrt(point_dot(travel.xyz, travel.xyz));
  if (!all(fabs(travel) <= MOST_TRAVEL * radius_of(work->particles, i)) && !(stride <= clearance)) {
    note_fault(work, fault, i, FAULT_TOO_FAST);
    return true;
  }
  if (thermal_rate * update.times.thermal_step > 1) {
    note_fault(work, fault, i, FAULT_THERMAL_STEP);
    return true;
  }
  if (distance <= update.skin / 2) {
    return false;
  }
  // A particle with a clearance pays for the distance from it, and takes its anchor along. It may
  // cross several spans in a step, which the drift in lanes does not allow for.
  const real left = clearance - distance;
  if (clearance > 0) {
    const real4 spans = travel / span;
    const fraction4 next =
        fraction4_normalised(fraction4_moved(place, (spans - ROUNDED(spans)) / FRACTION_UNIT));
    update.next.position[i] = as_real4(next);
    update.next.whole_spans[i] =
        wrap_whole_spans(work->space, work->particles.whole_spans[i] +
                                          spans_crossed(anchor, next, from_anchor / span));
    update.next.anchor[i] = (real4)(as_real4(next).xyz, left > 0 ? left : 0);
  }
  return left < 2 * stride;
}

// Returns whether the lists must be rebuilt before the next step.
INLINE bool integrate_tile(const Work *work, Update update, const Sums *sums, Fault *fault) {
  const real4 unit = fraction_unit(work->space);
  const real4 units_per_speed =
      load4(work->space->inverse_span) * (update.times.drift / FRACTION_UNIT);
  bool stale = false;
  EACH_LANE_GROUP(i, work) {
    const LaneSums sum = lane_sums(work, sums, i);
    const Rates rates = rates_of(work, i, sum.force, sum.torque, sum.heat, sum.conductance);
    const vec velocity = kick_lanes(work, update, i, rates);
    const Records position = load_records(work->particles.position + i, 1);
    const vec moved_to = vec_make(fraction_moved(position.xyz.x, velocity.x * units_per_speed.x),
                                  fraction_moved(position.xyz.y, velocity.y * units_per_speed.y),
                                  fraction_moved(position.xyz.z, velocity.z * units_per_speed.z));
    store_records(records_make(moved_to, position.w), update.next.position + i, 1);

    // Written so that a NaN counts as unusual.
    const vec from_anchor =
        separation(moved_to, load_records(work->particles.anchor + i, 1).xyz, unit);
    const lane most_speed = position.w * (MOST_TRAVEL / (update.times.drift + REAL(1e-18)));
    const mask usual = (vec_dot(velocity, velocity) <= most_speed * most_speed) &
                       (4 * vec_dot(from_anchor, from_anchor) <= update.skin * update.skin) &
                       (rates.thermal_rate * update.times.thermal_step <= 1);
    const uint unusual = lane_bits(own_lanes(work, i) & (usual == 0));
    if (unusual) {
      real thermal_rates[LANES];
      store_lanes(rates.thermal_rate, thermal_rates);
      for (uint k = 0; k < LANES; k++) {
        stale |= (unusual >> k & 1) &&
                 check_unusual_particle(work, update, i + k, thermal_rates[k], fault);
      }
    }
  }
  return stale;
}

#endif
