// Decides which of the chambers of a wall a person means by its inside.
#ifndef KD_SCENE_INSIDE_H
#define KD_SCENE_INSIDE_H

#include "scene/chambers.h"

typedef struct {
  const kd_region_spec *inside;
  const kd_wall *wall;
  bool free_form; // it is a drawing or a mesh
  kd_origin origin;
  kd_warnings *warnings;
} kd_inside_question;

// `whole` covers all of the wall, and `usable` the part of that which may be filled. Gives the
// label of a chamber of `usable`.
kd_status kd_choose_inside(const kd_inside_question *question, const kd_chambers *whole,
                           const kd_chambers *usable, int32_t *label, kd_error *error);

#endif
