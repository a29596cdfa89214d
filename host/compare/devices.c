// Runs a case on two back ends, stage by stage, each time from one shared state.
#include "compare/compare.h"

#include <string.h>

enum { MOST_STAGES = 6 };

// Steps until there are contacts with a history, or a budget is spent.
static kd_status develop(kd_comparison *c) {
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

static kd_status compare_stage(kd_comparison *c) {
  KD_TRY(develop(c));
  json_t *stage = json_pack(
      "{sI so sI sI s[] s[] s[]}", "stage", (json_int_t)kd_run_model(c->leader)->stage, "name",
      kd_json_text(kd_model_stage(kd_run_model(c->leader))->name), "particles",
      (json_int_t)c->state.count, "contacts",
      (json_int_t)llround(kd_run_row(c->leader)->coordination_number * (double)c->state.count / 2),
      "checks", "divergence", "bulk");
  json_array_append_new(json_object_get(c->result, "stages"), stage);
  KD_TRY(kd_compare_kernels(c, json_object_get(stage, "checks")));
  KD_TRY(kd_compare_trajectories(c, stage));
  if (!kd_model_records(kd_run_model(c->leader))) {
    return KD_OK;
  }
  KD_TRY(kd_run_hurry_recording(c->leader, c->error));
  return kd_compare_replays(c, json_object_get(stage, "checks"));
}

static kd_status compare(kd_comparison *c, const char *case_path, const kd_options *given,
                         const char *const devices[2]) {
  json_t *names = json_object_get(c->result, "devices");
  kd_options options = *given;
  c->epsilon = 1e-13;
  for (int k = 0; k < 2; k++) {
    kd_engine *engine = &c->engines[k];
    KD_TRY(kd_engine_choose(engine, devices[k], options.double_precision, c->error));
    KD_TRY(kd_engine_open(engine, NULL, NULL, c->error));
    engine->settled = true; // another device must never stand in for the one under comparison
    c->epsilon = strcmp(engine->precision, "mixed") == 0 ? 0x1p-23 : c->epsilon;
    json_array_append_new(names, json_pack("{so ss si}", "name", kd_json_text(engine->name),
                                           "precision", engine->precision, "lanes",
                                           engine->reference ? 1 : (int)engine->options.lanes));
  }
  options.device = devices[c->engines[1].reference ? 0 : 1];
  KD_TRY(kd_open(&c->leader, case_path, &options, c->error));
  const kd_scene *scene = kd_run_model(c->leader)->scene;
  c->steps =
      c->steps ? c->steps
               : (uint64_t)fmin(fmax(1e7 / (double)(kd_particle_count(c->leader) + 1), 100), 2000);
  for (size_t stage = 0; stage < scene->the_case->stage_count && stage < MOST_STAGES; stage++) {
    KD_TRY(stage ? kd_next_stage(c->leader, c->error) : KD_OK);
    KD_TRY(compare_stage(c));
  }
  return KD_OK;
}

kd_status kd_compare_devices(const char *case_path, const kd_options *options,
                             const char *const devices[2], uint64_t steps, json_t **result,
                             kd_error *error) {
  kd_comparison c = {.steps = steps, .error = error};
  *result = c.result = json_pack("{sb s[] s[]}", "agree", true, "devices", "stages");
  const kd_status status = compare(&c, case_path, options, devices);
  kd_state_release(&c.state);
  kd_engine_close(&c.engines[0]);
  kd_engine_close(&c.engines[1]);
  (void)kd_close(c.leader, &(kd_error){0});
  return status;
}
