// The heat that shells hold, and what drives it.
#ifndef KD_MODEL_SHELLS_H
#define KD_MODEL_SHELLS_H

#include "model/model.h"

// The reals of an EnclosureState.
size_t kd_enclosure_size(const kd_model *model);
// The state in which a back end begins.
void kd_start_enclosure(const kd_model *model, double *state);
// K of each WallNode as the case starts it. The model must have heat.
void kd_start_shells(const kd_model *model, double *temperatures);
// J in all shells at these temperatures, counted from 0 K.
double kd_shell_enthalpy(const kd_scene *scene, const double *temperatures);
// The mean over a shell of one sublayer.
double kd_sublayer_mean(const kd_scene *scene, const double *temperatures, size_t wall,
                        size_t sublayer);

// W. A travelling slice has its share of the kiln's heater.
double kd_most_heater_power(const kd_model *model, size_t wall, double time);

// Of still air at `air` K around a shell, and the range that its correlation holds for.
double kd_rayleigh_number(const kd_scene *scene, size_t wall, double outer, double air);
#define KD_LEAST_RAYLEIGH 1e4
#define KD_MOST_RAYLEIGH 1e12

// spots.c. Also gives each panel the range of its spots.
kd_status kd_place_spots(const kd_model *model, kd_arena *arena, Panel *panels, Spot **spots,
                         size_t *count, kd_error *error);

#endif
