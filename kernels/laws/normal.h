// The normal force: Hertz's law with the dashpot of Tsuji et al., or a linear spring and dashpot.
// Cohesion adds a pull.
#ifndef KD_LAWS_NORMAL_H
#define KD_LAWS_NORMAL_H

#include "laws/cohesion.h"

typedef struct {
  lane force, elastic; // N that push the bodies apart, with and without the dashpot
  lane stiffness;      // N/m, at this overlap
  lane critical;       // N s/m, the critical damping coefficient
  lane damping;        // N s/m
  lane patch;          // m, the contact radius; Hertz's is sqrt(R* overlap)
  lane pull;           // N of cohesion
  mask touches;        // whether the solids do
  mask joined;         // whether they touch or cohere
} Normal;

// `approach` is the rate at which the overlap grows.
INLINE Normal normal_force(Switches on, PairLaw law, Touch touch, lane approach, mask was_joined) {
  Normal normal;
  lane overlap = positive_part(touch.overlap); // counted from where the solids part
  normal.joined = normal.touches = overlap > 0;
  normal.patch = sqrt(touch.radius * overlap);
  normal.pull = LANE(0);
  if (on.cohesion != COHESION_NONE) {
    const lane depth = touch.overlap + breaking_gap(on, law, touch.radius);
    normal.joined = normal.touches | (was_joined & (depth > 0));
    if (on.cohesion == COHESION_JKR) {
      normal.touches = normal.joined;
      overlap = only_if(normal.joined, depth);
      normal.patch = only_if(normal.joined, jkr_contact_radius(law, touch.radius, overlap));
      normal.pull = jkr_pull(law, normal.patch);
    } else {
      normal.pull =
          only_if(normal.joined, bridge_pull(law, touch.radius, positive_part(-touch.overlap)));
    }
  }
  if (on.normal == NORMAL_HERTZ) {
    normal.stiffness = 2 * law.modulus * normal.patch;
    normal.elastic =
        REAL(2.0) / 3 * normal.stiffness *
        (on.cohesion == COHESION_JKR ? normal.patch * normal.patch / touch.radius : overlap);
  } else {
    normal.stiffness = law.stiffness + law.stiffness_per_radius * touch.radius;
    normal.elastic = normal.stiffness * overlap;
  }
  normal.critical = 2 * sqrt(touch.mass * normal.stiffness);
  normal.damping = law.damping_ratio * normal.critical + law.damping_rate * touch.mass;
  // In the step in which two bodies meet, the overlap has grown only from zero. Without this
  // bound the rebound would depend on where in the step they met.
  const lane growth = lesser(approach, overlap * (1 / (touch.elapsed + REAL(1e-20))));
  normal.force = only_if(normal.touches, positive_part(normal.elastic + normal.damping * growth));
  return normal;
}

#endif
