// The lasers and nozzles on the device, and where they meet the bed.
#ifndef KD_SOLVER_BEAMS_H
#define KD_SOLVER_BEAMS_H

#include "solver/particles.h"

typedef struct {
  kd_compute *compute;
  const kd_particles *particles;
  kd_buffer table; // each Beam
  kd_buffer hits;  // see kernels/heat/beams.cl
  char *staged;    // the table on its way to the device
  kd_kernel *find_beam_hits;
} kd_beams;

kd_status kd_beams_open(kd_beams *beams, const kd_particles *particles, kd_error *error);
void kd_beams_close(kd_beams *beams);

// Sends the beams of this time, and finds where they meet the particles as they are. The queue must
// have been waited for since the last call.
void kd_beams_aim(kd_beams *beams, double time);

#endif
