// Makes sure that a particle which crosses a periodic face finds each wall where it left it.
#include "model/model.h"

enum { SAMPLES = 12, APPROACHES = 6, MOMENTS = 4 };

static Nearest nearest_to(const kd_wall *wall, const kd_placement *at, vec position, double reach) {
  Nearest nearest = kd_shape_nearest(&wall->shape, kd_to_wall(at, position), reach);
  nearest.normal = kd_apply_inverse(at->axes, nearest.normal);
  return nearest;
}

// Moves from a place on one face to where a particle would touch the wall. Returns how much nearer
// or further the wall is from the same place on the other face.
static double step_at(const kd_scene *scene, const kd_wall *wall, const kd_placement *at, vec place,
                      vec across) {
  const double radius = scene->smallest_radius;
  const double reach = vec_length(kd_bounds_size(scene->bounds));
  const vec axis = vec_unit(across);
  Nearest nearest = nearest_to(wall, at, place, reach);
  for (int k = 0; k < APPROACHES && nearest.distance < reach; k++) {
    const vec within = vec_madd(nearest.normal, axis, -vec_dot(nearest.normal, axis));
    place =
        vec_madd(place, within, (radius - nearest.distance) / fmax(vec_dot(within, within), 0.01));
    nearest = nearest_to(wall, at, place, reach);
  }
  const double other = nearest_to(wall, at, vec_add(place, across), reach).distance;
  const bool touches = fabs(nearest.distance - radius) < 0.2 * radius;
  // A plane has one side, so the way through the face must not lead behind it.
  return touches || (nearest.distance > 0 && other < 0) ? fabs(other - nearest.distance) : 0;
}

static double largest_step(const kd_scene *scene, const kd_wall *wall, const kd_placement *at,
                           int axis) {
  const double length = vec_get(scene->period.length, axis);
  const int first = (axis + 1) % 3;
  const int second = (axis + 2) % 3;
  const vec size = kd_bounds_size(scene->bounds);
  double largest = 0;
  for (int n = 0; n < 2 * SAMPLES * SAMPLES; n++) {
    const int side = n % 2;
    const int row = n / 2 / SAMPLES;
    vec place = scene->bounds.low;
    *vec_at(&place, axis) = vec_get(scene->period.low, axis) + side * length;
    *vec_at(&place, first) += vec_get(size, first) * (n / 2 % SAMPLES + 0.37) / SAMPLES;
    *vec_at(&place, second) += vec_get(size, second) * (row + 0.61) / SAMPLES;
    place.z = scene->dimensions == 2 ? 0 : place.z;
    largest = fmax(largest, step_at(scene, wall, at, place,
                                    vec_scale(vec_axis(axis), side ? -length : length)));
  }
  return largest;
}

kd_status kd_check_walls_repeat(const kd_model *model, kd_error *error) {
  static const double moments[MOMENTS] = {0, 0.2137, 0.5813, 1}; // of the stage
  const kd_scene *scene = model->scene;
  for (const kd_wall_motion *wall = model->walls; wall < model->walls + model->wall_count; wall++) {
    for (int n = 0; wall->spec->enabled && n < 3 * (wall->moves ? MOMENTS : 1); n++) {
      const int axis = n % 3;
      const kd_placement at =
          kd_placement_at(wall, model->start_time + moments[n / 3] * kd_model_duration(model));
      const double step =
          vec_get(scene->period.length, axis) > 0 ? largest_step(scene, wall->wall, &at, axis) : 0;
      if (step > 0.02 * scene->smallest_radius) {
        return KD_REFUSE(error, KD_WHERE(*wall->spec, NULL),
                         "the wall '%s' does not repeat along %c%s: a particle that crosses the "
                         "periodic face meets a step of %.2g mm in it. To incline a drum or a "
                         "floor, keep it along %c and tilt gravity",
                         wall->spec->at.name, 'x' + axis, n < 3 ? "" : " once it has moved",
                         1e3 * step, 'x' + axis);
      }
    }
  }
  return KD_OK;
}
