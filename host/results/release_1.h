// Reads what checkpoints of release 1.0 hold only in their exact part: the history of Gear's
// method.
#ifndef KD_RESULTS_RELEASE_1_H
#define KD_RESULTS_RELEASE_1_H

#include "results/netcdf_file.h"
#include "state/state.h"

// Adds the history to a state that has the checkpoint's particles. Does nothing if the checkpoint
// is of a later release, or was written while particles were fixed.
kd_status kd_release_1_gear(kd_nc *file, kd_state *state, kd_error *error);

#endif
