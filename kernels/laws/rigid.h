// Contact between rigid bodies: one iteration of de Saxce and Feng's bipotential method.
#ifndef KD_LAWS_RIGID_H
#define KD_LAWS_RIGID_H

#include "laws/normal.h"

// Rigid bodies are looked at up to a gap of this times the smaller radius.
#define RIGID_REACH REAL(0.5)
// A force across the normal moves the surface of a sphere 3.5 times as fast as one along it.
#define ROOT_MOBILITY_RATIO REAL(1.8708286933869707)

// A particle's residual is the change of its contact forces in one iteration, over their size
// plus its weight under this gravity.
#define STANDARD_GRAVITY REAL(9.80665)

INLINE Normal rigid_normal(Touch touch, vec force) {
  const lane pressing = positive_part(vec_dot(force, touch.normal));
  const Normal normal = {pressing, pressing, LANE(0),      LANE(0),     LANE(0),
                         LANE(0),  LANE(0),  pressing > 0, pressing > 0};
  return normal;
}

// The least speed at which the bodies may part during the step: they close their gap at most,
// bounce by Newton's law if they hit, and ease out of an overlap.
INLINE lane least_parting(PairLaw law, Touch touch) {
  const lane approach = -vec_dot(touch.velocity, touch.normal);
  const lane slack = REAL(1e-4) * touch.radius;
  const lane closing =
      (lesser(touch.overlap, LANE(0)) + REAL(0.1) * positive_part(touch.overlap - slack)) /
      touch.elapsed;
  const mask bounces =
      (law.restitution > 0) & (approach > law.bounce_speed) & (approach > -closing);
  return bounces ? greater(law.restitution * approach, closing) : closing;
}

// Whether the contact is likely to bear a force in this step.
INLINE mask may_bear(Touch touch, vec force) {
  const lane closing = positive_part(-vec_dot(touch.velocity, touch.normal)) * touch.elapsed;
  return (-touch.overlap < REAL(0.04) * touch.radius + 2 * closing) | (vec_dot(force, force) > 0);
}

// Predicts a force from `guess` and the velocity that the guesses give, and projects it on
// Coulomb's cone. `step` is in N s/m. Tangential parts are scaled so that one step suits both.
INLINE vec rigid_force(PairLaw law, Touch touch, vec guess, vec velocity, lane step) {
  const lane parting = vec_dot(velocity, touch.normal);
  const vec slip = vec_madd(velocity, touch.normal, -parting);
  const lane along = vec_dot(guess, touch.normal);
  const lane normal =
      along - step * (parting - least_parting(law, touch) + law.static_friction * vec_length(slip));
  const vec across =
      vec_madd(vec_scale(vec_madd(guess, touch.normal, -along), LANE(ROOT_MOBILITY_RATIO)), slip,
               -step / ROOT_MOBILITY_RATIO);
  const lane size = vec_length(across);
  const lane cone = law.static_friction * ROOT_MOBILITY_RATIO;
  const mask sticks = size < cone * normal;
  const lane pressing = sticks ? normal : positive_part(normal + cone * size) / (1 + cone * cone);
  const lane share = sticks ? LANE(1) : cone * pressing / (size + REAL(1e-30));
  return vec_madd(vec_scale(touch.normal, pressing), across,
                  only_if(size > 0, share) / ROOT_MOBILITY_RATIO);
}

#endif
