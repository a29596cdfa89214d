// Works out a stage's heat switches, property tables and beams.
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

static kd_status build_tables(kd_model *model, kd_error *error) {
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

kd_status kd_build_heat(kd_model *model, kd_error *error) {
  const kd_heat_spec *heat = &model->spec->heat;
  Switches *on = &model->on;
  const bool records = kd_model_stage(model)->particles == KD_REPLAYED && !model->replays;
  on->heat = kd_stage_heats(model->spec, model->stage) && !records;
  on->composition = (kd_scene_features(model->scene) & WITH_COMPOSITION) != 0;
  if (on->heat) {
    on->conduction = KD_GIVEN(heat->conduction) ? heat->conduction.model : CONDUCTION_NONE;
    on->dissipation = heat->dissipation && model->particles_move;
    model->beam_count = heat->source_count;
  }
  model->speedup = on->heat ? heat->speedup : 1;
  return build_tables(model, error);
}

Beam kd_beam_at(const kd_model *model, size_t source, double time) {
  const kd_beam_spec *spec = kd_source_beam(&model->spec->heat.sources[source]);
  const double radius = spec->diameter / 2;
  const double now = kd_just_after(model, time);
  const bool lit = now >= spec->start && !(now >= spec->stop);
  Beam beam = {.intensity = lit ? spec->power / (KD_PI * radius * radius) : 0,
               .attenuation = spec->attenuation,
               .inverse_reach = spec->reach > 0 ? 1 / spec->reach : 0};
  const vec guide = vec_axis(fabs(spec->direction.z) > 0.9 ? 0 : 2);
  const vec across = vec_unit(vec_cross(guide, spec->direction));
  vec_store(
      kd_wrap(&model->scene->period, vec_madd(spec->position, spec->velocity, time - spec->start)),
      beam.origin);
  vec_store(spec->direction, beam.direction);
  vec_store(vec_scale(across, 1 / radius), beam.across[0]);
  vec_store(vec_scale(vec_cross(spec->direction, across), 1 / radius), beam.across[1]);
  return beam;
}

double kd_beam_energy(const kd_model *model, double from, double to) {
  double energy = 0;
  for (size_t source = 0; source < model->beam_count; source++) {
    const kd_beam_spec *spec = kd_source_beam(&model->spec->heat.sources[source]);
    energy += spec->power * fmax(fmin(to, spec->stop) - fmax(from, spec->start), 0);
  }
  return energy * model->speedup;
}
