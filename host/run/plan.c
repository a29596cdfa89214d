// Checks a case as a whole, and sizes its output.
#include "run/plan.h"

#include "base/limits.h"
#include "model/feed.h"

kd_status kd_prepare_case(kd_scene *scene, const kd_case *the_case, kd_budget budget,
                          kd_warnings *warnings, kd_error *error) {
  KD_TRY(kd_scene_build(scene, the_case, budget, warnings, error));
  for (size_t stage = 0; stage < the_case->stage_count; stage++) {
    kd_model model;
    const kd_status status = kd_model_build(&model, scene, stage, 0, NULL, warnings, error);
    kd_model_release(&model);
    KD_TRY(status);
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

double kd_whole_duration(const kd_case *the_case) {
  double time = 0;
  for (size_t stage = 0; stage < the_case->stage_count; stage++) {
    time += the_case->by_stage->stages[stage].duration;
  }
  return time;
}

void kd_default_intervals(const kd_case *the_case, double intervals[2]) {
  intervals[0] = kd_whole_duration(the_case) / 50;
  intervals[1] = kd_whole_duration(the_case) / 200;
}

double kd_output_interval(const kd_spec *spec, const double defaults[2], bool frames) {
  const double given = frames ? spec->output.frames : spec->output.series;
  return isnan(given) ? defaults[frames ? 0 : 1] : given;
}
