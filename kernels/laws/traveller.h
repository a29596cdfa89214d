// A particle in a replay. It takes over the path of a recorded particle, with that path's links,
// but keeps its own size, heat and contents. So changing paths conserves mass and enthalpy exactly.
#ifndef KD_LAWS_TRAVELLER_H
#define KD_LAWS_TRAVELLER_H

#include "laws/composition.h"

typedef struct {
  real temperature, temperature_low; // K, and what rounding took from that
  real radius, aspect;
  real power; // W over the heat step at hand
  Contents contents;
} Traveller;

#endif
