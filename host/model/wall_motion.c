// Wall motion in closed form, from the time since the stage began, so that no error builds up.
#include "model/wall_motion.h"

vec kd_turning_axis(const kd_wall_motion *motion) {
  const vec axis = motion->spec->motion.rotate.axis;
  return isnan(axis.x) ? motion->wall->axis : axis;
}

double kd_turning_speed(const kd_wall_motion *motion, double time) {
  return motion->moves ? fabs(kd_curve_at(motion->spec->motion.rotate.speed, time)) : 0;
}

static vec pivot_of(const kd_wall_motion *m) {
  const vec center = m->spec->motion.rotate.center;
  return vec_add(isnan(center.x) ? m->wall->center : center, m->start.shift);
}

static vec velocity_of(const struct kd_travel *travel, double time) {
  return isnan(travel->velocity.x) ? vec_scale(travel->direction, kd_curve_at(travel->speed, time))
                                   : travel->velocity;
}

static double top_speed_of(const struct kd_travel *travel) {
  return isnan(travel->velocity.x) ? kd_curve_largest_magnitude(travel->speed)
                                   : vec_length(travel->velocity);
}

static double phase_at(const kd_wall_motion *m, double time) {
  const struct kd_oscillation *oscillate = &m->spec->motion.oscillate;
  return oscillate->phase +
         2 * KD_PI * oscillate->frequency * (m->start.oscillation_time + (time - m->start_time));
}

static vec travel_at(const kd_wall_motion *m, double time) {
  const struct kd_travel *translate = &m->spec->motion.translate;
  const struct kd_oscillation *oscillate = &m->spec->motion.oscillate;
  vec travel = isnan(translate->velocity.x)
                   ? vec_scale(translate->direction,
                               kd_curve_integral(translate->speed, m->start_time, time))
                   : vec_scale(translate->velocity, time - m->start_time);
  if (KD_GIVEN(*oscillate)) {
    travel =
        vec_madd(travel, oscillate->direction,
                 oscillate->amplitude * (sin(phase_at(m, time)) - sin(phase_at(m, m->start_time))));
  }
  travel = vec_madd(travel, m->spec->motion.force.direction, m->drive_travel);
  // A wall that leaves through a periodic face comes back through the other, if it has copies.
  if (m->wall->shape.facet_count > m->wall->own_facets) {
    travel = vec_sub(kd_separation(&m->period, vec_add(m->start.shift, travel), vec_zero()),
                     m->start.shift);
  }
  return travel;
}

static double angle_turned(const kd_wall_motion *motion, double from, double to) {
  return motion->moves ? kd_curve_integral(motion->spec->motion.rotate.speed, from, to) : 0;
}

kd_placement kd_placement_at(const kd_wall_motion *motion, double time) {
  kd_placement at = motion->start;
  if (!motion->moves) {
    return at;
  }
  if (KD_GIVEN(motion->spec->motion.rotate)) {
    const double angle = angle_turned(motion, motion->start_time, time);
    for (int row = 0; row < 3; row++) {
      at.axes.row[row] = kd_turn(at.axes.row[row], kd_turning_axis(motion), angle);
    }
    at.origin = vec_add(pivot_of(motion), kd_turn(vec_sub(at.origin, pivot_of(motion)),
                                                  kd_turning_axis(motion), angle));
  }
  const vec travel = travel_at(motion, time);
  at.origin = vec_add(at.origin, travel);
  at.shift = vec_add(at.shift, travel);
  at.oscillation_time += KD_GIVEN(motion->spec->motion.oscillate) ? time - motion->start_time : 0;
  return at;
}

double kd_wall_temperature(const kd_wall_motion *motion, double time) {
  return isnan(motion->set_temperature) ? kd_curve_at(kd_held_curve(motion->spec), time)
                                        : motion->set_temperature;
}

Pose kd_pose_at(const kd_wall_motion *motion, double time, double lag) {
  const kd_motion_spec *spec = &motion->spec->motion;
  const kd_placement at = kd_placement_at(motion, time);
  Pose pose = {.temperature = kd_wall_temperature(motion, time)};
  for (int k = 0; k < 9; k++) {
    pose.axes[k] = vec_get(at.axes.row[k % 3], k / 3);
  }
  vec_store(at.origin, pose.center);
  if (motion->moves) {
    const double then = time - lag;
    const vec spin = vec_scale(kd_turning_axis(motion), kd_curve_at(spec->rotate.speed, then));
    const vec pivot = vec_add(pivot_of(motion), vec_sub(at.shift, motion->start.shift));
    vec velocity =
        vec_add(velocity_of(&spec->translate, then), vec_cross(spin, vec_sub(at.origin, pivot)));
    if (KD_GIVEN(spec->oscillate)) {
      const double peak = 2 * KD_PI * spec->oscillate.frequency * spec->oscillate.amplitude;
      velocity = vec_madd(velocity, spec->oscillate.direction, peak * cos(phase_at(motion, then)));
    }
    vec_store(vec_madd(velocity, spec->force.direction, motion->drive_speed), pose.velocity);
    vec_store(spin, pose.spin);
    vec_store(velocity_of(&spec->conveyor, then), pose.belt);
  }
  return pose;
}

static double fastest_turn(const kd_wall_motion *m) {
  return m->moves ? kd_curve_largest_magnitude(m->spec->motion.rotate.speed) : 0;
}

double kd_fastest_travel(const kd_wall_motion *motion) {
  const kd_motion_spec *spec = &motion->spec->motion;
  if (!motion->moves) {
    return 0;
  }
  const double orbit = vec_length(
      vec_cross(kd_turning_axis(motion), vec_sub(motion->start.origin, pivot_of(motion))));
  const double shaking = KD_GIVEN(spec->oscillate) ? 2 * KD_PI * spec->oscillate.frequency *
                                                         fabs(spec->oscillate.amplitude)
                                                   : 0;
  return top_speed_of(&spec->translate) + shaking + orbit * fastest_turn(motion);
}

static bool is_along(vec v, vec axis) {
  return vec_length(vec_cross(v, axis)) <= 1e-12 * (vec_length(v) + 1e-3);
}

double kd_fastest_sweep(const kd_wall_motion *motion) {
  const vec axis = kd_apply(motion->start.axes, kd_turning_axis(motion));
  const kd_shape *shape = &motion->wall->shape;
  for (size_t i = 0; i < shape->facet_count; i++) {
    const Facet *facet = &shape->facets[i];
    const bool centred = is_along(point_at(facet->origin), axis);
    const bool symmetric = facet->kind == FACET_PLANE      ? is_along(point_at(facet->normal), axis)
                           : facet->kind == FACET_CYLINDER ? centred && is_along(vec_axis(2), axis)
                                                           : centred && facet->kind == FACET_SPHERE;
    if (!symmetric) {
      return fastest_turn(motion);
    }
  }
  return 0;
}

double kd_fastest_surface(const kd_wall_motion *motion, double reach) {
  const double belt = motion->moves ? top_speed_of(&motion->spec->motion.conveyor) : 0;
  return kd_fastest_travel(motion) + fastest_turn(motion) * reach + belt;
}
