// Replays one recording on two back ends for a few passes, and compares every particle's heat.
#include "replay/replay.h"
#include "compare/enclosure.h"

#include <string.h>

enum { PASSES = 3 };

typedef struct {
  kd_model model;
  kd_backend *backend;
  kd_replay *replay;
  kd_snapshot snapshot;
  kd_crossing crossing; // all of them
  double accounts[KD_MOST_ACCOUNTS];
  kd_enclosure_reading enclosure;
} contender;

static kd_status replay_on(contender *c, const kd_run *leader, kd_engine *engine, kd_error *error) {
  const kd_model *led = kd_run_model(leader);
  const kd_recording *recording = kd_run_recording(leader);
  KD_TRY(kd_model_build(&c->model, led->scene, led->stage, led->start_time, NULL, NULL, error));
  memcpy(c->model.walls, led->recorded_walls, led->wall_count * sizeof *led->walls);
  c->model.window = led->window;
  KD_TRY(kd_model_turn_to_replay(&c->model, error));
  c->model.shell_start = led->shell_start;
  KD_TRY(kd_engine_backend(engine, &c->model, &c->backend, error));
  KD_TRY(kd_replay_open(&c->replay, &c->backend, recording, error));
  KD_TRY(kd_replay_start(c->replay, &c->crossing, error));
  const int32_t last_id =
      recording->path_count ? recording->paths[recording->path_count - 1].id : 0;
  for (size_t slice = 0; slice < PASSES * led->window.slices; slice++) {
    KD_TRY(c->backend->calls->advance(
        c->backend, kd_replay_slice_ends(c->replay) - c->backend->counters.step, error));
    KD_TRY(kd_replay_next_slice(c->replay, last_id + (int32_t)c->crossing.entered.count,
                                &c->crossing, error));
  }
  KD_TRY(kd_backend_snapshot(c->backend, &c->snapshot, error));
  kd_heat_clock_add_accounts(&c->backend->heat_clock, c->backend->counters.step, c->accounts);
  return kd_read_enclosure(c->backend, &c->model.arena, &c->enclosure, error);
}

// Those in the bed, and then those that have left.
static const kd_particle *particle_of(const contender *c, size_t i) {
  return i < c->snapshot.count ? &c->snapshot.samples[i].particle
                               : &c->crossing.left.particles[i - c->snapshot.count];
}

static double rise_of(const kd_run *leader, const kd_particle *particle) {
  const kd_recording *recording = kd_run_recording(leader);
  const size_t path = kd_particle_index(recording->paths, recording->path_count, particle->id);
  return particle->temperature -
         (path < recording->path_count
              ? recording->paths[path].temperature
              : kd_run_model(leader)->spec->groups[particle->group].temperature);
}

static kd_status add_checks(const contender c[2], const kd_comparison *comparison, json_t *checks) {
  const double epsilon = comparison->epsilon;
  json_t *result = comparison->result;
  const kd_model *model = &c[0].model;
  const size_t count = c[0].snapshot.count + c[0].crossing.left.count;
  kd_gap sizes = {0};
  kd_gap temperatures = {0};
  kd_gap accounts = {0};
  kd_gap contents = {0};
  kd_arena scratch = {0};
  double(*errors)[2];
  double hottest = 0;
  KD_NEW(&scratch, errors, count, comparison->error);
  for (size_t i = 0; i < count; i++) {
    const kd_particle *a = particle_of(&c[0], i);
    const kd_particle *b = particle_of(&c[1], i);
    errors[i][0] = fabs(b->temperature - a->temperature);
    errors[i][1] = a->id;
    hottest = fmax(hottest, a->temperature);
    kd_gap_add(&sizes, vec_make(a->radius, 0, 0), vec_make(b->radius - a->radius, 0, 0), a->id);
    kd_gap_add(&contents, vec_make(a->moisture, a->conversion, 0),
               vec_make(b->moisture - a->moisture, b->conversion - a->conversion, 0), a->id);
    kd_gap_add(&temperatures, vec_make(rise_of(comparison->leader, a), 0, 0),
               vec_make(errors[i][0], 0, 0), a->id);
  }
  const bool rounded = epsilon > 1e-10;
  if (rounded) {
    kd_gap_excuse_few(&temperatures, errors, count,
                      count * kd_ray_count(model, count) * model->window.slices);
  }
  kd_arena_release(&scratch);
  for (size_t k = 0; k < model->wall_count + MECHANISMS; k++) {
    kd_gap_add(&accounts, vec_make(c[0].accounts[k], 0, 0),
               vec_make(c[1].accounts[k] - c[0].accounts[k], 0, 0), 0);
  }
  const double share = rounded ? 3e-3 : 1e-7;
  kd_add_check(result, checks, "the replay (pairing)", "replayed radius", "m", sizes,
               epsilon * sizes.scale);
  kd_add_check(result, checks, "the replay", "replayed temperature", "K", temperatures,
               share * temperatures.scale + 1e-12 * hottest);
  kd_add_check(result, checks, "the replay", "replayed heat", "J", accounts,
               share * accounts.scale);
  if (model->on.composition) {
    kd_add_check(result, checks, "the replay", "replayed composition", "1", contents,
                 share * contents.scale);
  }
  const kd_enclosure_reading *const enclosures[] = {&c[0].enclosure, &c[1].enclosure};
  return kd_check_enclosures(comparison, checks, model, enclosures, "replayed ");
}

kd_status kd_compare_replays(kd_comparison *comparison, json_t *checks) {
  contender both[2] = {0};
  kd_status status = KD_OK;
  for (int k = 0; k < 2 && status == KD_OK; k++) {
    status = replay_on(&both[k], comparison->leader, &comparison->engines[k], comparison->error);
  }
  status = status == KD_OK ? add_checks(both, comparison, checks) : status;
  for (contender *c = both; c < both + 2; c++) {
    if (c->backend) {
      c->backend->calls->release(c->backend);
    }
    kd_model_release(&c->model);
    kd_snapshot_release(&c->snapshot);
    kd_crossing_release(&c->crossing);
  }
  return status;
}
