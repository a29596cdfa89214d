// Turns what a back end measures into a row of the series, and warns of what it shows.
#include "laws/tables.h"
#include "run/run.h"

#include <string.h>

// Of kd_progress.last_row.
enum { LAST_TIME, LAST_DRUM_HEAT, LAST_TEMPERATURE, LAST_OUTLET, LAST_RESIDENCE };

static double ratio(double a, double b) {
  return b > 0 ? a / b : 0;
}

static void add_group(kd_run *run, size_t g, double *total) {
  const double *stats = run->stats[g];
  kd_row *row = &run->row;
  for (int k = 0; k < STATS; k++) {
    total[k] = k < STAT_SUMS ? total[k] + stats[k] : fmax(total[k], stats[k]);
  }
  row->group_count[g] = stats[STAT_COUNT];
  row->group_temperature[g] = ratio(stats[STAT_WARMTH], stats[STAT_CAPACITY]);
  vec_store(vec_scale(point_at(stats + STAT_MOMENT_X), ratio(1, stats[STAT_MASS])),
            row->group_center_of_mass[g]);
  const kd_material *material = run->model.materials[(size_t)run->model.groups[g].material];
  row->biot_number = fmax(row->biot_number,
                          ratio(stats[STAT_BIOT], KD_PI * kd_curve_at(material->conductivity,
                                                                      row->group_temperature[g])));
}

static void fill_bed(kd_run *run, double *total) {
  kd_row *row = &run->row;
  double like = 0;
  for (size_t g = 0; g < run->model.spec->group_count; g++) {
    add_group(run, g, total);
    like += run->stats[g][STAT_CONTACTS] * run->stats[g][STAT_CONTACTS];
  }
  row->particle_count = total[STAT_COUNT];
  row->mass = total[STAT_MASS];
  row->kinetic_energy = total[STAT_KINETIC];
  row->rotational_energy = total[STAT_ROTATIONAL];
  vec_store(vec_scale(point_at(total + STAT_MOMENT_X), ratio(1, row->mass)), row->center_of_mass);
  row->coordination_number = ratio(total[STAT_CONTACTS], row->particle_count);
  row->max_overlap = total[STAT_OVERLAP];
  row->mixing_index =
      ratio(total[STAT_UNLIKE_CONTACTS], total[STAT_CONTACTS] - ratio(like, total[STAT_CONTACTS]));
  row->thermal_energy = total[STAT_ENTHALPY];
  row->solver_residual = total[STAT_RESIDUAL];
  if (row->particle_count > 0) {
    const double mean = total[STAT_WARMTH] / total[STAT_CAPACITY];
    const double spread =
        sqrt(fmax(total[STAT_WARMTH_SQUARED] / total[STAT_CAPACITY] - mean * mean, 0));
    const bool even = total[STAT_HOTTEST] == -total[STAT_MINUS_COLDEST] &&
                      fabs(mean - total[STAT_HOTTEST]) < 1e-12 * mean;
    row->mean_temperature = even ? total[STAT_HOTTEST] : mean;
    // The extremes are rounded to the device's reals, and the mean is not.
    row->min_temperature = fmin(-total[STAT_MINUS_COLDEST], row->mean_temperature);
    row->max_temperature = fmax(total[STAT_HOTTEST], row->mean_temperature);
    row->temperature_std = fmin(spread, even ? 0 : row->max_temperature - row->min_temperature);
  }
}

static void fill_balances(kd_run *run) {
  const kd_progress *at = &run->at;
  const kd_model *model = &run->model;
  kd_row *row = &run->row;
  double *mechanisms[MECHANISMS] = {&row->gas_gap_heat,    &row->wall_radiation_heat,
                                    &row->convection_heat, &row->radiation_heat,
                                    &row->source_heat,     &row->dissipation_heat};
  double gained = at->inflow[1] - at->outflow[1];
  for (size_t w = 0; w < model->wall_count; w++) {
    const Pose pose = kd_pose_at(&model->walls[w], row->time, 0);
    row->wall_heat[w] = at->booked[w] + at->accounts[w];
    row->wall_temperature[w] = model->on.heat ? pose.temperature : 0;
    memcpy(row->wall_position[w], pose.center, sizeof pose.center);
    memcpy(row->wall_force[w], run->loads[w] + LOAD_FORCE, sizeof row->wall_force[w]);
    memcpy(row->wall_torque[w], run->loads[w] + LOAD_TORQUE, sizeof row->wall_torque[w]);
    row->conduction_heat += row->wall_heat[w];
    gained += row->wall_heat[w];
  }
  for (size_t k = 0; k < MECHANISMS; k++) {
    *mechanisms[k] = at->booked[model->wall_count + k] + at->accounts[model->wall_count + k];
    gained += k > ACCOUNT_WALL_RADIATION ? *mechanisms[k] : 0;
  }
  row->conduction_heat -= row->gas_gap_heat + row->wall_radiation_heat;
  row->heat_balance_error = row->thermal_energy - at->start_energy - gained;
  row->beam_energy = at->beam_energy + kd_beam_energy(model, model->start_time, row->time);
  row->inflow_mass = at->inflow[0];
  row->inflow_heat = at->inflow[1];
  row->outflow_mass = at->outflow[0];
  row->outflow_heat = 0 - at->outflow[1];
  row->mass_balance_error = row->mass - at->start_mass - at->inflow[0] + at->outflow[0];
  row->outlet_temperature =
      at->leavers[0] > 0 ? at->leavers[1] / at->leavers[0] : at->last_row[LAST_OUTLET];
  row->residence_time =
      at->leavers[0] > 0 ? at->leavers[2] / at->leavers[0] : at->last_row[LAST_RESIDENCE];
}

// The first heated wall that is a cylinder or that turns, or -1.
static int find_drum(const kd_run *run) {
  for (size_t w = 0; w < run->scene.wall_count; w++) {
    const kd_wall_spec *wall = &run->the_case.by_stage[run->the_case.stage_count - 1].walls[w];
    if (wall->temperature.count && (KD_GIVEN(wall->cylinder) || KD_GIVEN(wall->motion.rotate)) &&
        !KD_GIVEN(wall->plane)) {
      return (int)w;
    }
  }
  return -1;
}

// The bed is taken for the segment of a circle that has the same centre of mass. Gives the angle
// of wall that it covers, and returns that wall's area.
static double covered_area(const kd_run *run, size_t w, double *angle) {
  const kd_wall *wall = &run->scene.walls[w];
  const kd_cylinder_spec *cylinder = &run->model.spec->walls[w].cylinder;
  const vec given = run->model.spec->walls[w].motion.rotate.axis;
  const vec axis = isnan(given.x) ? wall->axis : given;
  const vec size = kd_bounds_size(kd_bounds_meet(wall->bounds, run->scene.bounds));
  const double radius =
      KD_GIVEN(*cylinder) ? cylinder->radius : (fabs(axis.y) > 0.9 ? size.x : size.y) / 2;
  const double extent = cylinder->length > 0 ? cylinder->length : fabs(vec_dot(axis, size));
  const double period = fabs(vec_dot(axis, run->scene.period.length));
  const double length = run->scene.dimensions == 2
                            ? 2 * run->scene.radius_samples[KD_SIZE_SAMPLES / 2]
                        : period > 0 ? period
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
  const kd_wall_motion *drum = &run->model.walls[w];
  const double speedup = run->model.speedup;
  const double turning =
      drum->moves ? fabs(kd_curve_at(drum->spec->motion.rotate.speed, row->time)) : 0;
  const double diameter = 2 * run->scene.radius_samples[KD_SIZE_SAMPLES / 2];
  const double layer = fmin(area / (diameter * diameter) / row->particle_count, 1);
  const double rate =
      log1p(row->wall_heat[w] / (capacity * (row->wall_temperature[w] - row->mean_temperature))) /
      row->heating_time;
  const double change = ratio(rate * speedup * angle, layer * turning);
  if (speedup > 1 && change > 0.1 && (row->time - run->model.start_time) * turning > angle / 2) {
    kd_warn(&run->warnings,
            "speedup is too high: a particle on the wall goes about %.0f %% of the way to the "
            "wall's temperature in one pass, "
            "and the heating curve holds to 5 %% only up to 10 %%; try a speedup of %.2g",
            100 * fmin(change, 1), fmax(speedup * 0.07 / change, 1));
  }
}

static void fill_drum(kd_run *run, const double *total) {
  const int w = find_drum(run);
  kd_row *row = &run->row;
  const double *last = run->at.last_row;
  const double duration = row->heating_time - last[LAST_TIME];
  if (w < 0 || duration <= 0 || row->particle_count == 0 || last[LAST_TEMPERATURE] == 0) {
    return;
  }
  double angle;
  const double area = covered_area(run, (size_t)w, &angle);
  const double difference =
      row->wall_temperature[w] - (row->mean_temperature + last[LAST_TEMPERATURE]) / 2;
  const double conductance =
      fabs(difference) > 1e-3 ? (row->wall_heat[w] - last[LAST_DRUM_HEAT]) / (duration * difference)
                              : 0;
  row->heat_transfer_coefficient = ratio(conductance, area);

  check_speedup(run, (size_t)w, area, angle, total[STAT_CAPACITY]);
}

static void look_over(kd_run *run, const double *total) {
  const kd_row *row = &run->row;
  if (total[STAT_OVERLAP_RATIO] > 0.3) {
    kd_warn(&run->warnings,
            "contacts are very soft: an overlap of %.0f %% of the radius at t = %.4g s; raise the "
            "stiffness",
            100 * total[STAT_OVERLAP_RATIO], row->time);
  }
  if (row->biot_number > 0.5) {
    kd_warn(&run->warnings,
            "the Biot number is not small: it is %.2g at t = %.4g s, so a particle's temperature "
            "is not uniform and heat flows too "
            "easily; if the modulus is lowered for speed, give real_youngs_modulus",
            row->biot_number, row->time);
  }
  if (row->source_heat > 1.001 * row->beam_energy && row->beam_energy > 0) {
    kd_warn(&run->warnings,
            "the bed absorbs more than the beams send out: %.4g J of %.4g J by t = %.4g s, since "
            "the law lets no particle shade "
            "another; raise the attenuation, or lower the reach or the absorptance",
            row->source_heat, row->beam_energy, row->time);
  }
  if (row->unconverged_steps > 0) {
    kd_warn(&run->warnings,
            "contact dynamics did not converge: %.0f steps up to t = %.4g s reached "
            "solver.max_iterations; "
            "see unconverged_steps in series.nc, and raise the limit or lower the time step",
            row->unconverged_steps, row->time);
  }
}

static kd_status check_finite(const kd_run *run, kd_error *error) {
  for (size_t k = 0; k < sizeof run->row / sizeof(double); k++) {
    if (!isfinite(((const double *)&run->row)[k])) {
      return KD_FAIL(error, KD_FAILED,
                     "step %.0f, t = %.6g s: a force, temperature or energy has left the range of "
                     "the numbers. Check the units of the "
                     "materials and sizes, lower the time step, or try --precision double",
                     run->row.step, run->row.time);
    }
  }
  return KD_OK;
}

kd_status kd_run_measure(kd_run *run, kd_error *error) {
  const kd_model *model = &run->model;
  const kd_counters *counters = &run->backend->counters;
  kd_measures measures = {run->stats, run->loads, run->at.accounts};
  KD_TRY(run->backend->calls->measure(run->backend, &measures, error));
  run->row = (kd_row){
      .time = kd_time(run),
      .step = kd_run_steps(run),
      .stage = run->at.stage,
      .solver_iterations = (double)counters->iterations,
      .heating_time = run->at.heating_time +
                      (model->on.heat ? (kd_time(run) - model->start_time) * model->speedup : 0),
      .unconverged_steps =
          run->at.earlier_counts[KD_COUNT(run->at.counts) - 1] + (double)counters->unconverged};
  double total[STATS] = {[STAT_MINUS_COLDEST] = -INFINITY};
  fill_bed(run, total);
  fill_balances(run);
  fill_drum(run, total);
  KD_TRY(check_finite(run, error));
  look_over(run, total);
  return KD_OK;
}

void kd_close_row(kd_run *run) {
  const kd_row *row = &run->row;
  const int drum = find_drum(run);
  const double last[] = {row->heating_time, drum < 0 ? 0 : row->wall_heat[drum],
                         row->mean_temperature, row->outlet_temperature, row->residence_time};
  memcpy(run->at.last_row, last, sizeof last);
  memset(run->at.leavers, 0, sizeof run->at.leavers);
}
