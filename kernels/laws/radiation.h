// Radiation between near bodies, and the share of a particle that they leave uncovered.
#ifndef KD_LAWS_RADIATION_H
#define KD_LAWS_RADIATION_H

#include "laws/conduction.h"

#define STEFAN_BOLTZMANN REAL(5.670374419e-8)
// Bodies see each other up to a gap of this times the smaller radius.
#define SIGHT REAL(1.0)

// sigma (a^4 - b^4) / (a - b), in W/m2/K.
#define BLACK_COEFFICIENT(a, b) (STEFAN_BOLTZMANN * ((a) * (a) + (b) * (b)) * ((a) + (b)))

// Area times view factor, the same from either side. The product of the two solid angles is exact
// for far spheres and for a small one near a large one. Two that nearly touch see up to 5 % more
// of each other; the last term is fitted to the exact view factor for that.
INLINE lane view_area(Touch touch) {
  const lane sine_a = lesser(touch.radius_a * touch.inverse_distance, LANE(1));
  const lane sine_b = lesser(touch.radius_b * touch.inverse_distance, LANE(1));
  const lane close = 4 * sine_a * sine_b;
  const lane cubed = close * close * close;
  const lane spheres = (1 + close * close * (REAL(0.0175) + REAL(0.0353) * cubed)) /
                       ((1 + sqrt(1 - sine_a * sine_a)) * (1 + sqrt(1 - sine_b * sine_b)));
  const lane view = is_flat(touch) ? LANE(REAL(0.5)) : sine_b * sine_b * spheres;
  return only_if(-touch.overlap < SIGHT * lesser(touch.radius_a, touch.radius_b),
                 4 * KD_PI * touch.radius_a * touch.radius_a * view);
}

// `walls` and `neighbours` are sums of view factors. A few neighbours cover just their view
// factors; those within SIGHT of a buried particle add up to about `buried`, and cover it all.
INLINE lane exposed_share(lane walls, lane neighbours, real buried) {
  const lane open = positive_part(1 - walls);
  const lane depth = neighbours / (buried * open + REAL(1e-6));
  return only_if(depth < 1,
                 open * (1 - buried * depth - (1 - buried) * depth * depth * depth * depth));
}

#endif
