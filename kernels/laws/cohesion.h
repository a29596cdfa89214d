// Cohesion: the adhesive contact of Johnson, Kendall and Roberts (1971), and liquid bridges.
//
// Under both, bodies join when they touch, and stay joined until the gap passes a limit.
#ifndef KD_LAWS_COHESION_H
#define KD_LAWS_COHESION_H

#include "laws/touch.h"

// Under JKR, R* overlap = y^4 - R* adhesion y, where y^2 is the contact radius. This is the y at
// which the overlap is least, and the neck between the bodies breaks.
INLINE lane jkr_last_root(PairLaw law, lane radius) {
  return cube_root(law.adhesion * radius * REAL(0.25));
}

// `radius` is R*.
INLINE lane breaking_gap(Switches on, PairLaw law, lane radius) {
  if (on.cohesion == COHESION_JKR) {
    return REAL(0.75) * law.adhesion * jkr_last_root(law, radius);
  }
  return law.bridge_reach;
}

// The contact radius, where the overlap exceeds that at breaking by `depth`. With m the last root
// and y = m + t, the law is t^2 (6 m^2 + 4 m t + t^2) = R* depth. Newton's method works on the
// square root of that, which is nearly straight, from the solution without the middle term.
INLINE lane jkr_contact_radius(PairLaw law, lane radius, lane depth) {
  const lane m = jkr_last_root(law, radius);
  const lane target = sqrt(radius * depth);
  const lane half_first = 3 * m * m;
  lane t = target / sqrt(half_first + sqrt(half_first * half_first + radius * depth) + TINY);
  for (int pass = 0; pass < 3; pass++) {
    const lane squared = 2 * half_first + t * (4 * m + t);
    const lane root = sqrt(squared);
    t -= (t * root - target) * root / (squared + t * (2 * m + t) + TINY);
  }
  return (m + t) * (m + t);
}

// sqrt(8 pi w E* a^3), in N.
INLINE lane jkr_pull(PairLaw law, lane contact_radius) {
  return 2 * law.modulus * law.adhesion * contact_radius * sqrt(contact_radius);
}

// Willett, Adams, Johnson and Seville (2000), in N.
INLINE lane bridge_pull(PairLaw law, lane radius, lane gap) {
  const lane stretch = gap * sqrt(2 * radius / (law.bridge_volume + TINY));
  return 4 * KD_PI * radius * law.wetting_tension /
         (1 + stretch * (REAL(1.05) + REAL(2.5) * stretch));
}

#endif
