// Moves the particles of a tile on by one step, and notices when the lists have run out.
//
// Verlet's two half kicks are joined, so its stored velocities lag half a step; Euler's method
// differs only in its first kick. With Gear's method the stored state is the predicted one.
#ifndef KD_INTEGRATE_H
#define KD_INTEGRATE_H

#include "sums.h"

#include "laws/gear.h"

typedef struct {
  global real4 *place, *motion, *spin, *shape; // of the next step
  global real4 *carry, *gear;
  real kick, drift, thermal_step;
  real skin;
} Update;

LAW global const Group *group_of(Step step, uint i) {
  return step.groups + (MATERIALS == 1 ? 0 : (int)step.spin[i].w);
}

LAW real specific_heat_of(Step step, uint i) {
  return SWITCH_capacity_tables ? table_at(step.tables + (int)group_of(step, i)->table, step.motion[i].w) : group_of(step, i)->specific_heat;
}

// Turns a particle's sums into rates of change: acceleration and heating rate; angular
// acceleration, and conductance over heat capacity.
LAW Sums rates_of(Step step, uint i, Sums sums) {
  const real radius = step.place[i].w;
  const real mass = mass_of(group_of(step, i)->density, radius, ASPECT(step.shape, i));
  const real4 inverse = 1 / (mass * (real4)(1, gyration_of(radius, ASPECT(step.shape, i)), 1, specific_heat_of(step, i)));
  sums.push = sums.push * inverse.xxxw + load4(step.settings->gravity);
  sums.twist *= inverse.yyyw;
  return sums;
}

// Writes the velocities that a sweep's guesses give. Returns whether another sweep is needed.
LAW bool try_tile(Step step, global real4 *trial_motion, global real4 *trial_spin, const Sums *sums, real tolerance) {
  bool unsettled = step.first_sweep;
  for (uint i = step.tile.first; i < step.tile.end; i++) {
    const Sums sum = sums[SUM_OF(step, i)];
    const Sums rates = rates_of(step, i, sum);
    const real weight = mass_of(group_of(step, i)->density, step.place[i].w, 1) * STANDARD_GRAVITY;
    const real residual = (EXTRA(sum).x + EXTRA(sum).y) / (EXTRA(sum).z + weight);
    trial_motion[i] = (real4)(step.motion[i].xyz + rates.push.xyz * step.elapsed, sum.twist.w);
    trial_spin[i] = (real4)(step.spin[i].xyz + rates.twist.xyz * step.elapsed, residual);
    unsettled |= residual > tolerance;
  }
  return unsettled;
}

LAW Stride stride_of(global real4 *history, point kick, bool fresh) {
  Gear gear;
  UNROLLED for (int k = 0; k < GEAR_TERMS; k++) { gear.term[k] = history[k].xyz; }
  const Stride stride = gear_step(&gear, kick, fresh);
  UNROLLED for (int k = 0; k < GEAR_TERMS; k++) { history[k] = (real4)(gear.term[k], 0); }
  return stride;
}

LAW void observe_tile(Step step, Update update, const Sums *sums) {
  for (uint i = step.tile.first; i < step.tile.end; i++) {
    const Sums rates = rates_of(step, i, sums[SUM_OF(step, i)]); update.motion[i] = rates.push;
    update.spin[i] = rates.twist;
  }
}

// The rare cases: a particle has used up the skin, flies on credit, or has a fault.
// Returns whether the lists must be rebuilt.
LAW bool settle_particle(Step step, Update update, constant const Grid *grid, uint i, Sums sums) {
  const real4 span = load4(step.settings->span);
  const fine4 place = as_fine4(step.place[i]);
  const real4 anchor = step.anchor[i];
  const real4 travel = (real4)(update.motion[i].xyz * update.drift, 0);
  const real4 moved = fine4_difference(place, as_fine4(anchor)) * span * FINE_UNIT + travel;
  const real distance = sqrt(point_dot(moved.xyz, moved.xyz));
  const real stride = sqrt(point_dot(travel.xyz, travel.xyz));
  if (anchor.w < 0) {
    return true;
  }
  if (!all(fabs(travel) <= MOST_TRAVEL * as_real(place.w)) && !(stride <= anchor.w)) {
    report_fault(step, i, FAULT_TOO_FAST);
    return true;
  }
  if (rates_of(step, i, sums).twist.w * update.thermal_step > 1) {
    report_fault(step, i, FAULT_THERMAL_STEP);
    return true;
  }
  if (distance <= update.skin / 2) {
    return false;
  }
  const real4 spans = travel / span;
  const fine4 next = fine_normalise(fine_advance(place, (spans - WHOLE(spans)) / FINE_UNIT));
  const real credit = anchor.w - distance;
  if (anchor.w > 0) {
    update.place[i] = as_real4(next);
    step.cell[i] = cell_wrap(step.cell[i] + spans_crossed(as_fine4(anchor), next, moved / span), grid);
    step.anchor[i] = (real4)(as_real4(next).xyz, credit > 0 ? credit : 0);
  }
  return credit < 2 * stride;
}

// Returns whether the lists must be rebuilt.
LAW bool advance_tile(Step step, Update update, constant const Grid *grid, const Sums *sums) {
  const real4 unit = load4(step.settings->span) * FINE_UNIT;
  const real4 units_per_speed = load4(step.settings->inverse_span) * (update.drift / FINE_UNIT);
  const real4 kick = (real4)((real3)(update.kick), update.thermal_step);
  const real4 spin_kick = (real4)((real3)(update.kick), 0);
  const real4 drift = (real4)((real3)(update.drift / MOST_TRAVEL), 0);
  mask4 sound = (mask4)(-1);
  real furthest = 0;
  for (uint i = step.tile.first; i < step.tile.end; i++) {
    const Sums rates = rates_of(step, i, sums[SUM_OF(step, i)]);
    const real4 motion = step.motion[i];
    real4 gain = rates.push * kick;
    real4 spin_gain = rates.twist * spin_kick;
    Stride stride = {gain.xyz, gain.xyz};
    Stride turn = {spin_gain.xyz, spin_gain.xyz};
    if (SWITCH_gear) {
      stride = stride_of(update.gear + 2 * GEAR_TERMS * i, gain.xyz, step.elapsed == 0);
      turn = stride_of(update.gear + 2 * GEAR_TERMS * i + GEAR_TERMS, spin_gain.xyz, step.elapsed == 0);
      gain.xyz = stride.gain;
      spin_gain.xyz = turn.gain;
    }
    if (SWITCH_capacity_tables) {
      gain.w = temperature_rise(step.tables + (int)group_of(step, i)->table, motion.w, gain.w * specific_heat_of(step, i));
    }
    const real4 change = gain + update.carry[i];
    const real4 next = motion + change;
    update.carry[i] = change - (next - motion);
    update.motion[i] = next;
    update.spin[i] = step.spin[i] + spin_gain;
    if (SWITCH_ellipses) {
      const real4 shape = step.shape[i];
      const point axis = turn_axis(shape.xyw, (step.spin[i].z + turn.mean.z) * update.drift);
      update.shape[i] = (real4)(axis.xy, shape.z, axis.z);
    }
    const real4 place = step.place[i];
    const real4 velocity = SWITCH_gear ? (real4)(motion.xyz + stride.mean, 0) : next;
    const fine4 moved_to = fine_advance(as_fine4(place), velocity * units_per_speed);
    update.place[i] = as_real4(moved_to);

    const real4 moved = fine4_difference(moved_to, as_fine4(step.anchor[i])) * unit;
    const real squared = point_dot(moved.xyz, moved.xyz);
    furthest = squared > furthest ? squared : furthest;
    // Written so that a NaN fails.
    const real4 load = XYZ ? next * drift : rates.twist * update.thermal_step * place.w;
    sound &= (load <= place.w) & (load >= -place.w);
  }
  bool stale = false;
  if (!all(sound) || 4 * furthest > update.skin * update.skin) {
    for (uint i = step.tile.first; i < step.tile.end; i++) {
      stale |= settle_particle(step, update, grid, i, sums[SUM_OF(step, i)]);
    }
  }
  return stale;
}

#endif
