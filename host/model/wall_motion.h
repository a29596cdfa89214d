// Where a wall is at any time of a stage.
#ifndef KD_MODEL_WALL_MOTION_H
#define KD_MODEL_WALL_MOTION_H

#include "scene/walls.h"

typedef struct {
  const kd_wall *wall;
  const kd_wall_spec *spec;
  kd_period period;
  kd_placement start; // at the start of the stage
  double start_time;
  bool moves;
  double drive_travel, drive_speed; // under a force, in this stage; the back end keeps them up
  double set_temperature;           // given by a program while it runs; NAN for the case's
} kd_wall_motion;

static inline bool kd_is_driven(const kd_wall_motion *motion) {
  return motion->moves && KD_GIVEN(motion->spec->motion.force);
}

vec kd_turning_axis(const kd_wall_motion *motion);
// In rad/s, whichever way it turns.
double kd_turning_speed(const kd_wall_motion *motion, double time);

kd_placement kd_placement_at(const kd_wall_motion *motion, double time);
// What the case holds the wall at over time. For a shell that is its thermostat's set point.
static inline kd_curve kd_held_curve(const kd_wall_spec *wall) {
  return KD_GIVEN(wall->shell) ? wall->shell.thermostat : wall->temperature;
}
// The same at one time, or what a program has set. 0 for a wall that has none.
double kd_wall_temperature(const kd_wall_motion *motion, double time);

// The velocities are those of `lag` seconds earlier, as the particles' are.
Pose kd_pose_at(const kd_wall_motion *motion, double time, double lag);

// Bounds on how fast the frame's origin moves, and on how fast the wall turns in a way that
// changes where its surface is. A drum that turns about its own axis has neither.
double kd_fastest_travel(const kd_wall_motion *motion);
double kd_fastest_sweep(const kd_wall_motion *motion);

// A bound on the speed of the surface within `reach` of the frame's origin.
double kd_fastest_surface(const kd_wall_motion *motion, double reach);

#endif
