// The neighbour list of particles and walls, with the history of their contacts. Its layout is
// described in kernels/neighbours/wall_list.h.
#ifndef KD_SOLVER_WALL_LIST_H
#define KD_SOLVER_WALL_LIST_H

#include "solver/grid.h"
#include "solver/walls.h"

typedef struct {
  kd_compute *compute;
  kd_cell_grid *grid;
  const kd_walls *walls;
  size_t slots;           // for each entry: the most contacts of one particle with one wall
  size_t history_vectors; // in each slot
  kd_buffer start, entries, near_facets, history;
  kd_buffer searches;    // each wall's WallSearch
  char *staged_searches; // on their way to the device
  kd_kernel *survey_surroundings, *list_wall_neighbours;
} kd_wall_list;

#define KD_WALL_LIST_ARGUMENTS(list)                                                               \
  KD_BUFFER(wall_start, (list)->start), KD_BUFFER(wall_neighbours, (list)->entries),               \
      KD_BUFFER(near_facets, (list)->near_facets), KD_BUFFER(wall_history, (list)->history)

kd_status kd_wall_list_open(kd_wall_list *list, kd_cell_grid *grid, const kd_walls *walls,
                            kd_error *error);
void kd_wall_list_close(kd_wall_list *list);
kd_status kd_wall_list_archive(kd_wall_list *list, kd_archive *archive, kd_error *error);

// The bytes of a WallNeighbour on the device, and of its history.
size_t kd_wall_entry_size(const kd_wall_list *list);
size_t kd_wall_history_size(const kd_wall_list *list);

static inline size_t kd_wall_entry_count(const kd_wall_list *list) {
  return list->entries.used / kd_wall_entry_size(list);
}

// Tells the searches how far each wall may move. Returns for how many steps from `step` on that
// holds, which is at most `most_steps`, and less if a wall would otherwise cross half the skin.
uint64_t kd_plan_wall_search(kd_wall_list *list, uint64_t step, double skin, double most_steps);

// The first half of a rebuild. It also finds the clearances, so it is needed even without walls. It
// returns how many tallies it has left to be scanned.
typedef struct {
  kd_buffer start, facet_start; // of each particle
  uint32_t entry_count, facet_count;
} kd_wall_counts;

size_t kd_survey_surroundings(kd_wall_list *list, double skin, double time_step,
                              kd_wall_counts *counts, kd_tally tallies[2]);
// The second half, which uses the counts up. Histories of the old generation go on into the new.
void kd_list_wall_neighbours(kd_wall_list *list, double skin, kd_wall_counts *counts,
                             kd_buffer sorted, double old_generation, double generation);
// wall_history.c
// Makes a list that holds only the histories of a state, whose particles are on the device in the
// same order. A rebuild must follow.
kd_status kd_upload_wall_histories(kd_wall_list *list, const kd_state *state, double generation,
                                   kd_error *error);
// Adds the list's histories to a state. `copy` holds the particles.
kd_status kd_download_wall_histories(kd_wall_list *list, double generation,
                                     const kd_particle_copy *copy, kd_state *state,
                                     kd_error *error);

#endif
