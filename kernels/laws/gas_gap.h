// Conduction through the gas between two near surfaces, in W/K.
#ifndef KD_LAWS_GAS_GAP_H
#define KD_LAWS_GAS_GAP_H

#include "laws/conduction.h"

typedef struct {
  lane conductivity;
  lane least_gap; // m: narrower gaps conduct like this one
} Gas;

// Heat that enters a solid over a small spot spreads, and meets as much resistance as along a tube
// of this times the spot's radius. The figure, e^1.95 / 2, gives the limit of Batchelor and O'Brien
// (1977) for touching spheres.
#define SPREADING_DEPTH REAL(3.51)

// The rings of pore_conductance. Each has half of the area within its outer edge, and the last all.
enum { PORE_RINGS = 16 };

// How far the surface has fallen away from its pole, at the squared distance from the axis.
INLINE lane drop_at(lane radius, lane squared) {
  return squared / (radius + sqrt(positive_part(radius * radius - squared)));
}

// The spot ends where the gap has grown by as much resistance as there is on the axis. `contact` is
// the squared radius of the circle of contact.
INLINE lane spreading_depth(PairLaw law, Gas gas, Touch touch, lane contact) {
  const lane solid =
      touch.radius * SPREADING_DEPTH * gas.conductivity * (law.resistivity_a + law.resistivity_b);
  const lane spot =
      solid + sqrt(solid * solid + 2 * touch.radius * greater(-touch.overlap, gas.least_gap));
  return SPREADING_DEPTH * sqrt(spot * spot + contact);
}

// In m2 K/W, of a tube that passes the smaller body by.
INLINE lane resistance_beside(PairLaw law, Gas gas, Touch touch) {
  const mask a_is_smaller = touch.radius_a <= touch.radius_b;
  const lane smaller = lesser(touch.radius_a, touch.radius_b);
  const lane drop = drop_at(greater(touch.radius_a, touch.radius_b), smaller * smaller);
  const lane solid = a_is_smaller ? (depth_of_b(touch) - drop) * law.resistivity_b
                                  : (touch.radius_a - drop) * law.resistivity_a;
  return (smaller + drop + positive_part(-touch.overlap)) / gas.conductivity + solid;
}

// Heat crosses the face that the two bodies' cells share (see pore.h), along tubes that lie
// parallel to the line between them. In each tube the gas is in series with the two solids, up to
// their centres or the spreading depth. So a bed whose solid conducts like its gas has just that
// conductivity.
INLINE lane pore_conductance(PairLaw law, Gas gas, Touch simulated, lane face_area) {
  const Touch touch = at_real_modulus(law, simulated);
  const lane smaller = lesser(touch.radius_a, touch.radius_b);
  // These are squared distances from the axis.
  const lane rim = lesser(face_area / KD_PI, smaller * smaller);
  const lane contact = crossing_radius_squared(touch, positive_part(touch.overlap));
  const lane spreading = spreading_depth(law, gas, touch, contact);
  const lane gas_resistivity = 1 / gas.conductivity;
  lane rings[PORE_RINGS]; // kept apart from their sum, so that a processor works on all at once
  for (int ring = 0; ring < PORE_RINGS; ring++) {
    const lane width = positive_part(rim - contact) / (real)(1 << ring);
    const bool last = ring + 1 == PORE_RINGS;
    // The logarithmic mean of the ring's edges is exact both for an even gap and for a wedge.
    const lane at = contact + width * (last ? REAL(0.5) : REAL(0.5) / REAL(0.6931471805599453));
    const lane drop_a = drop_at(touch.radius_a, at);
    const lane drop_b = drop_at(touch.radius_b, at);
    const lane solid = lesser(touch.radius_a - drop_a, spreading) * law.resistivity_a +
                       lesser(depth_of_b(touch) - drop_b, spreading) * law.resistivity_b;
    const lane gap = greater(drop_a + drop_b - touch.overlap, gas.least_gap);
    rings[ring] = KD_PI * width * (last ? 1 : REAL(0.5)) / (gap * gas_resistivity + solid);
  }
  lane sum = positive_part(face_area - KD_PI * rim) / resistance_beside(law, gas, touch);
  for (int ring = 0; ring < PORE_RINGS; ring++) {
    sum += rings[ring];
  }
  return sum;
}

// The gain in facing area for each metre of gap, on the ring where the two surfaces together have
// fallen away from their poles by `drop`.
INLINE lane area_per_gap(Touch touch, lane drop) {
  const lane heights = touch.radius_a + touch.radius_b - drop;
  const lane height_a = touch.radius_a - drop * ((2 * touch.radius_b - drop) / (2 * heights));
  return 2 * KD_PI * height_a * ((heights - height_a) / heights);
}

// After Rong and Horio (1999): the integral of dA / max(gap, least_gap) over the gaps up to `lens`
// times the smaller radius. dA / d(gap) is linear in the gap for equal spheres and for a plane, and
// nearly so otherwise, which gives the closed form.
INLINE lane lens_conductance(PairLaw law, Gas gas, Touch simulated, real lens) {
  const Touch touch = at_real_modulus(law, simulated);
  const lane outer = lens * lesser(touch.radius_a, touch.radius_b);
  const lane inner = lesser(positive_part(-touch.overlap), outer);
  const lane knee = lesser(greater(inner, gas.least_gap), outer);
  const lane first = area_per_gap(touch, positive_part(touch.overlap));
  const lane last = area_per_gap(touch, positive_part(outer + touch.overlap));
  const lane slope = (last - first) / (outer - inner + TINY);
  const lane narrow = (first + slope * (knee - inner) / 2) * (knee - inner) / gas.least_gap;
  const lane open = (first - slope * inner) * log(outer / knee) + slope * (outer - knee);
  const lane alone = gas.conductivity * (narrow + open);
  const lane area = (first + last) / 2 * (outer - inner);
  const lane solid = touch.radius_a * law.resistivity_a + depth_of_b(touch) * law.resistivity_b;
  return only_if(inner < outer, alone / (1 + alone * solid / (area + TINY)));
}

#endif
