// A wall's shape, and where its motion has taken it.
#ifndef KD_SCENE_WALLS_H
#define KD_SCENE_WALLS_H

#include "case/case.h"
#include "geometry/period.h"
#include "readers/svg.h"

// A world point x has the wall coordinates axes (x - origin).
typedef struct {
  kd_matrix axes;
  vec origin;
  vec shift;               // all translation so far, which carries the centre of rotation along
  double oscillation_time; // s
} kd_placement;

typedef struct {
  const char *name;
  kd_shape shape;
  size_t own_facets;      // without the copies across periodic faces
  kd_placement start;     // its origin is where the wall first turns about
  kd_bounds bounds;       // in the world, at the start
  vec center, axis;       // of rotation, where the motion names none
  int most_contacts;      // with one particle
  kd_page_edge page_edge; // of its drawing
  char note[400];         // what reading its file showed
} kd_wall;

// What the shapes need to know of the rest of the scene.
typedef struct {
  kd_arena *arena;
  kd_period period;
  double smallest_radius, largest_radius;
  kd_warnings *warnings;
} kd_wall_setting;

// What a wall's own frame takes from all stages of a case, the later ones too.
typedef struct {
  vec pivot;           // the first `center` that it turns about; NAN if none is given
  bool travels;        // so that it needs more copies across periodic faces
  double fastest_turn; // rad/s, but at least one turn a minute; a shell is resolved for that
} kd_wall_frame;

kd_wall_frame kd_wall_frame_of(const kd_case *the_case, size_t index);

kd_status kd_wall_build(kd_wall *wall, const kd_case *the_case, size_t index,
                        const kd_wall_setting *setting, kd_error *error);

static inline vec kd_to_wall(const kd_placement *placement, vec world) {
  return kd_apply(placement->axes, vec_sub(world, placement->origin));
}

static inline vec kd_to_world(const kd_placement *placement, vec local) {
  return vec_add(kd_apply_inverse(placement->axes, local), placement->origin);
}

// The box in the wall's frame that holds a box of the world.
kd_bounds kd_bounds_to_wall(const kd_placement *placement, kd_bounds world);

// The wall's nearest point as it stands at the start, with the normal in the world's frame.
Nearest kd_wall_nearest(const kd_wall *wall, vec position, double reach);

#endif
