// Collects the points of a study into study.nc, study.csv and a report.
#include "base/text.h"
#include "report/report.h"
#include "study/outcome.h"

#include <string.h>

const char *const kd_study_names[] = {"study.nc",     "study.csv",    "report.html",
                                      "points.slurm", "gather.slurm", NULL};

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

// The figures, and then the curves.
static const kd_study_variable *variable_at(size_t k) {
  return k < KD_FIGURES ? &kd_study_figures[k] : &kd_study_curves[k - KD_FIGURES];
}

static void define_table(kd_nc *file, const kd_study *study, const axis *axes) {
  const bool grid = study->lengths[0] > 0;
  char dimensions[1024] = "";
  char coordinates[1024] = "";
  kd_nc_text(file, NC_GLOBAL, "Conventions", "CF-1.8");
  kd_nc_dimension(file, "sample", KD_CURVE_SAMPLES);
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
  for (size_t k = 0; k < KD_FIGURES + KD_CURVES; k++) {
    const kd_study_variable *v = variable_at(k);
    kd_format(dimensions, sizeof dimensions, "%s%s", grid ? coordinates : "point",
              k < KD_FIGURES ? "" : " sample");
    const int variable = kd_nc_variable(file, v->name, NC_DOUBLE, dimensions, v->unit, v->about);
    kd_nc_text(file, variable, "coordinates", grid ? NULL : coordinates);
    KD_NC(file, nc_put_att_double(file->id, variable, "_FillValue", NC_DOUBLE, 1,
                                  &(double){NC_FILL_DOUBLE}));
  }
  kd_nc_end_definitions(file);
}

static kd_status write_table(kd_nc *file, const kd_study *study,
                             const kd_outcome_of_point *outcomes, kd_arena *arena,
                             kd_error *error) {
  axis axes[KD_MOST_STUDY_KEYS];
  double *values;
  KD_NEW(arena, values, study->point_count * KD_CURVE_SAMPLES, error);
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
  for (size_t k = 0; k < KD_FIGURES + KD_CURVES; k++) {
    const size_t width = k < KD_FIGURES ? 1 : KD_CURVE_SAMPLES;
    for (size_t i = 0; i < study->point_count * width; i++) {
      const double value = k < KD_FIGURES ? outcomes[i].figures[k]
                                          : outcomes[i / width].curves[k - KD_FIGURES][i % width];
      values[i] = isfinite(value) ? value : NC_FILL_DOUBLE;
    }
    kd_nc_put(file, variable_at(k)->name, SIZE_MAX, 0,
              study->lengths[0] ? study->lengths[0] : study->point_count, values);
  }
  return kd_nc_publish(file, error);
}

static kd_status write_csv(const kd_study *study, const kd_outcome_of_point *outcomes,
                           const char *folder, kd_error *error) {
  char path[KD_PATH_SIZE];
  kd_draft draft;
  kd_path_join(path, folder, "study.csv");
  KD_TRY(kd_draft_open(&draft, path, error));
  (void)fputs("point,status", draft.stream);
  for (size_t k = 0; k < study->key_count + KD_FIGURES - 1; k++) {
    (void)fputc(',', draft.stream);
    kd_write_csv_text(draft.stream, k < study->key_count
                                        ? study->keys[k]
                                        : kd_study_figures[k - study->key_count + 1].name);
  }
  for (size_t p = 0; p < study->point_count; p++) {
    (void)fprintf(draft.stream, "\n%zu,%s", p, outcomes[p].status);
    for (size_t k = 0; k < study->key_count; k++) {
      (void)fputc(',', draft.stream);
      kd_write_csv_text(draft.stream, study->points[p].labels[k]);
    }
    kd_write_csv_numbers(draft.stream, outcomes[p].figures + 1, KD_FIGURES - 1, 10);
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

static json_t *report_data(const kd_study *study, const kd_outcome_of_point *outcomes,
                           json_t *matches) {
  json_t *points = json_array();
  for (size_t p = 0; p < study->point_count; p++) {
    json_t *point =
        json_pack("{si ss ss so so}", "index", (int)p, "folder", study->points[p].folder, "status",
                  outcomes[p].status, "error", kd_json_text(outcomes[p].error), "values",
                  texts(study->points[p].labels, study->key_count));
    for (size_t k = 1; k < KD_FIGURES; k++) {
      json_object_set_new(point, kd_study_figures[k].name, kd_json_number(outcomes[p].figures[k]));
    }
    for (size_t c = 0; c < KD_CURVES; c++) {
      json_object_set_new(point, kd_study_curves[c].name,
                          kd_thinned_column(outcomes[p].curves[c], KD_CURVE_SAMPLES, 1, 0,
                                            study->point_count > 1000 ? 21 : KD_CURVE_SAMPLES));
    }
    json_array_append_new(points, point);
  }
  return json_pack("{so so sO}", "keys", texts(study->keys, study->key_count), "points", points,
                   "matches", matches);
}

kd_status kd_study_gather(const kd_study *study, const char *folder, size_t *unfinished,
                          json_t **matches, kd_error *error) {
  kd_arena arena = {0};
  kd_outcome_of_point *outcomes;
  KD_NEW(&arena, outcomes, study->point_count, error);
  *unfinished = 0;
  for (size_t p = 0; p < study->point_count; p++) {
    kd_read_outcome(&study->points[p], folder, &outcomes[p]);
    *unfinished += outcomes[p].figures[0] == 0;
  }
  *matches = kd_find_matches(study, outcomes);
  kd_nc file;
  kd_nc_create(&file, folder, "study.nc", false,
               &(kd_provenance){.title = study->title, .case_text = study->points[0].case_text});
  kd_status status = write_table(&file, study, outcomes, &arena, error);
  kd_nc_close(&file);
  status = status == KD_OK ? write_csv(study, outcomes, folder, error) : status;
  status = status == KD_OK ? kd_page_write(folder, "study.js", study->title,
                                           report_data(study, outcomes, *matches), error)
                           : status;
  kd_arena_release(&arena);
  return status;
}
