// The normal force: Hertz's law with the dashpot of Tsuji et al., or a linear spring and dashpot.
#ifndef KD_LAWS_NORMAL_H
#define KD_LAWS_NORMAL_H

#include "laws/touch.h"

typedef struct {
  lane force, elastic; // N, with and without the dashpot
  lane stiffness;      // N/m, at this overlap
  lane critical;       // N s/m, the critical damping coefficient
  lane damping;        // N s/m
  lane patch;          // m, Hertz's contact radius sqrt(R* overlap)
} Normal;

// `approach` is the rate at which the overlap grows.
INLINE Normal normal_force(Switches on, PairLaw law, Touch touch, lane approach) {
  const lane overlap = positive_part(touch.overlap);
  Normal normal;
  normal.patch = sqrt(touch.radius * overlap);
  if (on.normal == NORMAL_HERTZ) {
    normal.stiffness = 2 * law.modulus * normal.patch;
    normal.elastic = REAL(2.0) / 3 * normal.stiffness * overlap;
  } else {
    normal.stiffness = law.stiffness + law.stiffness_per_radius * touch.radius;
    normal.elastic = normal.stiffness * overlap;
  }
  normal.critical = 2 * sqrt(touch.mass * normal.stiffness);
  normal.damping = law.damping_ratio * normal.critical + law.damping_rate * touch.mass;
  // In the step in which two bodies meet, the overlap has grown only from zero. Without this
  // bound the rebound would depend on where in the step they met.
  const lane growth = lesser(approach, overlap * (1 / (touch.elapsed + REAL(1e-20))));
  normal.force = only_if(overlap > 0, positive_part(normal.elastic + normal.damping * growth));
  return normal;
}

#endif
