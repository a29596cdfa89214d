// Lays out the tables of laws/tables.h, and whatever else the laws find among them.
#include "model/model.h"

#include <string.h>

// A property that was left out gets a table of 1. Without a specific heat no heat flows, and any
// value weights the mean temperature by mass.
static size_t table_length(kd_curve curve) {
  return 1 + 2 * (curve.count ? curve.count : 1);
}

size_t kd_table_start(const kd_model *model, const kd_material *material) {
  size_t start = 0;
  for (const kd_material *m = model->spec->materials; m < material; m++) {
    start += table_length(m->conductivity) + table_length(m->specific_heat);
  }
  return start;
}

static double *write_table(double *to, kd_curve curve) {
  kd_knot one = {0, 1};
  curve = curve.count ? curve : (kd_curve){&one, 1};
  *to++ = (double)curve.count;
  for (size_t i = 0; i < curve.count; i++) {
    *to++ = curve.knots[i].x;
    *to++ = curve.knots[i].y;
  }
  return to;
}

kd_status kd_add_reals(kd_model *model, const void *reals, size_t bytes, double *start,
                       kd_error *error) {
  *start = (double)model->table_size;
  KD_RESERVE(&model->arena, model->tables, model->table_size + bytes / sizeof(double), error);
  if (bytes > 0) {
    memcpy(model->tables + model->table_size, reals, bytes);
  }
  model->table_size += bytes / sizeof(double);
  return KD_OK;
}

kd_status kd_add_table(kd_model *model, kd_curve curve, double *start, kd_error *error) {
  *start = (double)model->table_size;
  KD_RESERVE(&model->arena, model->tables, model->table_size + table_length(curve), error);
  write_table(model->tables + model->table_size, curve);
  model->table_size += table_length(curve);
  return KD_OK;
}

kd_status kd_build_tables(kd_model *model, kd_error *error) {
  const kd_spec *spec = model->spec;
  model->table_size = kd_table_start(model, spec->materials + spec->material_count);
  KD_NEW(&model->arena, model->tables, model->table_size, error);
  double *to = model->tables;
  for (size_t i = 0; i < spec->material_count; i++) {
    const kd_material *material = &spec->materials[i];
    to = write_table(write_table(to, material->conductivity), material->specific_heat);
    model->on.conductivity_tables |= model->on.heat && material->conductivity.count > 1;
    model->on.capacity_tables |= model->on.heat && material->specific_heat.count > 1;
    model->on.softening |= KD_GIVEN(material->softening);
  }
  return KD_OK;
}
