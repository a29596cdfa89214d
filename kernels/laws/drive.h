// A wall that slides along one direction under a given force and the push of the particles.
#ifndef KD_LAWS_DRIVE_H
#define KD_LAWS_DRIVE_H

#include "common/algebra.h"

typedef struct {
  real direction[3];
  real force, inverse_mass, most_speed; // the inverse mass is 0 for a wall that is not driven
  real speed;
  real travel, travel_low; // m since the stage began
} Drive;

// `push` is the force of the particles on the wall, along its direction.
INLINE real driven_speed(GLOBAL const Drive *drive, real push, real kick) {
  const real speed = drive->speed + (drive->force + push) * drive->inverse_mass * kick;
  return speed > drive->most_speed    ? drive->most_speed
         : speed < -drive->most_speed ? -drive->most_speed
                                      : speed;
}

#endif
