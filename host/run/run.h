// A run, as the subcommands drive it. This adds to include/kilndem.h what is not promised to users.
#ifndef KD_RUN_RUN_H
#define KD_RUN_RUN_H

#include "results/series.h"
#include "run/engine.h"
#include "state/recording.h"

// What kd_options does not offer.
typedef struct {
  const kd_node *tree;    // the case, in place of its file; it must outlive the run
  bool adopt;             // resume a checkpoint of a case that is known to agree up to there
  const char *recordings; // a folder in which runs share the windows that they record
} kd_run_extras;

kd_status kd_run_open(kd_run **run, const char *case_path, const kd_options *options,
                      kd_run_extras extras, kd_error *error);
// Closes a run whose driver ended with `status`. A failure, which *error holds, goes into the
// summary and is returned.
kd_status kd_run_close_after(kd_run *run, kd_status status, kd_error *error);

// Goes on for a fraction of a second of wall-clock time, at most up to a simulated time or the
// end of the stage.
kd_status kd_run_proceed(kd_run *run, double until, kd_error *error);
bool kd_stage_over(const kd_run *run);
// Ends the stage at hand, over or not, and begins the next.
kd_status kd_next_stage(kd_run *run, kd_error *error);
// The time at which the run ends, if no stage ends early from now on.
double kd_run_end_time(const kd_run *run);

// Measures the bed as it is now, for kd_run_row, and warns of what that shows.
kd_status kd_run_measure(kd_run *run, kd_error *error);
const kd_row *kd_run_row(const kd_run *run);
// The particles and the history of their contacts. Release the state even when this fails.
kd_status kd_run_save_state(kd_run *run, kd_state *state, kd_error *error);

const kd_engine *kd_run_engine(const kd_run *run);
// Of the stage at hand. The scene and the case are reached through it.
const kd_model *kd_run_model(const kd_run *run);
// The share of its window that the stage has recorded, or of a kiln that a trial has come through.
// NAN if it is doing neither.
double kd_run_prepared_share(const kd_run *run);
// Of the gas profile of the stage at hand, with the scout.
size_t kd_run_trials(const kd_run *run);
// Ends the recording at hand within a few steps, and begins to replay its slices at their planned
// length. That gives the work of a replay without the wait for its window, and no result to keep.
kd_status kd_run_hurry_recording(kd_run *run, kd_error *error);
// Of the stage at hand, if that is replayed.
const kd_recording *kd_run_recording(const kd_run *run);
uint64_t kd_run_stage_step(const kd_run *run);
// The sum of the particles over all steps so far.
double kd_run_particle_steps(const kd_run *run);

#endif
