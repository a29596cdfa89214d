// The neighbour list of particle pairs, with the history of their contacts. Its layout is described
// in kernels/neighbours/pair_list.h.
#ifndef KD_SOLVER_PAIR_LIST_H
#define KD_SOLVER_PAIR_LIST_H

#include "backend/backend.h"
#include "solver/grid.h"

typedef struct {
  kd_compute *compute;
  kd_cell_grid *grid;
  size_t history_vectors;
  Tiling tiling;
  kd_buffer slice_start, pair_counts, owners, partners, history;
  size_t touching; // pairs with a history at the last rebuild, for the profile
  kd_kernel *split_positions, *find_pairs, *measure_slices, *pack_pairs;
  kd_kernel *count_histories, *save_histories, *restore_histories;
} kd_pair_list;

#define KD_PAIR_LIST_ARGUMENTS(list)                                                               \
  KD_STRUCT(tiling, (list)->tiling), KD_BUFFER(slice_start, (list)->slice_start),                  \
      KD_BUFFER(pair_counts, (list)->pair_counts), KD_BUFFER(owners, (list)->owners),              \
      KD_BUFFER(partners, (list)->partners), KD_BUFFER(pair_history, (list)->history)

kd_status kd_pair_list_open(kd_pair_list *list, kd_cell_grid *grid, kd_error *error);
void kd_pair_list_close(kd_pair_list *list);
kd_status kd_pair_list_archive(kd_pair_list *list, kd_archive *archive, kd_error *error);

// About how many pairs are listed. The slots have some room to spare.
size_t kd_pair_list_size(const kd_pair_list *list);

// Lists the pairs of particles that have just been sorted. `first_pair` gets where each particle's
// pairs start in its tile's list. Unless `measure` is set, it first tries the room that it had.
kd_status kd_pair_list_build(kd_pair_list *list, double skin, bool measure, kd_buffer first_pair,
                             kd_error *error);
// The pairs by id, in any order and perhaps twice. `copy` holds the particles.
kd_status kd_pair_list_read(kd_pair_list *list, const kd_particle_copy *copy, kd_arena *arena,
                            kd_pair **pairs, size_t *count, kd_error *error);

#endif
