// A back end under comparison. It starts where a leading run is.
#ifndef KD_COMPARE_SUBJECT_H
#define KD_COMPARE_SUBJECT_H

#include "run/run.h"

// Zero it to start. It can be started again.
typedef struct {
  kd_arena arena;
  kd_model model;
  kd_backend *backend;
  kd_particle *start; // as they were loaded
} kd_subject;

// `nudge` changes radii and temperatures by a few times that share, as rounding errors would.
kd_status kd_subject_start(kd_subject *subject, const kd_run *leader, kd_engine *engine,
                           const kd_state *state, double nudge, kd_error *error);
// The two halves of that, between which the model may be changed.
kd_status kd_subject_follow(kd_subject *subject, const kd_run *leader, kd_error *error);
kd_status kd_subject_load(kd_subject *subject, const kd_run *leader, kd_engine *engine,
                          const kd_state *state, double nudge, kd_error *error);
void kd_subject_release(kd_subject *subject);

// All that a back end sums up.
typedef struct {
  double groups[KD_MOST_NAMES][STATS];
  double walls[KD_MOST_NAMES][LOADS];
  double accounts[KD_MOST_ACCOUNTS]; // J since it started, with the heat network's
} kd_totals;

kd_status kd_subject_measure(const kd_subject *subject, kd_totals *totals, kd_error *error);

#endif
