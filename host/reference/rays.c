// Sends rays from every particle, and turns where they end into links.
#include "reference/world.h"

#include <stdlib.h>

// As laws/flight.h asks.
typedef struct {
  const Optics *optics;
  unsigned particle_count, wall_count;
  vec low, high;
  const kd_world *world;
  const kd_point_grid *grid;
} Scene;

static void try_particle(const Scene *scene, Stretch stretch, size_t index, Hit *hit) {
  const kd_particle *particle = &scene->world->bodies[index].particle;
  const vec offset = kd_separation(&scene->grid->period, particle->position,
                                   point_along(stretch.ray, stretch.middle));
  const vec aside = vec_cross(offset, stretch.ray.direction);
  if (vec_dot(aside, aside) < particle->radius * particle->radius) {
    hit_particle(stretch, offset, particle->radius, kd_particle_shape(particle), (unsigned)index,
                 hit);
  }
}

static void hit_particles(const Scene *scene, Stretch stretch, Hit *hit) {
  if (stretch.half_length == ENDLESS) {
    for (size_t i = 0; i < scene->particle_count; i++) {
      try_particle(scene, stretch, i, hit);
    }
    return;
  }
  kd_grid_walk walk = kd_grid_near(
      scene->grid, kd_wrap(&scene->grid->period, point_along(stretch.ray, stretch.middle)),
      stretch.half_length + scene->world->model->scene->largest_radius);
  for (size_t i; kd_grid_next(&walk, &i);) {
    try_particle(scene, stretch, i, hit);
  }
}

static double emissivity_of(const Scene *scene, unsigned particle) {
  return kd_group_of(scene->world, particle)->emissivity;
}

static WallView view_of_wall(const Scene *scene, unsigned wall) {
  const kd_model *model = scene->world->model;
  const kd_shape *shape = &model->scene->walls[wall].shape;
  return (WallView){&model->network.walls[wall], &scene->world->poses[wall], shape->nodes,
                    shape->facets};
}

#include "laws/flight.h"

static int rising(const void *a, const void *b) {
  return (*(const unsigned *)a > *(const unsigned *)b) -
         (*(const unsigned *)a < *(const unsigned *)b);
}

// `nodes` has room for a node for each ray.
static kd_status link_particle(kd_world *world, const Scene *scene, size_t i, unsigned rays,
                               uint32_t draw, unsigned *nodes, kd_error *error) {
  const kd_particle *particle = &world->bodies[i].particle;
  const Emitter emitter = {(unsigned)i, (unsigned)particle->id, particle->position,
                           kd_particle_shape(particle), particle->radius};
  unsigned open = 0;
  for (unsigned k = 0; k < rays; k++) {
    const unsigned report = cast_ray(scene, emitter, draw, k, rays);
    open += report >= CROSSED_OPEN_GAS;
    nodes[k] = report & NO_NODE;
  }
  world->bodies[i].exposed = (double)open / rays;
  qsort(nodes, rays, sizeof *nodes, rising);
  const double area = emissivity_of(scene, emitter.particle) *
                      radiating_area(scene->optics, particle->radius, particle->aspect);
  for (unsigned first = 0, end = 0; first < rays && nodes[first] != NO_NODE; first = end) {
    while (end < rays && nodes[end] == nodes[first]) {
      end++;
    }
    const kd_link link = {KD_LINK_RAY, i, nodes[first],
                          .exchange_area = exchange_area(area, end - first, rays,
                                                         nodes[first] < scene->particle_count)};
    KD_TRY(kd_add_link(world, link, error));
  }
  return KD_OK;
}

kd_status kd_link_rays(kd_world *world, const kd_point_grid *grid, size_t rays, uint32_t draw,
                       kd_arena *scratch, kd_error *error) {
  kd_bounds box = kd_no_bounds();
  for (size_t i = 0; i < world->base.count; i++) {
    box = kd_bounds_join(
        box, kd_ball_bounds(world->bodies[i].particle.position, world->bodies[i].particle.radius));
  }
  const Scene scene = {&world->model->network.laws.optics,
                       (unsigned)world->base.count,
                       (unsigned)world->model->wall_count,
                       box.low,
                       box.high,
                       world,
                       grid};
  unsigned *nodes;
  KD_NEW(scratch, nodes, rays, error);
  for (size_t i = 0; i < world->base.count; i++) {
    KD_TRY(link_particle(world, &scene, i, (unsigned)rays, draw, nodes, error));
  }
  return KD_OK;
}
