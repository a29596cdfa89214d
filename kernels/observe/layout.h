// What observing finds. It compiles as C and as OpenCL C, and both back ends give these figures.
#ifndef KD_OBSERVE_LAYOUT_H
#define KD_OBSERVE_LAYOUT_H

#include "common/algebra.h"

// What acts on one particle.
typedef struct {
  real acceleration[3], angular_acceleration[3];
  real heating;                   // K/s
  real thermal_rate;              // 1/s: the conductance of its contacts over heat capacity
  real contact_force;             // N: the sum of the magnitudes
  real overlap;                   // m: the deepest
  real contacts, unlike_contacts; // with other particles, and with those of other groups
} Observation;

// The statistics of a group: first the sums, then the largest values. Warmth is heat capacity times
// temperature.
enum {
  STAT_COUNT,
  STAT_MASS,
  STAT_KINETIC,
  STAT_ROTATIONAL,
  STAT_MOMENT_X,
  STAT_MOMENT_Y,
  STAT_MOMENT_Z,
  STAT_CAPACITY,
  STAT_WARMTH,
  STAT_WARMTH_SQUARED,
  STAT_ENTHALPY,
  STAT_CONTACTS,
  STAT_UNLIKE_CONTACTS,
  STAT_SOLID, // kg as dry and unreacted
  STAT_WATER,
  STAT_REACTED, // kg of that solid
  STAT_SUMS,
  STAT_OVERLAP = STAT_SUMS,
  STAT_OVERLAP_RATIO,
  STAT_HOTTEST,
  STAT_MINUS_COLDEST,
  STAT_BIOT,
  STATS
};

// The load of the particles on a wall. The torque is about its center.
enum { LOAD_FORCE = 0, LOAD_CONTACTS = 3, LOAD_TORQUE = 4, LOADS = 7 };

#endif
