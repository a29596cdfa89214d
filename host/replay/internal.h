// What the files of a replay share.
#ifndef KD_REPLAY_INTERNAL_H
#define KD_REPLAY_INTERNAL_H

#include "replay/replay.h"

// The travellers of the slice at hand, in order of path.
typedef struct {
  kd_arena arena;
  size_t count;
  const kd_place **places;
  uint32_t *paths;
  Traveller *travellers;
} kd_company;

// company.c. Release the arena even when these fail.
// Lists the places, and makes room for the travellers.
kd_status kd_list_company(const kd_replay *replay, size_t slice, kd_company *company,
                          kd_error *error);
// Also reads the travellers.
kd_status kd_read_company(const kd_replay *replay, kd_company *company, kd_error *error);
// A traveller as it is now, at the first place of its path.
kd_particle kd_traveller_particle(const kd_replay *replay, uint32_t path, Traveller traveller);

// The calls of kd_backend that look at the bed.
kd_status kd_replay_measure(kd_backend *backend, kd_measures *measures, kd_error *error);
kd_status kd_replay_capture(kd_backend *backend, int slot, kd_error *error);
kd_status kd_replay_sum_fields(kd_backend *backend, FieldGrid grid, double *cells, kd_error *error);
// handover.c
kd_status kd_replay_save(kd_backend *backend, kd_state *state, kd_error *error);

#endif
