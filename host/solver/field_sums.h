// Sums the particles on the grid of `output.fields`.
#ifndef KD_SOLVER_FIELD_SUMS_H
#define KD_SOLVER_FIELD_SUMS_H

#include "scene/field_grid.h"
#include "solver/particles.h"

typedef struct {
  kd_kernel *list_field_cells, *sum_field_cells; // made when they are first needed
} kd_field_sums;

// As the back end's `sum_fields`. It needs valid lists, so that no particle has left.
kd_status kd_sum_fields(kd_field_sums *sums, const kd_particles *particles, FieldGrid grid,
                        double *cells, kd_error *error);

#endif
