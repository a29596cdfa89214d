// The walls on the device: their facets, and where they are at each step of a batch.
#ifndef KD_SOLVER_WALLS_H
#define KD_SOLVER_WALLS_H

#include "backend/backend.h"
#include "solver/space.h"

typedef struct {
  kd_compute *compute;
  kd_model *model;
  const kd_device_space *space;
  kd_buffer nodes, facets; // of all walls, one after another
  uint64_t facet_hash;     // the wall list names facets by index, so it needs the very same ones
  kd_buffer poses;         // for each step of a batch, each wall's Pose
  kd_buffer drives;        // each wall's Drive
  char *staged_poses;      // on their way to the device
  kd_kernel *pose_driven_walls;
} kd_walls;

kd_status kd_walls_open(kd_walls *walls, kd_compute *compute, kd_model *model,
                        const kd_device_space *space, kd_error *error);
void kd_walls_close(kd_walls *walls);
kd_status kd_walls_archive(kd_walls *walls, kd_archive *archive, kd_error *error);

// Sends the poses from the step at hand up to `steps` later. The queue must have been waited for
// since the last call, unless that was for the same step.
void kd_walls_send_poses(kd_walls *walls, const kd_counters *counters, size_t steps);
// Tells the model how far forces have driven the walls.
kd_status kd_walls_read_drives(kd_walls *walls, kd_error *error);

#endif
