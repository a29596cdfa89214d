// The ways in which a step can go wrong for a particle. Both back ends look for all of them.
#ifndef KD_LAWS_FAULTS_H
#define KD_LAWS_FAULTS_H

#include "common/algebra.h"

// A fault at a wall has FAULT_KINDS times the wall's index added.
enum {
  FAULT_NONE,
  FAULT_TOO_FAST,
  FAULT_THERMAL_STEP,
  FAULT_THROUGH_WALL,
  FAULT_CROWDED, // more contacts with one wall than there are slots for
  FAULT_KINDS
};

// Near anything else, a particle may move at most this share of its radius along each axis in a
// step. A faster one could pass through a wall or a neighbour without touching it.
#define MOST_TRAVEL REAL(0.4)

#endif
