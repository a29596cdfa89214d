// Drying and reactions in each phase of a heat step. Without them, all of it does nothing.
#ifndef KD_SOLVER_CONVERSION_H
#define KD_SOLVER_CONVERSION_H

#include "solver/enclosure.h"

typedef struct {
  kd_compute *compute; // NULL unless the model converts
  kd_enclosure *enclosure;
  const kd_graph *graph;
  kd_kernel *add_sinks, *convert_particles;
} kd_conversion_step;

kd_status kd_conversion_open(kd_conversion_step *conversion, const kd_graph *graph,
                             kd_enclosure *enclosure, kd_error *error);

// How many rows of the outlook kd_conversion_assess writes.
size_t kd_conversion_rows(const kd_conversion_step *conversion);
// Follows the particles' sums, and changes them.
void kd_conversion_assess(kd_conversion_step *conversion, kd_buffer sums, kd_rows rows,
                          size_t first_row);
// Follows the particles' powers. Waits for the RELEASES.
kd_status kd_conversion_solve(kd_conversion_step *conversion, double duration, double *releases,
                              kd_error *error);

#endif
