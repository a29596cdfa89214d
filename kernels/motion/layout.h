// What the host and the kernels agree on about steps. It compiles as C and as OpenCL C.
#ifndef KD_MOTION_LAYOUT_H
#define KD_MOTION_LAYOUT_H

#include "common/algebra.h"

// The most steps, or iterations of contact dynamics, between two waits of the host.
enum { MOST_BATCH = 256 };

// The times that one step works with, in seconds: see kd_timing.
typedef struct {
  real elapsed, kick, drift, thermal_step;
} StepTimes;

// What the steps of a batch tell the host and each other. Several work-items may write a word, but
// all write the same value.
typedef struct {
  unsigned faulted;
  unsigned halted[MOST_BATCH + 1]; // for each step: set if it must not run
} StepSignals;

// The records that a particle's Sums take up: see contacts/sums.h.
#define RECORDS_OF_SUMS(dissipation) ((dissipation) ? 4 : 2)

// Contact dynamics keeps two records for each particle between iterations.
enum {
  TRIAL_VELOCITY, // the velocity that the guessed forces give, and the contacts likely to bear one
  TRIAL_SPIN,     // the spin that they give, and the particle's residual
  TRIAL_RECORDS
};

#endif
