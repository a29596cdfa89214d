// Has the facets near each particle listed, for as long as the walls' motion allows.
#include "solver/wall_list.h"

#define WALL_SEARCH_ARGUMENTS(list)                                                                \
  KD_BUFFER(searches, (list)->searches), KD_BUFFER(poses, (list)->walls->poses),                   \
      KD_BUFFER(nodes, (list)->walls->nodes), KD_BUFFER(facets, (list)->walls->facets),            \
      KD_UINT(wall_count, (list)->walls->model->wall_count)

size_t kd_wall_entry_size(const kd_wall_list *list) {
  return offsetof(WallNeighbour, anchor) + 3 * list->compute->plan.word;
}

size_t kd_wall_history_size(const kd_wall_list *list) {
  return list->slots * WALL_SLOT_RECORDS(list->history_vectors) * kd_record_size(list->compute);
}

kd_status kd_wall_list_open(kd_wall_list *list, kd_cell_grid *grid, const kd_walls *walls,
                            kd_error *error) {
  kd_compute *compute = grid->compute;
  const kd_model *model = walls->model;
  *list = (kd_wall_list){compute, grid, walls, .slots = 1,
                         .history_vectors = (size_t)history_vector_count(model->on)};
  for (size_t w = 0; w < model->wall_count; w++) {
    const size_t most = (size_t)model->scene->walls[w].most_contacts;
    list->slots = most > list->slots ? most : list->slots;
  }
  kd_buffer *const arguments[] = {&list->start, &list->entries, &list->near_facets, &list->history};
  for (size_t k = 0; k < KD_COUNT(arguments); k++) {
    kd_reserve(compute, arguments[k], 0); // some drivers refuse an argument without memory
  }
  kd_reserve(compute, &list->searches,
             kd_device_size(compute->plan.word, model->wall_count * sizeof(WallSearch)));
  KD_NEW(&compute->arena, list->staged_searches, list->searches.used, error);
  const kd_kernel_request kernels[] = {
      KD_KERNEL(list, survey_surroundings), KD_KERNEL(list, list_wall_neighbours), {0}};
  return kd_make_general_kernels(compute, kernels, error);
}

void kd_wall_list_close(kd_wall_list *list) {
  KD_FREE_BUFFERS(list->compute, &list->start, &list->entries, &list->near_facets, &list->history,
                  &list->searches);
}

// A bound in m/s on how fast a wall's frame moves.
static double travel_speed(const kd_model *model, size_t w) {
  return kd_fastest_travel(&model->walls[w]) + model->drives[w].most_speed;
}

// A wall that comes back through a periodic face jumps. Returns the steps until it does, or
// `steps`.
static double steps_until_jump(const kd_model *model, size_t w, uint64_t step, double steps,
                               double most_travel) {
  const kd_wall_motion *motion = &model->walls[w];
  if (most_travel == 0 || motion->wall->shape.facet_count == motion->wall->own_facets) {
    return steps;
  }
  const vec here = kd_placement_at(motion, kd_model_time(model, step)).shift;
  for (uint64_t ahead = 1; (double)ahead < steps; ahead++) {
    const vec there = kd_placement_at(motion, kd_model_time(model, step + ahead)).shift;
    if (vec_length(vec_sub(there, here)) > 1.5 * most_travel) {
      return (double)ahead;
    }
  }
  return steps;
}

uint64_t kd_plan_wall_search(kd_wall_list *list, uint64_t step, double skin, double most_steps) {
  const kd_model *model = list->walls->model;
  const size_t word = list->compute->plan.word;
  double steps = most_steps;
  for (size_t w = 0; w < model->wall_count; w++) {
    const double turning = kd_fastest_sweep(&model->walls[w]);
    const double speed =
        travel_speed(model, w) + (turning > 0 ? turning * kd_wall_reach(model, w) : 0);
    steps = speed > 0 ? fmin(steps, fmax(floor(skin / 2 / (speed * model->time_step)), 1)) : steps;
  }
  size_t first_node = 0;
  for (size_t w = 0; w < model->wall_count; w++) {
    const kd_wall_motion *motion = &model->walls[w];
    const size_t nodes = motion->wall->shape.node_count;
    const double time = steps * model->time_step;
    const WallSearch search = {(double)first_node,
                               (double)(first_node + (motion->spec->enabled ? nodes : 0)),
                               travel_speed(model, w) * time, kd_fastest_sweep(motion) * time};
    kd_put_reals(word, list->staged_searches + kd_device_size(word, w * sizeof search), &search,
                 sizeof search);
    first_node += nodes;
    steps = steps_until_jump(model, w, step, steps, search.most_travel);
  }
  kd_buffer_write(list->compute->queue, &list->searches, 0, list->searches.used,
                  list->staged_searches);
  return (uint64_t)steps;
}

size_t kd_survey_surroundings(kd_wall_list *list, double skin, double time_step,
                              kd_wall_counts *counts, kd_tally tallies[2]) {
  kd_compute *compute = list->compute;
  const kd_particles *particles = list->grid->particles;
  const size_t count = particles->layout.count;
  const bool has_walls = list->walls->model->wall_count > 0;
  counts->start = kd_borrow(compute, has_walls ? (count + 1) * sizeof(uint32_t) : 0);
  counts->facet_start = kd_borrow(compute, counts->start.used);
  KD_LAUNCH(compute, list->survey_surroundings,
            kd_shared_out(compute, count, count * (3 * kd_record_size(compute) + 8)),
            KD_GRID_ARGUMENTS(list->grid), KD_BUFFER(cell_start, list->grid->cell_start),
            WALL_SEARCH_ARGUMENTS(list), KD_PARTICLE_ARGUMENTS(particles),
            KD_BUFFER(wall_start, counts->start), KD_BUFFER(facet_start, counts->facet_start),
            KD_REAL(time_step, compute, time_step), KD_REAL(skin, compute, skin));
  tallies[0] = (kd_tally){counts->start, count, &counts->entry_count};
  tallies[1] = (kd_tally){counts->facet_start, count, &counts->facet_count};
  return has_walls ? 2 : 0;
}

void kd_list_wall_neighbours(kd_wall_list *list, double skin, kd_wall_counts *counts,
                             kd_buffer sorted, double old_generation, double generation) {
  kd_compute *compute = list->compute;
  const kd_particles *particles = list->grid->particles;
  const size_t count = particles->layout.count;
  const size_t old_particle_count =
      list->start.used > 0 ? list->start.used / sizeof(uint32_t) - 1 : 0;
  kd_buffer entries = kd_borrow(compute, counts->entry_count * kd_wall_entry_size(list));
  kd_buffer history = kd_borrow(compute, counts->entry_count * kd_wall_history_size(list));
  kd_reserve(compute, &list->near_facets,
             kd_device_size(compute->plan.word, counts->facet_count * sizeof(NearFacet)));
  KD_LAUNCH(compute, list->list_wall_neighbours,
            kd_shared_out(compute, count,
                          4 * count + 2 * (entries.used + history.used) + list->near_facets.used),
            KD_BUFFER(space, particles->space->table), KD_BUFFER(range, list->grid->range_table),
            WALL_SEARCH_ARGUMENTS(list), KD_PARTICLE_ARGUMENTS(particles),
            KD_BUFFER(wall_start, counts->start), KD_BUFFER(facet_start, counts->facet_start),
            KD_BUFFER(wall_neighbours, entries), KD_BUFFER(near_facets, list->near_facets),
            KD_BUFFER(wall_history, history), KD_BUFFER(sorted, sorted),
            KD_BUFFER(old_start, list->start), KD_BUFFER(old_neighbours, list->entries),
            KD_BUFFER(old_history, list->history),
            KD_UINT(records_each, kd_wall_history_size(list) / kd_record_size(compute)),
            KD_UINT(old_particle_count, old_particle_count),
            KD_REAL(old_generation, compute, old_generation),
            KD_REAL(generation, compute, generation), KD_REAL(skin, compute, skin));
  kd_buffer_swap(&list->start, &counts->start);
  kd_buffer_swap(&list->entries, &entries);
  kd_buffer_swap(&list->history, &history);
  kd_give_back(compute, &counts->start);
  kd_give_back(compute, &counts->facet_start);
  kd_give_back(compute, &entries);
  kd_give_back(compute, &history);
}

kd_status kd_wall_list_archive(kd_wall_list *list, kd_archive *archive, kd_error *error) {
  kd_compute *compute = list->compute;
  KD_TRY(kd_archive_buffer(compute, archive, "wall_start",
                           "uint32: each particle's first entry in the wall list", &list->start,
                           error));
  KD_TRY(kd_archive_buffer(compute, archive, "wall_neighbours",
                           "for each entry, as uint32 its particle, wall, first and end near "
                           "facet; then three words for the anchor in the wall's frame",
                           &list->entries, error));
  KD_TRY(kd_archive_buffer(
      compute, archive, "near_facets",
      "five words each: a tangent plane's normal and distance, and as uint32 the facet",
      &list->near_facets, error));
  return kd_archive_buffer(compute, archive, "wall_history",
                           "for each slot of each entry, records as in pair_history, one at least, "
                           "then one for the normal in the wall's frame",
                           &list->history, error);
}
