// The space that a fill or a lattice may use.
#ifndef KD_SCENE_SPACE_H
#define KD_SCENE_SPACE_H

#include "scene/chambers.h"
#include "scene/region.h"

typedef struct {
  const kd_scene *scene;
  Region inside; // holds whole particles
  Region region; // holds their centres
  kd_bounds bounds;
  // Where walls bound or divide the space, it is one of their chambers. Otherwise this is 0.
  int32_t chamber;
  kd_chambers chambers;
} kd_space;

// `origin` is blamed if the space has no end or no inside.
kd_status kd_space_make(kd_space *space, kd_arena *arena, const kd_scene *scene,
                        const kd_region_spec *inside, const kd_region_spec *region,
                        kd_origin origin, kd_warnings *warnings, kd_error *error);

bool kd_space_holds(const kd_space *space, vec position);

// An area in 2-D.
double kd_space_volume(const kd_space *space);

#endif
