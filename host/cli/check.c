// kilndem check
#include "cli/check_kiln.h"
#include "cli/cli.h"
#include "model/window.h"
#include "report/report.h"
#include "results/frames.h"
#include "run/advice.h"
#include "run/forecast.h"
#include "run/plan.h"

#include <string.h>

// JSON has no infinity, so the ends of an endless wall are those of the scene.
static json_t *describe_wall(const kd_scene *scene, const kd_wall *wall) {
  kd_bounds bounds = wall->bounds;
  char endless[4] = "";
  for (int axis = 0; axis < 3; axis++) {
    if (!isfinite(vec_get(kd_bounds_size(bounds), axis))) {
      const kd_bounds period = kd_period_bounds(&scene->period, scene->dimensions);
      const kd_bounds cut = isfinite(vec_get(period.low, axis)) ? period : scene->bounds;
      *vec_at(&bounds.low, axis) = vec_get(cut.low, axis);
      *vec_at(&bounds.high, axis) = vec_get(cut.high, axis);
      kd_append(endless, sizeof endless, "%c", 'x' + axis);
    }
  }
  return json_pack("{s[oo] ss sI so}", "bounds", kd_json_vec(bounds.low), kd_json_vec(bounds.high),
                   "endless", endless, "facets", (json_int_t)wall->own_facets, "note",
                   kd_json_text(wall->note));
}

typedef struct {
  double steps, frames, rows, time, first_step;
  kd_replay_bytes replay; // the most of any stage
} totals;

static void describe_window(const kd_model *model, json_t *stage, totals *sum) {
  const kd_replay_bytes each = kd_replay_bytes_each(model);
  json_object_update_new(stage, json_pack("{sI sf sI}", "steps", (json_int_t)model->window.steps,
                                          "window", kd_window_seconds(model), "slices",
                                          (json_int_t)model->window.slices));
  sum->replay = (kd_replay_bytes){fmax(sum->replay.recording, each.recording),
                                  fmax(sum->replay.links, each.links)};
}

// The step of a stage with fixed particles depends on their contacts, which only a run can show.
static kd_status describe_stages(const kd_scene *scene, json_t *stages, totals *sum,
                                 kd_error *error) {
  double intervals[2];
  kd_default_intervals(scene, intervals);
  for (size_t stage = 0; stage < scene->the_case->stage_count; stage++) {
    kd_model model;
    const kd_status status = kd_model_build(&model, scene, stage, sum->time, NULL, NULL, error);
    if (status == KD_OK) {
      const kd_stage_spec *spec = kd_model_stage(&model);
      const bool known = model.particles_move || !isnan(spec->time_step);
      if (!model.particles_move) {
        kd_choose_fixed_step(&model, 0, scene->start_count);
      }
      json_array_append_new(
          stages, json_pack("{so sf sf sI sb}", "name", kd_json_text(spec->name), "duration",
                            kd_model_duration(&model), "time_step", model.time_step, "steps",
                            (json_int_t)kd_model_steps(&model), "time_step_known", known));
      if (kd_model_records(&model)) {
        describe_window(&model, json_array_get(stages, stage), sum);
      }
      kd_describe_kiln(&model, json_array_get(stages, stage));
      sum->first_step = stage ? sum->first_step : model.time_step;
      sum->steps += kd_member(json_array_get(stages, stage), "steps");
      sum->frames += kd_model_duration(&model) /
                     fmax(kd_output_interval(model.spec, intervals, true), model.time_step);
      sum->rows += kd_model_duration(&model) /
                   fmax(kd_output_interval(model.spec, intervals, false), model.time_step);
      sum->time += kd_model_duration(&model);
    }
    kd_model_release(&model);
    KD_TRY(status);
  }
  return KD_OK;
}

static double output_bytes(const kd_scene *scene, totals sum, double atoms) {
  double each = 0;
  double row = 0;
  for (size_t v = 0; v < KD_FRAME_VARIABLES; v++) {
    const kd_frame_variable variable = kd_frame_variable_at(v);
    const bool narrow = variable.whole || scene->spec->output.precision == KD_FRAMES_SINGLE;
    each += kd_frames_hold(scene, v) ? (double)variable.width * (narrow ? 4 : 8) : 0;
  }
  for (const kd_series_variable *v = kd_series_variables; v->name; v++) {
    row += 8 * (double)kd_series_width(v, scene->wall_count, scene->spec->group_count);
  }
  each += scene->spec->output.contacts ? 270 : 0;
  return 3e4 +
         ceil(sum.frames + 1 - 1e-6) *
             (atoms * each + 200 + 4 * (double)scene->panelling.shell_panel_count) +
         ceil(sum.rows + 1 - 1e-6) * row;
}

static kd_status describe(const kd_scene *scene, const kd_warnings *warned, json_t **facts,
                          kd_error *error) {
  json_t *walls = json_object();
  json_t *stages = json_array();
  *facts = json_pack("{sI so so so}", "particles", (json_int_t)scene->start_count, "walls", walls,
                     "stages", stages, "warnings", kd_json_warnings(warned));
  KD_NEED(*facts);
  totals sum = {0};
  KD_TRY(describe_stages(scene, stages, &sum, error));
  for (size_t w = 0; w < scene->wall_count; w++) {
    json_object_set_new(walls, scene->walls[w].name, describe_wall(scene, &scene->walls[w]));
  }
  const double atoms = (double)kd_likely_particles(scene);
  const double each = kd_solver_bytes_each(scene->spec, (kd_solver_options){0}, &(double){0});
  json_object_update_new(
      *facts, json_pack("{sI sf sI sI sI sI}", "particles_fed",
                        (json_int_t)(kd_most_particles(scene, sum.time) - scene->start_count),
                        "time_step", sum.first_step, "steps", (json_int_t)sum.steps, "memory_bytes",
                        (json_int_t)(atoms * (each + sum.replay.links) + 1e5), "output_bytes",
                        (json_int_t)fmin(output_bytes(scene, sum, atoms), 9e18), "checkpoint_bytes",
                        (json_int_t)(atoms * (each + 300 + sum.replay.recording) + 1e5)));
  return KD_OK;
}

static void print_wall(const char *name, const json_t *wall, const kd_scene *scene) {
  const json_t *bounds = json_object_get(wall, "bounds");
  printf("wall %s: %.0f facet%s,", name, kd_member(wall, "facets"),
         kd_member(wall, "facets") == 1 ? "" : "s");
  for (int axis = 0; axis < scene->dimensions; axis++) {
    const double size = json_number_value(json_array_get(json_array_get(bounds, 1), (size_t)axis)) -
                        json_number_value(json_array_get(json_array_get(bounds, 0), (size_t)axis));
    char text[32];
    kd_format(text, sizeof text, "%.6g mm", 1e3 * size);
    printf("%s %s", axis ? " x" : "",
           strchr(kd_member_text(wall, "endless"), 'x' + axis) ? "endless" : text);
  }
  printf("%s%s\n", *kd_member_text(wall, "note") ? "; " : "", kd_member_text(wall, "note"));
}

static void print_span(const char *before, double seconds, const char *after) {
  char span[32];
  kd_format_span(span, sizeof span, seconds);
  if (!isnan(seconds)) {
    printf("%s%s%s", before, span, after);
  }
}

static void print_stage(size_t index, const json_t *stage) {
  const bool known = json_is_true(json_object_get(stage, "time_step_known"));
  printf("stage %zu%s%s: %g s", index, *kd_member_text(stage, "name") ? ", " : "",
         kd_member_text(stage, "name"), kd_member(stage, "duration"));
  if (json_object_get(stage, "window")) {
    printf(", replayed from %.0f slices of a window of %.6g s", kd_member(stage, "slices"),
           kd_member(stage, "window"));
  }
  printf(" in %s%.0f steps of %s%g s", known ? "" : "at least ", kd_member(stage, "steps"),
         known ? "" : "at most ", kd_member(stage, "time_step"));
  print_span("; about ", kd_member(stage, "wall_seconds"), "");
  print_span(", of which the replay takes ", kd_member(stage, "replay_wall_seconds"), "");
  printf("\n");
  kd_print_kiln(stage);
}

static void print_facts(const json_t *facts, const kd_scene *scene) {
  const json_t *stages = json_object_get(facts, "stages");
  printf("%.0f particles, %.4g to %.4g mm across", kd_member(facts, "particles"),
         2e3 * scene->smallest_radius, 2e3 * scene->largest_radius);
  if (scene->spec->solver.coarse_graining > 1) {
    printf("; each is a parcel of %.4g grains", pow(scene->spec->solver.coarse_graining, 3));
  }
  if (kd_member(facts, "particles_fed") > 0) {
    printf("; up to %.0f more are fed", kd_member(facts, "particles_fed"));
  }
  printf("\n");
  for (size_t w = 0; w < scene->wall_count; w++) {
    print_wall(scene->walls[w].name,
               json_object_get(json_object_get(facts, "walls"), scene->walls[w].name), scene);
  }
  for (size_t i = 0; i < json_array_size(stages); i++) {
    print_stage(i, json_array_get(stages, i));
  }
  printf("about %.3g MB of device memory, %.3g MB of results and %.3g MB of checkpoint\n",
         kd_member(facts, "memory_bytes") / 1e6, kd_member(facts, "output_bytes") / 1e6,
         kd_member(facts, "checkpoint_bytes") / 1e6);
  if (json_object_get(facts, "wall_seconds")) {
    print_span("about ", kd_member(facts, "wall_seconds"), " on ");
    printf("%s, at the pace of each stage's first steps\n", kd_member_text(facts, "device"));
  }
}

static kd_status add_forecast(kd_run *run, json_t *facts, kd_error *error) {
  json_t *stages = json_object_get(facts, "stages");
  kd_stage_forecast forecasts[KD_MOST_STAGES];
  double total = 0;
  KD_TRY(kd_forecast(run, forecasts, error));
  for (size_t k = 0; k < json_array_size(stages); k++) {
    json_t *stage = json_array_get(stages, k);
    total += forecasts[k].stepping + forecasts[k].replaying;
    json_object_set_new(stage, "wall_seconds",
                        kd_json_number(forecasts[k].stepping + forecasts[k].replaying));
    if (json_object_get(stage, "window")) {
      json_object_set_new(stage, "replay_wall_seconds", kd_json_number(forecasts[k].replaying));
    }
  }
  json_object_update_new(facts, json_pack("{so so}", "wall_seconds", kd_json_number(total),
                                          "device", kd_json_text(kd_run_engine(run)->name)));
  return KD_OK;
}

static kd_status time_case(const kd_arguments *arguments, json_t *facts, kd_error *error) {
  kd_options options;
  kd_run *run;
  KD_TRY(kd_read_options(arguments, &options, error));
  options.on_warning = NULL; // those of the case have been shown, and the trial's mean nothing
  KD_TRY(kd_open(&run, arguments->plain.items[0], &options, error));
  return kd_run_close_after(run, add_forecast(run, facts, error), error);
}

static kd_status add_notes(const kd_scene *scene, json_t *facts, kd_error *error) {
  kd_warnings notes = {.callback = kd_print_note};
  kd_note_soft_conduction(scene->the_case, &notes);
  KD_TRY(kd_note_long_stages(scene, &notes, error));
  json_object_set_new(facts, "notes", kd_json_warnings(&notes));
  return KD_OK;
}

static kd_status check(kd_case *the_case, kd_scene *scene, const kd_arguments *arguments,
                       json_t **facts, kd_error *error) {
  kd_warnings warnings = {.callback = kd_print_warning};
  KD_TRY(kd_case_read(the_case, arguments->plain.items[0], arguments->set.items,
                      arguments->set.count, &warnings, error));
  KD_TRY(kd_prepare_case(scene, the_case, kd_host_budget(), &warnings, error));
  KD_TRY(describe(scene, &warnings, facts, error));
  KD_TRY(add_notes(scene, *facts, error));
  KD_TRY(arguments->time.count ? time_case(arguments, *facts, error) : KD_OK);
  KD_TRY(arguments->png.count ? kd_picture_write(scene, kd_word(&arguments->png), error) : KD_OK);
  if (arguments->json.count) {
    return kd_json_print(json_incref(*facts), stdout, error);
  }
  print_facts(*facts, scene);
  return KD_OK;
}

kd_status kd_command_check(const kd_arguments *arguments, kd_error *error) {
  kd_case the_case = {0};
  kd_scene scene = {0};
  json_t *facts = NULL;
  const kd_status status = check(&the_case, &scene, arguments, &facts, error);
  json_decref(facts);
  kd_scene_release(&scene);
  kd_case_release(&the_case);
  return status;
}
