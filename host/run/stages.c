// Takes a run through its stages, and stops wherever something is due.
//
// All that changes the state falls due by the count of steps, so neither output nor the clock has
// any effect on the trajectory.
#include "model/feed.h"
#include "model/window.h"
#include "run/internal.h"

#include <string.h>

enum { CALM_CHECKS = 3 };

_Static_assert(sizeof(kd_placement) == sizeof(((kd_progress *)0)->placements[0]),
               "a placement is 16 doubles");

kd_status kd_open_backend(kd_run *run, kd_error *error) {
  KD_TRY(kd_prepare_shells(run, error));
  KD_TRY(kd_engine_backend(&run->engine, &run->model, &run->backend, error));
  KD_TRY(run->model.replays ? kd_replay_open(&run->replay, &run->backend, &run->recording, error)
                            : KD_OK);
  run->backend->heat_clock.steps = (size_t)fmax(run->at.heat_steps, 0);
  return KD_OK;
}

kd_status kd_stage_prepare(kd_run *run, kd_error *error) {
  const kd_progress *at = &run->at;
  kd_placement placements[KD_MOST_NAMES];
  memcpy(placements, at->placements, sizeof placements);
  KD_TRY(kd_model_build(&run->model, &run->scene, (size_t)at->stage, at->start_time, placements,
                        &run->warnings, error));
  for (size_t w = 0; w < run->model.wall_count; w++) {
    kd_wall_motion *wall = &run->model.walls[w];
    wall->drive_travel = at->drives[w][KD_DRIVE_TRAVEL];
    wall->drive_speed = kd_is_driven(wall) ? at->drives[w][KD_DRIVE_SPEED] : 0;
    wall->set_temperature = at->set_temperatures[w] > 0 ? at->set_temperatures[w] : NAN;
  }
  return KD_OK;
}

kd_status kd_stage_begin(kd_run *run, kd_state *state, kd_error *error) {
  KD_TRY(kd_stage_prepare(run, error));
  KD_TRY(kd_open_backend(run, error));
  for (size_t i = 0; i < state->count && !run->model.particles_move; i++) {
    state->particles[i].velocity = state->particles[i].spin = vec_zero();
  }
  if (run->model.on.gear || !run->model.particles_move) {
    kd_state_forget_gear(state); // its history belongs to one step length
  }
  KD_TRY(run->backend->calls->load(run->backend, state, error));
  if (!run->model.particles_move) {
    KD_TRY(kd_run_measure(run, error));
    kd_choose_fixed_step(&run->model, run->backend->heat_clock.fastest_rate, state->count);
  }
  return KD_OK;
}

void kd_note_progress(kd_run *run) {
  const kd_counters *c = &run->backend->counters;
  const double counts[] = {(double)c->rebuilds, (double)c->listed_pairs, (double)c->iterations,
                           (double)c->all_iterations, (double)c->unconverged};
  memcpy(run->at.counts, counts, sizeof counts);
  run->at.stage_step = (double)c->step;
  run->at.time_step = run->model.time_step;
  run->at.last_step = c->last_step;
  if (run->model.window.slices > 0) {
    run->at.window[KD_WINDOW_STEPS] = (double)run->model.window.steps;
    run->at.window[KD_WINDOW_SLICES] = (double)run->model.window.slices;
    run->at.window_seconds = kd_window_seconds(&run->model);
  }
  run->at.residual = c->residual;
  run->at.heat_steps = (double)run->backend->heat_clock.steps;
  for (size_t w = 0; w < run->model.wall_count; w++) {
    run->at.drives[w][KD_DRIVE_TRAVEL] = run->model.walls[w].drive_travel;
    run->at.drives[w][KD_DRIVE_SPEED] = run->model.walls[w].drive_speed;
  }
  run->most_bytes = run->backend->bytes > run->most_bytes ? run->backend->bytes : run->most_bytes;
}

void kd_retire_backend(kd_run *run) {
  kd_progress *at = &run->at;
  kd_note_progress(run);
  for (size_t k = 0; k < KD_COUNT(at->counts); k++) {
    at->earlier_counts[k] += at->counts[k];
    at->counts[k] = 0;
  }
  at->earlier_steps = kd_run_steps(run);
  run->backend->calls->release(run->backend);
  run->backend = NULL;
  run->replay = NULL;
  run->step_rate = 0;
}

void kd_close_accounts(kd_progress *at) {
  for (size_t k = 0; k < KD_COUNT(at->earlier_heat); k++) {
    at->earlier_heat[k] += at->accounts[k];
    at->accounts[k] = 0;
  }
  for (size_t k = 0; k < KD_COUNT(at->earlier_totals); k++) {
    at->earlier_totals[k] += at->totals[k];
    at->totals[k] = 0;
  }
  for (size_t k = 0; k < RELEASES; k++) {
    at->earlier_released[k] += at->released[k];
    at->released[k] = 0;
  }
}

// Adds the stage's figures to those of the earlier ones.
static void close_stage(kd_run *run) {
  kd_progress *at = &run->at;
  for (size_t w = 0; w < run->model.wall_count; w++) {
    const kd_placement placement = kd_placement_at(&run->model.walls[w], kd_time(run));
    memcpy(at->placements[w], &placement, sizeof placement);
  }
  kd_close_accounts(at);
  // A feed waits while particles are fixed, and a replay has fed its own. Neither leaves a backlog.
  for (size_t g = 0; !run->model.particles_move && g < run->model.spec->group_count; g++) {
    const kd_group_spec *group = &run->model.spec->groups[g];
    at->feeds[g][KD_FED_MASS] +=
        kd_feed_due(group, kd_time(run)) - kd_feed_due(group, at->start_time);
  }
  at->heating_time = run->row.heating_time;
  at->beam_energy = run->row.beam_energy;
  at->start_time = kd_time(run);
  at->calm_checks = 0;
  at->stage++;
  kd_retire_backend(run);
  for (size_t w = 0; w < run->model.wall_count; w++) {
    at->drives[w][KD_DRIVE_TRAVEL] = 0;
  }
}

static kd_status next_stage(kd_run *run, kd_state *state, kd_error *error) {
  KD_TRY(kd_writer_flush(&run->writer, error));
  KD_TRY(kd_run_measure(run, error));
  KD_TRY(run->backend->calls->save(run->backend, state, error));
  if (run->replay) {
    kd_close_replay(run, state);
  }
  close_stage(run);
  kd_recording_release(&run->recording);
  kd_model_release(&run->model);
  return kd_stage_begin(run, state, error);
}

kd_status kd_next_stage(kd_run *run, kd_error *error) {
  kd_state state = {0};
  const kd_status status = next_stage(run, &state, error);
  kd_state_release(&state);
  return status;
}

bool kd_stage_over(const kd_run *run) {
  return run->backend && !kd_model_prepares(&run->model) &&
         (run->backend->counters.step >= kd_model_steps(&run->model) ||
          run->at.calm_checks >= CALM_CHECKS);
}

double kd_run_end_time(const kd_run *run) {
  double time =
      kd_stage_over(run) ? kd_time(run) : run->at.start_time + kd_model_duration(&run->model);
  for (size_t stage = run->model.stage + 1; stage < run->the_case.stage_count; stage++) {
    time += run->scene.durations[stage];
  }
  return time;
}

static double usual_gravity(const kd_model *model) {
  return vec_length(model->gravity) > 0 ? vec_length(model->gravity) : 9.81;
}

// A bed can pass through rest, at the top of a bounce, so it has to be calm several times in a row.
static kd_status check_rest(kd_run *run, kd_error *error) {
  const kd_model *model = &run->model;
  const double given = kd_model_stage(model)->rest_speed;
  const double speed =
      isnan(given) ? 0.01 * sqrt(usual_gravity(model) * kd_median_radius(model->scene)) : given;
  KD_TRY(kd_run_measure(run, error));
  run->at.calm_checks =
      2 * run->row.kinetic_energy < run->row.mass * speed * speed ? run->at.calm_checks + 1 : 0;
  return KD_OK;
}

// The steps at which things fall due next.
typedef struct {
  double exchange, moment, station, fields, rest, row, frame, end;
} agenda;

// The step nearest to the next multiple of the interval in time.
static double next_output(const kd_run *run, bool frames) {
  const double interval = kd_output_interval(run->model.spec, run->at.default_intervals, frames);
  const double length = run->model.time_step;
  const double time = kd_next_multiple(kd_time(run) + length * 0.500001, interval);
  return fmax(round((time - run->model.start_time) / length),
              (double)run->backend->counters.step + 1);
}

static agenda agenda_of(const kd_run *run) {
  const kd_model *model = &run->model;
  const double step = (double)run->backend->counters.step;
  const double fall = sqrt(kd_median_radius(model->scene) / usual_gravity(model));
  const bool waits = kd_model_stage(model)->until == KD_UNTIL_REST && model->particles_move;
  const bool prepares = kd_model_prepares(model);
  return (agenda){
      kd_stage_flows(model) ? kd_next_multiple(step, model->on.normal == NORMAL_RIGID ? 5 : 100)
                            : INFINITY,
      kd_next_moment(run),
      kd_next_station(run),
      kd_next_field_sample(run),
      waits ? kd_next_multiple(step, fmax(round(fall / model->time_step), 5)) : INFINITY,
      prepares ? INFINITY : next_output(run, false),
      prepares ? INFINITY : next_output(run, true),
      prepares ? INFINITY : (double)kd_model_steps(model)};
}

static kd_status attend(kd_run *run, agenda due, kd_error *error) {
  const double step = (double)run->backend->counters.step;
  const kd_stage_spec *stage = kd_model_stage(&run->model);
  KD_TRY(step == due.exchange ? kd_exchange_particles(run, error) : KD_OK);
  KD_TRY(step == due.moment ? kd_attend_moment(run, error) : KD_OK);
  KD_TRY(step == due.station ? kd_attend_station(run, error) : KD_OK);
  KD_TRY(step == due.fields ? kd_sample_fields(run, error) : KD_OK);
  KD_TRY(step == due.rest ? check_rest(run, error) : KD_OK);
  KD_TRY(step == due.row || kd_stage_over(run) ? kd_output_row(run, error) : KD_OK);
  KD_TRY(step == due.frame || kd_finished(run) ? kd_output_frame(run, error) : KD_OK);
  KD_TRY(kd_stage_over(run) && kd_run_travels(run) ? kd_end_journeys(run, error) : KD_OK);
  if (kd_stage_over(run) && isfinite(due.rest) && run->at.calm_checks < CALM_CHECKS) {
    kd_warn(&run->warnings,
            "stage %zu did not come to rest in %g s: the root mean square speed is still %.3g m/s",
            run->model.stage, stage->duration,
            sqrt(2 * run->row.kinetic_energy / fmax(run->row.mass, TINY)));
  }
  if (kd_finished(run)) {
    return kd_writer_flush(&run->writer, error);
  }
  return run->folder && kd_clock() - run->checkpoint_clock >= run->model.spec->output.checkpoint
             ? kd_output_checkpoint(run, error)
             : KD_OK;
}

static kd_status proceed(kd_run *run, double until, kd_error *error) {
  KD_TRY(kd_stage_over(run) ? kd_next_stage(run, error) : KD_OK);
  const agenda due = agenda_of(run);
  const double step = (double)run->backend->counters.step;
  if (step == due.moment) { // the first of a recording
    run->unsaved = true;
    return kd_attend_moment(run, error);
  }
  const double wanted = round((until - run->model.start_time) / run->model.time_step);
  const double spell = fmin(0.25, run->model.spec->output.checkpoint);
  const double target = fmin(fmin(fmin(due.exchange, due.rest), fmin(due.row, due.frame)),
                             fmin(fmin(due.moment, due.station), fmin(due.fields, due.end)));
  const double steps = fmax(fmin(fmin(target, wanted) - step, floor(spell * run->step_rate)), 1);
  const double start = kd_clock();
  run->unsaved = true;
  KD_TRY(run->backend->calls->advance(run->backend, (uint64_t)steps, error));
  run->step_rate =
      fmin(steps / fmax(kd_clock() - start, 1e-6), fmax(8 * steps / spell, run->step_rate));
  run->at.particle_steps += run->replay ? 0 : steps * (double)run->backend->count;
  return attend(run, due, error);
}

kd_status kd_run_proceed(kd_run *run, double until, kd_error *error) {
  const double start = kd_clock();
  const bool replays = run->replay && !kd_stage_over(run);
  if (run->failure.status == KD_OK && !kd_finished(run) && proceed(run, until, error) != KD_OK) {
    run->failure = *error;
  }
  const double seconds = kd_clock() - start;
  run->at.stepping_seconds += seconds;
  run->at.replay_wall_seconds[KD_REPLAYING] += replays ? seconds : 0;
  if (run->failure.status != KD_OK) {
    *error = run->failure;
  }
  return run->failure.status;
}
