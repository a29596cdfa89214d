// The constants of drying and reactions, and the heat of a particle that has them.
#include "model/gases.h"
#include "model/model.h"

// K at which limestone is in equilibrium with carbon dioxide at this many Pa.
static double limestone_equilibrium(double pressure) {
  return 20474 / log(4.137e7 * ATMOSPHERE / pressure);
}

static Reaction reaction_of(const kd_material *material) {
  const struct kd_reaction *spec = &material->reaction;
  Reaction reaction = {.model = KD_GIVEN(*spec) ? spec->model : REACTION_NONE,
                       .enthalpy = spec->enthalpy,
                       .mass_loss = spec->mass_loss,
                       .steam_share = spec->gas == KD_RELEASES_STEAM};
  if (reaction.model == REACTION_FIRST_ORDER) {
    reaction.log_frequency = log(spec->frequency_factor);
    reaction.activation_temperature = spec->activation_energy / MOLAR_GAS_CONSTANT;
  } else if (reaction.model == REACTION_SHRINKING_CORE) {
    const double pressure = isnan(spec->pressure) ? ATMOSPHERE : spec->pressure;
    // A float, since the rate follows a very small excess over it, in either precision.
    reaction.front_temperature =
        (float)(isnan(spec->temperature) ? limestone_equilibrium(pressure) : spec->temperature);
    reaction.layer_conductivity =
        isnan(spec->conductivity) ? kd_curve_at(material->conductivity, reaction.front_temperature)
                                  : spec->conductivity;
  }
  return reaction;
}

void kd_describe_conversion(Group *group, const kd_material *material) {
  group->critical_moisture = fmax(material->drying.critical_moisture, 0);
  group->equilibrium_moisture = material->drying.equilibrium_moisture;
  group->reaction = reaction_of(material);
}

double kd_particle_enthalpy(const kd_model *model, const kd_particle *particle) {
  const Group *group = &model->groups[particle->group];
  const double of_solid =
      table_enthalpy(model->tables + (size_t)group->table, particle->temperature);
  return kd_solid_mass(model->scene, particle) *
         (solid_share(group, kd_composition_of(particle)) * of_solid +
          particle->moisture * WATER_SPECIFIC_HEAT * particle->temperature);
}

double kd_particle_capacity(const kd_model *model, const kd_particle *particle) {
  return kd_solid_mass(model->scene, particle) *
         capacity_share(&model->groups[particle->group], model->tables, kd_composition_of(particle),
                        particle->temperature);
}

void kd_warm_particle(const kd_model *model, kd_particle *particle, double joules, Composition rate,
                      double seconds) {
  Contents contents = {kd_composition_of(particle), .rate = rate};
  particle->temperature += advance_contents(
      &model->groups[particle->group], model->tables, &contents, particle->temperature,
      joules / kd_solid_mass(model->scene, particle), seconds);
  particle->moisture = contents.value.moisture;
  particle->conversion = contents.value.conversion;
}
