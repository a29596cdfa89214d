// The connected parts into which walls divide a box, found by flooding voxels.
#ifndef KD_SCENE_CHAMBERS_H
#define KD_SCENE_CHAMBERS_H

#include "scene/scene.h"

// A part that is open along one axis at most.
typedef struct {
  int32_t label;
  int64_t voxels;
  kd_bounds bounds;
  vec place; // within it
} kd_chamber;

typedef struct {
  const kd_scene *scene;
  kd_bounds bounds;
  int32_t *labels; // of each voxel
  int64_t counts[3];
  double voxel_size, wall_band;
  kd_chamber *chambers;
  size_t count;
} kd_chambers;

// `open_faces` has a bit for each face of the box that nothing but a wall's own extent sets.
kd_status kd_chambers_find(kd_chambers *found, kd_arena *arena, const kd_scene *scene,
                           kd_bounds bounds, unsigned open_faces, kd_error *error);
// The label of the part at a place, whether it is a chamber or open; 0 if that cannot be told.
int32_t kd_chambers_label_at(const kd_chambers *found, vec position);

// The nearest of all walls that stand at the start.
Nearest kd_nearest_wall(const kd_scene *scene, vec position, double reach);

#endif
