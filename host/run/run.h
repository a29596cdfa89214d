// A run: its stages, its schedule of output and its balances. include/kilndem.h is its public face.
#ifndef KD_RUN_RUN_H
#define KD_RUN_RUN_H

#include "base/json.h"
#include "results/checkpoint.h"
#include "run/engine.h"
#include "run/writer.h"

struct kd_run {
  kd_arena arena;
  const char *folder; // NULL if nothing is written
  kd_warnings warnings;
  kd_case the_case;
  kd_scene scene;
  kd_engine engine;
  kd_profile *profile;
  double profile_start[2]; // steps and stepping seconds
  kd_model model;
  kd_backend *backend;

  kd_progress at;
  kd_birth *births;
  size_t birth_count;
  double stats[KD_MOST_NAMES][STATS], loads[KD_MOST_NAMES][LOADS];
  kd_row row; // as last measured

  int lock;
  kd_writer writer;
  kd_nc contacts;
  FILE *outflow;
  double checkpoint_clock;
  double pace; // steps in a second of wall-clock time
  size_t most_bytes;
  bool unsaved;     // since the last checkpoint
  kd_error failure; // after which it takes no further step
};

// What kd_options does not offer.
typedef struct {
  const kd_node *tree; // the case, in place of its file; it must outlive the run
  bool adopt;          // resume a checkpoint of a case that is known to agree up to there

} kd_run_extras;

// run.c
kd_status kd_run_open(kd_run **run, const char *case_path, const kd_options *options,
                      kd_run_extras extras, kd_error *error);
// An empty run, for kd_run_prepare.
kd_status kd_run_new(kd_run **run, const kd_options *options, kd_error *error);
// Frees the run without writing anything more.
void kd_run_release(kd_run *run);
// Builds and checks all that the run's case describes, short of opening a device.
kd_status kd_run_prepare(kd_run *run, const kd_budget *budget, kd_error *error);
kd_provenance kd_run_provenance(const kd_run *run);

// stages.c
// Builds the model and the back end of stage `at.stage`, without any particles.
kd_status kd_stage_prepare(kd_run *run, kd_error *error);
// Starts that stage from a state, which may be changed.
kd_status kd_stage_begin(kd_run *run, kd_state *state, kd_error *error);
// Ends the stage at hand, over or not, and begins the next.
kd_status kd_next_stage(kd_run *run, kd_error *error);
bool kd_stage_over(const kd_run *run);
// Goes on for a fraction of a second of wall-clock time, at most up to a simulated time or the
// end of the stage.
kd_status kd_run_proceed(kd_run *run, double until, kd_error *error);
// The time at which the run ends, if no stage ends early from now on.
double kd_run_end_time(const kd_run *run);
static inline double kd_run_steps(const kd_run *run) {
  return run->at.earlier_steps + (double)run->backend->counters.step;
}
// Copies what the back end and the model hold into `at`.
void kd_note_progress(kd_run *run);

// measure.c: fills `row`, and warns of what it shows.
kd_status kd_run_measure(kd_run *run, kd_error *error);
// Starts the next row's interval.
void kd_close_row(kd_run *run);

// flow.c: lets particles leave and enter.
bool kd_stage_flows(const kd_model *model);
kd_status kd_exchange_particles(kd_run *run, kd_error *error);
size_t kd_most_particles(const kd_scene *scene, double end_time);

// output.c
double kd_output_interval(const kd_spec *spec, const kd_progress *at, bool frames);
void kd_default_intervals(const kd_case *the_case, kd_progress *at);
kd_status kd_output_open(kd_run *run, bool resumed, kd_error *error);
kd_status kd_output_row(kd_run *run, kd_error *error);
kd_status kd_output_frame(kd_run *run, kd_error *error);
kd_status kd_output_checkpoint(kd_run *run, kd_error *error);
void kd_output_close(kd_run *run);

// resume.c
kd_status kd_run_resume(kd_run *run, bool adopt, kd_error *error);
// For a folder without a checkpoint: fails unless all it holds is the very start of this case.
kd_status kd_check_restart(kd_run *run, kd_error *error);
double kd_inputs_hash(const kd_scene *scene);

// summary.c
void kd_run_restart_profile(kd_run *run);
kd_status kd_write_summary(kd_run *run, kd_error *error);

#endif
