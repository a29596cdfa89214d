// Completes the first poses of a batch. The later ones follow each step: see motion/step.cl.
#include "walls/drives.h"

kernel void pose_driven_walls(global const Drive *restrict drives, global Pose *restrict poses,
                              uint wall_count) {
  const uint w = get_global_id(0);
  if (w < wall_count && is_driven(drives + w)) {
    add_drive_to_pose(drives + w, poses + w);
  }
}
