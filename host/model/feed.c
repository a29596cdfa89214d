// Places new particles one by one, in a fixed order, so that a crowded feed keeps its sizes.
#include "model/feed.h"

#include "geometry/point_grid.h"

enum { TRIES = 200, MOST_AT_ONCE = 1000000 };

double kd_feed_due(const kd_group_spec *group, double time) {
  const struct kd_inflow_spec *inflow = &group->inflow;
  return time > inflow->start
             ? kd_curve_integral(inflow->rate, inflow->start, fmin(time, inflow->stop))
             : 0;
}

double kd_feed_mean_mass(const kd_scene *scene, size_t group) {
  enum { SAMPLES = 1000 };
  double mass = 0;
  for (uint64_t n = 0; n < SAMPLES; n++) {
    const kd_particle particle = kd_group_particle(scene, group, n);
    mass += kd_particle_mass(scene, &particle);
  }
  return mass / SAMPLES;
}

double kd_feed_most(const kd_scene *scene, size_t group, double time) {
  enum { COUNTED = 2000000 };
  const double due = kd_feed_due(&scene->spec->groups[group], time);
  double mass = 0;
  int count = 0;
  for (; mass < due && count < COUNTED; count++) {
    const kd_particle particle = kd_group_particle(scene, group, (uint64_t)count);
    mass += kd_particle_mass(scene, &particle);
  }
  return count < COUNTED ? count : ceil(1.05 * COUNTED * due / mass);
}

static kd_bounds bounds_of(const kd_scene *scene, const Region *region) {
  return kd_bounds_meet(kd_region_bounds(region),
                        kd_period_bounds(&scene->period, scene->dimensions));
}

kd_bounds kd_feed_surroundings(const kd_scene *scene, size_t group) {
  const Region region = kd_region_of(scene->spec, &scene->spec->groups[group].inflow.region);
  const kd_bounds own = bounds_of(scene, &region);
  kd_bounds bounds = kd_bounds_join(kd_ball_bounds(own.low, 2 * scene->largest_radius),
                                    kd_ball_bounds(own.high, 2 * scene->largest_radius));
  for (int axis = 0; axis < 3; axis++) {
    if (vec_get(scene->period.length, axis) > 0) {
      *vec_at(&bounds.low, axis) = -INFINITY;
      *vec_at(&bounds.high, axis) = INFINITY;
    }
  }
  return bounds;
}

static bool has_room(const kd_model *model, double time, const kd_point_grid *grid,
                     const kd_state *nearby, const kd_particle *particle) {
  kd_grid_walk walk =
      kd_grid_near(grid, particle->position, particle->radius + model->scene->largest_radius);
  for (size_t j; kd_grid_next(&walk, &j);) {
    const kd_particle *other = &nearby->particles[j];
    if (vec_length(kd_separation(&model->scene->period, particle->position, other->position)) <
        particle->radius + other->radius) {
      return false;
    }
  }
  for (size_t w = 0; w < model->wall_count; w++) {
    const kd_placement at = kd_placement_at(&model->walls[w], time);
    if (model->walls[w].spec->enabled &&
        kd_shape_nearest(&model->walls[w].wall->shape, kd_to_wall(&at, particle->position),
                         particle->radius)
                .distance < particle->radius) {
      return false;
    }
  }
  return true;
}

kd_status kd_feed_place(kd_feed *feed, const kd_model *model, size_t group, double time,
                        kd_state *nearby, kd_error *error) {
  const kd_scene *scene = model->scene;
  const kd_group_spec *spec = &scene->spec->groups[group];
  const Region region = kd_region_of(scene->spec, &spec->inflow.region);
  const double due = kd_feed_due(spec, time);
  const kd_particle smallest = {
      .radius = scene->group_radii[group][0], .aspect = 1, .group = (int32_t)group};
  const size_t room =
      nearby->count +
      (size_t)fmin(fmax(due - feed->mass, 0) / kd_particle_mass(scene, &smallest) + 1,
                   MOST_AT_ONCE);
  kd_point_grid grid;
  KD_TRY(kd_grid_make(&grid, &nearby->arena, room, 2 * scene->largest_radius, &scene->period,
                      scene->dimensions, error));
  for (size_t i = 0; i < nearby->count; i++) {
    kd_grid_insert(&grid, i, nearby->particles[i].position);
  }
  for (int misses = 0; misses < TRIES && nearby->count < room;) {
    kd_particle particle = kd_group_particle(scene, group, (uint64_t)feed->count);
    const double mass = kd_particle_mass(scene, &particle);
    if (feed->mass + mass / 2 > due) {
      break;
    }
    kd_random random = kd_random_stream(kd_group_stream(scene, group, KD_STREAM_PLACE).state,
                                        (uint64_t)feed->tries++);
    particle.position = kd_random_within(&random, bounds_of(scene, &region));
    misses++;
    if (region_holds(&region, particle.position) &&
        has_room(model, time, &grid, nearby, &particle)) {
      kd_grid_insert(&grid, nearby->count, particle.position);
      KD_PUSH(&nearby->arena, nearby->particles, nearby->count, particle, error);
      feed->count++;
      feed->mass += mass;
      misses = 0;
    }
  }
  return KD_OK;
}
