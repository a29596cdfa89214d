// The portable part of a checkpoint: particles and contact history in SI units, from which any
// back end of any later release can go on.
#ifndef KD_RESULTS_PORTABLE_STATE_H
#define KD_RESULTS_PORTABLE_STATE_H

#include "results/netcdf_file.h"
#include "scene/scene.h"

void kd_portable_define(kd_nc *file, const kd_scene *scene, const kd_state *state);
void kd_portable_write(kd_nc *file, const kd_scene *scene, const kd_state *state);
// `scene` says which groups, walls and sizes are possible.
kd_status kd_portable_read(kd_nc *file, const kd_scene *scene, kd_state *state, kd_error *error);

kd_status kd_checkpoint_damaged(const kd_nc *file, const char *what, kd_error *error);

#endif
