// The units in which the device keeps positions: see kernels/particles/space.h.
#ifndef KD_SOLVER_SPACE_H
#define KD_SOLVER_SPACE_H

#include "model/model.h"
#include "solver/compute.h"

typedef struct {
  double span[3];           // m
  double periodic_spans[3]; // in a periodic length; 0 along other axes
  double origin[3];         // m, in the world
  double widest_skin;       // m: the most that these spans allow
  kd_buffer table;          // a Space
} kd_device_space;

// A little more than a radius, so that rounding to a float cannot put a particle beyond it.
static inline double kd_radius_bound(double radius) {
  return radius * (1 + 1e-6);
}
// The side of a cell of the grid that suits particles up to this radius.
double kd_cell_size(const kd_model *model, double radius);

kd_status kd_device_space_open(kd_device_space *space, kd_compute *compute, const kd_model *model,
                               kd_error *error);
// Loading replaces what was chosen at opening.
kd_status kd_device_space_archive(kd_device_space *space, kd_compute *compute, kd_archive *archive,
                                  kd_error *error);
void kd_device_space_close(kd_device_space *space, kd_compute *compute);

// Moves a point from the world's coordinates to the device's.
static inline void kd_shift_to_device(const kd_device_space *space, double point[3]) {
  vec_store(vec_sub(point_at(point), point_at(space->origin)), point);
}

#endif
