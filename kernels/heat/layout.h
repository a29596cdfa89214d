// What the host and the kernels agree on about the heat network. It compiles as C and as OpenCL C.
#ifndef KD_HEAT_LAYOUT_H
#define KD_HEAT_LAYOUT_H

#include "common/algebra.h"

// Links are numbered by kind: contacts, gas gaps, the rays of particles, and those of the walls'
// spots. With a freeboard, one link to its gas follows for each particle, and then for each panel.
typedef struct {
  unsigned first_gap, first_ray, first_spot, first_gas, end;
} LinkRanges;

// What a particle's links and surroundings give it, at the present temperatures.
typedef struct {
  real conductance; // W/K
  real power;       // W
} NodeSums;

// The columns that sum_links writes: one sum, then largest values.
enum {
  OUTLOOK_SQUARED_SPEED,
  OUTLOOK_SUMS,
  OUTLOOK_RATE = OUTLOOK_SUMS,
  OUTLOOK_HEATING,
  OUTLOOK_HOTTEST,
  OUTLOOK_MINUS_COLDEST,
  OUTLOOKS
};

// Centres lie one axis after another, and then the radii. Each of the four has room for this many
// more, so that a processor can read them a vector at a time.
enum { CENTRE_PADDING = 8 };

// The box around the particles, as the largest of x, y and z, and then of their negatives.
enum { BOX_COLUMNS = 6 };

#endif
