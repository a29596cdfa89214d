// Writes series.nc, and reads it back.
#include "results/series.h"

#define AS_VARIABLE(name, shape, unit, about)                                                      \
  {#name, KD_##shape, unit, about, offsetof(kd_row, name)},
const kd_series_variable kd_series_variables[] = {KD_SERIES(AS_VARIABLE){0}};

static size_t items_of(kd_series_shape shape, size_t walls, size_t groups) {
  return shape == KD_ONE ? 1 : shape == KD_VECTOR ? 3 : shape <= KD_WALL_VECTOR ? walls : groups;
}

size_t kd_series_width(const kd_series_variable *variable, size_t walls, size_t groups) {
  return items_of(variable->shape, walls, groups) *
         (variable->shape == KD_WALL_VECTOR || variable->shape == KD_GROUP_VECTOR ? 3 : 1);
}

kd_status kd_series_create(kd_nc *file, const char *folder, const kd_spec *spec,
                           const kd_provenance *provenance, kd_error *error) {
  static const char *const dimensions[] = {
      "time", "time spatial", "time wall", "time wall spatial", "time group", "time group spatial"};
  kd_nc_create(file, folder, "series.nc", false, provenance);
  kd_nc_text(file, NC_GLOBAL, "Conventions", "CF-1.8");
  kd_nc_dimension(file, "time", NC_UNLIMITED);
  kd_nc_define_names(file, "spatial", 3, "axis");
  kd_nc_define_names(file, "group", spec->group_count, "name of the group");
  if (spec->wall_count > 0) {
    kd_nc_define_names(file, "wall", spec->wall_count, "name of the wall");
  }
  for (const kd_series_variable *v = kd_series_variables; v->name; v++) {
    if (kd_series_width(v, spec->wall_count, spec->group_count) > 0) {
      kd_nc_variable(file, v->name, NC_DOUBLE, dimensions[v->shape], v->unit, v->about);
    }
  }
  kd_nc_end_definitions(file);
  for (size_t axis = 0; axis < 3; axis++) {
    kd_nc_put_name(file, "spatial", axis, (char[]){(char)('x' + axis), 0});
  }
  for (size_t g = 0; g < spec->group_count; g++) {
    kd_nc_put_name(file, "group", g, spec->groups[g].at.name);
  }
  for (size_t w = 0; w < spec->wall_count; w++) {
    kd_nc_put_name(file, "wall", w, spec->walls[w].at.name);
  }
  return kd_nc_publish(file, error);
}

kd_status kd_series_append(kd_nc *file, const kd_row *row, kd_error *error) {
  const size_t walls = kd_nc_length(file, "wall");
  const size_t groups = kd_nc_length(file, "group");
  for (const kd_series_variable *v = kd_series_variables; v->name; v++) {
    if (kd_nc_has(file, v->name)) { // a series that an earlier release began lacks some
      kd_nc_put(file, v->name, file->records, 0, items_of(v->shape, walls, groups),
                (const double *)((const char *)row + v->offset));
    }
  }
  return kd_nc_commit(file, file->records + 1, error);
}

static kd_status read_columns(kd_series *series, kd_nc *file, kd_error *error) {
  series->rows = file->records;
  series->walls = kd_nc_length(file, "wall");
  series->groups = kd_nc_length(file, "group");
  if (series->rows == 0 || series->walls > KD_MOST_NAMES || series->groups > KD_MOST_NAMES) {
    return KD_FAIL(error, KD_BAD_INPUT,
                   "%s: there are no rows yet, or this is not the series of a run", file->path);
  }
  for (size_t i = 0; i < series->walls + series->groups; i++) {
    const bool wall = i < series->walls;
    kd_nc_get_name(file, wall ? "wall" : "group", wall ? i : i - series->walls,
                   wall ? series->wall_names[i] : series->group_names[i - series->walls]);
  }
  const char **texts[] = {&series->provenance.title, &series->provenance.case_text,
                          &series->provenance.device, &series->provenance.precision};
  static const char *const names[] = {"title", "case", "device", "precision"};
  for (size_t i = 0; i < KD_COUNT(names); i++) {
    *texts[i] = kd_nc_attribute(file, &series->arena, NULL, names[i], error);
    KD_NEED(*texts[i]);
  }
  // A variable that an older file lacks reads as zeros.
  for (size_t i = 0; kd_series_variables[i].name; i++) {
    const kd_series_variable *v = &kd_series_variables[i];
    const size_t width = kd_series_width(v, series->walls, series->groups);
    KD_NEW(&series->arena, series->columns[i], series->rows * width, error);
    if (kd_nc_has(file, v->name)) {
      KD_NC(file, kd_nc_width(file, v->name, 1) == width ? NC_NOERR : NC_EEDGE);
      kd_nc_get(file, v->name, SIZE_MAX, 0, series->rows, series->columns[i]);
    }
  }
  return kd_nc_status(file, error);
}

kd_status kd_series_read(kd_series *series, const char *folder, kd_error *error) {
  kd_nc file;
  *series = (kd_series){0};
  kd_status status = kd_nc_open(&file, folder, "series.nc", error);
  status = status == KD_OK ? read_columns(series, &file, error) : status;
  kd_nc_close(&file);
  return status;
}
