// Turns what a back end measures into a row of the series.
#include "run/measure.h"

#include <string.h>

static void add_group(kd_run *run, size_t g, double *total) {
  const double *stats = run->stats[g];
  kd_row *row = &run->row;
  kd_join_statistics(total, stats);
  row->group_count[g] = stats[STAT_COUNT];
  row->group_temperature[g] = kd_ratio(stats[STAT_WARMTH], stats[STAT_CAPACITY]);
  vec_store(vec_scale(point_at(stats + STAT_MOMENT_X), kd_ratio(1, stats[STAT_MASS])),
            row->group_center_of_mass[g]);
  const kd_material *material = run->model.materials[(size_t)run->model.groups[g].material];
  row->biot_number =
      fmax(row->biot_number,
           kd_ratio(stats[STAT_BIOT],
                    KD_PI * kd_curve_at(material->conductivity, row->group_temperature[g])));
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
  vec_store(vec_scale(point_at(total + STAT_MOMENT_X), kd_ratio(1, row->mass)),
            row->center_of_mass);
  row->coordination_number = kd_ratio(total[STAT_CONTACTS], row->particle_count);
  row->max_overlap = total[STAT_OVERLAP];
  row->mixing_index = kd_ratio(total[STAT_UNLIKE_CONTACTS],
                               total[STAT_CONTACTS] - kd_ratio(like, total[STAT_CONTACTS]));
  row->thermal_energy = total[STAT_ENTHALPY];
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

kd_status kd_run_measure(kd_run *run, kd_error *error) {
  const kd_model *model = &run->model;
  const kd_counters *counters = &run->backend->counters;
  kd_measures measures = {run->stats, run->loads, run->at.accounts};
  memset(run->at.accounts, 0, sizeof run->at.accounts);
  KD_TRY(run->backend->calls->measure(run->backend, &measures, error));
  kd_heat_clock_add_accounts(&run->backend->heat_clock, counters->step, run->at.accounts);
  KD_TRY(kd_measure_enclosure(run, error));
  run->row = (kd_row){
      .time = kd_time(run),
      .step = kd_run_steps(run),
      .stage = run->at.stage,
      .replayed_time = kd_replayed_time(run),
      .solver_iterations = (double)counters->iterations,
      .solver_residual = counters->residual,
      .heating_time = run->at.heating_time +
                      (model->on.heat ? (kd_time(run) - model->start_time) * model->speedup : 0),
      .unconverged_steps = run->at.earlier_counts[KD_UNCONVERGED] + (double)counters->unconverged};
  double total[STATS] = {[STAT_MINUS_COLDEST] = -INFINITY};
  fill_bed(run, total);
  kd_fill_balances(run);
  kd_fill_drum(run, total);
  KD_TRY(kd_check_finite(run, error));
  if (!model->is_trial) {
    kd_warn_of_limits(run, total);
    kd_warn_of_correlations(run);
  }
  return KD_OK;
}

void kd_close_row(kd_run *run) {
  const kd_row *row = &run->row;
  const int drum = kd_find_drum(run);
  const double last[] = {row->heating_time, drum < 0 ? 0 : row->wall_heat[drum],
                         row->mean_temperature, row->outlet_temperature, row->residence_time};
  memcpy(run->at.last_row, last, sizeof last);
  run->at.last_outlet[KD_OUTLET_MOISTURE] = row->outlet_moisture;
  run->at.last_outlet[KD_OUTLET_CONVERSION] = row->outlet_conversion;
  memset(run->at.leaver_contents, 0, sizeof run->at.leaver_contents);
  memset(run->at.leavers, 0, sizeof run->at.leavers);
}
