// Maps the unit square onto each kind of facet, with an even density.
#include "scene/faces.h"

#include "scene/drum.h"

static vec around_z(double turn) {
  return vec_make(cos(2 * KD_PI * turn), sin(2 * KD_PI * turn), 0);
}

vec kd_patch_point(const kd_patch *patch, double u, double v, vec *normal) {
  const Facet *facet = patch->facet;
  const vec origin = point_at(facet->origin);
  const vec lifted =
      vec_make(origin.x, origin.y, patch->extent.low.z + v * kd_bounds_size(patch->extent).z);
  vec corners[4];
  *normal = point_at(facet->normal);
  switch ((int)facet->kind) {
  case FACET_CYLINDER:
    *normal = vec_scale(around_z(u), patch->side);
    return vec_madd(lifted, around_z(u), facet->u[0]);
  case FACET_SEGMENT:
    return vec_madd(lifted, point_at(facet->u), u);
  case FACET_TRIANGLE:
    return vec_madd(vec_madd(origin, point_at(facet->u), sqrt(u) * (1 - v)), point_at(facet->v),
                    sqrt(u) * v);
  case FACET_PLANE:
    kd_plane_corners(facet, patch->extent, corners);
    return patch->end_radius > 0
               ? vec_madd(origin, around_z(u), patch->end_radius * sqrt(v))
               : vec_madd(vec_madd(corners[0], vec_sub(corners[1], corners[0]), u),
                          vec_sub(corners[3], corners[0]), v);
  default:
    *normal = vec_scale(on_sphere(u, v), patch->side);
    return vec_madd(origin, on_sphere(u, v), facet->u[0]);
  }
}

static double area_of(const kd_patch *patch) {
  const Facet *facet = patch->facet;
  const double length = kd_bounds_size(patch->extent).z;
  vec corners[4];
  switch ((int)facet->kind) {
  case FACET_CYLINDER:
    return 2 * KD_PI * facet->u[0] * length;
  case FACET_SPHERE:
    return 4 * KD_PI * facet->u[0] * facet->u[0];
  case FACET_SEGMENT:
    return vec_length(point_at(facet->u)) * length;
  case FACET_TRIANGLE:
    return vec_length(vec_cross(point_at(facet->u), point_at(facet->v))) / 2;
  case FACET_PLANE:
    kd_plane_corners(facet, patch->extent, corners);
    return patch->end_radius > 0 ? KD_PI * patch->end_radius * patch->end_radius
                                 : vec_length(vec_cross(vec_sub(corners[1], corners[0]),
                                                        vec_sub(corners[3], corners[0])));
  default:
    return 0;
  }
}

kd_patch kd_patch_of(const kd_scene *scene, size_t wall, size_t facet) {
  const kd_wall *own = &scene->walls[wall];
  const kd_cylinder_spec *cylinder = &scene->spec->walls[wall].cylinder;
  kd_patch patch = {&own->shape.facets[facet], kd_wall_extent(scene, wall),
                    .end_radius = KD_GIVEN(*cylinder) ? cylinder->radius : 0};
  vec offset = vec_sub(kd_to_wall(&own->start, scene->middle), point_at(patch.facet->origin));
  offset.z = patch.facet->kind == FACET_CYLINDER ? 0 : offset.z;
  patch.side = vec_length(offset) < patch.facet->u[0] ? -1 : 1;
  vec normal;
  const vec middle = kd_to_world(&own->start, kd_patch_point(&patch, 0.49, 0.49, &normal));
  const bool is_copy =
      own->shape.facet_count > own->own_facets &&
      vec_length(vec_sub(kd_wrap(&scene->period, middle), middle)) > 1e-6 * scene->smallest_radius;
  patch.area = is_copy ? 0 : area_of(&patch);
  return patch;
}
