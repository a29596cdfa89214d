// Radiation through steam and carbon dioxide, as a weighted sum of grey gases (Hottel).
//
// Each grey gas absorbs a part of the spectrum, whose weight follows the emitter's temperature. The
// rest of the spectrum is clear.
#ifndef KD_LAWS_GREY_GAS_H
#define KD_LAWS_GREY_GAS_H

#include "laws/enclosure.h"
#include "laws/tables.h"

#define STEFAN_BOLTZMANN REAL(5.670374419e-8)

// sigma (a^4 - b^4) / (a - b), in W/m2/K.
INLINE real black_coefficient(real a, real b) {
  return STEFAN_BOLTZMANN * (a * a + b * b) * (a + b);
}

// m2 that exchange with each grey gas.
typedef struct {
  real areas[GREY_GASES];
} GreyAreas;

// Adds what the gas takes from rays of this exchange area, on a path of so many metres.
INLINE GreyAreas with_absorbed(GLOBAL const Stream *stream, GreyAreas sum, real area, real path) {
  for (int k = 0; path > 0 && stream->absorption[0] > 0 && k < GREY_GASES; k++) {
    sum.areas[k] += area * (1 - exp(-stream->absorption[k] * path));
  }
  return sum;
}

// W/m2 that a black surface emits in the part of one grey gas. The weights are held beyond the
// temperatures at which their polynomials behave.
INLINE real grey_emission(GLOBAL const real *weight, real temperature) {
  const real t = lesser(greater(temperature, 300), 2400) * REAL(1e-3);
  const real squared = temperature * temperature;
  return (weight[0] + t * (weight[1] + t * (weight[2] + t * weight[3]))) * STEFAN_BOLTZMANN *
         squared * squared;
}

// W/K between two temperatures. Where those are close, the slope is taken over a wider step.
INLINE real grey_conductance(GLOBAL const Stream *stream, GreyAreas grey, real a, real b) {
  const real mean = (a + b) / 2;
  const real reach = greater(fabs(a - b) / 2, REAL(0.01) * mean);
  real sum = 0;
  for (int k = 0; k < GREY_GASES && grey.areas[0] > 0; k++) {
    sum += grey.areas[k] * positive_part(grey_emission(stream->weights[k], mean + reach) -
                                         grey_emission(stream->weights[k], mean - reach));
  }
  return sum / (2 * reach);
}

// W/K between two surfaces, through what the gas lets pass.
INLINE real seen_through_gas(GLOBAL const Stream *stream, real area, real path, real a, real b) {
  const GreyAreas none = {{0, 0, 0}};
  return positive_part(area * black_coefficient(a, b) -
                       grey_conductance(stream, with_absorbed(stream, none, area, path), a, b));
}

#endif
