// The conductance of a contact, in W/K.
#ifndef KD_LAWS_CONDUCTION_H
#define KD_LAWS_CONDUCTION_H

#include "laws/normal.h"

// The squared radius of the circle in which two overlapping spheres cross.
INLINE lane crossing_radius_squared(Touch touch, lane overlap) {
  const lane half_inverse = REAL(0.5) * touch.inverse_distance;
  const lane far_side = (2 * touch.radius_b - overlap) * half_inverse;
  const lane both = (2 * (touch.radius_a + touch.radius_b) - overlap) * half_inverse;
  return positive_part(overlap * (2 * touch.radius_a - overlap) * far_side * both);
}

// The contact as it would be at the real modulus, under the same force.
INLINE Touch at_real_modulus(PairLaw law, Touch touch) {
  const lane real_overlap = touch.overlap > 0 ? touch.overlap * law.overlap_scale : touch.overlap;
  // One Newton step moves the reciprocal to the new distance, to within (overlap / distance)^2.
  touch.inverse_distance *= 1 - (touch.overlap - real_overlap) * touch.inverse_distance;
  touch.overlap = real_overlap;
  return touch;
}

// Batchelor and O'Brien (1977): Hertz's contact radius under the elastic force.
INLINE lane hertz_contact_radius(Switches on, PairLaw law, Touch touch, Normal normal) {
  if (on.normal == NORMAL_HERTZ) {
    return normal.patch * sqrt(law.overlap_scale);
  }
  return cube_root(REAL(0.75) * normal.elastic * touch.radius / law.real_modulus);
}

INLINE mask is_flat(Touch touch) {
  return touch.radius_b > touch.radius_a * (FLAT / 2);
}

// How far heat travels within b. A flat wall counts as the particle's mirror image.
INLINE lane depth_of_b(Touch touch) {
  return is_flat(touch) ? touch.radius_a : touch.radius_b;
}

// Feng, Han and Owen's disc, as Quintana-Ruiz and Campello (2020) give it in eq. 36.
INLINE lane disc_resistance(PairLaw law, lane radius, lane resistivity, lane crossing_radius) {
  const lane angle = asin(lesser(crossing_radius / radius, LANE(1))) + TINY;
  const lane squared = angle * angle;
  const lane thickness = law.disc_thickness > 0 ? law.disc_thickness : REAL(4.0) / 3 * radius;
  return resistivity * (REAL(1.5) - log(angle) + squared / 36 + squared * squared / 2700) /
         (KD_PI * thickness);
}

// Quintana-Ruiz and Campello (2020), eq. 32-35.
INLINE lane area_conductance(PairLaw law, Touch touch, lane area) {
  const mask flat = is_flat(touch);
  const lane radius_b = depth_of_b(touch);
  const lane distance = touch.radius_a + radius_b - (flat ? 2 * touch.overlap : touch.overlap);
  const lane resistance = touch.radius_a * law.resistivity_a + radius_b * law.resistivity_b;
  return (touch.radius_a + radius_b) / resistance * area / distance;
}

INLINE lane contact_conductance(Switches on, PairLaw law, Touch simulated, Normal normal) {
  const lane conductivity = 2 / (law.resistivity_a + law.resistivity_b);
  if (on.conduction == CONDUCTION_HERTZ) {
    return law.conduction_factor * 2 * conductivity *
           hertz_contact_radius(on, law, simulated, normal);
  }
  const Touch touch = at_real_modulus(law, simulated);
  const lane crossing = crossing_radius_squared(touch, positive_part(touch.overlap));
  if (on.conduction == CONDUCTION_OVERLAP) {
    return law.conduction_factor * 2 * conductivity * sqrt(crossing);
  }
  if (on.conduction == CONDUCTION_PIPE) {
    const lane resistance =
        disc_resistance(law, touch.radius_a, law.resistivity_a, sqrt(crossing)) +
        disc_resistance(law, depth_of_b(touch), law.resistivity_b, sqrt(crossing));
    return only_if(crossing > 0, law.conduction_factor / resistance);
  }
  return law.conduction_factor * area_conductance(law, touch, KD_PI * crossing);
}

#endif
