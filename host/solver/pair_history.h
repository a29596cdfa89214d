// The histories of touching pairs, set aside from the neighbour list: during a rebuild, and on
// their way to or from the host.
#ifndef KD_SOLVER_PAIR_HISTORY_H
#define KD_SOLVER_PAIR_HISTORY_H

#include "solver/pair_list.h"

// Zero it to start, and release it when done.
typedef struct {
  kd_buffer tile_start; // each tile's first, while they are being saved
  kd_buffer contacts;   // as kernels/neighbours/layout.h describes them
  uint32_t count;
} kd_saved_histories;

void kd_saved_histories_release(kd_saved_histories *saved, kd_compute *compute);

// Saving takes two calls, with a scan and a wait between them that the caller can share with other
// work. The first returns how many tallies it has left to be scanned: one or none.
size_t kd_count_histories(kd_pair_list *list, double generation, kd_saved_histories *saved,
                          kd_tally *tally);
void kd_save_histories(kd_pair_list *list, double generation, kd_saved_histories *saved);

// Puts the histories into a new list, for this generation.
void kd_restore_histories(kd_pair_list *list, const kd_saved_histories *saved, kd_buffer new_index,
                          kd_buffer first_pair, double generation);

// Takes the histories of a state whose particles are on the device in the same order.
kd_status kd_upload_pair_histories(kd_pair_list *list, const kd_state *state,
                                   kd_saved_histories *saved, kd_error *error);
// Adds the list's histories to a state. `copy` holds the particles.
kd_status kd_download_pair_histories(kd_pair_list *list, double generation,
                                     const kd_particle_copy *copy, kd_state *state,
                                     kd_error *error);

#endif
