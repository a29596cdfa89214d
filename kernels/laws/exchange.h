// All that passes between two bodies: the chosen laws, put together.
#ifndef KD_LAWS_EXCHANGE_H
#define KD_LAWS_EXCHANGE_H

#include "laws/friction.h"
#include "laws/gas_gap.h"
#include "laws/radiation.h"
#include "laws/rigid.h"
#include "laws/softening.h"

typedef struct {
  vec force; // on a; b gets the opposite
  vec torque_a, torque_b;
  lane touching;               // 1 or 0
  lane heat;                   // W into a; b loses the same
  lane gas_heat, radiant_heat; // parts of that
  lane conductance;            // W/K, for the limit on the thermal step
  lane dissipation;            // W, shared between the two
  lane view;                   // m2: see view_area
} Exchange;

// `across` is the part of the force that lies across the normal.
INLINE Exchange pushed(Switches on, Touch touch, lane pressing, vec across) {
  Exchange out;
  out.force = vec_madd(across, touch.normal, pressing);
  const vec twist = vec_cross(across, touch.normal);
  out.torque_a = vec_scale(twist, touch.arm_a);
  out.torque_b = vec_scale(twist, touch.arm_b);
  if (on.ellipses) {
    out.torque_a = vec_add(out.torque_a, vec_cross(touch.offset_a, out.force));
    out.torque_b = vec_sub(out.torque_b, vec_cross(touch.offset_b, out.force));
  }
  out.touching = only_if(on.normal == NORMAL_RIGID ? pressing > 0 : touch.overlap > 0, LANE(1));
  out.heat = out.gas_heat = out.radiant_heat = out.conductance = out.dissipation = out.view =
      LANE(0);
  return out;
}

INLINE Exchange pushed_rigidly(Switches on, Touch touch, vec force) {
  const lane pressing = vec_dot(force, touch.normal);
  return pushed(on, touch, pressing, vec_madd(force, touch.normal, -pressing));
}

// Stretches the springs, which are zero for a new contact.
INLINE Exchange soft_contact(Switches on, PairLaw law, Touch touch, Normal normal,
                             History *history) {
  const lane parting = vec_dot(touch.velocity, touch.normal);
  const vec slip = vec_madd(touch.velocity, touch.normal, -parting);
  vec friction = vec_zero();
  if (on.tangential == TANGENTIAL_SPRING) {
    friction = spring_friction(on, law, touch, normal, slip, history);
  } else if (on.tangential == TANGENTIAL_VISCOUS) {
    friction = viscous_friction(law, touch, normal, slip);
  }
  Exchange out = pushed(on, touch, normal.force, friction);
  vec rolling = vec_zero();
  if (on.rolling != ROLLING_NONE) {
    rolling = on.rolling == ROLLING_SPRING ? spring_rolling(law, touch, normal, history)
                                           : constant_rolling(on, law, touch, normal);
    out.torque_a = vec_madd(out.torque_a, rolling, touch.radius);
    out.torque_b = vec_madd(out.torque_b, rolling, -touch.radius);
  }
  if (on.dissipation) {
    // What the tangential springs hold counts as heat until they give it back.
    out.dissipation = (normal.elastic - normal.force) * parting - vec_dot(friction, slip) -
                      vec_dot(rolling, touch.spin) * touch.radius;
  }
  if (ACTS_ACROSS_GAPS(on) || on.ellipses) {
    history->shear = vec_only_if(touch.overlap > 0, history->shear);
    history->roll = vec_only_if(touch.overlap > 0, history->roll);
    history->sliding = history->sliding & (touch.overlap > 0);
  }
  return out;
}

INLINE Exchange exchange(Switches on, PairLaw law, lane temperature_a, lane temperature_b,
                         Touch touch, History *history) {
  const bool rigid = on.normal == NORMAL_RIGID;
  const Normal normal = rigid
                            ? rigid_normal(touch, history->force)
                            : normal_force(on, law, touch, -vec_dot(touch.velocity, touch.normal));
  Exchange out = rigid ? pushed_rigidly(on, touch, history->force)
                       : soft_contact(on, law, touch, normal, history);
  const lane difference = temperature_b - temperature_a;
  if (on.conduction) {
    out.conductance = contact_conductance(on, law, touch, normal);
  }
  if (on.gas_gap) {
    const lane gas = gas_conductance(law, touch);
    out.gas_heat = gas * difference;
    out.conductance += gas;
  }
  if (on.exposure) {
    out.view = view_area(touch);
  }
  if (on.pair_radiation) {
    const lane radiant =
        law.emissivity * out.view * BLACK_COEFFICIENT(temperature_a, temperature_b);
    out.radiant_heat = radiant * difference;
    out.conductance += radiant;
  }
  if (on.heat) {
    out.heat = out.conductance * difference;
  }
  return out;
}

#endif
