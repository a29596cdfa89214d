// Keeps the blocks of state/archive.h in a checkpoint, each as a variable exact_NAME.
#ifndef KD_RESULTS_EXACT_STATE_H
#define KD_RESULTS_EXACT_STATE_H

#include "results/netcdf_file.h"
#include "state/archive.h"

// The first is for a file that is being defined, the second for once it is.
kd_status kd_exact_define(kd_nc *file, kd_exact_state exact, kd_error *error);
kd_status kd_exact_write(kd_nc *file, kd_exact_state exact, kd_error *error);

// Finds whether the file has the holder's layout and all its blocks, with the same meanings.
kd_status kd_exact_fits(kd_nc *file, kd_exact_state exact, bool *fits, kd_error *error);
// Only for a file that fits.
kd_status kd_exact_read(kd_nc *file, kd_exact_state exact, kd_error *error);

#endif
