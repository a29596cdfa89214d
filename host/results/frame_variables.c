// Describes the variables of a frame, and works out their values.
#include "results/frame_variables.h"

#include "base/limits.h"

kd_frame_variable kd_frame_variable_at(size_t variable) {
  // In the order of their indices. OVITO knows the last two by these names.
  static const kd_frame_variable derived[KD_FRAME_VARIABLES - KD_FIELD_COUNT] = {
      {"type", 1, "1", "material, from 1", true, ALWAYS},
      {"contact_force", 1, "N", "sum of the magnitudes of the contact forces", false, ALWAYS},
      {"semi_axes", 2, "m", "long and short semi-axis", false, WITH_ELLIPSES},
      {"Aspherical Shape", 3, "m", "semi-axes of the spheroid", false, WITH_ELLIPSES},
      {"Orientation", 4, "1", "quaternion x, y, z, w", false, WITH_ELLIPSES}};
  if (variable >= KD_FIELD_COUNT) {
    return derived[variable - KD_FIELD_COUNT];
  }
  const kd_field *field = &kd_fields[variable];
  return (kd_frame_variable){field->frame_name, kd_field_width(field),    field->unit,
                             field->about,      kd_field_is_whole(field), field->condition};
}

bool kd_frames_hold(const kd_scene *scene, size_t variable) {
  const kd_frame_variable described = kd_frame_variable_at(variable);
  return described.name && kd_condition_holds(described.condition, kd_scene_features(scene));
}

// `types` holds the material of each group.
static double value_of(const kd_sample *sample, size_t variable, size_t part, const double *types) {
  const kd_particle *p = &sample->particle;
  switch (variable) {
  case KD_FRAME_TYPE:
    return types[p->group];
  case KD_FRAME_FORCE:
    return sample->contact_force;
  case KD_FRAME_SEMI_AXES:
  case KD_FRAME_SHAPE:
    return part == 0 ? p->radius : p->radius * p->aspect;
  case KD_FRAME_ORIENTATION:
    return part == 2 ? sin(p->angle / 2) : part == 3 ? cos(p->angle / 2) : 0;
  default: {
    const double value = kd_field_get(&kd_fields[variable], p, part);
    return kd_fields[variable].kind == KD_KIND_INDEX ? value + 1 : value;
  }
  }
}

void kd_frame_values(const kd_scene *scene, size_t variable, const kd_sample *samples, size_t count,
                     double *values) {
  const size_t width = kd_frame_variable_at(variable).width;
  double types[KD_MOST_NAMES];
  for (size_t g = 0; g < scene->spec->group_count; g++) {
    types[g] = kd_material_index(scene->spec, scene->spec->groups[g].material) + 1;
  }
  for (size_t i = 0; i < count; i++) {
    for (size_t part = 0; part < width; part++) {
      values[i * width + part] = value_of(&samples[i], variable, part, types);
    }
  }
}
