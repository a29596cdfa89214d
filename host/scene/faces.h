// The face of a wall as patches, which can be measured and sampled evenly.
#ifndef KD_SCENE_FACES_H
#define KD_SCENE_FACES_H

#include "scene/scene.h"

// One facet, as far as it reaches. The beads of a rough wall have none.
typedef struct {
  const Facet *facet;
  kd_bounds extent;
  double end_radius; // of the end of a drum, and otherwise 0
  double side;       // of a round facet: -1 if the bed is within it, and otherwise 1
  double area;       // m2 of one side; 0 for a copy across periodic faces
} kd_patch;

kd_patch kd_patch_of(const kd_scene *scene, size_t wall, size_t facet);
// A drawing or a mesh can be met from either side.
static inline bool kd_is_two_sided(const kd_patch *patch) {
  return patch->facet->kind == FACET_SEGMENT || patch->facet->kind == FACET_TRIANGLE;
}
// The point for two even numbers from 0 to 1, in the wall's frame. On a cylinder they count around
// and along.
vec kd_patch_point(const kd_patch *patch, double u, double v, vec *normal);

#endif
