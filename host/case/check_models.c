// Refuses combinations of models that make no sense.
#include "base/limits.h"
#include "case/case.h"

kd_status kd_refuse_keys(kd_section at, const char *const *keys, const char *reason,
                         kd_error *error) {
  for (; *keys; keys++) {
    if (kd_node_find(at.node, *keys)) {
      return KD_REFUSE(error, kd_node_origin(at.node, *keys), "'%s' %s", *keys, reason);
    }
  }
  return KD_OK;
}

kd_status kd_heat_check(const kd_spec *spec, kd_warnings *warnings, kd_error *error) {
  const kd_heat_spec *heat = &spec->heat;
  const struct kd_radiation *radiation = &heat->radiation;
  if (heat->conduction.model == CONDUCTION_PIPE && spec->dimensions != 2) {
    return KD_REFUSE(error, KD_WHERE(heat->conduction, "model"),
                     "the pipe model is for discs and needs dimensions: 2");
  }
  if (KD_GIVEN(*radiation) && isnan(radiation->temperature) && !radiation->between_particles) {
    return KD_REFUSE(error, KD_WHERE(*radiation, NULL),
                     "radiation needs 'temperature', or 'between_particles: true'");
  }
  const int enclosure = kd_wall_index(spec, radiation->enclosure);
  if (radiation->enclosure && (enclosure < 0 || !kd_wall_takes_heat(&spec->walls[enclosure]) ||
                               !radiation->between_particles)) {
    return KD_REFUSE(
        error, KD_WHERE(*radiation, "enclosure"),
        "enclosure must name a wall that has a temperature, and needs 'between_particles: true'");
  }
  if (kd_node_find(heat->convection.at.node, "gas")) {
    KD_TRY(kd_refuse_keys(
        heat->convection.at, KD_KEYS("density", "viscosity", "specific_heat"),
        "follows from the named gas; remove it, or give 'conductivity' instead of 'gas'", error));
  }
  if (heat->convection.gas == KD_GAS_STEAM) {
    KD_TRY(kd_refuse_keys(heat->convection.at, KD_KEYS("humidity"),
                          "makes no sense for pure steam; remove it", error));
  }
  for (size_t i = 0; i < heat->source_count; i++) {
    const kd_beam_spec *beam = kd_source_beam(&heat->sources[i]);
    if (beam->stop <= beam->start) {
      return KD_REFUSE(error, KD_WHERE(*beam, "stop"), "stop must come after start");
    }
  }
  for (size_t i = 0; i < spec->material_count; i++) {
    const kd_material *material = &spec->materials[i];
    const double floor = material->softening.floor;
    if (!isnan(floor) && !(floor <= material->youngs_modulus)) {
      return KD_REFUSE(error, KD_WHERE(material->softening, "floor"),
                       "floor is the least modulus, and needs a youngs_modulus above it");
    }
  }
  const kd_origin origin = KD_WHERE(*heat, NULL);
  if (KD_GIVEN(*heat) && !KD_GIVEN(heat->conduction) && !KD_GIVEN(heat->gas_gap) &&
      !KD_GIVEN(heat->convection) && !KD_GIVEN(*radiation) && !heat->dissipation &&
      !heat->source_count && !KD_GIVEN(heat->freeboard) && !kd_spec_reacts(spec)) {
    kd_warn_at(warnings, origin,
               "heat lists no mechanism, so no heat flows; add 'conduction: hertz'");
  }
  return KD_OK;
}

static kd_status check_jkr(const kd_spec *spec, const struct kd_cohesion *cohesion,
                           kd_error *error) {
  const kd_origin origin = KD_WHERE(*cohesion, NULL);
  if (isnan(cohesion->work_of_adhesion)) {
    return KD_REFUSE(error, origin, "jkr needs 'work_of_adhesion', as in 0.1 J/m2");
  }
  if (spec->contact.normal != NORMAL_HERTZ) {
    return KD_REFUSE(error, origin, "jkr extends Hertz's law, and needs 'normal: hertz'");
  }
  for (size_t i = 0; i < spec->material_count; i++) {
    KD_TRY(kd_refuse_keys(spec->materials[i].at, KD_KEYS("softening"),
                          "cannot go with jkr, whose reach would grow as the modulus falls",
                          error));
  }
  return kd_refuse_keys(cohesion->at, KD_KEYS("volume", "surface_tension", "contact_angle"),
                        "is only for model: liquid_bridge", error);
}

kd_status kd_cohesion_check(const kd_spec *spec, const struct kd_cohesion *cohesion,
                            kd_error *error) {
  if (cohesion->model == COHESION_NONE) {
    return KD_OK;
  }
  if (spec->solver.method == METHOD_CONTACT_DYNAMICS) {
    return KD_REFUSE(error, KD_WHERE(*cohesion, NULL),
                     "cohesion needs soft contacts, and cannot go with method: contact_dynamics");
  }
  if (cohesion->model != kd_cohesion_model(spec)) {
    return KD_REFUSE(error, KD_WHERE(*cohesion, "model"),
                     "a case has one model of cohesion; here are both jkr and liquid_bridge");
  }
  if (cohesion->model == COHESION_JKR) {
    return check_jkr(spec, cohesion, error);
  }
  if (isnan(cohesion->volume)) {
    return KD_REFUSE(error, KD_WHERE(*cohesion, NULL),
                     "liquid_bridge needs 'volume': the liquid in each bridge, as in 0.01 mm3");
  }
  if (cohesion->contact_angle >= KD_PI / 2) {
    return KD_REFUSE(error, KD_WHERE(*cohesion, "contact_angle"),
                     "contact_angle must be under 90 deg, since a liquid that does not wet forms "
                     "no bridge; a bare number is in radians");
  }
  return kd_refuse_keys(cohesion->at, KD_KEYS("work_of_adhesion"), "is only for model: jkr", error);
}

kd_status kd_stage_check(const kd_stage_spec *stage, kd_error *error) {
  if (isnan(stage->duration) && !KD_GIVEN(stage->kiln)) {
    return KD_REFUSE(error, KD_WHERE(*stage, NULL), "a stage needs 'duration': its simulated time");
  }
  if (stage->particles != KD_REPLAYED) {
    return kd_refuse_keys(stage->at, KD_KEYS("window", "slices", "kiln"),
                          "is only for 'particles: replayed'", error);
  }
  if (stage->slices == 1 || stage->slices > KD_MOST_SLICES) {
    return KD_REFUSE(error, KD_WHERE(*stage, "slices"), "slices must be from 2 to %d",
                     KD_MOST_SLICES);
  }
  return KD_OK;
}

#define NOT_RIGID                                                                                  \
  "makes no sense with method: contact_dynamics, whose particles are rigid; remove it"

static kd_status check_rigid_pair(const kd_coefficients *values, kd_error *error) {
  if (values->friction.sliding < values->friction.at_rest) {
    return KD_REFUSE(error, KD_WHERE(values->friction, "dynamic"),
                     "'dynamic' friction cannot differ from static with method: contact_dynamics");
  }
  KD_TRY(values->rolling_friction > 0
             ? kd_refuse_keys(values->at, KD_KEYS("rolling_friction"), NOT_RIGID, error)
             : KD_OK);
  return kd_refuse_keys(values->at,
                        KD_KEYS("normal", "damping_ratio", "damping_rate", "stiffness",
                                "stiffness_per_radius", "tangential_damping_rate",
                                "rolling_damping_ratio"),
                        NOT_RIGID, error);
}

kd_status kd_method_check(const kd_spec *spec, kd_error *error) {
  const kd_contact_spec *contact = &spec->contact;
  if (spec->solver.method != METHOD_CONTACT_DYNAMICS) {
    return kd_refuse_keys(spec->solver.at, KD_KEYS("tolerance", "max_iterations"),
                          "is only for method: contact_dynamics", error);
  }
  KD_TRY(check_rigid_pair(&contact->values, error));
  for (size_t i = 0; i < contact->pair_count; i++) {
    KD_TRY(check_rigid_pair(&contact->pairs[i].values, error));
  }
  KD_TRY(kd_refuse_keys(
      contact->values.at, KD_KEYS("tangential"),
      "cannot be chosen with method: contact_dynamics, which uses Coulomb's law; remove it",
      error));
  KD_TRY(contact->rolling != ROLLING_NONE
             ? kd_refuse_keys(contact->values.at, KD_KEYS("rolling"), NOT_RIGID, error)
             : KD_OK);
  KD_TRY(spec->heat.dissipation
             ? kd_refuse_keys(spec->heat.at, KD_KEYS("dissipation"), NOT_RIGID, error)
             : KD_OK);
  if (spec->heat.conduction.model > CONDUCTION_HERTZ) {
    return KD_REFUSE(error, KD_WHERE(spec->heat.conduction, "model"),
                     "this conduction 'model' needs an overlap, and with method: contact_dynamics "
                     "there is none; use hertz");
  }
  return KD_OK;
}
