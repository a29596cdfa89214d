// Goes on from a checkpoint, after making sure that it is of the same case.
#include "base/random.h"
#include "model/window.h"
#include "results/folder.h"
#include "results/recording_tables.h"
#include "run/internal.h"

#include <stdlib.h>
#include <string.h>

// In floats, so that the last bits of another computer's sine do not count as a change.
static uint64_t hash_reals(uint64_t hash, const void *reals, size_t bytes, double floor) {
  for (size_t i = 0; i < bytes / sizeof(double); i++) {
    const double value = ((const double *)reals)[i];
    hash = kd_hash(hash, &(float){fabs(value) > floor ? (float)value : 0}, sizeof(float));
  }
  return hash;
}

// Covers what comes from other files than the case.
double kd_inputs_hash(const kd_scene *scene) {
  uint64_t hash = KD_HASH_START;
  for (size_t i = 0; i < scene->start.count; i++) {
    const kd_particle *p = &scene->start.particles[i];
    // Checkpoints hold this hash, so what goes into it must stay as it is.
    const struct {
      vec position, velocity, spin;
      double radius, temperature, aspect, angle;
    } read = {p->position, p->velocity, p->spin, p->radius, p->temperature, p->aspect, p->angle};
    hash = KD_GIVEN(scene->spec->groups[p->group].file) ? hash_reals(hash, &read, sizeof read, 0)
                                                        : hash;
  }
  uint64_t facets = 0;
  for (size_t w = 0; w < scene->wall_count; w++) {
    const kd_shape *shape = &scene->walls[w].shape;
    for (size_t i = 0; i < shape->facet_count && scene->walls[w].note[0]; i++) {
      facets += hash_reals(w, &shape->facets[i], sizeof(Facet), 1e-6 * scene->smallest_radius);
    }
  }
  return (double)((hash + facets) >> 12U);
}

typedef struct {
  char key[512];
  size_t stage; // that the checkpoint is in
  kd_origin origin;
} difference;

// A run may be made longer: by the duration of the stage at hand, or by any change to later ones.
static bool may_differ(const difference *d) {
  char own[64];
  char *end;
  kd_format(own, sizeof own, "stages.%zu.duration", d->stage);
  const bool later = strncmp(d->key, "stages.", 7) == 0 && strtoul(d->key + 7, &end, 10) > d->stage;
  return later || strcmp(d->key, own) == 0 || strcmp(d->key, "output.checkpoint") == 0 ||
         strcmp(d->key, "solver.max_iterations") == 0;
}

static bool differs(difference *d, const kd_node *now, const kd_node *before);

static bool entries_differ(difference *d, const kd_node *walked, const kd_node *now,
                           const kd_node *before) {
  const size_t length = strlen(d->key);
  const bool numbered =
      !strcmp(d->key, "materials") || !strcmp(d->key, "walls") || !strcmp(d->key, "particles");
  for (size_t i = 0; walked && i < walked->count; i++) {
    const kd_node *key = walked->entries[i].key;
    const kd_node *sides[2] = {now, before};
    for (int k = 0; k < 2; k++) {
      sides[k] = key                               ? kd_node_find(sides[k], key->text)
                 : sides[k] && i < sides[k]->count ? sides[k]->entries[i].value
                                                   : NULL;
    }
    kd_append(d->key, sizeof d->key, "%s", length ? "." : "");
    if (key) {
      kd_append(d->key, sizeof d->key, "%s", key->text);
    } else {
      kd_append(d->key, sizeof d->key, "%zu", i);
    }
    // The order of materials, walls and groups gives them their numbers.
    const bool moved = numbered && walked == now && sides[1] &&
                       (i >= before->count || before->entries[i].value != sides[1]);
    d->origin = sides[0] ? sides[0]->origin : now ? now->origin : d->origin;
    if (!may_differ(d) && (moved || differs(d, sides[0], sides[1]))) {
      return true;
    }
    d->key[length] = '\0';
  }
  return false;
}

static bool differs(difference *d, const kd_node *now, const kd_node *before) {
  const bool section = strcmp(d->key, "output") == 0 || strcmp(d->key, "solver") == 0;
  if (now && before ? now->kind != before->kind || strcmp(now->text, before->text) != 0
                    : now != before && !section) {
    return true;
  }
  return entries_differ(d, now, now, before) || entries_differ(d, before, now, before);
}

// Checkpoints and frames place a wall by its own frame, which later stages have a say in.
static kd_status check_wall_frames(const kd_run *run, const kd_case *before, const char *name,
                                   kd_error *error) {
  for (size_t w = 0; w < run->scene.wall_count && w < before->by_stage->wall_count; w++) {
    const kd_wall *wall = &run->scene.walls[w];
    const kd_wall_frame old = kd_wall_frame_of(before, w);
    const bool turned =
        vec_length(vec_sub(isnan(old.pivot.x) ? wall->center : old.pivot, wall->start.origin)) > 0;
    const bool copied = old.travels != kd_wall_frame_of(&run->the_case, w).travels &&
                        wall->shape.facet_count > wall->own_facets;
    const bool regraded = KD_GIVEN(run->scene.spec->walls[w].shell) && run->at.shells_started > 0 &&
                          old.fastest_turn != kd_wall_frame_of(&run->the_case, w).fastest_turn;
    if (turned || copied || regraded) {
      return KD_REFUSE(
          error, KD_WHERE(*run->scene.spec, "stages"),
          "the later stages change %s of the wall '%s' from the case in %s/%s, and that is fixed "
          "when a run begins. Start again with these stages, in another folder or with --force",
          turned   ? "the 'center' of rotation"
          : copied ? "the travel through periodic faces"
                   : "the highest speed, and so the sublayers of the shell,",
          wall->name, run->folder, name);
    }
  }
  return KD_OK;
}

static kd_status check_same_case(kd_run *run, const char *text, const char *name, size_t stage,
                                 kd_error *error) {
  const kd_node *before;
  kd_bytes bytes = {kd_arena_text(&run->arena, text, strlen(text), error), strlen(text)};
  KD_NEED(bytes.bytes);
  KD_TRY(kd_document_parse(&run->arena, name, bytes, false, &before, error));
  difference d = {.stage = stage};
  if (differs(&d, run->the_case.root, before)) {
    return KD_REFUSE(
        error, d.origin,
        "'%s' differs from the case in %s/%s. A resumed run may change only its length, its device "
        "and its precision; for another case, choose another folder with -o",
        d.key, run->folder, name);
  }
  if (strcmp(text, run->the_case.text) == 0) {
    return KD_OK;
  }
  kd_case old = {0};
  kd_status status = kd_case_from_tree(&old, run->the_case.path, before, NULL, error);
  status = status == KD_OK ? check_wall_frames(run, &old, name, error) : status;
  kd_case_release(&old);
  return status;
}

kd_status kd_check_restart(kd_run *run, kd_error *error) {
  kd_nc file;
  kd_error ignored;
  const bool readable = kd_nc_open(&file, run->folder, "series.nc", &ignored) == KD_OK;
  const char *text = readable ? kd_nc_attribute(&file, &run->arena, NULL, "case", error) : "";
  kd_nc_close(&file);
  KD_NEED(text);
  json_t *summary = kd_json_load(run->folder, "summary.json");
  const bool ended = summary && !json_is_string(json_object_get(summary, "error"));
  json_decref(summary);
  if (ended) {
    return KD_FAIL(
        error, KD_BAD_INPUT,
        "%s: there are results here, but no checkpoint.nc to resume from; start again with --force",
        run->folder);
  }
  return readable ? check_same_case(run, text, "series.nc", 0, error) : KD_OK;
}

static kd_status load_portable(kd_run *run, kd_nc *file, kd_error *error) {
  kd_state state = {.last_step = run->at.last_step};
  kd_status status = kd_portable_read(file, &run->scene, &state, error);
  if (run->model.on.gear && state.gear_count == 0) {
    kd_state_forget_gear(&state);
  }
  status = status == KD_OK ? run->backend->calls->load(run->backend, &state, error) : status;
  kd_state_release(&state);
  return status;
}

// Takes the exact state if this back end can, and otherwise goes on from the portable one.
static kd_status load_state(kd_run *run, kd_nc *file, kd_error *error) {
  const kd_exact_state exact = kd_backend_exact_state(run->backend);
  bool fits;
  KD_TRY(kd_exact_fits(file, exact, &fits, error));
  if (fits) {
    KD_TRY(run->backend->exact_needs_load ? load_portable(run, file, error) : KD_OK);
    return kd_exact_read(file, exact, error);
  }
  run->backend->counters.rebuilds = 0;
  kd_close_accounts(&run->at);
  return load_portable(run, file, error);
}

static kd_status check_fit(kd_run *run, const kd_checkpoint *checkpoint, double inputs, bool adopt,
                           kd_error *error) {
  const kd_progress *at = &run->at;
  KD_TRY(adopt ? KD_OK
               : check_same_case(run, checkpoint->case_text, "checkpoint.nc", (size_t)at->stage,
                                 error));
  if (at->stage >= (double)run->the_case.stage_count || !(at->time_step > 0) ||
      !(at->default_intervals[0] * at->default_intervals[1] > 0)) {
    return KD_FAIL(
        error, KD_BAD_INPUT,
        "%s/checkpoint.nc: the checkpoint is damaged: its stage or time step cannot be right",
        run->folder);
  }
  if (at->inputs != inputs) {
    return KD_REFUSE(
        error, KD_WHERE(*run->scene.spec, "particles"),
        "a 'file' of particles or of a wall has changed since %s/checkpoint.nc was written",
        run->folder);
  }
  const kd_stage_spec *stage = &run->scene.spec->stages[(size_t)at->stage];
  const bool records = stage->particles == KD_REPLAYED && at->replaying == 0;
  if (!records && (at->stage_step - 1) * at->time_step >= run->scene.durations[(size_t)at->stage]) {
    return KD_REFUSE(error, KD_WHERE(*stage, "duration"),
                     "'stages.%.0f.duration' is shorter than the %g s that this stage has run",
                     at->stage, at->stage_step * at->time_step);
  }
  return KD_OK;
}

// The window is the one that was begun, whatever this release would choose.
static kd_status load_recording(kd_run *run, kd_nc *file, kd_error *error) {
  const kd_progress *at = &run->at;
  kd_window *window = &run->model.window;
  *window =
      (kd_window){(uint64_t)at->window[KD_WINDOW_STEPS], (size_t)at->window[KD_WINDOW_SLICES]};
  KD_TRY(kd_recording_read(file, &run->scene, &run->recording, error));
  const size_t moments = run->recording.moment_count;
  if (window->slices < 2 || window->steps < window->slices ||
      (at->replaying > 0 ? moments != window->slices + 1
                         : moments > window->slices ||
                               at->stage_step > (double)kd_moment_step(*window, moments))) {
    return kd_checkpoint_damaged(file, "the window", error);
  }
  return at->replaying > 0 ? kd_model_turn_to_replay(&run->model, error) : KD_OK;
}

static kd_status resume(kd_run *run, kd_nc *file, bool adopt, kd_error *error) {
  kd_progress *at = &run->at;
  const double inputs = at->inputs;
  kd_checkpoint checkpoint = {.progress = at};
  KD_TRY(kd_checkpoint_open(file, run->folder, &run->arena, &checkpoint, error));
  KD_TRY(check_fit(run, &checkpoint, inputs, adopt, error));
  if (checkpoint.shell_node_count !=
      (at->shells_started > 0 ? run->scene.panelling.node_count : 0)) {
    return kd_checkpoint_damaged(file, "the number of sublayers in the shells", error);
  }
  run->shell_temperatures = checkpoint.shell_temperatures;
  run->field_sums = checkpoint.field_sums;
  run->field_sum_count = checkpoint.field_sum_count;
  run->births = checkpoint.births;
  run->birth_count = checkpoint.birth_count;
  for (const char *line = checkpoint.warnings; *line;
       line += strcspn(line, "\n"), line += *line != 0) {
    kd_warn(&run->warnings, "%.*s", (int)strcspn(line, "\n"), line);
  }
  KD_TRY(kd_stage_prepare(run, error));
  run->model.time_step = at->time_step;
  KD_TRY(kd_model_records(&run->model) ? load_recording(run, file, error) : KD_OK);
  KD_TRY(kd_open_backend(run, error));
  run->backend->counters = (kd_counters){.step = (uint64_t)at->stage_step,
                                         .rebuilds = (uint64_t)at->counts[KD_REBUILDS],
                                         .listed_pairs = (uint64_t)at->counts[KD_LISTED_PAIRS],
                                         .last_step = at->last_step,
                                         .iterations = (uint64_t)at->counts[KD_LAST_ITERATIONS],
                                         .all_iterations = (uint64_t)at->counts[KD_ITERATIONS],
                                         .unconverged = (uint64_t)at->counts[KD_UNCONVERGED],
                                         .residual = at->residual};
  KD_TRY(kd_run_travels(run) ? kd_load_journey(run, error) : KD_OK);
  KD_TRY(load_state(run, file, error));
  return kd_run_measure(run, error);
}

kd_status kd_run_resume(kd_run *run, bool adopt, kd_error *error) {
  kd_nc file;
  const kd_status status = resume(run, &file, adopt, error);
  kd_nc_close(&file);
  KD_TRY(status);
  KD_TRY(kd_output_open(run, true, error));
  return adopt ? kd_output_checkpoint(run, error) : KD_OK;
}
