// The portable part of a checkpoint: particles and contact history in SI units, from which any
// back end of any later release can go on.
#ifndef KD_RESULTS_PORTABLE_STATE_H
#define KD_RESULTS_PORTABLE_STATE_H

#include "results/columns.h"
#include "scene/scene.h"

void kd_portable_define(kd_nc *file, const kd_scene *scene, const kd_state *state);
void kd_portable_write(kd_nc *file, const kd_scene *scene, const kd_state *state);
// `scene` says which groups, walls and sizes are possible.
kd_status kd_portable_read(kd_nc *file, const kd_scene *scene, kd_state *state, kd_error *error);

// A column for each field that the scene has.
kd_table kd_particle_table(const kd_scene *scene, const char *dimension, kd_particle *particles,
                           size_t count);
bool kd_is_possible_particle(const kd_scene *scene, const kd_particle *p, int32_t id_before);
kd_status kd_checkpoint_damaged(const kd_nc *file, const char *what, kd_error *error);

#endif
