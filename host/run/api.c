// What callers may ask of a run: the rest of include/kilndem.h, and of run.h.
#include "base/text.h"
#include "run/internal.h"

#include <string.h>

const char *kd_version(void) {
  return KD_VERSION;
}

// A caller may pass no `error`.
#define OR_SPARE(error) ((error) ? (error) : &(kd_error){0})

#define REQUIRE(pointers, error)                                                                   \
  KD_TRY((pointers) ? KD_OK : KD_FAIL(error, KD_BAD_INPUT, "%s: an argument is NULL", __func__))

// Every call leaves the writer idle, since the caller may use netCDF too, which is not thread-safe.
static kd_status leave_writer_idle(kd_run *run, kd_status status, kd_error *error) {
  const kd_status written = kd_writer_flush(&run->writer, status == KD_OK ? error : &(kd_error){0});
  return status == KD_OK ? written : status;
}

kd_status kd_open(kd_run **run, const char *case_path, const kd_options *options, kd_error *error) {
  error = OR_SPARE(error);
  REQUIRE(run, error);
  *run = NULL;
  REQUIRE(case_path, error);
  return kd_run_open(run, case_path, options ? options : &(kd_options){0}, (kd_run_extras){0},
                     error);
}

// The times that were asked for are added up, so that rounding each to whole steps loses nothing.
static kd_status advance(kd_run *run, double seconds, kd_error *error) {
  run->asked_time += seconds;
  while (!kd_finished(run) && kd_time(run) < run->asked_time - run->model.time_step / 2) {
    KD_TRY(kd_run_proceed(run, kd_model_prepares(&run->model) ? INFINITY : run->asked_time, error));
  }
  if (run->failure.status != KD_OK) {
    *error = run->failure;
  }
  return run->failure.status;
}

kd_status kd_advance(kd_run *run, double seconds, kd_error *error) {
  error = OR_SPARE(error);
  REQUIRE(run, error);
  if (!(seconds >= 0)) {
    return KD_FAIL(error, KD_BAD_INPUT, "kd_advance needs a time of 0 or more, not %g", seconds);
  }
  return leave_writer_idle(run, advance(run, seconds, error), error);
}

bool kd_finished(const kd_run *run) {
  return kd_stage_over(run) && run->model.stage + 1 == run->the_case.stage_count;
}

// Time stands still while a window is recorded, or a gas profile tried. It then runs through that
// window with the heat.
double kd_time(const kd_run *run) {
  return kd_model_time(&run->model, run->backend && !kd_model_prepares(&run->model)
                                        ? run->backend->counters.step
                                        : 0);
}

size_t kd_particle_count(const kd_run *run) {
  return run->backend ? run->backend->count : 0;
}

static kd_status check_request(const kd_run *run, const char *name, size_t needed, size_t count,
                               kd_error *error) {
  if (run->failure.status != KD_OK) {
    *error = run->failure;
    return error->status;
  }
  return needed <= count
             ? KD_OK
             : KD_FAIL(error, KD_BAD_INPUT, "'%s' has %zu values, but there is room for %zu", name,
                       needed, count);
}

// These two offer every name to the speller, if they find none.
static const kd_series_variable *series_variable(kd_speller *speller) {
  for (const kd_series_variable *v = kd_series_variables; v->name; v++) {
    if (strcmp(v->name, speller->word) == 0) {
      return v;
    }
    kd_speller_offer(speller, v->name);
  }
  return NULL;
}

static size_t frame_variable(kd_speller *speller) {
  size_t v = 0;
  for (; v < KD_FRAME_VARIABLES; v++) {
    const char *name = kd_frame_variable_at(v).name;
    if (name && strcmp(name, speller->word) == 0) {
      break;
    }
    if (name) {
      kd_speller_offer(speller, name);
    }
  }
  return v;
}

size_t kd_variable_length(const kd_run *run, const char *name) {
  kd_speller speller = {.word = name ? name : ""};
  const kd_series_variable *of_series = series_variable(&speller);
  const size_t of_frames = frame_variable(&speller);
  return !run ? 0
         : of_series
             ? kd_series_width(of_series, run->scene.wall_count, run->scene.spec->group_count)
         : of_frames < KD_FRAME_VARIABLES
             ? kd_frame_variable_at(of_frames).width * kd_particle_count(run)
             : 0;
}

kd_status kd_read_series(kd_run *run, const char *name, double *values, size_t count,
                         kd_error *error) {
  error = OR_SPARE(error);
  REQUIRE(run && name && values, error);
  kd_speller speller = {.word = name};
  const kd_series_variable *variable = series_variable(&speller);
  if (!variable) {
    return KD_FAIL(error, KD_BAD_INPUT, "the series has no variable '%s'; %s", name,
                   kd_speller_advice(&speller));
  }
  const size_t length = kd_variable_length(run, name);
  KD_TRY(check_request(run, name, length, count, error));
  KD_TRY(kd_run_measure(run, error));
  memcpy(values, (const char *)&run->row + variable->offset, length * sizeof *values);
  return KD_OK;
}

kd_status kd_read_particles(kd_run *run, const char *name, double *values, size_t count,
                            kd_error *error) {
  error = OR_SPARE(error);
  REQUIRE(run && name && (values || count == 0), error);
  kd_speller speller = {.word = name};
  const size_t variable = frame_variable(&speller);
  if (variable == KD_FRAME_VARIABLES) {
    return KD_FAIL(error, KD_BAD_INPUT, "particles have no variable '%s'; %s", name,
                   kd_speller_advice(&speller));
  }
  kd_snapshot snapshot = {0};
  KD_TRY(check_request(run, name, kd_variable_length(run, name), count, error));
  const kd_status status = kd_backend_snapshot(run->backend, &snapshot, error);
  kd_frame_values(&run->scene, variable, snapshot.samples, status == KD_OK ? snapshot.count : 0,
                  values);
  kd_snapshot_release(&snapshot);
  return status;
}

kd_status kd_set_wall_temperature(kd_run *run, const char *wall, double kelvin, kd_error *error) {
  error = OR_SPARE(error);
  REQUIRE(run && wall, error);
  KD_TRY(check_request(run, wall, 0, 0, error));
  const int w = kd_wall_index(run->model.spec, wall);
  if (w < 0 || !kd_held_curve(&run->model.spec->walls[w]).count) {
    return KD_FAIL(error, KD_BAD_INPUT,
                   "the case has no wall '%s' that is held at a temperature, or has a thermostat",
                   wall);
  }
  if (!(kelvin > 0 && kelvin < 1e6)) {
    return KD_FAIL(error, KD_BAD_INPUT,
                   "a wall's temperature must be above 0 K and below a million, not %g", kelvin);
  }
  if (kelvin != run->model.walls[w].set_temperature) {
    kd_heat_clock_interrupt(&run->backend->heat_clock, run->backend->counters.step);
  }
  run->model.walls[w].set_temperature = run->at.set_temperatures[w] = kelvin;
  run->unsaved = true;
  return KD_OK;
}

const kd_row *kd_run_row(const kd_run *run) {
  return &run->row;
}

kd_status kd_run_save_state(kd_run *run, kd_state *state, kd_error *error) {
  return run->backend->calls->save(run->backend, state, error);
}

const kd_engine *kd_run_engine(const kd_run *run) {
  return &run->engine;
}

const kd_model *kd_run_model(const kd_run *run) {
  return &run->model;
}

uint64_t kd_run_stage_step(const kd_run *run) {
  return run->backend->counters.step;
}

double kd_run_particle_steps(const kd_run *run) {
  return run->at.particle_steps;
}
