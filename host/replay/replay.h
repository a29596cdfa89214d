// Runs through a recorded window again and again, while heat flows over the links of its slices.
//
// To a run it is a back end, whose steps only count time. The heat is stepped by another back end,
// which it owns. It offers neither `select`, `append` nor `pairs`.
#ifndef KD_REPLAY_REPLAY_H
#define KD_REPLAY_REPLAY_H

#include "backend/backend.h"
#include "replay/loop.h"

typedef struct {
  kd_backend base;
  kd_arena arena;
  kd_backend *inner;
  const kd_recording *recording;
  kd_loop loop;
  size_t *counts; // of the travellers in each slice
  size_t slice;
  int32_t *ids, *paired_ids;  // of the traveller on each path
  size_t warmed_until;        // the step up to which the travellers have had their powers
  double biot[KD_MOST_NAMES]; // each group's STAT_BIOT, in the first slice
  kd_snapshot captures[KD_CAPTURE_SLOTS];
} kd_replay;

// *backend was opened on a model that replays. The replay takes it over and puts itself in its
// place, so release *backend even when this fails. The recording must be complete, and outlive the
// replay.
kd_status kd_replay_open(kd_replay **replay, kd_backend **backend, const kd_recording *recording,
                         kd_error *error);

// The particles that cross the bounds of the run at one moment.
typedef struct {
  kd_state entered, left;
} kd_crossing;

static inline void kd_crossing_release(kd_crossing *crossing) {
  kd_state_release(&crossing->entered);
  kd_state_release(&crossing->left);
}

// Puts each particle of the first moment on its own path. A resumed run loads the exact state
// instead.
kd_status kd_replay_start(kd_replay *replay, kd_crossing *crossing, kd_error *error);
// Goes back to that start, with the heat accounts at zero. No particles may come or go.
kd_status kd_replay_restart(kd_replay *replay, kd_error *error);
// The step at which the slice at hand ends. Advance no further before calling kd_replay_next_slice.
uint64_t kd_replay_slice_ends(const kd_replay *replay);
// Particles that enter get the ids after `last_id`.
kd_status kd_replay_next_slice(kd_replay *replay, int32_t last_id, kd_crossing *crossing,
                               kd_error *error);

#endif
