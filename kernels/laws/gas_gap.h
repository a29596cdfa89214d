// Conduction through the gas between two near surfaces, in W/K (after Rong and Horio, 1999).
#ifndef KD_LAWS_GAS_GAP_H
#define KD_LAWS_GAS_GAP_H

#include "laws/conduction.h"

// The gain in facing area for each metre of gap, on the ring where the two surfaces together have
// fallen away from their poles by `drop`.
INLINE lane area_per_gap(Touch touch, lane drop) {
  const lane heights = touch.radius_a + touch.radius_b - drop;
  const lane height_a = touch.radius_a - drop * ((2 * touch.radius_b - drop) / (2 * heights));
  return 2 * KD_PI * height_a * ((heights - height_a) / heights);
}

// The integral of dA / max(gap, least_gap) over the lens. dA / d(gap) is linear in the gap for
// equal spheres and for a plane, and nearly so otherwise, which gives the closed form.
INLINE lane gas_conductance(PairLaw law, Touch simulated) {
  const Touch touch = at_real_modulus(law, simulated);
  const lane outer = law.lens * lesser(touch.radius_a, touch.radius_b);
  const lane inner = lesser(positive_part(-touch.overlap), outer);
  const lane knee = lesser(greater(inner, law.least_gap), outer);
  const lane first = area_per_gap(touch, positive_part(touch.overlap));
  const lane last = area_per_gap(touch, positive_part(outer + touch.overlap));
  const lane slope = (last - first) / (outer - inner + TINY);
  const lane narrow = (first + slope * (knee - inner) / 2) * (knee - inner) / law.least_gap;
  const lane open = (first - slope * inner) * log(outer / knee) + slope * (outer - knee);
  const lane gas = law.gas_conductivity * (narrow + open);
  const lane area = (first + last) / 2 * (outer - inner);
  const lane solid = touch.radius_a * law.resistivity_a + depth_of_b(touch) * law.resistivity_b;
  return only_if(inner < outer, gas / (1 + gas * solid / (area + TINY)));
}

#endif
