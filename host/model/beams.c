// Lasers and nozzles, as they are at a given time.
#include "model/model.h"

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
