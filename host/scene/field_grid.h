// Lays the grid of `output.fields` over a scene.
#ifndef KD_SCENE_FIELD_GRID_H
#define KD_SCENE_FIELD_GRID_H

#include "laws/field_grid.h"
#include "scene/scene.h"

// It has no cells if the case asks for no fields.
FieldGrid kd_field_grid(const kd_scene *scene);
// Refuses a grid with too many cells, and warns of a start that comes after the end of the run.
kd_status kd_check_field_grid(const kd_scene *scene, kd_warnings *warnings, kd_error *error);

#endif
