// Gathers the data of a run's report.
#include "report/report.h"

#include "results/axial.h"
#include "results/series.h"

#include <string.h>

enum { MOST_ROWS = 600, MOST_CASE_BYTES = 100000 };

static json_t *names_of(char (*names)[KD_NAME_SIZE], size_t count) {
  json_t *list = json_array();
  for (size_t i = 0; i < count; i++) {
    json_array_append_new(list, kd_json_text(names[i]));
  }
  return list;
}

// Each variable as a list of columns.
static json_t *columns_of(const kd_series *series) {
  json_t *all = json_object();
  for (size_t i = 0; kd_series_variables[i].name; i++) {
    const kd_series_variable *v = &kd_series_variables[i];
    const size_t width = v->shape == KD_WALL_VECTOR || v->shape == KD_GROUP_VECTOR
                             ? 0
                             : kd_series_width(v, series->walls, series->groups);
    json_t *columns = json_array();
    for (size_t part = 0; part < width; part++) {
      json_array_append_new(
          columns, kd_thinned_column(series->columns[i], series->rows, width, part, MOST_ROWS));
    }
    json_object_set_new(all, v->name, columns);
  }
  return all;
}

static kd_status add_axial(const char *folder, json_t *data, kd_error *error) {
  kd_axial axial;
  KD_TRY(kd_axial_read(folder, &axial, error));
  json_t *all = json_object();
  for (const kd_axial_variable *v = kd_axial_variables; v->name; v++) {
    json_object_set_new(
        all, v->name, kd_thinned_column(kd_axial_column(&axial, v), axial.count, 1, 0, MOST_ROWS));
  }
  json_object_set_new(data, "axial", all);
  return KD_OK;
}

static kd_status write_report(const char *folder, kd_series *series, kd_error *error) {
  KD_TRY(kd_series_read(series, folder, error));
  const kd_provenance *about = &series->provenance;
  const kd_heating heating = kd_series_heating(series);
  const char *title = *about->title ? about->title : "kilndem run";
  json_t *data = json_pack(
      "{so so so so so so so so so so? so?}", "title", kd_json_text(title), "device",
      kd_json_text(about->device), "precision", kd_json_text(about->precision), "case",
      kd_json_text(strlen(about->case_text) < MOST_CASE_BYTES
                       ? about->case_text
                       : "The case is too long to show; series.nc holds it."),
      "walls", names_of(series->wall_names, series->walls), "groups",
      names_of(series->group_names, series->groups), "series", columns_of(series), "time_constant",
      kd_json_number(heating.time_constant), "coefficient", kd_json_number(heating.coefficient),
      "summary", kd_json_load(folder, "summary.json"), "profile",
      kd_json_load(folder, "profile.json"));
  if (kd_player_data(folder, data, error) != KD_OK || add_axial(folder, data, error) != KD_OK ||
      kd_field_data(folder, data, error) != KD_OK ||
      kd_residence_data(folder, series->rows ? series->time[series->rows - 1] / 2 : 0, data,
                        error) != KD_OK) {
    json_decref(data);
    return error->status;
  }
  return kd_page_write(folder, "run.js", title, data, error);
}

kd_status kd_report_write(const char *folder, kd_error *error) {
  kd_series series;
  const kd_status status = write_report(folder, &series, error);
  kd_arena_release(&series.arena);
  return status;
}
