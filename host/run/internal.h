// The fields of a run, and what the files of this folder share. Other folders use run.h.
#ifndef KD_RUN_INTERNAL_H
#define KD_RUN_INTERNAL_H

#include "base/json.h"
#include "replay/replay.h"
#include "results/checkpoint.h"
#include "run/plan.h"
#include "run/run.h"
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
  kd_recording recording;
  kd_replay *replay;        // the back end, once a window has been recorded
  const char *recordings;   // see kd_run_extras
  uint64_t hurried_spacing; // steps between moments: see kd_run_hurry_recording
  int recording_lock;       // held while other runs may wait for this one's recording

  kd_progress at;
  kd_birth *births;
  size_t birth_count;
  double stats[KD_MOST_NAMES][STATS], loads[KD_MOST_NAMES][LOADS];
  kd_row row;                                                   // as last measured
  double *shell_temperatures, zone_temperatures[KD_MOST_RINGS]; // the same; see laws/enclosure.h
  double *field_sums;                                           // as in a checkpoint
  size_t field_sum_count;

  int lock;
  kd_writer writer;
  size_t largest_frame; // in particles, since the run was opened
  kd_nc contacts;
  FILE *outflow;
  double asked_time; // that kd_advance has been asked to reach
  double checkpoint_clock;
  double step_rate; // in a second of wall-clock time
  size_t most_bytes;
  bool unsaved;     // since the last checkpoint
  kd_error failure; // after which it takes no further step
};

// run.c
kd_provenance kd_run_provenance(const kd_run *run);

// stages.c
// Builds the model of stage `at.stage`. Of a replayed stage, that is the one which records.
kd_status kd_stage_prepare(kd_run *run, kd_error *error);
// Starts that stage from a state, which may be changed.
kd_status kd_stage_begin(kd_run *run, kd_state *state, kd_error *error);
static inline double kd_next_multiple(double step, double interval) {
  return (floor(step / interval) + 1) * interval;
}
// Of motion.
static inline double kd_run_steps(const kd_run *run) {
  return run->at.earlier_steps +
         (run->backend && !run->model.replays ? (double)run->backend->counters.step : 0);
}
// Releases the back end, after adding its counts to the earlier ones.
void kd_retire_backend(kd_run *run);
// Adds the heat in the back end's accounts to the earlier heat, since the next starts from zero.
void kd_close_accounts(kd_progress *at);
// Opens one for the model at hand.
kd_status kd_open_backend(kd_run *run, kd_error *error);
// Copies what the back end and the model hold into `at`.
void kd_note_progress(kd_run *run);

// measure.c
// Starts the next row's interval.
void kd_close_row(kd_run *run);

// flow.c: lets particles leave and enter.
bool kd_stage_flows(const kd_model *model);
kd_status kd_exchange_particles(kd_run *run, kd_error *error);
// Enters particles in the balances, the births and outflow.csv.
kd_status kd_book_arrivals(kd_run *run, const kd_particle *particles, size_t count,
                           kd_error *error);
kd_status kd_book_departures(kd_run *run, const kd_state *left, kd_error *error);

// replayed.c: a stage that records a window, and then replays it.
// The step at which the next moment is recorded or the slice ends; infinite in any other stage.
double kd_next_moment(const kd_run *run);
kd_status kd_attend_moment(kd_run *run, kd_error *error);
// `state` is what the replay hands over to the next stage.
void kd_close_replay(kd_run *run, const kd_state *state);
double kd_replayed_time(const kd_run *run);

// enclosure.c: the shells and the gas.
// Gives the model the temperatures that its shells start from.
kd_status kd_prepare_shells(kd_run *run, kd_error *error);
// Puts the shells back as the case starts them, and enters the difference as left behind.
void kd_renew_shells(kd_run *run);

// rings.c: axial.nc of a drum that has several rings, as it is now. It does nothing for any other
// case.
kd_status kd_write_rings(kd_run *run, kd_error *error);

// journey.c: a stage in which a slice travels through a kiln.
static inline bool kd_run_travels(const kd_run *run) {
  return run->replay && KD_GIVEN(kd_model_stage(&run->model)->kiln);
}
// The first follows the start of the replay. The second gives the model the journey at hand.
kd_status kd_begin_journeys(kd_run *run, kd_error *error);
kd_status kd_load_journey(kd_run *run, kd_error *error);
// The step of the next station; infinite in any other stage.
double kd_next_station(const kd_run *run);
kd_status kd_attend_station(kd_run *run, kd_error *error);
// Follows the last row and frame. Fails if the gas profile has not converged.
kd_status kd_end_journeys(kd_run *run, kd_error *error);
// Null unless a journey has come to its end in the stage at hand.
json_t *kd_kiln_summary(const kd_run *run);

// fields.c: the averages over the last stage.
// The step of the next sample; infinite if there is none.
double kd_next_field_sample(const kd_run *run);
kd_status kd_sample_fields(kd_run *run, kd_error *error);
kd_status kd_write_fields(const kd_run *run, kd_error *error);

// shared_recording.c: for runs that differ only in heat.
// Follows the first moment. If another run has recorded the rest, or is doing so, it takes that.
kd_status kd_borrow_recording(kd_run *run, kd_error *error);
kd_status kd_share_recording(kd_run *run, kd_error *error);
void kd_unlock_recording(kd_run *run);

// output.c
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
