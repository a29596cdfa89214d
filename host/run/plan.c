// Checks a case as a whole, and sizes its output.
#include "run/plan.h"

#include "base/limits.h"
#include "model/feed.h"
#include "model/freeboard.h"
#include "model/gas_profile.h"
#include "model/parcels.h"
#include "model/window.h"
#include "run/engine.h"

static kd_status afford_replay(const kd_model *model, kd_error *error) {
  const kd_replay_bytes each = kd_replay_bytes_each(model);
  const double needed = (double)model->scene->start_count * (each.recording + each.links);
  if (needed > kd_host_budget().available) {
    return KD_REFUSE(
        error, KD_WHERE(*kd_model_stage(model), "slices"),
        "%zu slices of %zu particles are too many for the memory of this computer: about %.0f "
        "bytes are needed and %.0f are available; give fewer 'slices', or a shorter drum",
        model->window.slices, model->scene->start_count, needed, kd_host_budget().available);
  }
  return KD_OK;
}

static kd_status check_network(const kd_model *model, kd_error *error) {
  const kd_stage_spec *stage = kd_model_stage(model);
  const size_t most = (1U << PATH_SHIFT) - kd_other_node_count(model);
  if (model->network.laws.optics.measures_paths > 0 &&
      kd_likely_particles(model->scene) > most / 2) {
    return KD_REFUSE(error, KD_WHERE(model->spec->heat, "radiation"),
                     "radiation through a gas or between parcels is limited to %zu particles",
                     most / 2);
  }
  if (KD_GIVEN(stage->kiln) && kd_model_steps(model) < 10 * (uint64_t)KD_LEGS) {
    return KD_REFUSE(error, KD_WHERE(*stage, "kiln"),
                     "with this length and feed, the slice is through the kiln in %.3g s; check "
                     "their units, since a bare feed is in kg/s",
                     kd_model_duration(model));
  }
  return KD_OK;
}

static kd_status try_stage(kd_model *model, const kd_scene *scene, size_t stage, double start_time,
                           kd_warnings *warnings, kd_error *error) {
  KD_TRY(kd_model_build(model, scene, stage, start_time, NULL, warnings, error));
  KD_TRY(kd_check_walls_repeat(model, error));
  KD_TRY(kd_model_records(model) ? kd_model_turn_to_replay(model, error) : KD_OK);
  KD_TRY(check_network(model, error));
  kd_warn_of_gas(model, warnings);
  kd_warn_of_parcels(model, warnings);
  return model->replays ? afford_replay(model, error) : KD_OK;
}

kd_status kd_prepare_case(kd_scene *scene, const kd_case *the_case, kd_budget budget,
                          kd_warnings *warnings, kd_error *error) {
  KD_TRY(kd_scene_build(scene, the_case, budget, warnings, error));
  double time = 0;
  for (size_t stage = 0; stage < the_case->stage_count; stage++) {
    kd_model model;
    const kd_status status = try_stage(&model, scene, stage, time, warnings, error);
    kd_model_release(&model);
    KD_TRY(status);
    time += scene->durations[stage];
  }
  return KD_OK;
}

size_t kd_most_particles(const kd_scene *scene, double end_time) {
  double most = (double)scene->start_count;
  for (size_t g = 0; g < scene->spec->group_count; g++) {
    most += kd_feed_most(scene, g, end_time * 1.001);
  }
  return (size_t)fmin(most, KD_MOST_PARTICLES);
}

size_t kd_likely_particles(const kd_scene *scene) {
  const double duration = kd_whole_duration(scene);
  const double fed = (double)(kd_most_particles(scene, duration) - scene->start_count);
  const bool leave = kd_scene_features(scene) & WITH_OUTFLOW;
  return scene->start_count + (size_t)(leave ? fed * fmin(0.1, 600 / duration) : fed);
}

void kd_default_intervals(const kd_scene *scene, double intervals[2]) {
  intervals[0] = kd_whole_duration(scene) / 50;
  intervals[1] = kd_whole_duration(scene) / 200;
}

double kd_output_interval(const kd_spec *spec, const double defaults[2], bool frames) {
  const double given = frames ? spec->output.frames : spec->output.series;
  return isnan(given) ? defaults[frames ? 0 : 1] : given;
}
