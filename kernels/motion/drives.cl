// Moves the walls that a force drives, by adding their travel to the host's pose.
#include "laws/chosen.h"
#include "particles/space.h"

#include "laws/drive.h"

// `pushes` holds the force of the particles on each wall. A step moves the wall into the next
// tick's pose, a sweep only tries the velocity out, and an observing pass poses this tick.
kernel void drive_walls(global Drive *restrict drives, global Pose *restrict poses,
                        global const real2 *restrict pushes, global const uint *restrict signals,
                        uint tick, uint sweep, uint pass, real kick, real drift) {
  const uint w = get_global_id(0);
  const bool halted = pass == PASS_STEP
                          ? signals[SIGNAL_HALT + tick]
                          : pass != PASS_OBSERVE && sweep > 0 && !signals[SIGNAL_UNSETTLED + sweep];
  if (w >= WALLS || halted || drives[w].inverse_mass == 0) {
    return;
  }
  global Drive *drive = drives + w;
  global Pose *pose = poses + (tick + (pass == PASS_STEP)) * WALLS + w;
  const point direction = point_at(drive->direction);
  if (pass >= PASS_SWEEP) {
    vstore3(direction * (driven_speed(drive, pushes[w].x, kick) - drive->speed), 0, pose->gain);
    return;
  }
  if (pass == PASS_STEP) {
    drive->speed = driven_speed(drive, pushes[w].x, kick);
    const real2 travel =
        total_add_product((real2)(drive->travel, drive->travel_low), drift, drive->speed, 0);
    drive->travel = travel.x;
    drive->travel_low = travel.y;
  }
  const wide center =
      wide_add(wide_make(point_at(pose->center), point_at(pose->center_low)),
               wide_multiply(wide_make(direction, (point)(0)),
                             wide_make((point)(drive->travel), (point)(drive->travel_low))));
  vstore3(center.high, 0, pose->center);
  vstore3(center.low, 0, pose->center_low);
  vstore3(point_at(pose->velocity) + direction * drive->speed, 0, pose->velocity);
}
