// Finds which particles and walls act on each other.
#include "reference/world.h"

#include <stdlib.h>

static double reach_of(const kd_world *world, const kd_particle *a, const kd_particle *b) {
  return a->radius + b->radius + world->model->gap_ratio * lesser(a->radius, b->radius);
}

static int by_indices(const void *left, const void *right) {
  const kd_pair *a = left;
  const kd_pair *b = right;
  return a->first != b->first ? a->first - b->first : a->second - b->second;
}

// Each pair is found by its larger particle.
static kd_status search(kd_world *world, kd_arena *scratch, kd_error *error) {
  const kd_scene *scene = world->model->scene;
  const size_t count = world->base.count;
  kd_point_grid grid;
  KD_TRY(kd_grid_make(&grid, scratch, count, 3 * kd_median_radius(scene), &scene->period,
                      scene->dimensions, error));
  for (size_t i = 0; i < count; i++) {
    world->bodies[i].anchor = world->bodies[i].particle.position;
    kd_grid_insert(&grid, i, world->bodies[i].anchor);
  }
  world->neighbour_count = 0;
  for (size_t i = 0; i < count; i++) {
    const kd_particle *a = &world->bodies[i].particle;
    kd_grid_walk walk = kd_grid_near(&grid, a->position, reach_of(world, a, a) + world->skin);
    for (size_t j; kd_grid_next(&walk, &j);) {
      const kd_particle *b = &world->bodies[j].particle;
      if (i != j && b->radius <= a->radius &&
          vec_length(kd_separation(&scene->period, a->position, b->position)) <
              reach_of(world, a, b) + world->skin) {
        KD_PUSH(&world->arena, world->neighbours, world->neighbour_count,
                ((kd_pair){(int32_t)(i < j ? i : j), (int32_t)(i < j ? j : i)}), error);
      }
    }
  }
  return KD_OK;
}

kd_status kd_update_neighbours(kd_world *world, kd_error *error) {
  for (size_t i = 0; world->listed && i < world->base.count; i++) {
    const kd_body *body = &world->bodies[i];
    world->listed = vec_length(kd_separation(&world->model->scene->period, body->particle.position,
                                             body->anchor)) <= world->skin / 2;
  }
  if (world->listed) {
    return KD_OK;
  }
  kd_arena scratch = {0};
  const kd_status status = search(world, &scratch, error);
  kd_arena_release(&scratch);
  KD_TRY(status);
  if (world->neighbour_count > 0) {
    qsort(world->neighbours, world->neighbour_count, sizeof *world->neighbours, by_indices);
  }
  size_t unique = 0;
  for (size_t i = 0; i < world->neighbour_count; i++) {
    if (unique == 0 || by_indices(&world->neighbours[i], &world->neighbours[unique - 1]) != 0) {
      world->neighbours[unique++] = world->neighbours[i];
    }
  }
  world->base.counters.listed_pairs = world->neighbour_count = unique;
  world->base.counters.rebuilds++;
  world->listed = true;
  return KD_OK;
}

// Moves *old up to the first of last step's contacts that does not come before these ids, and
// returns how many from there on have them.
static size_t recall(const kd_world *world, size_t *old, int32_t first, int32_t second) {
  const kd_contact_history *histories = world->histories;
  while (*old < world->history_count &&
         (histories[*old].first < first ||
          (histories[*old].first == first && histories[*old].second < second))) {
    ++*old;
  }
  size_t count = 0;
  while (*old + count < world->history_count && histories[*old + count].first == first &&
         histories[*old + count].second == second) {
    count++;
  }
  return count;
}

// A contact that is new has only its ids and its normal.
typedef struct {
  kd_contact_history history;
  bool continues;
} recollection;

static kd_status add_contact(kd_world *world, size_t a, size_t b, size_t column, Body other,
                             recollection recalled, kd_error *error) {
  const kd_contact_history history = recalled.history;
  const kd_model *model = world->model;
  KD_RESERVE(&world->arena, world->contacts, world->contact_count + 1, error);
  kd_contact *contact = &world->contacts[world->contact_count++];
  contact->a = a;
  contact->b = b;
  contact->first = history.first;
  contact->second = history.second;
  contact->wall_normal = history.normal;
  contact->history = history_from_vectors(model->on, history.vectors[0], history.vectors[1],
                                          history.sliding, recalled.continues);
  contact->body_a = kd_body_of(&world->bodies[a].particle);
  contact->body_b = other;
  contact->law = law_at_temperatures(
      model->on,
      model->laws[(size_t)kd_group_of(world, a)->material * kd_law_columns(model) + column],
      model->tables, contact->body_a.temperature, other.temperature);
  return KD_OK;
}

static kd_status find_pair_contact(kd_world *world, size_t a, size_t b, size_t *old,
                                   kd_error *error) {
  const kd_particle *first = &world->bodies[a].particle;
  const kd_particle *second = &world->bodies[b].particle;
  const vec separation =
      kd_separation(&world->model->scene->period, first->position, second->position);
  if (!(vec_length(separation) < reach_of(world, first, second))) {
    return KD_OK;
  }
  const recollection recalled =
      recall(world, old, first->id, second->id)
          ? (recollection){world->histories[*old], true}
          : (recollection){{.first = first->id, .second = second->id}, false};
  KD_TRY(add_contact(world, a, b, (size_t)kd_group_of(world, b)->material, kd_body_of(second),
                     recalled, error));
  kd_contact *contact = &world->contacts[world->contact_count - 1];
  contact->touch = touch_of_pair(world->model->on, contact->law, contact->body_a, contact->body_b,
                                 separation, world->timing.elapsed);
  return KD_OK;
}

// The springs of the last step's contact with the nearest normal, at any wall. The particle's
// histories start at `old`.
static recollection inherit(kd_world *world, size_t a, Outline outline, WallPoint contact,
                            size_t old) {
  const int32_t id = world->bodies[a].particle.id;
  kd_contact_history history = {0};
  double best = SAME_CONTACT;
  double most_opposed = 1;
  for (; old < world->history_count && world->histories[old].first == id &&
         world->histories[old].second < 0;
       old++) {
    const int wall = -1 - world->histories[old].second;
    const double cosine =
        cosine_to_contact(&world->poses[wall], wall, world->histories[old].normal, contact);
    most_opposed = wall == contact.wall ? fmin(most_opposed, cosine) : most_opposed;
    history = cosine > best ? world->histories[old] : history;
    best = fmax(best, cosine);
  }
  if (outline_crossed(outline, contact.nearest, best > SAME_CONTACT, most_opposed)) {
    world->sums[a].fault = FAULT_THROUGH_WALL + FAULT_KINDS * contact.wall;
  }
  history.first = id;
  history.second = -1 - contact.wall;
  history.normal = contact.nearest.normal;
  return (recollection){history, best > SAME_CONTACT};
}

kd_wall_points kd_find_wall_points(const kd_world *world, size_t a, double gap_ratio) {
  enum { ROOM = 16 };
  const kd_model *model = world->model;
  const kd_particle *particle = &world->bodies[a].particle;
  kd_wall_points points;
  points.count = 0;
  points.crowded_wall = -1;
  for (int w = 0; w < (int)model->wall_count; w++) {
    const kd_wall *wall = &model->scene->walls[w];
    const kd_placement *placement = &world->placements[w];
    const Pose *pose = &world->poses[w];
    points.outline = outline_at(pose, particle->radius, kd_particle_shape(particle), gap_ratio);
    Nearest found[ROOM];
    const int count =
        model->walls[w].spec->enabled
            ? kd_shape_contacts(&wall->shape, kd_to_wall(placement, particle->position),
                                points.outline, found, ROOM)
            : 0;
    bool crowded = count > wall->most_contacts;
    for (int n = 0; n < count; n++) {
      const WallPoint contact =
          wall_point(model->on, pose, w, points.outline,
                     vec_sub(particle->position, placement->origin), found[n]);
      points.count = admit_wall_point(points.at, points.count, KD_COUNT(points.at), contact,
                                      points.outline, &crowded);
    }
    points.crowded_wall = crowded ? w : points.crowded_wall;
  }
  return points;
}

static kd_status add_wall_contact(kd_world *world, size_t a, Outline outline, WallPoint at,
                                  size_t old, kd_error *error) {
  const kd_model *model = world->model;
  const size_t w = (size_t)at.wall;
  const Pose *pose = &world->poses[w];
  const double overlap = outline.tip - at.nearest.distance;
  const vec foot = vec_madd(at.arm, at.normal, overlap / 2 - at.extent);
  const Body wall = {curvature_of_wall(at, outline), pose->temperature,
                     surface_velocity(pose, foot, at.normal), point_at(pose->spin), vec_zero()};
  KD_TRY(add_contact(world, a, w, model->material_count + w, wall,
                     inherit(world, a, outline, at, old), error));
  kd_contact *contact = &world->contacts[world->contact_count - 1];
  contact->touch = touch_on_wall(model->on, contact->law, contact->body_a, wall, at.normal, overlap,
                                 world->timing.elapsed);
  return KD_OK;
}

// In the order of kd_state_sort, which has the last wall first.
static kd_status find_wall_contacts(kd_world *world, size_t a, size_t *old, kd_error *error) {
  const kd_wall_points points = kd_find_wall_points(world, a, world->model->gap_ratio);
  if (points.crowded_wall >= 0) {
    world->sums[a].fault = FAULT_CROWDED + FAULT_KINDS * points.crowded_wall;
  }
  recall(world, old, world->bodies[a].particle.id, INT32_MIN);
  for (int w = points.count ? points.at[points.count - 1].wall : -1; w >= 0; w--) {
    for (int n = 0; n < points.count; n++) {
      KD_TRY(points.at[n].wall == w
                 ? add_wall_contact(world, a, points.outline, points.at[n], *old, error)
                 : KD_OK);
    }
  }
  return KD_OK;
}

void kd_place_walls(kd_world *world) {
  const kd_model *model = world->model;
  const double time = kd_model_time(model, world->base.counters.step);
  world->timing = kd_model_timing(model, world->base.counters.last_step);
  for (size_t w = 0; w < model->wall_count; w++) {
    world->placements[w] = kd_placement_at(&model->walls[w], time);
    world->poses[w] = kd_pose_at(&model->walls[w], time, world->timing.lag);
  }
}

kd_status kd_find_contacts(kd_world *world, kd_error *error) {
  kd_place_walls(world);
  KD_TRY(kd_update_neighbours(world, error));
  KD_RESERVE(&world->arena, world->sums, world->base.count, error);
  world->contact_count = 0;
  size_t old = 0;
  for (size_t a = 0, pair = 0; a < world->base.count; a++) { // in the order of kd_state_sort
    world->sums[a] = (kd_sums){0};
    KD_TRY(find_wall_contacts(world, a, &old, error));
    for (; pair < world->neighbour_count && (size_t)world->neighbours[pair].first == a; pair++) {
      KD_TRY(find_pair_contact(world, a, (size_t)world->neighbours[pair].second, &old, error));
    }
  }
  return KD_OK;
}
