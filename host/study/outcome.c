// Reads the figures and curves of a point from its results.
#include "study/outcome.h"

#include "base/text.h"
#include "results/series.h"

#include <string.h>

const kd_study_variable kd_study_figures[KD_FIGURES] = {
    {"finished", "1", "1 if the point ran to its end", KD_PURE},
    {"time_constant", "s", "fitted heating time constant", KD_TIME},
    {"heat_transfer_coefficient", "W m-2 K-1", "mean from the drum to the bed", KD_HEAT_TRANSFER},
    {"final_temperature", "K", "mean temperature at the end", KD_TEMPERATURE},
    {"final_temperature_std", "K", "standard deviation of temperature at the end", KD_PURE},
    {"final_mixing_index", "1", "mixing index at the end", KD_PURE},
    {"dynamic_angle_of_repose", "degree", "mean over the later half of the last stage", KD_ANGLE},
    {"drive_power", "W", "mean over the later half of the last stage", KD_POWER},
    {"final_moisture", "1", "mean moisture at the end", KD_PURE},
    {"final_conversion", "1", "mean conversion at the end", KD_PURE}};
const kd_study_variable kd_study_curves[KD_CURVES] = {
    {"time", "s", .about = "simulated time"},
    {"heating_time", "s", .about = "time for which heat has flowed, times the speedup"},
    {"mean_temperature", "K", .about = "mean temperature"},
    {"temperature_std", "K", .about = "standard deviation of temperature"}};

static bool read_point(const kd_point *point, const char *folder, kd_series *series,
                       json_t **summary) {
  char path[KD_PATH_SIZE];
  kd_path_join(path, folder, point->folder);
  *summary = kd_json_load(path, "summary.json");
  return kd_series_read(series, path, &(kd_error){0}) == KD_OK &&
         json_is_true(json_object_get(*summary, "finished")) &&
         strcmp(series->provenance.case_text, point->case_text) == 0;
}

bool kd_point_finished(const kd_point *point, const char *folder) {
  kd_series series;
  json_t *summary;
  const bool finished = read_point(point, folder, &series, &summary);
  kd_arena_release(&series.arena);
  json_decref(summary);
  return finished;
}

static void take_series(const kd_series *series, kd_outcome_of_point *out) {
  const size_t last = series->rows - 1;
  const kd_heating heating = kd_series_heating(series);
  const double values[KD_FIGURES] = {1,
                                     heating.time_constant,
                                     heating.coefficient,
                                     series->mean_temperature[last],
                                     series->temperature_std[last],
                                     series->mixing_index[last],
                                     kd_series_settled(series, series->dynamic_angle_of_repose),
                                     kd_series_settled(series, series->drive_power),
                                     series->mean_moisture[last],
                                     series->mean_conversion[last]};
  const double *const columns[KD_CURVES] = {series->time, series->heating_time,
                                            series->mean_temperature, series->temperature_std};
  memcpy(out->figures, values, sizeof values);
  for (size_t k = 0, row = 0; k < KD_CURVE_SAMPLES; k++) {
    const double time = series->time[last] * (double)k / (KD_CURVE_SAMPLES - 1);
    while (row + 1 < last && series->time[row + 1] < time) {
      row++;
    }
    const size_t next = row + (row < last);
    const double share =
        fmax((time - series->time[row]) / (series->time[next] - series->time[row]), 0);
    for (size_t c = 0; c < KD_CURVES; c++) {
      out->curves[c][k] = columns[c][row] + share * (columns[c][next] - columns[c][row]);
    }
  }
}

// A point that failed before it could write a summary has left its reason in error.txt.
void kd_read_outcome(const kd_point *point, const char *folder, kd_outcome_of_point *out) {
  kd_series series;
  json_t *summary;
  char path[KD_PATH_SIZE];
  kd_bytes reason = {0};
  const bool finished = read_point(point, folder, &series, &summary);
  kd_format(path, sizeof path, "%s/%s/error.txt", folder, point->folder);
  const bool failed = !finished && kd_file_read(&series.arena, path, sizeof out->error, &reason,
                                                &(kd_error){0}) == KD_OK;
  kd_format(out->error, sizeof out->error, "%s", failed ? reason.bytes : "");
  out->status = finished ? "finished" : failed ? "failed" : "unfinished";
  for (size_t k = 1; k < KD_FIGURES; k++) {
    out->figures[k] = NAN;
  }
  for (size_t k = 0; k < (size_t)KD_CURVES * KD_CURVE_SAMPLES; k++) {
    out->curves[k / KD_CURVE_SAMPLES][k % KD_CURVE_SAMPLES] = NAN;
  }
  if (finished) {
    take_series(&series, out);
  }
  kd_arena_release(&series.arena);
  json_decref(summary);
}
