// Collects the points of a study into study.nc, study.csv and a report.
#include "base/text.h"
#include "report/report.h"
#include "study/study.h"

#include <string.h>

const char *const kd_study_names[] = {"study.nc",     "study.csv",    "report.html",
                                      "points.slurm", "gather.slurm", NULL};

enum { SAMPLES = 101, FIGURES = 6, CURVES = 4 };

static const char *const figures[FIGURES][3] = {
    {"finished", "1", "1 if the point ran to its end"},
    {"time_constant", "s", "fitted heating time constant"},
    {"heat_transfer_coefficient", "W m-2 K-1", "mean from the drum to the bed"},
    {"final_temperature", "K", "mean temperature at the end"},
    {"final_temperature_std", "K", "standard deviation of temperature at the end"},
    {"final_mixing_index", "1", "mixing index at the end"}};
static const char *const curves[CURVES][3] = {
    {"time", "s", "simulated time"},
    {"heating_time", "s", "time for which heat has flowed, times the speedup"},
    {"mean_temperature", "K", "mean temperature"},
    {"temperature_std", "K", "standard deviation of temperature"}};

// NAN where a point has no value.
typedef struct {
  double figures[FIGURES], curves[CURVES][SAMPLES];
  const char *status;
  char error[1024];
} outcome;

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

static void take_series(const kd_series *series, outcome *out) {
  const size_t last = series->rows - 1;
  const kd_heating heating = kd_series_heating(series);
  const double values[FIGURES] = {1,
                                  heating.time_constant,
                                  heating.coefficient,
                                  series->mean_temperature[last],
                                  series->temperature_std[last],
                                  series->mixing_index[last]};
  const double *const columns[CURVES] = {series->time, series->heating_time,
                                         series->mean_temperature, series->temperature_std};
  memcpy(out->figures, values, sizeof values);
  for (size_t k = 0, row = 0; k < SAMPLES; k++) {
    const double time = series->time[last] * (double)k / (SAMPLES - 1);
    while (row + 1 < last && series->time[row + 1] < time) {
      row++;
    }
    const size_t next = row + (row < last);
    const double share =
        fmax((time - series->time[row]) / (series->time[next] - series->time[row]), 0);
    for (size_t c = 0; c < CURVES; c++) {
      out->curves[c][k] = columns[c][row] + share * (columns[c][next] - columns[c][row]);
    }
  }
}

// A point that failed before it could write a summary has left its reason in error.txt.
static void read_outcome(const kd_point *point, const char *folder, outcome *out) {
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
  for (size_t k = 1; k < FIGURES; k++) {
    out->figures[k] = NAN;
  }
  for (size_t k = 0; k < (size_t)CURVES * SAMPLES; k++) {
    out->curves[k / SAMPLES][k % SAMPLES] = NAN;
  }
  if (finished) {
    take_series(&series, out);
  }
  kd_arena_release(&series.arena);
  json_decref(summary);
}

// The points that give a key's coordinate: one for each value along a grid's axis, or all of a
// list.
typedef struct {
  char name[KD_NAME_SIZE * 2];
  size_t count, stride;
  const char *unit; // NULL if the values are text
  double *values;
} axis;

static kd_status read_axis(const kd_study *study, size_t k, kd_arena *arena, axis *a,
                           kd_error *error) {
  const kd_key *key = kd_key_at(study->keys[k]);
  *a = (axis){.count = study->lengths[k] ? study->lengths[k] : study->point_count, .stride = 1};
  for (size_t later = k + 1; later < study->key_count && study->lengths[k]; later++) {
    a->stride *= study->lengths[later];
  }
  for (size_t i = 0; study->keys[k][i] && i + 1 < sizeof a->name; i++) {
    a->name[i] = (char)(strchr("/ ", study->keys[k][i]) ? '_' : study->keys[k][i]);
  }
  KD_NEW(arena, a->values, a->count, error);
  bool numbers = key && (key->type == KD_KEY_NUMBER || key->type == KD_KEY_INTEGER ||
                         key->type == KD_KEY_CURVE);
  kd_units units = {0};
  for (size_t i = 0; i < a->count && numbers; i++) {
    numbers = kd_quantity_read(&units, study->points[i * a->stride].labels[k], key->quantity,
                               &a->values[i], &(bool){0}, error) == KD_OK;
  }
  kd_units_release(&units);
  a->unit = numbers ? kd_quantity_unit(key->quantity) : NULL;
  return KD_OK;
}

static void define_table(kd_nc *file, const kd_study *study, const axis *axes) {
  const bool grid = study->lengths[0] > 0;
  char dimensions[1024] = "";
  char coordinates[1024] = "";
  kd_nc_text(file, NC_GLOBAL, "Conventions", "CF-1.8");
  kd_nc_dimension(file, "sample", SAMPLES);
  kd_nc_dimension(file, "name_length", KD_NAME_SIZE);
  if (!grid) {
    kd_nc_dimension(file, "point", study->point_count);
  }
  for (const axis *a = axes; a < axes + study->key_count; a++) {
    if (grid) {
      kd_nc_dimension(file, a->name, a->count);
    }
    kd_format(dimensions, sizeof dimensions, "%s%s", grid ? a->name : "point",
              a->unit ? "" : " name_length");
    const int variable = kd_nc_variable(file, a->name, a->unit ? NC_DOUBLE : NC_CHAR, dimensions,
                                        a->unit ? a->unit : "1", study->keys[a - axes]);
    kd_nc_text(file, variable, "_Encoding", a->unit ? NULL : "utf-8");
    kd_append(coordinates, sizeof coordinates, "%s%s", a > axes ? " " : "", a->name);
  }
  for (size_t k = 0; k < FIGURES + CURVES; k++) {
    const char *const *about = k < FIGURES ? figures[k] : curves[k - FIGURES];
    kd_format(dimensions, sizeof dimensions, "%s%s", grid ? coordinates : "point",
              k < FIGURES ? "" : " sample");
    const int variable = kd_nc_variable(file, about[0], NC_DOUBLE, dimensions, about[1], about[2]);
    kd_nc_text(file, variable, "coordinates", grid ? NULL : coordinates);
    KD_NC(file, nc_put_att_double(file->id, variable, "_FillValue", NC_DOUBLE, 1,
                                  &(double){NC_FILL_DOUBLE}));
  }
  kd_nc_end_definitions(file);
}

static kd_status write_table(kd_nc *file, const kd_study *study, const outcome *outcomes,
                             kd_arena *arena, kd_error *error) {
  axis axes[KD_MOST_STUDY_KEYS];
  double *values;
  KD_NEW(arena, values, study->point_count * SAMPLES, error);
  for (size_t k = 0; k < study->key_count; k++) {
    KD_TRY(read_axis(study, k, arena, &axes[k], error));
  }
  define_table(file, study, axes);
  for (size_t k = 0; k < study->key_count; k++) {
    kd_nc_put(file, axes[k].name, SIZE_MAX, 0, axes[k].unit ? axes[k].count : 0, axes[k].values);
    for (size_t i = 0; i < axes[k].count && !axes[k].unit; i++) {
      kd_nc_put_name(file, axes[k].name, i, study->points[i * axes[k].stride].labels[k]);
    }
  }
  for (size_t k = 0; k < FIGURES + CURVES; k++) {
    const size_t width = k < FIGURES ? 1 : SAMPLES;
    for (size_t i = 0; i < study->point_count * width; i++) {
      const double value =
          k < FIGURES ? outcomes[i].figures[k] : outcomes[i / width].curves[k - FIGURES][i % width];
      values[i] = isfinite(value) ? value : NC_FILL_DOUBLE;
    }
    kd_nc_put(file, k < FIGURES ? figures[k][0] : curves[k - FIGURES][0], SIZE_MAX, 0,
              study->lengths[0] ? study->lengths[0] : study->point_count, values);
  }
  return kd_nc_publish(file, error);
}

static kd_status write_csv(const kd_study *study, const outcome *outcomes, const char *folder,
                           kd_error *error) {
  char path[KD_PATH_SIZE];
  kd_draft draft;
  kd_path_join(path, folder, "study.csv");
  KD_TRY(kd_draft_open(&draft, path, error));
  (void)fputs("point,status", draft.stream);
  for (size_t k = 0; k < study->key_count + FIGURES - 1; k++) {
    (void)fputc(',', draft.stream);
    kd_write_csv_text(draft.stream,
                      k < study->key_count ? study->keys[k] : figures[k - study->key_count + 1][0]);
  }
  for (size_t p = 0; p < study->point_count; p++) {
    (void)fprintf(draft.stream, "\n%zu,%s", p, outcomes[p].status);
    for (size_t k = 0; k < study->key_count; k++) {
      (void)fputc(',', draft.stream);
      kd_write_csv_text(draft.stream, study->points[p].labels[k]);
    }
    kd_write_csv_numbers(draft.stream, outcomes[p].figures + 1, FIGURES - 1, 10);
  }
  (void)fputc('\n', draft.stream);
  return kd_draft_close(&draft, KD_OK, error);
}

static json_t *texts(const char *const *items, size_t count) {
  json_t *list = json_array();
  for (size_t i = 0; i < count; i++) {
    json_array_append_new(list, kd_json_text(items[i]));
  }
  return list;
}

static json_t *report_data(const kd_study *study, const outcome *outcomes) {
  json_t *points = json_array();
  for (size_t p = 0; p < study->point_count; p++) {
    json_t *point =
        json_pack("{si ss ss so so}", "index", (int)p, "folder", study->points[p].folder, "status",
                  outcomes[p].status, "error", kd_json_text(outcomes[p].error), "values",
                  texts(study->points[p].labels, study->key_count));
    for (size_t k = 1; k < FIGURES; k++) {
      json_object_set_new(point, figures[k][0], kd_json_number(outcomes[p].figures[k]));
    }
    for (size_t c = 0; c < CURVES; c++) {
      json_object_set_new(point, curves[c][0],
                          kd_thinned_column(outcomes[p].curves[c], SAMPLES, 1, 0,
                                            study->point_count > 1000 ? 21 : SAMPLES));
    }
    json_array_append_new(points, point);
  }
  return json_pack("{so so}", "keys", texts(study->keys, study->key_count), "points", points);
}

kd_status kd_study_gather(const kd_study *study, const char *folder, size_t *unfinished,
                          kd_error *error) {
  kd_arena arena = {0};
  outcome *outcomes;
  KD_NEW(&arena, outcomes, study->point_count, error);
  *unfinished = 0;
  for (size_t p = 0; p < study->point_count; p++) {
    read_outcome(&study->points[p], folder, &outcomes[p]);
    *unfinished += outcomes[p].figures[0] == 0;
  }
  kd_nc file;
  kd_nc_create(&file, folder, "study.nc", false,
               &(kd_provenance){.title = study->title, .case_text = study->points[0].case_text});
  kd_status status = write_table(&file, study, outcomes, &arena, error);
  kd_nc_close(&file);
  status = status == KD_OK ? write_csv(study, outcomes, folder, error) : status;
  status = status == KD_OK ? kd_page_write(folder, "study.js", study->title,
                                           report_data(study, outcomes), error)
                           : status;
  kd_arena_release(&arena);
  return status;
}
