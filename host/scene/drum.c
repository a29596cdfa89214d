// Measures a drum and its bed.
#include "scene/drum.h"

#include "scene/region.h"

bool kd_is_drum(const kd_scene *scene, size_t wall) {
  const kd_cylinder_spec *cylinder = &scene->spec->walls[wall].cylinder;
  return KD_GIVEN(*cylinder) &&
         vec_length(vec_cross(cylinder->axis, vec_sub(scene->middle, cylinder->center))) <
             cylinder->radius;
}

kd_bounds kd_wall_extent(const kd_scene *scene, size_t wall) {
  const kd_wall *own = &scene->walls[wall];
  const kd_wall_spec *spec = &scene->spec->walls[wall];
  kd_bounds world = KD_GIVEN(spec->box) ? own->bounds : scene->bounds;
  for (int axis = 0; axis < 3; axis++) {
    const bool flat = axis == scene->dimensions;
    const double length = flat ? 2 * kd_usual_radius(scene) : vec_get(scene->period.length, axis);
    if (length > 0) {
      *vec_at(&world.low, axis) = flat ? -length / 2 : vec_get(scene->period.low, axis);
      *vec_at(&world.high, axis) = vec_get(world.low, axis) + length;
    }
  }
  kd_bounds extent = kd_bounds_to_wall(&own->start, world);
  if (spec->cylinder.length > 0 && scene->dimensions == 3) {
    extent.low.z = kd_to_wall(&own->start, spec->cylinder.center).z - spec->cylinder.length / 2;
    extent.high.z = extent.low.z + spec->cylinder.length;
  }
  return extent;
}

kd_drum kd_drum_of(const kd_scene *scene, size_t wall) {
  const kd_cylinder_spec *cylinder = &scene->spec->walls[wall].cylinder;
  const kd_bounds extent = kd_wall_extent(scene, wall);
  const vec center = kd_to_wall(&scene->walls[wall].start, cylinder->center);
  const bool has_ends = cylinder->length > 0 && scene->dimensions == 3;
  return (kd_drum){vec_make(center.x, center.y, extent.low.z), cylinder->radius,
                   extent.high.z - extent.low.z,
                   !has_ends && vec_dot(cylinder->axis, scene->period.length) != 0, has_ends};
}

double kd_bulk_density(const kd_material *material) {
  return isnan(material->bulk_density) ? 0.6 * material->density : material->bulk_density;
}

double kd_drum_fill(const kd_scene *scene, size_t wall) {
  const kd_drum drum = kd_drum_of(scene, wall);
  return scene->start_bulk / (KD_PI * drum.radius * drum.radius * drum.length);
}

double kd_solids_direction(const kd_scene *scene, const kd_spec *spec, size_t wall) {
  const kd_cylinder_spec *cylinder = &scene->spec->walls[wall].cylinder;
  double along = vec_dot(spec->gravity, cylinder->axis);
  for (size_t g = 0; along == 0 && g < spec->group_count; g++) {
    if (KD_GIVEN(spec->groups[g].inflow)) {
      const Region feed = kd_region_of(spec, &spec->groups[g].inflow.region);
      along = vec_dot(vec_sub(cylinder->center, kd_bounds_middle(kd_region_bounds(&feed))),
                      cylinder->axis);
    }
  }
  return along < 0 ? -1 : 1;
}

int kd_kiln_wall(const kd_scene *scene, size_t stage) {
  const kd_spec *spec = &scene->the_case->by_stage[stage];
  const int named = kd_wall_index(spec, spec->heat.freeboard.wall);
  for (size_t w = 0; w < scene->wall_count; w++) {
    if ((named < 0 || named == (int)w) && kd_is_drum(scene, w) &&
        (kd_drum_of(scene, w).wraps || scene->dimensions == 2)) {
      return (int)w;
    }
  }
  return -1;
}

kd_status kd_time_stages(kd_scene *scene, kd_error *error) {
  KD_NEW(&scene->arena, scene->durations, scene->spec->stage_count, error);
  for (size_t k = 0; k < scene->spec->stage_count; k++) {
    const kd_stage_spec *stage = &scene->spec->stages[k];
    const int wall = kd_kiln_wall(scene, k);
    if (KD_GIVEN(stage->kiln) && wall < 0) {
      return KD_REFUSE(error, KD_WHERE(*stage, "kiln"),
                       "'kiln' needs a slice of one: a cylinder without 'length' that holds the "
                       "bed, and domain.periodic along its axis");
    }
    scene->durations[k] = KD_GIVEN(stage->kiln)
                              ? stage->kiln.length / stage->kiln.feed * scene->start_mass /
                                    kd_drum_of(scene, (size_t)wall).length
                              : stage->duration;
  }
  return KD_OK;
}
