// Finds the links of the heat network through contacts and gas gaps. rays.c finds the rest.
#include "reference/world.h"

kd_status kd_add_link(kd_world *world, kd_link link, kd_error *error) {
  KD_PUSH(&world->arena, world->links, world->link_count, link, error);
  return KD_OK;
}

// The node of a wall where a particle is near it.
static size_t node_beside(const kd_world *world, size_t a, size_t wall) {
  return node_on_wall(kd_world_enclosure(world), (unsigned)wall, &world->poses[wall],
                      world->bodies[a].particle.position);
}

static kd_status link_contacts(kd_world *world, kd_error *error) {
  KD_TRY(kd_find_contacts(world, error));
  for (size_t k = 0; k < world->contact_count; k++) {
    const kd_contact *contact = &world->contacts[k];
    const kd_link link = {KD_LINK_CONTACT, contact->a,
                          contact->second < 0 ? node_beside(world, contact->a, contact->b)
                                              : contact->b,
                          .contact = contact_link(contact->touch, contact->history)};
    if (contact->law.link_factor > 0 && is_pressed(world->model->on, link.contact)) {
      KD_TRY(kd_add_link(world, link, error));
    }
  }
  return KD_OK;
}

// Cuts the cell of particle a at `height` towards node b, and links the two if asked.
static kd_status add_face(kd_world *world, Cell *cell, size_t a, size_t b, Touch touch,
                          double height, bool linked, kd_error *error) {
  cut_cell(cell, &world->model->network.laws.soundings, vec_scale(touch.normal, -1), height,
           linked ? (int)world->link_count : NO_FACE);
  const kd_link link = {KD_LINK_GAP, a, b, .gap = {shape_of_touch(touch), 0},
                        .branch = kd_branch_of(&touch)};
  return linked ? kd_add_link(world, link, error) : KD_OK;
}

static kd_status link_walls(kd_world *world, Cell *cell, size_t a, kd_error *error) {
  const kd_model *model = world->model;
  const kd_wall_points points = kd_find_wall_points(world, a, model->network.laws.gap_ratio);
  for (const WallPoint *at = points.at; at < points.at + points.count; at++) {
    const Touch touch = wall_touch_for_heat(
        model->on.ellipses, kd_body_of(&world->bodies[a].particle), points.outline, *at);
    KD_TRY(add_face(world, cell, a, node_beside(world, a, (size_t)at->wall), touch,
                    at->extent - touch.overlap, model->network.walls[at->wall].is_held > 0, error));
  }
  return KD_OK;
}

// A walk can meet a particle twice, so `met_by` has the last one that met each, plus 1.
static kd_status link_neighbours(kd_world *world, const kd_point_grid *grid, size_t *met_by,
                                 Cell *cell, size_t a, kd_error *error) {
  const kd_model *model = world->model;
  const double gap_ratio = model->network.laws.gap_ratio;
  const kd_particle *own = &world->bodies[a].particle;
  kd_grid_walk walk = kd_grid_near(grid, own->position,
                                   (1 + gap_ratio) * own->radius + model->scene->largest_radius);
  for (size_t b; kd_grid_next(&walk, &b);) {
    const kd_particle *other = &world->bodies[b].particle;
    const vec separation = kd_separation(&model->scene->period, own->position, other->position);
    if (b != a && met_by[b] != a + 1 &&
        vec_length(separation) <
            own->radius + other->radius + gap_ratio * fmin(own->radius, other->radius)) {
      met_by[b] = a + 1;
      const Touch touch =
          touch_for_heat(model->on.ellipses, kd_body_of(own), kd_body_of(other), separation);
      KD_TRY(add_face(world, cell, a, b, touch, touch.arm_a,
                      measures_face(own->radius, own->id, other->radius, other->id), error));
    }
  }
  return KD_OK;
}

static kd_status link_gaps(kd_world *world, const kd_point_grid *grid, kd_arena *scratch,
                           kd_error *error) {
  const NetworkLaws *laws = &world->model->network.laws;
  size_t *met_by;
  KD_NEW(scratch, met_by, world->base.count, error);
  for (size_t a = 0; a < world->base.count; a++) {
    Cell cell;
    start_cell(&cell, &laws->soundings, world->bodies[a].particle.radius, laws->optics.flat > 0);
    KD_TRY(link_walls(world, &cell, a, error));
    KD_TRY(link_neighbours(world, grid, met_by, &cell, a, error));
    double areas[PORE_DIRECTIONS];
    find_sounded_areas(&cell, areas);
    for (int d = 0; d < PORE_DIRECTIONS; d++) {
      if (cell.face[d] != NO_FACE) {
        world->links[cell.face[d]].gap.face_area += areas[d];
      }
    }
  }
  return KD_OK;
}

static kd_status find_links(kd_world *world, size_t rays, uint32_t draw, kd_arena *scratch,
                            kd_error *error) {
  const kd_model *model = world->model;
  const kd_scene *scene = model->scene;
  kd_point_grid grid;
  KD_TRY(kd_grid_make(&grid, scratch, world->base.count, 3 * kd_usual_radius(scene), &scene->period,
                      scene->dimensions, error));
  for (size_t i = 0; i < world->base.count; i++) {
    kd_grid_insert(&grid, i, world->bodies[i].particle.position);
  }
  kd_place_walls(world);
  world->link_count = 0;
  KD_TRY(model->network.contacts ? link_contacts(world, error) : KD_OK);
  KD_TRY(model->network.gaps ? link_gaps(world, &grid, scratch, error) : KD_OK);
  return rays > 0 ? kd_link_rays(world, &grid, rays, draw, scratch, error) : KD_OK;
}

kd_status kd_find_links(kd_world *world, size_t rays, uint32_t draw, kd_error *error) {
  kd_arena scratch = {0};
  const kd_status status = find_links(world, rays, draw, &scratch, error);
  kd_arena_release(&scratch);
  return status;
}
