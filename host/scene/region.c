// Makes regions and keeps spheres inside them.
#include "scene/region.h"

#include "geometry/shape.h"

Region kd_region_of_bounds(kd_bounds bounds) {
  Region region = {.radius = KD_FAR, .half_length = KD_FAR};
  bounds = kd_bounds_meet(bounds, kd_ball_bounds(vec_zero(), KD_FAR));
  vec_store(bounds.low, region.low);
  vec_store(bounds.high, region.high);
  return region;
}

static Region round_region(vec center, vec axis, double radius) {
  Region region = kd_region_of_bounds(kd_all_space());
  vec_store(center, region.center);
  vec_store(axis, region.axis);
  region.radius = radius;
  return region;
}

Region kd_region_of_cylinder(const kd_cylinder_spec *cylinder, int dimensions) {
  Region region = round_region(cylinder->center, cylinder->axis, cylinder->radius);
  region.half_length = isnan(cylinder->length) || dimensions == 2 ? KD_FAR : cylinder->length / 2;
  return region;
}

Region kd_region_of(const kd_spec *spec, const kd_region_spec *region) {
  const kd_wall_spec *wall = region->wall ? &spec->walls[kd_wall_index(spec, region->wall)] : NULL;
  const kd_box_spec *box = wall ? &wall->box : &region->box;
  const kd_cylinder_spec *cylinder = wall ? &wall->cylinder : &region->cylinder;
  const kd_sphere_spec *sphere = wall ? &wall->sphere : &region->sphere;
  if (KD_GIVEN(*cylinder)) {
    return kd_region_of_cylinder(cylinder, (int)spec->dimensions);
  }
  if (KD_GIVEN(*sphere)) {
    return round_region(sphere->center, vec_zero(), sphere->radius);
  }
  kd_bounds bounds = KD_GIVEN(*box) ? (kd_bounds){box->min, box->max} : kd_all_space();
  if (spec->dimensions == 2) {
    bounds.low.z = -INFINITY;
    bounds.high.z = INFINITY;
  }
  return kd_region_of_bounds(bounds);
}

kd_bounds kd_region_bounds(const Region *region) {
  kd_bounds bounds = {point_at(region->low), point_at(region->high)};
  for (int axis = 0; axis < 3; axis++) {
    const double lean = region->axis[axis];
    const double half =
        fabs(lean) * region->half_length + region->radius * sqrt(fmax(1 - lean * lean, 0));
    const double low = fmax(region->low[axis], region->center[axis] - half);
    const double high = fmin(region->high[axis], region->center[axis] + half);
    *vec_at(&bounds.low, axis) = low > -1e15 ? low : -INFINITY;
    *vec_at(&bounds.high, axis) = high < 1e15 ? high : INFINITY;
  }
  return bounds;
}

static double within(double value, double low, double high) {
  return low > high ? (low + high) / 2 : lesser(greater(value, low), high);
}

vec kd_region_keep(const Region *region, const kd_period *period, vec position, double radius) {
  for (int axis = 0; axis < 3; axis++) {
    const double length = vec_get(period->length, axis);
    if (length == 0 || region->high[axis] - region->low[axis] < length * (1 - 1e-9)) {
      *vec_at(&position, axis) =
          within(vec_get(position, axis), region->low[axis] + radius, region->high[axis] - radius);
    }
  }
  const vec axis = point_at(region->axis);
  const vec offset = vec_sub(position, point_at(region->center));
  const double along = vec_dot(offset, axis);
  const vec across = vec_madd(offset, axis, -along);
  const double beyond = vec_length(across) - greater(region->radius - radius, 0);
  if (beyond > 0) {
    position = vec_madd(position, across, -beyond / vec_length(across));
  }
  return vec_madd(position, axis,
                  within(along, radius - region->half_length, region->half_length - radius) -
                      along);
}
