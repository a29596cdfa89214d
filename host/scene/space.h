// The space that a fill or a lattice may use.
#ifndef KD_SCENE_SPACE_H
#define KD_SCENE_SPACE_H

#include "scene/region.h"
#include "scene/scene.h"

typedef struct {
  const kd_scene *scene;
  Region inside; // holds whole particles
  Region region; // holds their centres
  kd_bounds bounds;
  // Where walls of free form bound or divide the space, voxels tell which part is meant.
  int32_t *voxels;
  int64_t voxel_counts[3];
  double voxel_size, wall_band;
  int32_t chosen;
} kd_space;

// `origin` is blamed if the space has no end or no inside.
kd_status kd_space_make(kd_space *space, kd_arena *arena, const kd_scene *scene,
                        const kd_region_spec *inside, const kd_region_spec *region,
                        kd_origin origin, kd_error *error);

bool kd_space_holds(const kd_space *space, vec position);

// An area in 2-D.
double kd_space_volume(const kd_space *space);

// The nearest of all walls that stand at the start.
Nearest kd_space_nearest_wall(const kd_space *space, vec position, double reach);

#endif
