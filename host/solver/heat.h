// The heat phase: the surroundings and beams that particles take heat from, and the accounts of the
// heat balance.
#ifndef KD_SOLVER_HEAT_H
#define KD_SOLVER_HEAT_H

#include "solver/particles.h"

typedef struct {
  kd_compute *compute;
  const kd_particles *particles;
  kd_buffer ambient;
  kd_buffer beams;     // for each step of a batch, each Beam
  kd_buffer beam_hits; // of the step at hand: see kernels/heat/beams.cl
  kd_buffer accounts;  // J: a row of totals for each work-group of the step kernel
  char *staged_beams;  // on their way to the device
  kd_kernel *find_beam_hits;
} kd_heat;

#define KD_AMBIENT_ARGUMENTS(heat)                                                                 \
  KD_BUFFER(ambient, (heat)->ambient), KD_BUFFER(beams, (heat)->beams),                            \
      KD_BUFFER(beam_hits, (heat)->beam_hits)

kd_status kd_heat_open(kd_heat *heat, const kd_particles *particles, kd_error *error);
void kd_heat_close(kd_heat *heat);
kd_status kd_heat_archive(kd_heat *heat, kd_archive *archive, kd_error *error);

// Sends the beams of this many steps, from `step` on.
void kd_heat_send_beams(kd_heat *heat, uint64_t step, size_t steps);
// Finds where the beams of one of those steps meet the particles as they are.
void kd_heat_find_beam_hits(kd_heat *heat, size_t tick);

// Makes sure of a row of accounts for each of this many work-groups. Rows are never taken away.
void kd_heat_reserve_accounts(kd_heat *heat, size_t groups);
// Sums the rows into `to`, from total `offset` on.
void kd_heat_sum_accounts(kd_heat *heat, kd_buffer to, size_t offset);

#endif
