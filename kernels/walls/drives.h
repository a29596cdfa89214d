// Walls that a force drives. The host knows where the rest of their motion takes them, and the
// device adds how far they have been driven, so that a batch of steps needs no wait.
#ifndef KD_WALLS_DRIVES_H
#define KD_WALLS_DRIVES_H

#include "laws/drive.h"
#include "laws/surfaces.h"

INLINE bool is_driven(global const Drive *drive) {
  return drive->inverse_mass != 0;
}

INLINE void add_drive_to_pose(global const Drive *drive, global Pose *pose) {
  const point direction = point_at(drive->direction);
  const wide center =
      wide_add(wide_make(point_at(pose->center), point_at(pose->center_low)),
               wide_multiply(wide_make(direction, (point)(0)),
                             wide_make((point)(drive->travel), (point)(drive->travel_low))));
  vstore3(center.high, 0, pose->center);
  vstore3(center.low, 0, pose->center_low);
  vstore3(point_at(pose->velocity) + direction * drive->speed, 0, pose->velocity);
}

#endif
