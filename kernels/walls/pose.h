// Takes a position into a wall's own frame without losing digits.
#ifndef KD_WALLS_POSE_H
#define KD_WALLS_POSE_H

#include "laws/surfaces.h"

INLINE wide axis_times(global const Pose *pose, int axis, real high, real low) {
  return wide_multiply(
      wide_make(point_at(pose->axes + 3 * axis), point_at(pose->axes_low + 3 * axis)),
      wide_make((point)(high), (point)(low)));
}

// `arm` is a position less the pose's center.
INLINE wide in_wall_frame(global const Pose *pose, wide arm) {
  return wide_add(wide_add(axis_times(pose, 0, arm.high.x, arm.low.x),
                           axis_times(pose, 1, arm.high.y, arm.low.y)),
                  axis_times(pose, 2, arm.high.z, arm.low.z));
}

#endif
