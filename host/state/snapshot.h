// The particles at one moment with what acts on them, as frames and the API show them.
#ifndef KD_STATE_SNAPSHOT_H
#define KD_STATE_SNAPSHOT_H

#include "state/state.h"

// A particle as it is at one moment, with what acts on it. Its velocities do not lag.
typedef struct {
  kd_particle particle;
  vec acceleration, angular_acceleration;
  double heating;       // K/s
  double contact_force; // the sum of magnitudes
} kd_sample;

// Brings velocities that a back end keeps `lag` seconds behind up to the time of the position.
static inline void kd_sample_catch_up(kd_sample *sample, double lag) {
  sample->particle.velocity = vec_madd(sample->particle.velocity, sample->acceleration, lag);
  sample->particle.spin = vec_madd(sample->particle.spin, sample->angular_acceleration, lag);
}

// In order of id.
typedef struct {
  kd_arena arena;
  kd_sample *samples;
  size_t count;
} kd_snapshot;

void kd_snapshot_release(kd_snapshot *snapshot);

static inline void kd_snapshot_swap(kd_snapshot *a, kd_snapshot *b) {
  const kd_snapshot first = *a;
  *a = *b;
  *b = first;
}

// What passes through one contact.
typedef struct {
  int32_t first, second; // as in kd_contact_history
  vec position;          // of the first particle
  vec branch;            // from there to the other's centre, or to the wall
  vec force;             // on the first particle
  double heat;           // W into it
} kd_contact_load;

#endif
