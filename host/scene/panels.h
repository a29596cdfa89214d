// Cuts the walls into the panels and sublayers of laws/enclosure.h.
#ifndef KD_SCENE_PANELS_H
#define KD_SCENE_PANELS_H

#include "scene/scene.h"

// Fills scene->panelling.
kd_status kd_cut_panels(kd_scene *scene, kd_error *error);

// K at which a wall's hot face starts.
double kd_shell_start_temperature(const kd_scene *scene, size_t wall);

#endif
