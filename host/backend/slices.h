// What a back end does for a replay: it keeps the links of each slice, and a Traveller for each
// path.
#ifndef KD_BACKEND_SLICES_H
#define KD_BACKEND_SLICES_H

#include "laws/traveller.h"
#include "state/state.h"

typedef struct kd_backend kd_backend;

// They are for a back end that was opened on a model that replays, and has loaded nothing.
typedef struct {
  // Makes room for the travellers, and keeps `count` pairings. Each has, for each of the first
  // `length` paths, the one whose traveller takes it over.
  kd_status (*open)(kd_backend *backend, size_t paths, const uint32_t *pairings, size_t count,
                    size_t length, kd_error *error);
  // Finds and keeps the links of the next slice. A particle's id is its path, counted from 1. The
  // back end can then be measured, until a slice is entered.
  kd_status (*add_slice)(kd_backend *backend, const kd_state *state, uint32_t draw,
                         kd_error *error);
  kd_status (*enter)(kd_backend *backend, size_t slice, kd_error *error);

  // These three act on the travellers of the slice that was entered.
  // Makes them the nodes of the heat network.
  void (*seat)(kd_backend *backend);
  // Gives them the powers that the network has found.
  void (*take_powers)(kd_backend *backend);
  void (*warm)(kd_backend *backend, double seconds);

  void (*pair)(kd_backend *backend, size_t pairing);
  kd_status (*read)(kd_backend *backend, const uint32_t *paths, size_t count, Traveller *travellers,
                    kd_error *error);
  kd_status (*write)(kd_backend *backend, size_t first_path, size_t count,
                     const Traveller *travellers, kd_error *error);
} kd_slice_calls;

// Gives a particle the size, heat and composition of a traveller.
static inline void kd_take_on_traveller(kd_particle *particle, const Traveller *traveller) {
  const Contents *contents = &traveller->contents;
  particle->radius = traveller->radius;
  particle->aspect = traveller->aspect;
  particle->temperature = traveller->temperature + traveller->temperature_low;
  particle->moisture = contents->value.moisture + contents->low.moisture;
  particle->conversion = contents->value.conversion + contents->low.conversion;
}

#endif
