// Sends rays from every particle and spot, and turns where they end into links. The links to the
// freeboard's gas follow, since they take what the rays have found.
#include "laws/panel_links.h"
#include "reference/world.h"

#include <stdlib.h>

// As laws/flight.h asks.
typedef struct {
  const Optics *optics;
  Enclosure enclosure;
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

static Emitter emitter_at(const kd_world *world, size_t i) {
  const kd_particle *particle = &world->bodies[i].particle;
  return (Emitter){(unsigned)i, (unsigned)particle->id, particle->position,
                   kd_particle_shape(particle), particle->radius};
}

// `nodes` has room for a node for each ray.
static kd_status link_particle(kd_world *world, const Scene *scene, size_t i, unsigned rays,
                               uint32_t draw, unsigned *nodes, kd_error *error) {
  const kd_particle *particle = &world->bodies[i].particle;
  const Emitter emitter = emitter_at(world, i);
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
    const unsigned node = node_of_report(scene->optics, nodes[first]);
    const kd_link link = {KD_LINK_RAY, i, node,
                          .exchange_area =
                              exchange_area(area, end - first, rays, node < scene->particle_count),
                          .path = path_of_report(scene->optics, nodes[first])};
    KD_TRY(kd_add_link(world, link, error));
  }
  return KD_OK;
}

static kd_status link_spots(kd_world *world, const Scene *scene, uint32_t draw, kd_error *error) {
  const Enclosure enclosure = scene->enclosure;
  for (unsigned spot = 0; spot < (unsigned)enclosure.laws->spot_count; spot++) {
    const unsigned report = cast_spot_ray(scene, spot, draw);
    const kd_link link = {KD_LINK_SPOT, enclosure.first_panel + (size_t)enclosure.spots[spot].panel,
                          node_seen_from(enclosure, scene->optics, spot, report), .spot = spot,
                          .report = report};
    KD_TRY(kd_add_link(world, link, error));
  }
  return KD_OK;
}

static kd_status link_to_gas(kd_world *world, const Scene *scene, kd_error *error) {
  const Enclosure enclosure = scene->enclosure;
  const size_t wall = (size_t)enclosure.laws->stream.wall;
  for (size_t i = 0; i < world->base.count; i++) {
    const Emitter emitter = emitter_at(world, i);
    const unsigned zone =
        ring_at(&enclosure.shells[wall], in_frame_of(&world->poses[wall], emitter.centre));
    world->bodies[i].falls = is_falling(scene, emitter);
    KD_TRY(kd_add_link(world, (kd_link){KD_LINK_GAS, i, .b = enclosure.first_zone + zone}, error));
  }
  FOR_PANELS(panel, &enclosure.shells[wall]) {
    const kd_link link = {KD_LINK_GAS, enclosure.first_panel + panel,
                          .b = node_facing(enclosure, panel)};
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
                       kd_world_enclosure(world),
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
  KD_TRY(link_spots(world, &scene, draw, error));
  return kd_zone_count(world->model) > 0 ? link_to_gas(world, &scene, error) : KD_OK;
}
