// The checks on a case that span several keys.
#include "base/text.h"
#include "case/case.h"

#include <string.h>

typedef struct {
  const kd_spec *spec;
  size_t stage;
  kd_warnings *warnings;
  kd_error *error;
} checker;

kd_status kd_name_check(const kd_spec *spec, const char *name, bool material, bool wall,
                        kd_origin origin, kd_error *error) {
  if ((material && kd_material_index(spec, name) >= 0) ||
      (wall && kd_wall_index(spec, name) >= 0)) {
    return KD_OK;
  }
  kd_speller speller = {.word = name};
  for (size_t i = 0; material && i < spec->material_count; i++) {
    kd_speller_offer(&speller, spec->materials[i].at.name);
  }
  for (size_t i = 0; wall && i < spec->wall_count; i++) {
    kd_speller_offer(&speller, spec->walls[i].at.name);
  }
  return KD_REFUSE(error, origin, "there is no %s named '%s'; %s",
                   material && wall ? "material or wall"
                   : material       ? "material"
                                    : "wall",
                   name, kd_speller_advice(&speller));
}

static kd_status check_name(const checker *c, const char *name, bool material, bool wall,
                            kd_origin origin) {
  return kd_name_check(c->spec, name, material, wall, origin, c->error);
}

// In 2-D a vector lies in the plane, and an axis of turning stands across it.
static kd_status check_plane(const checker *c, kd_section at, const char *key, vec v, bool axis) {
  const double stray = axis ? fabs(v.x) + fabs(v.y) : fabs(v.z);
  if (c->spec->dimensions == 2 && stray > 0) {
    return KD_REFUSE(c->error, kd_node_origin(at.node, key), "%s: with dimensions: 2, %s must be 0",
                     key, axis ? "x and y" : "z");
  }
  return KD_OK;
}

#define IN_PLANE(section, key) KD_TRY(check_plane(c, (section).at, #key, (section).key, false))
#define ACROSS_PLANE(section, key) KD_TRY(check_plane(c, (section).at, #key, (section).key, true))

static kd_status check_box(const checker *c, const kd_box_spec *box) {
  for (int axis = 0; KD_GIVEN(*box) && axis < c->spec->dimensions; axis++) {
    if (vec_get(box->max, axis) <= vec_get(box->min, axis)) {
      return KD_REFUSE(c->error, KD_WHERE(*box, "max"), "max must be above min along %c",
                       'x' + axis);
    }
  }
  return KD_OK;
}

static kd_status check_region(const checker *c, const kd_region_spec *region, bool wall_allowed) {
  if (region->wall && !wall_allowed) {
    return KD_REFUSE(c->error, KD_WHERE(*region, NULL),
                     "expected a shape, as in {box: {min: [0, 0, 0], max: [1, 1, 1]}}");
  }
  if (!region->wall && kd_node_find(region->at.node, "point")) {
    return KD_REFUSE(c->error, KD_WHERE(*region, "point"),
                     "point chooses among the spaces of a 'wall', and needs one");
  }
  if (region->wall) {
    KD_TRY(check_name(c, region->wall, false, true, KD_WHERE(*region, "wall")));
  }
  ACROSS_PLANE(region->cylinder, axis);
  return check_box(c, &region->box);
}

static kd_status check_coefficients(const checker *c, const kd_coefficients *values) {
  const kd_contact_spec *contact = &c->spec->contact;
  if (!isnan(values->stiffness) && !isnan(values->stiffness_per_radius)) {
    return KD_REFUSE(c->error, KD_WHERE(*values, "stiffness_per_radius"),
                     "give stiffness or stiffness_per_radius, not both");
  }
  if (values->friction.sliding > values->friction.at_rest) {
    return KD_REFUSE(c->error, KD_WHERE(values->friction, "dynamic"),
                     "dynamic friction must not exceed static friction");
  }
  KD_TRY(kd_cohesion_check(c->spec, &values->cohesion, c->error));
  if (values->restitution < 0.01 && c->spec->solver.method != METHOD_CONTACT_DYNAMICS) {
    return KD_REFUSE(c->error, KD_WHERE(*values, "restitution"),
                     "restitution must be at least 0.01; for more damping give damping_ratio");
  }
  const struct {
    const char *key, *needs;
    bool idle;
  } uses[] = {
      {"stiffness", "normal: linear", contact->normal != NORMAL_LINEAR},
      {"stiffness_per_radius", "normal: linear", contact->normal != NORMAL_LINEAR},
      {"tangential_damping_rate", "tangential: viscous", contact->tangential != TANGENTIAL_VISCOUS},
      {"rolling_friction", "rolling: constant or spring",
       contact->rolling == ROLLING_NONE && values->rolling_friction > 0},
  };
  for (size_t i = 0; i < KD_COUNT(uses); i++) {
    const kd_node *node = kd_node_find(values->at.node, uses[i].key);
    if (node && uses[i].idle) {
      kd_warn_at(c->warnings, node->origin, "%s has no effect without '%s'", uses[i].key,
                 uses[i].needs);
    }
  }
  return KD_OK;
}

static kd_status check_contact(const checker *c) {
  const kd_contact_spec *contact = &c->spec->contact;
  KD_TRY(check_coefficients(c, &contact->values));
  for (size_t i = 0; i < contact->pair_count; i++) {
    const kd_override *pair = &contact->pairs[i];
    const kd_origin origin = KD_WHERE(pair->values, "between");
    KD_TRY(check_name(c, pair->between[0], true, true, origin));
    KD_TRY(check_name(c, pair->between[1], true, true, origin));
    if (kd_material_index(c->spec, pair->between[0]) < 0 &&
        kd_material_index(c->spec, pair->between[1]) < 0) {
      return KD_REFUSE(c->error, origin, "walls do not touch each other; name a material");
    }
    KD_TRY(check_coefficients(c, &pair->values));
  }
  return KD_OK;
}

static kd_status check_motion(const checker *c, const kd_motion_spec *motion) {
  ACROSS_PLANE(motion->rotate, axis);
  IN_PLANE(motion->translate, velocity);
  IN_PLANE(motion->translate, direction);
  IN_PLANE(motion->conveyor, velocity);
  IN_PLANE(motion->conveyor, direction);
  IN_PLANE(motion->oscillate, direction);
  IN_PLANE(motion->force, direction);
  return KD_OK;
}

static kd_status check_wall(const checker *c, const kd_wall_spec *wall) {
  if (wall->material) {
    KD_TRY(check_name(c, wall->material, true, false, KD_WHERE(*wall, "material")));
  }
  KD_TRY(check_box(c, &wall->box));
  IN_PLANE(wall->plane, normal);
  IN_PLANE(wall->sphere, center);
  ACROSS_PLANE(wall->cylinder, axis);
  const struct kd_baffles *baffles = &wall->cylinder.baffles;
  if (baffles->height >= wall->cylinder.radius || baffles->count > 1000) {
    return KD_REFUSE(c->error, KD_WHERE(*baffles, NULL),
                     "baffles must be lower than the radius, and at most 1000");
  }
  if (KD_GIVEN(wall->stl) && c->spec->dimensions == 2) {
    return KD_REFUSE(c->error, KD_WHERE(*wall, "stl"),
                     "an STL wall needs dimensions: 3; in 2-D use svg or polyline");
  }
  return check_motion(c, &wall->motion);
}

static kd_status check_particle_material(const checker *c, const kd_material *material) {
  const kd_spec *spec = c->spec;
  const bool heats = kd_stage_heats(spec, c->stage);
  const int conduction = heats && KD_GIVEN(spec->heat.conduction) ? spec->heat.conduction.model : 0;
  const bool stiff = !isnan(material->youngs_modulus);
  const bool real = !isnan(material->real_youngs_modulus);
  const struct {
    const char *key, *reason;
    bool missing;
  } needs[] = {
      {"density", "particles are made of it", isnan(material->density)},
      {"youngs_modulus", "contact is by Hertz's law",
       spec->contact.normal == NORMAL_HERTZ && spec->solver.method != METHOD_CONTACT_DYNAMICS &&
           !stiff},
      {"youngs_modulus", "conduction is by the hertz model",
       conduction == CONDUCTION_HERTZ && !stiff && !real},
      {"specific_heat", "heat flows", heats && !material->specific_heat.count},
      {"conductivity", "heat is conducted",
       (conduction || (heats && KD_GIVEN(spec->heat.gas_gap))) && !material->conductivity.count},
  };
  for (size_t i = 0; i < KD_COUNT(needs); i++) {
    if (needs[i].missing) {
      return KD_REFUSE(c->error, KD_WHERE(*material, NULL), "materials.%s needs '%s', because %s",
                       material->at.name, needs[i].key, needs[i].reason);
    }
  }
  return KD_OK;
}

static kd_status check_group(const checker *c, const kd_group_spec *group) {
  KD_TRY(check_name(c, group->material, true, false, KD_WHERE(*group, "material")));
  KD_TRY(
      check_particle_material(c, &c->spec->materials[kd_material_index(c->spec, group->material)]));
  if (c->stage > 0) {
    return KD_OK;
  }
  KD_TRY(check_region(c, &group->fill.inside, true));
  KD_TRY(check_region(c, &group->fill.region, false));
  KD_TRY(check_region(c, &group->lattice.inside, true));
  KD_TRY(check_region(c, &group->lattice.region, false));
  KD_TRY(check_region(c, &group->inflow.region, false));
  IN_PLANE(*group, velocity);
  ACROSS_PLANE(*group, angular_velocity);
  IN_PLANE(group->lattice, origin);
  if (kd_node_find(group->at.node, "semi_axes") && group->semi_axis_count != 2) {
    return KD_REFUSE(c->error, KD_WHERE(*group, "semi_axes"),
                     "semi_axes takes two sizes, as in [3 mm, 2 mm]");
  }
  if (group->inflow.stop <= group->inflow.start) {
    return KD_REFUSE(c->error, KD_WHERE(group->inflow, "stop"), "stop must come after start");
  }
  return KD_OK;
}

kd_status kd_spec_check(const kd_spec *spec, size_t stage, kd_warnings *warnings, kd_error *error) {
  const checker *c = &(checker){spec, stage, warnings, error};
  if (spec->dimensions != 2 && spec->dimensions != 3) {
    return KD_REFUSE(error, KD_WHERE(*spec, "dimensions"), "dimensions must be 2 or 3");
  }
  if (spec->group_count == 0) {
    return KD_REFUSE(error, KD_WHERE(*spec, "particles"), "particles is empty; add a group");
  }
  if (spec->dimensions == 2 && !isnan(spec->domain.periodic.axis[2][0])) {
    return KD_REFUSE(error, KD_WHERE(spec->domain.periodic, "z"),
                     "with dimensions: 2, z cannot be periodic");
  }
  IN_PLANE(*spec, gravity);
  KD_TRY(check_region(c, &spec->domain.outflow, false));
  KD_TRY(kd_stage_check(&spec->stages[stage], error));
  KD_TRY(kd_method_check(spec, error));
  KD_TRY(kd_heat_check(spec, warnings, error));
  KD_TRY(check_contact(c));
  for (size_t i = 0; i < spec->material_count; i++) {
    const kd_material *material = &spec->materials[i];
    if (material->real_youngs_modulus < material->youngs_modulus) {
      return KD_REFUSE(error, KD_WHERE(*material, "real_youngs_modulus"),
                       "real_youngs_modulus is the true value and youngs_modulus the lowered one; "
                       "here the real one is smaller");
    }
    if (material->bulk_density > material->density) {
      return KD_REFUSE(error, KD_WHERE(*material, "bulk_density"),
                       "bulk_density is that of a bed with its pores, and cannot exceed density");
    }
    if (material->angle_of_repose >= KD_PI / 2) {
      return KD_REFUSE(error, KD_WHERE(*material, "angle_of_repose"),
                       "angle_of_repose must be under 90 deg; a bare number is in radians");
    }
  }
  for (size_t i = 0; i < spec->wall_count; i++) {
    KD_TRY(check_wall(c, &spec->walls[i]));
  }
  for (size_t i = 0; i < spec->group_count; i++) {
    KD_TRY(check_group(c, &spec->groups[i]));
  }
  KD_TRY(stage == 0 ? kd_composition_check(spec, warnings, error) : KD_OK);
  return kd_kiln_check(spec, stage, warnings, error);
}
