// Works out the constants of each pair of materials, and of each material against each wall.
#include "laws/cohesion.h"
#include "model/model.h"
#include "model/rebound.h"

#include <string.h>

// One side of a pair. A wall may have no material.
typedef struct {
  const kd_material *material, *face; // for motion, and for heat
  const char *wall;
  bool conducts, has_shell;
  double inverse_mass;
} side;

static void overlay(kd_coefficients *values, const kd_coefficients *over) {
  if (!isnan(over->restitution) || !isnan(over->damping_ratio) || !isnan(over->damping_rate)) {
    values->restitution = over->restitution;
    values->damping_ratio = over->damping_ratio;
    values->damping_rate = over->damping_rate;
  }
  if (!isnan(over->stiffness) || !isnan(over->stiffness_per_radius)) {
    values->stiffness = over->stiffness;
    values->stiffness_per_radius = over->stiffness_per_radius;
  }
  values->friction = KD_GIVEN(over->friction) ? over->friction : values->friction;
  values->cohesion = KD_GIVEN(over->cohesion) ? over->cohesion : values->cohesion;
#define TAKE(field) values->field = isnan(over->field) ? values->field : over->field
  TAKE(tangential_damping_rate);
  TAKE(rolling_friction);
  TAKE(rolling_damping_ratio);
#undef TAKE
}

static kd_coefficients coefficients_of(const kd_contact_spec *contact, side a, side b) {
  kd_coefficients values = contact->values;
  const char *const names[] = {b.material ? b.material->at.name : NULL, b.wall};
  for (size_t n = 0; n < KD_COUNT(names); n++) {
    for (size_t i = 0; names[n] && i < 2 * contact->pair_count; i++) {
      const kd_override *pair = &contact->pairs[i / 2];
      if (strcmp(pair->between[i % 2], a.material->at.name) == 0 &&
          strcmp(pair->between[1 - i % 2], names[n]) == 0) {
        overlay(&values, &pair->values);
      }
    }
  }
  return values;
}

static double or_else(double value, double fallback) {
  return isnan(value) ? fallback : value;
}

// (1 - nu^2) / E, which is 0 for a rigid body.
static double compliance(const kd_material *m, bool real) {
  if (!m) {
    return 0;
  }
  const double modulus =
      real ? or_else(m->real_youngs_modulus, m->youngs_modulus) : m->youngs_modulus;
  return isnan(modulus) ? 0 : (1 - m->poisson_ratio * m->poisson_ratio) / modulus;
}

// (2 - nu) / G, after Mindlin.
static double shear_compliance(const kd_material *m) {
  return m ? compliance(m, false) * 2 * (2 - m->poisson_ratio) / (1 - m->poisson_ratio) : 0;
}

static double density(const kd_material *m) {
  return m ? m->density : 0;
}

static double resistivity(const kd_material *m) {
  return m && m->conductivity.count ? 1 / m->conductivity.knots[0].y : 0;
}

static void set_elasticity(PairLaw *law, bool hertz, const kd_material *a, const kd_material *b) {
  const double soft = compliance(a, false) + compliance(b, false);
  const double real = compliance(a, true) + compliance(b, true);
  law->modulus = soft > 0 ? 1 / soft : 0;
  law->real_modulus = real > 0 ? 1 / real : 0;
  law->overlap_scale = soft > 0 ? pow(real / soft, 2.0 / 3) : 1;
  law->softness_a = soft > 0 ? compliance(a, false) / soft : b ? 0.5 : 1;
  law->shear_ratio = hertz ? 4 * soft / (shear_compliance(a) + shear_compliance(b)) : 2.0 / 7;
  law->root_shear_ratio = sqrt(law->shear_ratio);
}

static void set_softening(const kd_material *m, double *onset, double *rate, double *least) {
  const bool softens = m && KD_GIVEN(m->softening);
  *onset = softens ? m->softening.onset : 1;
  *rate = softens ? m->softening.rate : 0;
  *least = softens ? or_else(m->softening.floor / m->youngs_modulus, 1e-3) : 1;
}

static void set_heat(PairLaw *law, const kd_model *model, side a, side b) {
  const kd_heat_spec *heat = &model->spec->heat;
  law->resistivity_a = resistivity(a.material);
  law->resistivity_b = resistivity(b.face);
  law->table_a = (double)kd_table_start(model, a.material);
  law->table_b = b.face ? (double)kd_table_start(model, b.face) : 0;
  const double factor = b.conducts ? heat->conduction.factor : 0;
  law->conduction_factor = b.has_shell && model->particles_move ? 0 : factor;
  law->link_factor = b.has_shell || !model->particles_move ? factor : 0;
  law->disc_thickness = or_else(heat->conduction.thickness, 0);
  law->dissipation_a = b.conducts && !b.has_shell ? 0.5 : 1;
  set_softening(a.material, &law->onset_a, &law->softening_rate_a, &law->floor_a);
  set_softening(b.material, &law->onset_b, &law->softening_rate_b, &law->floor_b);
}

static void set_rigid(PairLaw *law, const kd_model *model, double restitution, side b) {
  const double count = (double)model->scene->start_count;
  law->restitution = or_else(restitution, 0);
  law->wall_mobility =
      b.inverse_mass * fmin(count, 2 * pow(count, 1 - 1.0 / model->scene->dimensions));
}

// A parcel is to stick as the square of its scale. The breaking gap is by Lian, Thornton and Adams
// (1993).
static void set_cohesion(PairLaw *law, const struct kd_cohesion *cohesion, double scale) {
  if (cohesion->model == COHESION_JKR) {
    law->adhesion = sqrt(2 * KD_PI * cohesion->work_of_adhesion * scale / law->modulus);
  } else if (cohesion->model == COHESION_BRIDGE) {
    law->wetting_tension = cohesion->surface_tension * cos(cohesion->contact_angle) * scale;
    law->bridge_volume = cohesion->volume * pow(scale, 3);
    law->bridge_reach = (1 + cohesion->contact_angle / 2) * cbrt(law->bridge_volume);
  }
}

// Makes the lists reach as far as this pair can cohere. A hollow wall raises R* above the radius.
static kd_status widen_reach(kd_model *model, PairLaw law, const struct kd_cohesion *cohesion,
                             kd_error *error) {
  const double radius = model->scene->smallest_radius;
  const double gap = breaking_gap(model->on, law, 2 * radius);
  if (model->scene->ellipses) {
    return KD_REFUSE(error, KD_WHERE(*cohesion, NULL), "cohesion takes only spheres, not ellipses");
  }
  if (gap > radius) {
    return KD_REFUSE(error, KD_WHERE(*cohesion, NULL),
                     "this cohesion would hold across a gap of %.3g m, which is more than the "
                     "smallest radius, where its law no longer holds; %s",
                     gap,
                     cohesion->model == COHESION_JKR
                         ? "lower work_of_adhesion, or raise youngs_modulus"
                         : "lower the volume; a bare number is in m3");
  }
  model->gap_ratio = fmax(model->gap_ratio, 1.001 * gap / radius);
  return KD_OK;
}

// Solving for the damping takes a moment, and most pairs share their restitution.
static double damping_for(const kd_model *model, size_t index) {
  for (size_t earlier = 0; earlier < index; earlier++) {
    if (model->restitutions[earlier] == model->restitutions[index]) {
      return model->laws[earlier].damping_ratio;
    }
  }
  return kd_damping_for(model->on.normal, model->restitutions[index]);
}

static kd_status build_law(kd_model *model, size_t index, side a, side b, kd_error *error) {
  const kd_contact_spec *contact = &model->spec->contact;
  const kd_coefficients values = coefficients_of(contact, a, b);
  if (contact->normal == NORMAL_LINEAR && isnan(values.stiffness) &&
      isnan(values.stiffness_per_radius)) {
    return KD_REFUSE(error, KD_WHERE(contact->values, "normal"),
                     "linear contact between %s and %s needs 'stiffness' or 'stiffness_per_radius'",
                     a.material->at.name, b.wall ? b.wall : b.material->at.name);
  }
  PairLaw *law = &model->laws[index];
  // Parcels are to strain as their grains do, and their contacts last so much longer.
  const double scale = model->spec->solver.coarse_graining;
  model->restitutions[index] = model->on.normal == NORMAL_RIGID ? NAN : values.restitution;
  *law = (PairLaw){.density_a = density(a.material),
                   .density_b = b.wall ? 0 : density(b.material),
                   .stiffness = or_else(values.stiffness, 0) * scale,
                   .stiffness_per_radius = or_else(values.stiffness_per_radius, 0),
                   .damping_ratio = isnan(model->restitutions[index])
                                        ? or_else(values.damping_ratio, 0)
                                        : damping_for(model, index),
                   .damping_rate = or_else(values.damping_rate, 0) / scale,
                   .static_friction = or_else(values.friction.at_rest, 0),
                   .tangential_damping_rate = or_else(values.tangential_damping_rate / scale, -1),
                   .rolling_friction = or_else(values.rolling_friction, 0)};
  set_heat(law, model, a, b);
  set_rigid(law, model, values.restitution, b);
  law->dynamic_friction = or_else(values.friction.sliding, law->static_friction);
  law->rolling_damping_ratio = or_else(values.rolling_damping_ratio, law->damping_ratio);
  set_elasticity(law, model->on.normal == NORMAL_HERTZ, a.material, b.material);
  model->on.two_frictions |=
      contact->tangential == TANGENTIAL_SPRING && law->dynamic_friction < law->static_friction;
  set_cohesion(law, &values.cohesion, scale);
  return values.cohesion.model != COHESION_NONE ? widen_reach(model, *law, &values.cohesion, error)
                                                : KD_OK;
}

kd_status kd_build_pair_laws(kd_model *model, kd_error *error) {
  const kd_spec *spec = model->spec;
  const size_t columns = kd_law_columns(model);
  KD_NEW(&model->arena, model->laws, model->material_count * columns, error);
  KD_NEW(&model->arena, model->restitutions, model->material_count * columns, error);
  for (size_t row = 0; row < model->material_count; row++) {
    const side a = {.material = model->materials[row]};
    for (size_t column = 0; column < model->material_count; column++) {
      const side b = {model->materials[column], model->materials[column], .conducts = true};
      KD_TRY(build_law(model, row * columns + column, a, b, error));
    }
    for (size_t w = 0; w < model->wall_count; w++) {
      const kd_wall_spec *wall = &spec->walls[w];
      const side b = {wall->material ? &spec->materials[kd_material_index(spec, wall->material)]
                                     : NULL,
                      kd_face_material(spec, wall),
                      wall->at.name,
                      kd_wall_takes_heat(wall),
                      KD_GIVEN(wall->shell),
                      model->drives[w].inverse_mass};
      KD_TRY(build_law(model, row * columns + model->material_count + w, a, b, error));
    }
  }
  return KD_OK;
}
