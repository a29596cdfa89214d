// Runs a case on two back ends, stage by stage, each time from one shared state.
#include "compare/compare.h"

#include <string.h>

enum { MARKS = 8, MOST_STAGES = 6 };

typedef struct {
  kd_run *leader; // develops the contacts, on the faster of the two
  const kd_scene *scene;
  kd_engine engines[2];
  double epsilon;
  uint64_t steps;
  kd_state state;
  kd_model models[3]; // the first, the second, and a twin of one of them
  kd_backend *backends[3];
  kd_snapshot snapshots[3];
  json_t *result;
  kd_error *error;
} comparison;

static void release_backend(comparison *c, int k) {
  if (c->backends[k]) {
    c->backends[k]->calls->release(c->backends[k]);
  }
  c->backends[k] = NULL;
  kd_model_release(&c->models[k]);
  kd_snapshot_release(&c->snapshots[k]);
}

// Puts back end k where the leader is. The twin's radii and temperatures are off by a rounding
// error.
static kd_status start_backend(comparison *c, int k, int engine) {
  const kd_model *leader = kd_run_model(c->leader);
  kd_model *model = &c->models[k];
  release_backend(c, k);
  KD_TRY(kd_model_build(model, leader->scene, leader->stage, leader->start_time, NULL, NULL,
                        c->error));
  memcpy(model->walls, leader->walls, model->wall_count * sizeof *model->walls);
  model->time_step = leader->time_step;
  KD_TRY(kd_engine_backend(&c->engines[engine], model, &c->backends[k], c->error));
  c->backends[k]->counters.step = kd_run_stage_step(c->leader);
  kd_state own = c->state;
  kd_arena scratch = {0};
  KD_NEW(&scratch, own.particles, own.count, c->error);
  for (size_t i = 0; i < own.count; i++) {
    own.particles[i] = c->state.particles[i];
    own.particles[i].radius *= 1 - (k == 2) * c->epsilon * (i % 3 ? 4 : 0.5);
    own.particles[i].temperature *= 1 + (k == 2) * c->epsilon * (i % 2 ? 2 : -2);
  }
  const kd_status status = c->backends[k]->calls->load(c->backends[k], &own, c->error);
  kd_arena_release(&scratch);
  return status;
}

// Steps until there are contacts with a history, or a budget is spent.
static kd_status develop(comparison *c) {
  kd_run *run = c->leader;
  const kd_model *model = kd_run_model(run);
  const kd_row *row = kd_run_row(run);
  const uint64_t stride = model->on.normal == NORMAL_RIGID || !model->particles_move ? 20
                          : c->steps < 400                                           ? c->steps
                                                                                     : 400;
  const double all = fmin((double)kd_model_steps(model),
                          kd_model_records(model) ? (double)model->window.steps : INFINITY);
  for (int round = 1; round <= 50 && !kd_stage_over(run); round++) {
    const uint64_t until = (uint64_t)fmin((double)stride * round, ceil(all / 2));
    while (kd_run_stage_step(run) < until && !kd_stage_over(run)) {
      KD_TRY(kd_run_proceed(run, kd_model_time(model, until), c->error));
    }
    KD_TRY(kd_run_measure(run, c->error));
    if (row->coordination_number > 1 || (row->particle_count < 10 && row->max_overlap > 0)) {
      break;
    }
  }
  kd_state_release(&c->state);
  return kd_run_save_state(run, &c->state, c->error);
}

static double separation(const comparison *c, int a, int b) {
  kd_gap gap = {0};
  for (size_t i = 0; i < c->snapshots[a].count; i++) {
    const kd_particle *first = &c->snapshots[a].samples[i].particle;
    kd_gap_add(&gap, vec_zero(),
               vec_scale(kd_separation(&c->scene->period, first->position,
                                       c->snapshots[b].samples[i].particle.position),
                         1 / first->radius),
               0);
  }
  return kd_gap_rms(gap);
}

// From the device's own statistics, so that those kernels are compared too.
static kd_status add_bulk(comparison *c, int k, double weight, kd_bulk *bulk) {
  double stats[KD_MOST_NAMES][STATS];
  double loads[KD_MOST_NAMES][LOADS];
  double accounts[KD_MOST_ACCOUNTS];
  double sum[STAT_SUMS] = {0};
  KD_TRY(c->backends[k]->calls->measure(c->backends[k], &(kd_measures){stats, loads, accounts},
                                        c->error));
  for (size_t i = 0; i < c->models[k].spec->group_count * STAT_SUMS; i++) {
    sum[i % STAT_SUMS] += stats[i / STAT_SUMS][i % STAT_SUMS];
  }
  const double mass = fmax(sum[STAT_MASS], TINY);
  const double mean = sum[STAT_WARMTH] / fmax(sum[STAT_CAPACITY], TINY);
  const double now[KD_BULKS] = {
      sum[STAT_COUNT],
      sum[STAT_KINETIC],
      sum[STAT_CONTACTS] / fmax(sum[STAT_COUNT], 1),
      sum[STAT_MOMENT_X] / mass,
      sum[STAT_MOMENT_Y] / mass,
      sum[STAT_MOMENT_Z] / mass,
      mean - kd_run_row(c->leader)->mean_temperature,
      sqrt(fmax(sum[STAT_WARMTH_SQUARED] / fmax(sum[STAT_CAPACITY], TINY) - mean * mean, 0))};
  for (int q = 0; q < KD_BULKS; q++) {
    bulk->means[q] += now[q] * weight;
  }
  // The energy of a fall through a radius sets the scale for a bed at rest.
  bulk->peak_energy = fmax(fmax(bulk->peak_energy, sum[STAT_KINETIC]),
                           mass * vec_length(c->models[k].gravity) * c->scene->smallest_radius);
  bulk->temperature = mean;
  return KD_OK;
}

// The twin shows how fast a rounding error alone grows in this flow.
static kd_status run_on(comparison *c, json_t *stage) {
  const kd_model *model = kd_run_model(c->leader);
  const int twin = c->engines[1].reference ? 0 : 1;
  const uint64_t left = kd_model_steps(model) - kd_run_stage_step(c->leader);
  const uint64_t steps =
      (uint64_t)fmin((double)c->steps / (model->on.normal == NORMAL_RIGID ? 20 : 1), (double)left);
  kd_bulk bulk[2] = {{{0}, 0, 0}, {{0}, 0, 0}};
  json_t *marks = json_object_get(stage, "divergence");
  KD_TRY(start_backend(c, 2, twin));
  KD_TRY(c->backends[2]->calls->advance(c->backends[2], 2, c->error));
  for (uint64_t mark = 1; mark <= MARKS; mark++) {
    for (int k = 0; k < 3; k++) {
      KD_TRY(c->backends[k]->calls->advance(
          c->backends[k], steps * mark / MARKS - steps * (mark - 1) / MARKS, c->error));
      KD_TRY(kd_backend_snapshot(c->backends[k], &c->snapshots[k], c->error));
      KD_TRY(k < 2 ? add_bulk(c, k, 1.0 / MARKS, &bulk[k]) : KD_OK);
    }
    const uint64_t step = steps * mark / MARKS + 2;
    json_array_append_new(
        marks, json_pack("{sI so so so}", "step", (json_int_t)step, "time",
                         kd_json_number(kd_model_time(model, c->backends[0]->counters.step)),
                         "separation", kd_json_number(separation(c, 0, 1)), "rounding_alone",
                         kd_json_number(separation(c, twin, 2))));
  }
  // The forces among rigid bodies are not unique, so two solvers differ before their paths do.
  const double apart = model->on.normal == NORMAL_RIGID ? INFINITY : separation(c, 0, 1);
  kd_add_bulk_checks(c->result, json_object_get(stage, "bulk"), bulk, apart,
                     vec_length(kd_bounds_size(model->scene->bounds)) / 4);
  return KD_OK;
}

static kd_status compare_stage(comparison *c) {
  KD_TRY(develop(c));
  json_t *stage = json_pack(
      "{sI so sI sI s[] s[] s[]}", "stage", (json_int_t)kd_run_model(c->leader)->stage, "name",
      kd_json_text(kd_model_stage(kd_run_model(c->leader))->name), "particles",
      (json_int_t)c->state.count, "contacts",
      (json_int_t)llround(kd_run_row(c->leader)->coordination_number * (double)c->state.count / 2),
      "checks", "divergence", "bulk");
  json_array_append_new(json_object_get(c->result, "stages"), stage);
  for (int k = 0; k < 3; k++) {
    KD_TRY(start_backend(c, k, k % 2));
  }
  KD_TRY(kd_compare_kernels(c->backends, &c->state, c->epsilon, c->result,
                            json_object_get(stage, "checks"), c->error));
  KD_TRY(run_on(c, stage));
  if (!kd_model_records(kd_run_model(c->leader))) {
    return KD_OK;
  }
  KD_TRY(kd_run_hurry_recording(c->leader, c->error));
  return kd_compare_replays(c->leader, c->engines, c->epsilon, c->result,
                            json_object_get(stage, "checks"), c->error);
}

static kd_status compare(comparison *c, const char *case_path, const kd_options *given,
                         const char *const devices[2]) {
  json_t *names = json_object_get(c->result, "devices");
  kd_options options = *given;
  c->epsilon = 1e-13;
  for (int k = 0; k < 2; k++) {
    kd_engine *engine = &c->engines[k];
    KD_TRY(kd_engine_choose(engine, devices[k], options.double_precision, c->error));
    KD_TRY(kd_engine_open(engine, NULL, c->error));
    c->epsilon = strcmp(engine->precision, "mixed") == 0 ? 0x1p-23 : c->epsilon;
    json_array_append_new(names, json_pack("{so ss si}", "name", kd_json_text(engine->name),
                                           "precision", engine->precision, "lanes",
                                           engine->reference ? 1 : (int)engine->options.lanes));
  }
  options.device = devices[c->engines[1].reference ? 0 : 1];
  KD_TRY(kd_open(&c->leader, case_path, &options, c->error));
  c->scene = kd_run_model(c->leader)->scene;
  c->steps =
      c->steps ? c->steps
               : (uint64_t)fmin(fmax(1e7 / (double)(kd_particle_count(c->leader) + 1), 100), 2000);
  for (size_t stage = 0; stage < c->scene->the_case->stage_count && stage < MOST_STAGES; stage++) {
    KD_TRY(stage ? kd_next_stage(c->leader, c->error) : KD_OK);
    KD_TRY(compare_stage(c));
  }
  return KD_OK;
}

kd_status kd_compare_devices(const char *case_path, const kd_options *options,
                             const char *const devices[2], uint64_t steps, json_t **result,
                             kd_error *error) {
  comparison c = {.steps = steps, .error = error};
  *result = c.result = json_pack("{sb s[] s[]}", "agree", true, "devices", "stages");
  const kd_status status = compare(&c, case_path, options, devices);
  for (int k = 0; k < 3; k++) {
    release_backend(&c, k);
  }
  kd_state_release(&c.state);
  kd_engine_close(&c.engines[0]);
  kd_engine_close(&c.engines[1]);
  (void)kd_close(c.leader, &(kd_error){0});
  return status;
}
