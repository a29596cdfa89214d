// Joins the end of a recording to its start, so that it can be run through again and again.
//
// At the end of each pass, a traveller takes over a path that starts near where it is, within its
// class: the same group, and nearly the same size (after Bednarek and others, 2019).
#ifndef KD_REPLAY_LOOP_H
#define KD_REPLAY_LOOP_H

#include "model/model.h"
#include "state/recording.h"

// Each pass ends with one of these, drawn at random. A single one would have cycles that never mix.
enum { KD_PAIRINGS = 8 };

typedef struct {
  uint32_t *paths;
  size_t count;
} kd_path_list;

typedef struct {
  kd_arena arena;
  size_t slices;
  uint32_t *classes; // of each path
  size_t class_count;
  // A path is held from the moment at which it arrives until that at which it departs. One that is
  // paired at the end departs at slices + 1, and one that is left out at 0.
  uint32_t *departures;
  kd_path_list *leaving; // the same for each moment
  size_t *arrived;       // for each moment, how many paths have arrived by then
  uint32_t *pairings;    // for each starting path, the one whose traveller takes it over
} kd_loop;

// The recording must be complete. Release the arena even when this fails.
kd_status kd_loop_close(kd_loop *loop, const kd_recording *recording, const kd_model *model,
                        kd_error *error);

// drift.c: how much the flow changed over the window, as a share of the bed's size or throughput.
typedef struct {
  double size;
  char what[160]; // for a message
} kd_drift;

kd_status kd_measure_drift(const kd_loop *loop, const kd_recording *recording,
                           const kd_model *model, kd_drift *drift, kd_error *error);

#endif
