// One window of a flow, as the places of its particles at a few moments. It knows nothing of heat.
#ifndef KD_STATE_RECORDING_H
#define KD_STATE_RECORDING_H

#include "state/snapshot.h"

// Where a path is at one moment.
typedef struct {
  vec position, velocity, spin;
  double angle, contact_force;
  int32_t path;
} kd_place;

// What the contacts of one group were at one moment: see observe/layout.h.
typedef struct {
  double contacts, unlike_contacts, overlap, overlap_ratio;
} kd_group_contacts;

typedef struct {
  vec force, torque;
} kd_wall_load;

typedef struct {
  double step; // of motion, since the window began
  int32_t place_count;
} kd_moment_head;

// A path is the way that one particle took. Those of the first moment come first, and then those
// that were fed, in their order.
typedef struct {
  kd_arena arena;
  kd_particle *paths; // the particle as it was first seen
  size_t path_count;
  kd_moment_head *moments;
  size_t moment_count;
  kd_place *places; // moment after moment, each in order of path
  size_t place_count;
  kd_group_contacts *contacts; // for each moment, of each group
  kd_wall_load *loads;         // for each moment, on each wall
} kd_recording;

void kd_recording_release(kd_recording *recording);

// The places of one moment.
typedef struct {
  const kd_place *places;
  size_t count;
} kd_moment;

kd_moment kd_moment_of(const kd_recording *recording, size_t moment);

// Gives a particle the position and motion of a place.
kd_particle kd_particle_at(kd_particle particle, const kd_place *place);

#endif
