// fields.nc: the bed averaged over time on a grid.
#ifndef KD_RESULTS_FIELDS_H
#define KD_RESULTS_FIELDS_H

#include "laws/field_grid.h"
#include "results/netcdf_file.h"

// `sums` has the CELL_SUMS of each cell, integrated over the `seconds` that end at `time`.
kd_status kd_fields_write(const char *folder, FieldGrid grid, const double *sums, double seconds,
                          double time, const kd_provenance *provenance, kd_error *error);

#endif
