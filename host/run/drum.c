// The figures of a drum: the angle of its bed, its drive power, and the heat transfer coefficient
// of the wall that the bed covers.
#include "run/measure.h"

// The first wall that is a cylinder or that turns in the end, or -1.
static int first_drum(const kd_run *run, bool heated) {
  for (size_t w = 0; w < run->scene.wall_count; w++) {
    const kd_wall_spec *wall = &run->the_case.by_stage[run->the_case.stage_count - 1].walls[w];
    if ((!heated || kd_wall_takes_heat(wall)) &&
        (KD_GIVEN(wall->cylinder) || KD_GIVEN(wall->motion.rotate)) && !KD_GIVEN(wall->plane)) {
      return (int)w;
    }
  }
  return -1;
}

int kd_find_drum(const kd_run *run) {
  return first_drum(run, true);
}

// A bed with a flat surface has its centre of mass on that surface's normal through the axis.
static double angle_of_bed(const kd_run *run, size_t w) {
  const vec axis = kd_turning_axis(&run->model.walls[w]);
  const vec down = vec_cross(axis, run->model.gravity);
  const vec bed = vec_cross(
      axis, vec_sub(point_at(run->row.center_of_mass), point_at(run->row.wall_position[w])));
  const bool lies = vec_length(down) > 0.1 * vec_length(run->model.gravity);
  return lies && run->row.particle_count > 0
             ? atan2(vec_length(vec_cross(down, bed)), vec_dot(down, bed)) * 180 / KD_PI
             : 0;
}

static double drive_power(const kd_run *run) {
  const kd_model *model = &run->model;
  double power = 0;
  for (size_t w = 0; w < model->wall_count; w++) {
    const Pose pose = kd_pose_at(kd_true_motion(model, w), run->row.time, 0);
    const vec velocity = vec_add(point_at(pose.velocity), point_at(pose.belt));
    power -= vec_dot(point_at(run->row.wall_torque[w]), point_at(pose.spin)) +
             vec_dot(point_at(run->row.wall_force[w]), velocity);
  }
  return power;
}

// The bed is taken for the segment of a circle that has the same centre of mass. Gives the angle
// of wall that it covers, and returns that wall's area.
static double covered_area(const kd_run *run, size_t w, double *angle) {
  const kd_wall *wall = &run->scene.walls[w];
  const kd_cylinder_spec *cylinder = &run->model.spec->walls[w].cylinder;
  const vec axis = kd_turning_axis(&run->model.walls[w]);
  const vec size = kd_bounds_size(kd_bounds_meet(wall->bounds, run->scene.bounds));
  const double radius =
      KD_GIVEN(*cylinder) ? cylinder->radius : (fabs(axis.y) > 0.9 ? size.x : size.y) / 2;
  const double extent = cylinder->length > 0 ? cylinder->length : fabs(vec_dot(axis, size));
  const double period = fabs(vec_dot(axis, run->scene.period.length));
  const double length = run->scene.dimensions == 2 ? 2 * kd_median_radius(&run->scene)
                        : period > 0               ? period
                                                   : extent;
  const double offset = vec_length(vec_cross(
      axis, vec_sub(point_at(run->row.center_of_mass), point_at(run->row.wall_position[w]))));
  double half[2] = {1e-3, KD_PI};
  while (half[1] - half[0] > 1e-9) {
    const double middle = (half[0] + half[1]) / 2;
    half[4 * radius * pow(sin(middle), 3) / (3 * (2 * middle - sin(2 * middle))) < offset] = middle;
  }
  *angle = 2 * half[0];
  return *angle * radius * length;
}

// The heat from the wall is too low by about half the share of the way to the wall's temperature
// that the layer on it goes in one pass. The rate is that of the whole run so far, which is smooth.
static void check_speedup(kd_run *run, size_t w, double area, double angle, double capacity) {
  const kd_row *row = &run->row;
  const double speedup = run->model.speedup;
  const double turning = kd_turning_speed(&run->model.walls[w], row->time);
  const double diameter = 2 * kd_median_radius(&run->scene);
  const double layer = fmin(area / (diameter * diameter) / row->particle_count, 1);
  const double rate =
      log1p(row->wall_heat[w] / (capacity * (row->wall_temperature[w] - row->mean_temperature))) /
      row->heating_time;
  const double change = kd_ratio(rate * speedup * angle, layer * turning);
  if (speedup > 1 && change > 0.1 && (row->time - run->model.start_time) * turning > angle / 2) {
    kd_warn(&run->warnings,
            "speedup is too high: a particle on the wall goes about %.0f %% of the way to the "
            "wall's temperature in one pass, and the heating curve holds to 5 %% only up to 10 %%; "
            "try a speedup of %.2g",
            100 * fmin(change, 1), fmax(speedup * 0.07 / change, 1));
  }
}

void kd_fill_drum(kd_run *run, const double *total) {
  const int w = kd_find_drum(run);
  kd_row *row = &run->row;
  const double *last = run->at.last_row;
  const double duration = row->heating_time - last[KD_LAST_TIME];
  const int turning = first_drum(run, false);
  row->dynamic_angle_of_repose = turning < 0 ? 0 : angle_of_bed(run, (size_t)turning);
  row->drive_power = drive_power(run);
  if (w < 0 || duration <= 0 || row->particle_count == 0 || last[KD_LAST_TEMPERATURE] == 0) {
    return;
  }
  double angle;
  const double area = covered_area(run, (size_t)w, &angle);
  const double difference =
      row->wall_temperature[w] - (row->mean_temperature + last[KD_LAST_TEMPERATURE]) / 2;
  const double conductance =
      fabs(difference) > 1e-3
          ? (row->wall_heat[w] - last[KD_LAST_DRUM_HEAT]) / (duration * difference)
          : 0;
  row->heat_transfer_coefficient = kd_ratio(conductance, area);

  check_speedup(run, (size_t)w, area, angle, total[STAT_CAPACITY]);
}
