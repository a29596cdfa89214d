// Decides when to rebuild the lists, and puts the parts of a rebuild in order.
#include "solver/neighbours.h"

#include "solver/pair_history.h"

// The most steps between rebuilds while particles move, and the rebuilds between fittings of the
// grid and of the lists' room.
enum { LONGEST_INTERVAL = 4096, REFIT_INTERVAL = 32 };
// A float counts exactly up to twice this. A rebuild that finds the generation past it starts again
// from 1.
#define LAST_GENERATION 0x1p23

kd_status kd_neighbours_open(kd_neighbours *neighbours, kd_particles *particles, kd_walls *walls,
                             kd_counters *counters, kd_error *error) {
  const kd_model *model = particles->model;
  *neighbours = (kd_neighbours){particles, walls, counters, .generation = 1,
                                .travel_per_step = (model->particles_move ? 0.008 : 1e-6) *
                                                   kd_usual_radius(model->scene)};
  KD_TRY(kd_cell_grid_open(&neighbours->grid, particles, error));
  KD_TRY(kd_pair_list_open(&neighbours->pair_list, &neighbours->grid, error));
  return kd_wall_list_open(&neighbours->wall_list, &neighbours->grid, walls, error);
}

void kd_neighbours_close(kd_neighbours *neighbours) {
  kd_wall_list_close(&neighbours->wall_list);
  kd_pair_list_close(&neighbours->pair_list);
  kd_cell_grid_close(&neighbours->grid);
}

// A wider skin makes each step dearer and rebuilds rarer, so the best one grows with the root of
// the particles' speed. That is judged from counts of steps, never from a clock, so that runs
// repeat.
static void choose_skin(kd_neighbours *neighbours) {
  const kd_particles *particles = neighbours->particles;
  const size_t lasted = neighbours->counters->step - neighbours->built_at;
  if (lasted > 0) {
    // Lists that were given up for another reason only bound the speed from above.
    const double travel = neighbours->skin / 2 / (double)lasted;
    if (neighbours->skin_used_up || travel < neighbours->travel_per_step) {
      neighbours->travel_per_step = sqrt(neighbours->travel_per_step * travel);
    }
  }
  const double radius = kd_usual_radius(particles->model->scene);
  const double best =
      fmin(fmax(sqrt(29 * radius * neighbours->travel_per_step), 0.1 * radius), 0.7 * radius);
  // The GPU path lists each pair twice, and a large bed is short of memory and of cache.
  const double narrowing = (particles->compute->plan.lanes == 1 ? 0.5 : 1) *
                           (kd_particles_present(particles) > 4000000 ? 0.6 : 1);
  const double widest = particles->space->widest_skin;
  neighbours->skin =
      isnan(particles->model->spec->solver.skin) ? fmin(best * narrowing, widest) : widest;
}

// The slots of the new pair list hold old histories. It takes two generations to outdate them all,
// since a step that was taken back has written for the next one.
static void start_generation(kd_neighbours *neighbours) {
  kd_pair_list *list = &neighbours->pair_list;
  neighbours->generation += 2;
  if (neighbours->generation >= LAST_GENERATION + 2) {
    neighbours->generation = 1;
    kd_buffer_clear(list->compute->queue, &list->history, list->history.room);
  }
}

// What a rebuild borrows.
typedef struct {
  kd_buffer sorted, new_index, first_pair;
  kd_wall_counts wall_counts;
  kd_saved_histories saved;
  bool saved_from_host; // and not from the old list
} rebuilding;

// One scan and one wait serve the counts of both lists.
static kd_status sort_and_count(kd_neighbours *neighbours, rebuilding *work, kd_error *error) {
  kd_compute *compute = neighbours->particles->compute;
  const double time_step = kd_timing_at(neighbours->walls->model, neighbours->counters, 0).drift;
  kd_tally tallies[3];
  work->sorted = kd_sort_particles(&neighbours->grid, &work->new_index);
  size_t count = kd_survey_surroundings(&neighbours->wall_list, neighbours->skin, time_step,
                                        &work->wall_counts, tallies);
  if (!work->saved_from_host) {
    count += kd_count_histories(&neighbours->pair_list, neighbours->generation, &work->saved,
                                tallies + count);
  }
  kd_scan_together(compute, tallies, count);
  return kd_queue_wait(compute->queue, error);
}

static kd_status fill_lists(kd_neighbours *neighbours, rebuilding *work, bool refit,
                            kd_error *error) {
  kd_compute *compute = neighbours->particles->compute;
  kd_pair_list *pair_list = &neighbours->pair_list;
  const double old_generation = neighbours->generation;
  if (!work->saved_from_host) {
    kd_save_histories(pair_list, old_generation, &work->saved);
  }
  start_generation(neighbours);
  if (neighbours->walls->model->wall_count > 0) {
    kd_list_wall_neighbours(&neighbours->wall_list, neighbours->skin, &work->wall_counts,
                            work->sorted, old_generation, neighbours->generation);
  }
  kd_give_back(compute, &work->sorted);
  work->first_pair = kd_borrow(
      compute, compute->plan.tile > 1 ? neighbours->particles->layout.count * sizeof(uint32_t) : 0);
  KD_TRY(kd_pair_list_build(pair_list, neighbours->skin, refit, work->first_pair, error));
  kd_restore_histories(pair_list, &work->saved, work->new_index, work->first_pair,
                       neighbours->generation);
  return KD_OK;
}

static kd_status rebuild_with(kd_neighbours *neighbours, rebuilding *work, kd_error *error) {
  const kd_model *model = neighbours->walls->model;
  kd_counters *counters = neighbours->counters;
  const bool refit = counters->rebuilds % REFIT_INTERVAL == 0;
  KD_TRY(refit ? kd_cell_grid_fit(&neighbours->grid, error) : KD_OK);
  choose_skin(neighbours);
  // The links of fixed particles count on their order, so those are never sorted again.
  const double most_steps = model->particles_move ? LONGEST_INTERVAL : 1e15;
  neighbours->walls_valid_to =
      counters->step +
      kd_plan_wall_search(&neighbours->wall_list, counters->step, neighbours->skin, most_steps);
  kd_walls_send_poses(neighbours->walls, counters, 0);
  KD_TRY(sort_and_count(neighbours, work, error));
  KD_TRY(fill_lists(neighbours, work, refit, error));

  neighbours->skin_used_up = neighbours->particles_changed = false;
  neighbours->built_at = counters->step;
  counters->rebuilds++;
  counters->listed_pairs = kd_pair_list_size(&neighbours->pair_list);
  return kd_queue_status(neighbours->particles->compute->queue, error);
}

static void give_back(rebuilding *work, kd_compute *compute) {
  KD_GIVE_BACK(compute, &work->sorted, &work->new_index, &work->first_pair,
               &work->wall_counts.start, &work->wall_counts.facet_start);
  kd_saved_histories_release(&work->saved, compute);
}

kd_status kd_neighbours_load(kd_neighbours *neighbours, const kd_state *state, kd_error *error) {
  rebuilding work = {.saved_from_host = true};
  neighbours->built_at = neighbours->counters->step;
  kd_status status =
      kd_upload_wall_histories(&neighbours->wall_list, state, neighbours->generation, error);
  status = status == KD_OK
               ? kd_upload_pair_histories(&neighbours->pair_list, state, &work.saved, error)
               : status;
  status = status == KD_OK ? rebuild_with(neighbours, &work, error) : status;
  give_back(&work, neighbours->particles->compute);
  return status;
}

kd_status kd_neighbours_update(kd_neighbours *neighbours, kd_error *error) {
  if (!neighbours->skin_used_up && !neighbours->particles_changed &&
      neighbours->counters->step < neighbours->walls_valid_to) {
    return KD_OK;
  }
  rebuilding work = {0};
  const kd_status status = rebuild_with(neighbours, &work, error);
  give_back(&work, neighbours->particles->compute);
  return status;
}

kd_status kd_neighbours_save(kd_neighbours *neighbours, const kd_particle_copy *copy,
                             kd_state *state, kd_error *error) {
  KD_TRY(kd_download_pair_histories(&neighbours->pair_list, neighbours->generation, copy, state,
                                    error));
  return kd_download_wall_histories(&neighbours->wall_list, neighbours->generation, copy, state,
                                    error);
}

// Lists that have outlived their estimate are expected to last a quarter of their age again.
double kd_neighbours_steps_left(const kd_neighbours *neighbours) {
  const uint64_t step = neighbours->counters->step;
  const double age = (double)(step - neighbours->built_at);
  const double likely =
      fmax(1.1 * neighbours->skin / 2 / neighbours->travel_per_step - age + 1, age / 4 + 2);
  return fmin(likely, (double)(neighbours->walls_valid_to - step));
}

void kd_neighbours_note_steps(kd_neighbours *neighbours, size_t steps, bool skin_used_up) {
  neighbours->generation += (double)steps;
  neighbours->skin_used_up = skin_used_up;
}

kd_status kd_neighbours_archive(kd_neighbours *neighbours, kd_archive *archive, kd_error *error) {
  KD_TRY(kd_archive_doubles(archive, "skin", "m", "of the neighbour lists", &neighbours->skin, 1,
                            error));
  KD_TRY(kd_archive_doubles(archive, "travel_per_step", "m", "estimate for the fastest particle",
                            &neighbours->travel_per_step, 1, error));
  KD_TRY(kd_archive_doubles(archive, "generation", "1", "of the histories that hold",
                            &neighbours->generation, 1, error));
  KD_TRY(kd_archive_count(archive, "built_at", "step of the last rebuild", &neighbours->built_at,
                          error));
  KD_TRY(kd_archive_count(archive, "walls_valid_to", "step at which the wall list runs out",
                          &neighbours->walls_valid_to, error));
  KD_TRY(kd_cell_grid_archive(&neighbours->grid, archive, error));
  KD_TRY(kd_pair_list_archive(&neighbours->pair_list, archive, error));
  return kd_wall_list_archive(&neighbours->wall_list, archive, error);
}
