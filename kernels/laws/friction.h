// Sliding friction and rolling resistance.
#ifndef KD_LAWS_FRICTION_H
#define KD_LAWS_FRICTION_H

#include "laws/normal.h"

// Carries a spring along as the contact plane tilts and as the pair twists about its normal.
INLINE vec turn_with_plane(vec spring, Touch touch) {
  const lane along = vec_dot(spring, touch.normal);
  const lane restore = 1 + REAL(0.5) * along * along / (vec_dot(spring, spring) + TINY);
  const vec flat = vec_scale(vec_madd(spring, touch.normal, -along), restore);
  const lane twist = vec_dot(touch.mean_spin, touch.normal) * touch.elapsed;
  return vec_madd(flat, vec_cross(touch.normal, flat), twist);
}

// Cundall and Strack's spring and dashpot under Coulomb's limit, with Mindlin's stiffness.
// When the contact slides, the spring is shortened in step with the force, never lengthened.
INLINE vec spring_friction(Switches on, PairLaw law, Touch touch, Normal normal, vec slip,
                           History *history) {
  const vec shear = vec_madd(turn_with_plane(history->shear, touch), slip, LANE(touch.elapsed));
  const vec trial = vec_madd(vec_scale(shear, -law.shear_ratio * normal.stiffness), slip,
                             -law.root_shear_ratio * normal.damping);
  const lane size = vec_length(trial) + TINY;
  const lane sliding_limit = law.dynamic_friction * normal.force;
  lane share = lesser(sliding_limit / size, LANE(1));
  if (on.two_frictions) {
    history->sliding =
        size > (history->sliding ? sliding_limit : law.static_friction * normal.force);
    share = history->sliding ? share : LANE(1);
  }
  history->shear = vec_scale(shear, share);
  return vec_scale(trial, share);
}

// Without a given rate, the dashpot is a quarter of critical.
INLINE lane viscous_damping(PairLaw law, Touch touch, Normal normal) {
  return law.tangential_damping_rate < 0 ? normal.critical / 4
                                         : law.tangential_damping_rate * touch.mass;
}

// Dziugys and Peters (2002), eq. 12.
INLINE vec viscous_friction(PairLaw law, Touch touch, Normal normal, vec slip) {
  const lane limit = law.dynamic_friction * normal.force / (vec_length(slip) + REAL(1e-20));
  return vec_scale(slip, -lesser(viscous_damping(law, touch, normal), limit));
}

// The rolling laws return the couple on a over R*, in N, and work on the rolling speed R* spin.

// A spring and a dashpot, under the limit of rolling friction.
INLINE vec limited_rolling(PairLaw law, Touch touch, Normal normal, lane stiffness, lane damping,
                           History *history) {
  const vec speed = vec_scale(touch.spin, touch.radius);
  const vec rate = vec_add(speed, vec_cross(touch.mean_spin, history->roll));
  const vec roll = vec_madd(history->roll, rate, LANE(touch.elapsed));
  const vec trial = vec_madd(vec_scale(roll, -stiffness), speed, -damping);
  const lane limit = law.rolling_friction * normal.force;
  const lane share = lesser(limit / (vec_length(trial) + TINY), LANE(1));
  history->roll = vec_scale(roll, share);
  return vec_scale(trial, share);
}

// The full torque would reverse a slow spin within one step and chatter. So near rest a dashpot
// removes a quarter of the spin in a step, which leaves room for several contacts at once, and a
// critically damped spring holds the load. Gear's method bears a twelfth of that.
INLINE vec constant_rolling(Switches on, PairLaw law, Touch touch, Normal normal,
                            History *history) {
  const real rate = (on.gear ? REAL(0.25) / 12 : REAL(0.25)) / (touch.elapsed + REAL(1e-12));
  const lane damping = REAL(0.4) * touch.mass * rate;
  return limited_rolling(law, touch, normal, damping * (rate / 4), damping, history);
}

// Quintana-Ruiz and Campello (2020), eq. 15-20.
INLINE vec spring_rolling(PairLaw law, Touch touch, Normal normal, History *history) {
  return limited_rolling(law, touch, normal, law.shear_ratio * normal.stiffness,
                         law.rolling_damping_ratio * law.root_shear_ratio * normal.critical,
                         history);
}

#endif
