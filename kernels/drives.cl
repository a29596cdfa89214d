// Moves the walls that a force drives, by writing their travel into the next step's pose.
#include "chosen.h"
#include "space.h"

#include "laws/drive.h"

// `pushes` holds the force of the particles on each wall. A sweep only tries the velocity out.
kernel void drive_walls(global const Wall *restrict walls, global Drive *restrict drives, global Pose *restrict poses,
    global const real2 *restrict pushes, global uint *restrict signals, uint tick, uint sweep, uint pass, real kick, real drift) {
  const uint w = get_global_id(0);
  const bool sweeping = pass != PASS_STEP;
  if (w >= WALLS || drives[w].inverse_mass == 0 || signals[SIGNAL_HALT + tick] || (sweeping && sweep > 0 && !signals[SIGNAL_UNSETTLED + sweep])) {
    return;
  }
  global Drive *drive = drives + w;
  const point direction = point_at(drive->direction);
  const real speed = driven_speed(drive, pushes[w].x, kick);
  if (sweeping) {
    vstore3(direction * (speed - drive->speed), 0, poses[tick * WALLS + w].gain);
    return;
  }
  const real2 travel = total_add_product((real2)(drive->travel, drive->travel_low), drift, speed, 0);
  drive->speed = speed;
  drive->travel = travel.x;
  drive->travel_low = travel.y;
  global Pose *next = poses + (tick + 1) * WALLS + w;
  const wide center = wide_add(wide_make(point_at(next->center), point_at(next->center_low)),
      wide_multiply(wide_make(direction, (point)(0)), wide_make((point)(travel.x), (point)(travel.y))));
  vstore3(center.high, 0, next->center);
  vstore3(center.low, 0, next->center_low);
  vstore3(point_at(next->velocity) + direction * speed, 0, next->velocity);
  if (fabs(travel.x) > walls[w].slack_distance) {
    signals[SIGNAL_HALT + tick + 1] = 1;
  }
}
