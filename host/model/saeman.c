// Integrates the depth of the bed from the outlet up (Saeman, 1951; Kramers and Croockewit, 1952).
#include "model/saeman.h"

#include "scene/drum.h"

static double depth_gradient(const kd_kiln *kiln, double depth) {
  const double half_chord = sqrt(depth * (2 * kiln->radius - depth));
  return 1.5 * kiln->feed * tan(kiln->repose) / (kiln->turning * pow(half_chord, 3)) -
         tan(kiln->slope) / cos(kiln->repose);
}

static double fill_at(const kd_kiln *kiln, double depth) {
  const double angle = 2 * acos(1 - depth / kiln->radius);
  return (angle - sin(angle)) / (2 * KD_PI);
}

// The bed rises steeply from the outlet, so a step may change its depth by only 1 %. The equation
// does not hold beyond a full kiln, or for less than a grain.
kd_hold_up kd_saeman(const kd_kiln *kiln) {
  const double deepest = 1.9 * kiln->radius;
  const double least = fmin(kiln->grain, deepest);
  double depth = fmin(fmax(kiln->dam, least), deepest);
  kd_hold_up found = {.greatest_depth = depth};
  for (double left = kiln->length; left > 0;) {
    const double step =
        fmin(left, fmax(fmin(kiln->length / 2000, 0.01 * depth / fabs(depth_gradient(kiln, depth))),
                        1e-6 * kiln->length));
    const double middle =
        fmin(fmax(depth + step / 2 * depth_gradient(kiln, depth), least), deepest);
    found.fill += fill_at(kiln, middle) * step / kiln->length;
    depth = fmin(fmax(depth + step * depth_gradient(kiln, middle), least), deepest);
    found.greatest_depth = fmax(found.greatest_depth, depth);
    left -= step;
  }
  found.residence_time =
      found.fill * KD_PI * kiln->radius * kiln->radius * kiln->length / kiln->feed;
  return found;
}

// From the middle of the feed to the outflow, or to the end of the drum.
static double fed_length(const kd_model *model, size_t wall, const kd_group_spec *group) {
  enum { STEPS = 1000 };
  const kd_cylinder_spec *cylinder = &model->spec->walls[wall].cylinder;
  const Region feed = kd_region_of(model->spec, &group->inflow.region);
  const Region outflow = kd_region_of(model->spec, &model->spec->domain.outflow);
  const vec down = vec_scale(cylinder->axis, kd_solids_direction(model->scene, model->spec, wall));
  const double start =
      vec_dot(vec_sub(kd_bounds_middle(kd_region_bounds(&feed)), cylinder->center), down);
  const double most = cylinder->length / 2 - start;
  const vec floor = vec_madd(cylinder->center, vec_unit(model->gravity), 0.9 * cylinder->radius);
  int k = 1;
  while (k < STEPS && !region_holds(&outflow, vec_madd(floor, down, start + most * k / STEPS))) {
    k++;
  }
  return most * k / STEPS;
}

static int first_drum(const kd_scene *scene) {
  for (size_t w = 0; w < scene->wall_count; w++) {
    if (kd_is_drum(scene, w) && kd_drum_of(scene, w).has_ends) {
      return (int)w;
    }
  }
  return -1;
}

bool kd_kiln_of(const kd_model *model, kd_kiln *kiln) {
  const kd_scene *scene = model->scene;
  const kd_spec *spec = model->spec;
  const struct kd_kiln_spec *given = &kd_model_stage(model)->kiln;
  const int wall = KD_GIVEN(*given) ? kd_kiln_wall(scene, model->stage) : first_drum(scene);
  if (wall < 0 || !model->walls[wall].moves || vec_length(model->gravity) == 0) {
    return false;
  }
  const kd_wall_spec *drum = &spec->walls[wall];
  const double end = kd_model_end_time(model);
  const double tilt = asin(fabs(vec_dot(drum->cylinder.axis, vec_unit(model->gravity))));
  *kiln = (kd_kiln){drum->cylinder.radius,
                    given->length,
                    isnan(given->slope) ? tilt : given->slope,
                    given->dam,
                    kd_turning_speed(&model->walls[wall], end),
                    KD_GIVEN(*given) ? given->feed * scene->start_bulk / scene->start_mass : 0,
                    kd_group_material(spec, 0)->angle_of_repose,
                    2 * kd_usual_radius(scene) / spec->solver.coarse_graining};
  for (size_t g = 0; KD_GIVEN(spec->domain.outflow) && g < spec->group_count; g++) {
    if (KD_GIVEN(spec->groups[g].inflow)) {
      kiln->feed += kd_curve_at(spec->groups[g].inflow.rate, end) / model->groups[g].bulk_density;
      kiln->length = fed_length(model, (size_t)wall, &spec->groups[g]);
    }
  }
  return kiln->turning > 0 && kiln->feed > 0 && kiln->length > 0;
}
