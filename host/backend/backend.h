// What a back end does for a run. One is made for each stage.
#ifndef KD_BACKEND_BACKEND_H
#define KD_BACKEND_BACKEND_H

#include "backend/heat_clock.h"
#include "backend/slices.h"
#include "laws/faults.h"
#include "observe/layout.h"
#include "scene/field_grid.h"
#include "state/snapshot.h"

// The caller gives the room.
typedef struct {
  double (*groups)[STATS];
  double (*walls)[LOADS];
  double *accounts; // J of the stage's steps: the first kd_account_count of the accounts
} kd_measures;

// Two ids, the smaller first.
typedef struct {
  int32_t first, second;
} kd_pair;

enum { KD_CAPTURE_SLOTS = 2 };

typedef struct {
  kd_status (*load)(kd_backend *backend, const kd_state *state, kd_error *error);
  kd_status (*save)(kd_backend *backend, kd_state *state, kd_error *error);
  // Names each block of the exact state to the archive. Call `save` before writing one.
  kd_status (*archive)(kd_backend *backend, kd_archive *archive, kd_error *error);

  // A fault stops it with kd_backend_fault.
  kd_status (*advance)(kd_backend *backend, uint64_t steps, kd_error *error);
  kd_status (*measure)(kd_backend *backend, kd_measures *measures, kd_error *error);
  // `capture` starts a copy of the particles without waiting. `collect` finishes it, and may run on
  // another thread while stepping goes on.
  kd_status (*capture)(kd_backend *backend, int slot, kd_error *error);
  kd_status (*collect)(kd_backend *backend, int slot, kd_snapshot *snapshot, kd_error *error);

  // Adds the particles within a region to `found`, and takes them out of the run if asked.
  kd_status (*select)(kd_backend *backend, const Region *region, bool remove, kd_state *found,
                      kd_error *error);
  kd_status (*append)(kd_backend *backend, const kd_particle *particles, size_t count,
                      kd_error *error);
  // The pairs that the list holds, in any order and perhaps twice, and the gap it was built for.
  kd_status (*pairs)(kd_backend *backend, kd_arena *arena, kd_pair **pairs, size_t *count,
                     double *skin, kd_error *error);
  // Adds the CELL_SUMS of each cell, as they are now, to `cells`.
  kd_status (*sum_fields)(kd_backend *backend, FieldGrid grid, double *cells, kd_error *error);
  void (*release)(kd_backend *backend);
} kd_backend_calls;

// What stepping has counted since the stage began.
typedef struct {
  uint64_t step, rebuilds;
  uint64_t listed_pairs;
  double last_step; // s
  // Of contact dynamics.
  uint64_t iterations, all_iterations; // in the last step, and in all
  uint64_t unconverged;                // steps
  double residual;                     // the largest of the last step
} kd_counters;

// The times of the step that comes `tick` steps after the one at hand.
static inline kd_timing kd_timing_at(const kd_model *model, const kd_counters *counters,
                                     size_t tick) {
  return kd_model_timing(model, tick > 0 ? model->time_step : counters->last_step);
}

struct kd_backend {
  const kd_backend_calls *calls;
  const kd_slice_calls *slice_calls;
  kd_model *model;
  char layout[256];      // see kd_exact_state
  bool exact_needs_load; // its exact state only adds to the portable one, which `load` must bring
  kd_counters counters;
  kd_heat_clock heat_clock;
  size_t count; // of particles
  size_t bytes; // the most that it has held
};

kd_status kd_backend_fault(const kd_backend *backend, int fault, const kd_particle *particle,
                           kd_error *error);
// The statistics that follow from a particle alone, without its contacts.
void kd_particle_statistics(const kd_model *model, const kd_particle *p, double statistics[STATS]);
// One particle's part of `sum_fields`.
void kd_add_to_fields(FieldGrid grid, const kd_particle *p, double *cells);
void kd_join_statistics(double *total, const double *more);
// Those of no particle, for each group.
void kd_clear_statistics(const kd_model *model, kd_measures *measures);

kd_exact_state kd_backend_exact_state(kd_backend *backend);
// Takes a heat step if one is due. A replay does that by a clock of its own.
kd_status kd_backend_update_heat(kd_backend *backend, kd_error *error);
// Advances a stage with fixed particles, in which only heat flows.
kd_status kd_backend_soak(kd_backend *backend, uint64_t steps, kd_error *error);
// Captures and collects at once. No other capture may be under way.
kd_status kd_backend_snapshot(kd_backend *backend, kd_snapshot *snapshot, kd_error *error);

// Contact dynamics iterates in cycles. Momentum starts anew with each, since with friction too
// much of it keeps the forces from settling.
enum { KD_CYCLE = 128 };

// How far the guess leads the forces in an iteration, counted from 1.
static inline double kd_momentum(uint64_t iteration) {
  const double age = iteration ? (double)((iteration - 1) % KD_CYCLE) : 0;
  return age / (age + 3);
}

// A smooth error over many particles changes little in one iteration. The first cycle asks for
// more than the tolerance, so that a bed at rest loses that error within a few steps.
static inline double kd_tolerance(const kd_model *model, uint64_t iteration) {
  return model->spec->solver.tolerance * (iteration < KD_CYCLE ? 0.01 : 1);
}

#endif
