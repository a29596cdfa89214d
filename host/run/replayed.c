// The two halves of a replayed stage. The window is first stepped without heat or output, and
// recorded. The stage's time and heat then begin, with the window's own motion as the first pass.
// So a recording holds for any heat.
#include "model/window.h"
#include "replay/recorder.h"
#include "run/internal.h"

#include <string.h>

// Steady drums of 2,000 particles stay under half of this.
#define MOST_DRIFT 0.04

double kd_next_moment(const kd_run *run) {
  const size_t moment = run->recording.moment_count;
  if (!kd_model_records(&run->model)) {
    return run->replay ? (double)kd_replay_slice_ends(run->replay) : INFINITY;
  }
  return run->hurried_spacing > 0
             ? kd_next_multiple((double)run->backend->counters.step, (double)run->hurried_spacing)
             : (double)kd_moment_step(run->model.window, moment);
}

kd_status kd_run_hurry_recording(kd_run *run, kd_error *error) {
  kd_window *window = &run->model.window;
  const size_t slices =
      (size_t)fmin(fmax((double)run->recording.moment_count, 3), (double)window->slices);
  *window = (kd_window){kd_moment_step(*window, slices), slices};
  run->hurried_spacing = 50;
  while (kd_model_records(&run->model)) {
    KD_TRY(kd_run_proceed(run, INFINITY, error));
  }
  run->hurried_spacing = 0;
  return KD_OK;
}

double kd_replayed_time(const kd_run *run) {
  const double own = kd_time(run) - run->model.start_time - kd_window_seconds(&run->model);
  return run->at.replayed_seconds + (run->replay ? fmax(own, 0) : 0);
}

double kd_run_prepared_share(const kd_run *run) {
  const kd_model *model = &run->model;
  const uint64_t steps = model->is_trial ? kd_model_steps(model) : model->window.steps;
  return kd_model_prepares(model) ? (double)run->backend->counters.step / (double)steps : NAN;
}

size_t kd_run_trials(const kd_run *run) {
  return kd_run_travels(run) ? (size_t)run->at.trials : 0;
}

const kd_recording *kd_run_recording(const kd_run *run) {
  return &run->recording;
}

// Books the crossing if `status` is good, and releases it.
static kd_status book(kd_run *run, kd_crossing *crossing, kd_status status, kd_error *error) {
  const kd_state *entered = &crossing->entered;
  status =
      status == KD_OK ? kd_book_arrivals(run, entered->particles, entered->count, error) : status;
  status = status == KD_OK ? kd_book_departures(run, &crossing->left, error) : status;
  kd_crossing_release(crossing);
  return status;
}

static kd_status check_drift(kd_run *run, kd_error *error) {
  kd_drift drift;
  KD_TRY(kd_measure_drift(&run->replay->loop, &run->recording, &run->model, &drift, error));
  run->at.drift = fmax(run->at.drift, drift.size);
  if (drift.size > MOST_DRIFT && run->hurried_spacing == 0) {
    kd_warn(&run->warnings,
            "the flow that stage %zu recorded was not steady: its drift is %.2g, where a steady "
            "flow has under %g; over the window, %s changed most. The replay repeats that change "
            "and does not carry it on. Let an earlier stage step for longer, until the bed has "
            "started up and segregated",
            run->model.stage, drift.size, MOST_DRIFT, drift.what);
  }
  return KD_OK;
}

static kd_status begin_replay(kd_run *run, kd_error *error) {
  const double start = kd_clock();
  // A recording that another run made counts with its steps, so that the results are the same.
  run->backend->counters.step = (uint64_t)run->recording.moments[run->model.window.slices].step;
  kd_retire_backend(run);
  run->at.replaying = 1;
  run->at.recorded_seconds += kd_window_seconds(&run->model);
  KD_TRY(kd_model_turn_to_replay(&run->model, error));
  KD_TRY(kd_open_backend(run, error));
  KD_TRY(check_drift(run, error));
  kd_crossing crossing = {0};
  KD_TRY(book(run, &crossing, kd_replay_start(run->replay, &crossing, error), error));
  KD_TRY(kd_run_travels(run) ? kd_begin_journeys(run, error) : KD_OK);
  run->at.replay_wall_seconds[KD_PREPARING] += kd_clock() - start;
  return KD_OK;
}

static kd_status record_moment(kd_run *run, kd_error *error) {
  kd_recording *recording = &run->recording;
  KD_TRY(kd_writer_flush(&run->writer, error));
  KD_TRY(kd_run_measure(run, error)); // which finds numbers that are not finite
  KD_TRY(kd_record_moment(recording, run->backend, error));
  if (recording->moment_count == 1) {
    memcpy(run->at.recorder_feeds, run->at.feeds, sizeof run->at.feeds);
    run->at.recorder_last_id = run->at.last_id;
    KD_TRY(kd_borrow_recording(run, error));
  }
  if (recording->moment_count <= run->model.window.slices) {
    return KD_OK;
  }
  KD_TRY(kd_share_recording(run, error));
  return begin_replay(run, error);
}

kd_status kd_attend_moment(kd_run *run, kd_error *error) {
  if (!run->replay) {
    return record_moment(run, error);
  }
  kd_crossing crossing = {0};
  return book(run, &crossing,
              kd_replay_next_slice(run->replay, (int32_t)run->at.last_id, &crossing, error), error);
}

// Where particles have come and gone, the travellers do not have quite the mass of their paths. The
// difference counts as feed.
void kd_close_replay(kd_run *run, const kd_state *state) {
  kd_progress *at = &run->at;
  if (run->recording.path_count > run->replay->loop.arrived[0]) {
    at->inflow[KD_CARRIED_MASS] -= run->row.mass;
    at->inflow[KD_CARRIED_HEAT] -= run->row.thermal_energy;
    for (const kd_particle *p = state->particles; p < state->particles + state->count; p++) {
      at->inflow[KD_CARRIED_MASS] += kd_particle_mass(&run->scene, p);
      at->inflow[KD_CARRIED_HEAT] += kd_particle_enthalpy(&run->model, p);
    }
  }
  at->replayed_seconds = kd_replayed_time(run);
  at->replaying = 0;
}
