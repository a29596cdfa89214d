// Looks for stages that replay would shorten, and for a modulus that distorts the heat.
#include "run/advice.h"

#include "model/window.h"
#include "run/plan.h"

// About an hour on two processor cores.
#define MANY_PARTICLE_STEPS 5e10

static void note_if_long(const kd_model *model, kd_warnings *notes) {
  const kd_stage_spec *stage = kd_model_stage(model);
  const size_t particles = kd_likely_particles(model->scene);
  const double work = (double)particles * (double)kd_model_steps(model);
  bool driven = particles > model->scene->start_count;
  for (size_t w = 0; w < model->wall_count; w++) {
    driven = driven || model->walls[w].moves;
  }
  kd_window window;
  if (stage->particles == KD_MOVING && model->on.heat && driven && work > MANY_PARTICLE_STEPS &&
      kd_plan_window(model, &window, NULL, &(kd_error){0}) == KD_OK &&
      kd_model_steps(model) > 5 * window.steps) {
    const kd_origin at = KD_WHERE(*stage, "duration");
    kd_warn_at(notes, at,
               "stage %zu takes %.2g particle-steps, which is hours on a processor. Once its flow "
               "is steady, 'particles: replayed' would step only %.4g s of its %g s",
               model->stage, work, (double)window.steps * model->time_step,
               kd_model_duration(model));
  }
}

kd_status kd_note_long_stages(const kd_scene *scene, kd_warnings *notes, kd_error *error) {
  double time = 0;
  for (size_t stage = 0; stage < scene->the_case->stage_count; stage++) {
    kd_model model;
    const kd_status status = kd_model_build(&model, scene, stage, time, NULL, NULL, error);
    if (status == KD_OK && model.particles_move) {
      note_if_long(&model, notes);
    }
    kd_model_release(&model);
    KD_TRY(status);
    time += scene->durations[stage];
  }
  return KD_OK;
}

// Only polymers and foods are truly softer than a gigapascal, and they are light and conduct
// poorly.
static bool seems_lowered(const kd_material *material) {
  return isnan(material->real_youngs_modulus) && material->youngs_modulus < 1e9 &&
         (material->density > 1600 || kd_curve_least(material->conductivity) > 0.7);
}

void kd_note_soft_conduction(const kd_case *the_case, kd_warnings *notes) {
  for (size_t stage = 0; stage < the_case->stage_count; stage++) {
    const kd_spec *spec = &the_case->by_stage[stage];
    const bool conducts = kd_stage_heats(spec, stage) && KD_GIVEN(spec->heat.conduction);
    for (size_t g = 0; conducts && g < spec->group_count; g++) {
      const kd_material *material = kd_group_material(spec, g);
      const kd_origin at = KD_WHERE(*material, "youngs_modulus");
      if (seems_lowered(material)) {
        kd_warn_at(notes, at,
                   "%s conducts through contacts of %.3g MPa. If that modulus is lowered for "
                   "speed, they are too wide and conduct many times too well; give the true one as "
                   "real_youngs_modulus",
                   material->at.name, material->youngs_modulus / 1e6);
      }
    }
  }
}
