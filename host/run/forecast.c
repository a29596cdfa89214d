// Times each stage for about a second, once its kernels have been built.
#include "run/forecast.h"

#define TRIAL_SECONDS 1.0
// Through a kiln with a gas, with those that find its profile.
#define USUAL_JOURNEYS 3

// In seconds of wall-clock time for each step. The first few steps build the kernels, and do not
// count.
static kd_status time_steps(kd_run *run, double *pace, kd_error *error) {
  const bool records = kd_model_records(kd_run_model(run));
  size_t trials = kd_run_trials(run);
  uint64_t first = 0;
  double start = kd_clock();
  *pace = 0;
  for (int spell = 0; !kd_stage_over(run) && (spell < 8 || kd_clock() - start < TRIAL_SECONDS);
       spell++) {
    KD_TRY(kd_run_proceed(run, INFINITY, error));
    if (kd_model_records(kd_run_model(run)) != records) {
      break;
    }
    if (kd_run_trials(run) != trials) { // which count their steps anew
      trials = kd_run_trials(run);
      first = 0;
      start = kd_clock();
      continue;
    }
    *pace = (kd_clock() - start) / fmax((double)(kd_run_stage_step(run) - first), 1);
    if (spell < 6) {
      first = kd_run_stage_step(run);
      start = kd_clock();
    }
  }
  return KD_OK;
}

static kd_status forecast_stage(kd_run *run, kd_stage_forecast *forecast, kd_error *error) {
  const kd_model *model = kd_run_model(run);
  const double steps = (double)kd_model_steps(model);
  const kd_window window = model->window;
  double pace;
  KD_TRY(time_steps(run, &pace, error));
  *forecast = (kd_stage_forecast){pace * (window.slices > 0 ? (double)window.steps : steps), 0};
  if (window.slices == 0) {
    return KD_OK;
  }
  KD_TRY(kd_model_records(model) ? kd_run_hurry_recording(run, error) : KD_OK);
  KD_TRY(time_steps(run, &pace, error));
  const bool tries = KD_GIVEN(kd_model_stage(model)->kiln) && kd_zone_count(model) > 0;
  forecast->replaying = pace * steps * (tries ? USUAL_JOURNEYS : 1);
  return KD_OK;
}

kd_status kd_forecast(kd_run *run, kd_stage_forecast *stages, kd_error *error) {
  for (size_t stage = 0; stage < kd_run_model(run)->scene->the_case->stage_count; stage++) {
    KD_TRY(stage ? kd_next_stage(run, error) : KD_OK);
    KD_TRY(forecast_stage(run, &stages[stage], error));
  }
  return KD_OK;
}
