// The checks on moisture and reactions.
#include "case/case.h"
#include "laws/water.h"

// Over which a particle is a drop, and a number was probably meant in per cent.
#define MOST_MOISTURE 4.0

static kd_status check_first_order(const struct kd_reaction *reaction, kd_error *error) {
  if (isnan(reaction->frequency_factor) || isnan(reaction->activation_energy)) {
    return KD_REFUSE(error, KD_WHERE(*reaction, NULL),
                     "first_order needs 'frequency_factor' and 'activation_energy'");
  }
  return kd_refuse_keys(reaction->at, KD_KEYS("pressure", "temperature", "conductivity"),
                        "is only for model: shrinking_core", error);
}

static kd_status check_shrinking_core(const kd_material *material, kd_error *error) {
  const struct kd_reaction *reaction = &material->reaction;
  if (!(reaction->enthalpy > 0)) {
    return KD_REFUSE(error, KD_WHERE(*reaction, "enthalpy"),
                     "a shrinking core is fed by heat, and needs an 'enthalpy' above 0");
  }
  if (isnan(reaction->conductivity) && !material->conductivity.count) {
    return KD_REFUSE(error, KD_WHERE(*reaction, NULL),
                     "a shrinking core needs the 'conductivity' of its reacted layer");
  }
  if (reaction->pressure > 1e9) {
    return KD_REFUSE(error, KD_WHERE(*reaction, "pressure"), "pressure must be under 1 GPa");
  }
  return kd_refuse_keys(reaction->at, KD_KEYS("frequency_factor", "activation_energy"),
                        "is only for model: first_order", error);
}

static kd_status check_material(const kd_material *material, kd_error *error) {
  const struct kd_reaction *reaction = &material->reaction;
  if (material->drying.equilibrium_moisture > material->drying.critical_moisture) {
    return KD_REFUSE(error, KD_WHERE(material->drying, "equilibrium_moisture"),
                     "equilibrium_moisture must not exceed critical_moisture");
  }
  if (!KD_GIVEN(*reaction)) {
    return KD_OK;
  }
  if (reaction->mass_loss > 0.9) {
    return KD_REFUSE(error, KD_WHERE(*reaction, "mass_loss"),
                     "mass_loss must be at most 0.9, since a particle keeps its size");
  }
  return reaction->model == REACTION_FIRST_ORDER ? check_first_order(reaction, error)
                                                 : check_shrinking_core(material, error);
}

static kd_status check_group(const kd_spec *spec, size_t g, kd_warnings *warnings,
                             kd_error *error) {
  const kd_group_spec *group = &spec->groups[g];
  const kd_material *material = kd_group_material(spec, g);
  const kd_origin origin =
      group->moisture > 0 ? KD_WHERE(*group, "moisture") : KD_WHERE(*material, "reaction");
  if (group->moisture > MOST_MOISTURE) {
    return KD_REFUSE(error, origin,
                     "moisture is water over dry mass, and at most %g; for per cent write '%g %%'",
                     MOST_MOISTURE, group->moisture);
  }
  if (spec->solver.method == METHOD_CONTACT_DYNAMICS &&
      (group->moisture > 0 || KD_GIVEN(material->reaction))) {
    return KD_REFUSE(error, origin,
                     "moisture and reactions change the masses, which method: contact_dynamics "
                     "takes as fixed; use soft contacts");
  }
  if (group->moisture > 0 && group->temperature > BOILING_POINT + 1) {
    kd_warn_at(warnings, origin, "'%s' is wet, but starts above the boiling point at %g K",
               group->at.name, group->temperature);
  }
  return KD_OK;
}

kd_status kd_composition_check(const kd_spec *spec, kd_warnings *warnings, kd_error *error) {
  for (size_t i = 0; i < spec->material_count; i++) {
    KD_TRY(check_material(&spec->materials[i], error));
  }
  for (size_t g = 0; g < spec->group_count; g++) {
    KD_TRY(check_group(spec, g, warnings, error));
  }
  return KD_OK;
}
