// A cylinder that holds the bed: its size, its fill, and the time that a slice takes through a
// kiln.
#ifndef KD_SCENE_DRUM_H
#define KD_SCENE_DRUM_H

#include "scene/scene.h"

// In the wall's own frame, whose z is the axis.
typedef struct {
  vec low; // where the axis begins
  double radius, length;
  bool wraps, has_ends; // it meets itself across periodic faces; it is closed
} kd_drum;

// Whether the wall is a cylinder with the bed inside.
bool kd_is_drum(const kd_scene *scene, size_t wall);
kd_drum kd_drum_of(const kd_scene *scene, size_t wall);

// The part of space that a wall's endless facets are taken to span, in its own frame.
kd_bounds kd_wall_extent(const kd_scene *scene, size_t wall);

double kd_bulk_density(const kd_material *material);
// The share of a drum that the starting bed takes up, with its pores.
double kd_drum_fill(const kd_scene *scene, size_t wall);
// 1 if the solids move along the axis, and -1 if against it: downhill, or else away from their
// feed.
double kd_solids_direction(const kd_scene *scene, const kd_spec *spec, size_t wall);

// The drum of a stage with `kiln`: the freeboard's, or else the first that wraps. -1 if none does.
int kd_kiln_wall(const kd_scene *scene, size_t stage);
// Fills scene->durations.
kd_status kd_time_stages(kd_scene *scene, kd_error *error);

#endif
