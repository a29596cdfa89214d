// All that passes through a contact: the chosen laws, put together.
#ifndef KD_LAWS_EXCHANGE_H
#define KD_LAWS_EXCHANGE_H

#include "laws/conduction.h"
#include "laws/friction.h"
#include "laws/rigid.h"
#include "laws/softening.h"

typedef struct {
  vec force; // on a; b gets the opposite
  vec torque_a, torque_b;
  lane touching;    // 1 or 0
  lane heat;        // W into a; b loses the same
  lane conductance; // W/K, for the limit on the thermal step
  lane dissipation; // W, shared between the two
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
  out.heat = out.conductance = out.dissipation = LANE(0);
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
  Exchange out =
      pushed(on, touch, on.cohesion != COHESION_NONE ? normal.force - normal.pull : normal.force,
             friction);
  vec rolling = vec_zero();
  if (on.rolling != ROLLING_NONE) {
    rolling = on.rolling == ROLLING_SPRING ? spring_rolling(law, touch, normal, history)
                                           : constant_rolling(on, law, touch, normal, history);
    out.torque_a = vec_madd(out.torque_a, rolling, touch.radius);
    out.torque_b = vec_madd(out.torque_b, rolling, -touch.radius);
  }
  if (on.dissipation) {
    // What the tangential springs hold counts as heat until they give it back.
    out.dissipation = (normal.elastic - normal.force) * parting - vec_dot(friction, slip) -
                      vec_dot(rolling, touch.spin) * touch.radius;
  }
  if (on.ellipses || on.cohesion != COHESION_NONE) {
    history->shear = vec_only_if(normal.touches, history->shear);
    history->roll = vec_only_if(normal.touches, history->roll);
    history->sliding = history->sliding & normal.touches;
    history->joined = normal.joined;
  }
  return out;
}

INLINE Exchange exchange(Switches on, PairLaw law, lane temperature_a, lane temperature_b,
                         Touch touch, History *history) {
  const bool rigid = on.normal == NORMAL_RIGID;
  const Normal normal =
      rigid ? rigid_normal(touch, history->force)
            : normal_force(on, law, touch, -vec_dot(touch.velocity, touch.normal), history->joined);
  Exchange out = rigid ? pushed_rigidly(on, touch, history->force)
                       : soft_contact(on, law, touch, normal, history);
  if (on.conduction) {
    out.conductance = contact_conductance(on, law, touch, normal);
    out.heat = out.conductance * (temperature_b - temperature_a);
  }
  return out;
}

#endif
