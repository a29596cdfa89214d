// Builds the tables of one stage.
#include "model/model.h"

#include "laws/rigid.h"
#include "model/window.h"
#include "scene/drum.h"

static void set_heat_switches(kd_model *model) {
  const kd_heat_spec *heat = &model->spec->heat;
  Switches *on = &model->on;
  const bool records = kd_model_stage(model)->particles == KD_REPLAYED && !model->replays;
  on->heat = kd_stage_heats(model->spec, model->stage) && !records;
  on->composition = (kd_scene_features(model->scene) & WITH_COMPOSITION) != 0;
  if (on->heat) {
    on->conduction = KD_GIVEN(heat->conduction) ? heat->conduction.model : CONDUCTION_NONE;
    on->dissipation = heat->dissipation && model->particles_move;
    model->beam_count = heat->source_count;
  }
  model->speedup = on->heat ? heat->speedup : 1;
}

static kd_status build_groups(kd_model *model, kd_error *error) {
  const kd_spec *spec = model->spec;
  KD_NEW(&model->arena, model->groups, spec->group_count, error);
  model->materials =
      kd_arena_reserve(&model->arena, NULL, spec->group_count, sizeof(kd_material *), error);
  KD_NEED(model->materials);
  for (size_t i = 0; i < spec->group_count; i++) {
    const kd_material *material = kd_group_material(spec, i);
    size_t index = 0;
    while (index < model->material_count && model->materials[index] != material) {
      index++;
    }
    model->materials[index] = material;
    model->material_count += index == model->material_count;
    const size_t conductivity = kd_table_start(model, material);
    const size_t table = conductivity + 1 + 2 * (size_t)model->tables[conductivity];
    model->groups[i] = (Group){(double)index,
                               material->density,
                               model->tables[table + 2],
                               (double)table,
                               material->emissivity,
                               material->absorptance,
                               .bulk_density = kd_bulk_density(material)};
    kd_describe_conversion(&model->groups[i], material);
  }
  return KD_OK;
}

static kd_status build_drives(kd_model *model, kd_error *error) {
  const kd_scene *scene = model->scene;
  KD_NEW(&model->arena, model->drives, model->wall_count, error);
  for (size_t w = 0; w < model->wall_count; w++) {
    const struct kd_drive *force = &model->spec->walls[w].motion.force;
    if (!kd_is_driven(&model->walls[w])) {
      continue;
    }
    if (isnan(force->mass) && scene->start_mass == 0) {
      return KD_REFUSE(error, KD_WHERE(*force, NULL),
                       "force needs 'mass' in a case that starts without particles");
    }
    model->on.drives = true;
    model->drives[w] = (Drive){
        .force = force->value,
        .inverse_mass = 1 / (isnan(force->mass) ? scene->start_mass : force->mass),
        .most_speed = isnan(force->max_speed) ? 100 * scene->smallest_radius : force->max_speed};
    vec_store(force->direction, model->drives[w].direction);
  }
  return KD_OK;
}

static kd_status check_period(const kd_model *model, kd_error *error) {
  const double least = 2 * kd_model_range(model) + 0.2 * model->scene->smallest_radius;
  for (int axis = 0; axis < 3; axis++) {
    const double length = vec_get(model->scene->period.length, axis);
    if (length > 0 && length < least) {
      return KD_REFUSE(error,
                       KD_WHERE(model->spec->domain.periodic, ((char[]){(char)('x' + axis), 0})),
                       "the periodic length of %g m is too short: a particle could meet two images "
                       "of another; the least length is %.4g m",
                       length, least * 1.001);
    }
  }
  return KD_OK;
}

static kd_status build(kd_model *model, const kd_scene *scene, size_t stage, double start_time,
                       const kd_placement *placements, bool replays, kd_error *error) {
  const kd_spec *spec = &scene->the_case->by_stage[stage];
  const bool moving = spec->stages[stage].particles != KD_FIXED && !replays;
  const bool rigid = spec->solver.method == METHOD_CONTACT_DYNAMICS;
  *model = (kd_model){.scene = scene,
                      .spec = spec,
                      .stage = stage,
                      .particles_move = moving,
                      .replays = replays,
                      .gravity = spec->gravity,
                      .gap_ratio = rigid ? RIGID_REACH : 0,
                      .start_time = start_time,
                      .wall_count = scene->wall_count,
                      .on = {.ellipses = scene->ellipses,
                             .gear = moving && spec->solver.method == METHOD_GEAR,
                             .normal = rigid ? NORMAL_RIGID : spec->contact.normal,
                             .tangential = spec->contact.tangential,
                             .rolling = spec->contact.rolling,
                             .cohesion = kd_cohesion_model(spec)}};
  KD_NEW(&model->arena, model->walls, model->wall_count, error);
  for (size_t w = 0; w < model->wall_count; w++) {
    model->walls[w] = (kd_wall_motion){.wall = &scene->walls[w],
                                       .spec = &spec->walls[w],
                                       .period = scene->period,
                                       .start = placements ? placements[w] : scene->walls[w].start,
                                       .start_time = start_time,
                                       .moves = moving && spec->stages[stage].walls == KD_MOVING &&
                                                KD_GIVEN(spec->walls[w].motion),
                                       .set_temperature = NAN};
  }
  set_heat_switches(model);
  KD_TRY(kd_build_tables(model, error));
  KD_TRY(kd_build_network(model, error));
  KD_TRY(build_groups(model, error));
  KD_TRY(build_drives(model, error));
  KD_TRY(kd_build_pair_laws(model, error));
  KD_TRY(check_period(model, error));
  return kd_build_parcels(model, error);
}

kd_status kd_model_build(kd_model *model, const kd_scene *scene, size_t stage, double start_time,
                         const kd_placement *placements, kd_warnings *warnings, kd_error *error) {
  KD_TRY(build(model, scene, stage, start_time, placements, false, error));
  KD_TRY(model->particles_move ? kd_choose_time_step(model, warnings, error) : KD_OK);
  return kd_model_stage(model)->particles == KD_REPLAYED
             ? kd_plan_window(model, &model->window, warnings, error)
             : KD_OK;
}

static kd_status build_replay(kd_model *model, const kd_model *recorder, kd_error *error) {
  KD_TRY(build(model, recorder->scene, recorder->stage, recorder->start_time, NULL, true, error));
  if (KD_GIVEN(kd_model_stage(model)->kiln)) {
    model->network.laws.enclosure.travels = kd_window_seconds(recorder);
  }
  model->time_step = recorder->time_step;
  model->window = recorder->window;
  KD_NEW(&model->arena, model->recorded_walls, model->wall_count, error);
  for (size_t w = 0; w < model->wall_count; w++) {
    model->walls[w] = model->recorded_walls[w] = recorder->walls[w];
    model->walls[w].moves = false;
  }
  return KD_OK;
}

kd_status kd_model_turn_to_replay(kd_model *model, kd_error *error) {
  kd_model recorder = *model;
  const kd_status status = build_replay(model, &recorder, error);
  kd_model_release(&recorder);
  return status;
}

void kd_model_release(kd_model *model) {
  kd_arena_release(&model->arena);
}

uint64_t kd_model_steps(const kd_model *model) {
  return (uint64_t)fmin(fmax(ceil(kd_model_duration(model) / model->time_step - 1e-6), 1), 1e18);
}

kd_timing kd_model_timing(const kd_model *model, double last_step) {
  const double step = model->time_step;
  kd_timing timing = {.thermal = step * model->speedup};
  if (model->particles_move) {
    const bool verlet = model->spec->solver.method == METHOD_VERLET;
    timing.elapsed = model->on.normal == NORMAL_RIGID ? step : last_step;
    timing.lag = verlet ? last_step / 2 : 0;
    timing.kick = verlet ? (last_step + step) / 2 : step;
    timing.drift = step;
  }
  return timing;
}

double kd_wall_reach(const kd_model *model, size_t wall) {
  const kd_bounds own = model->scene->walls[wall].bounds;
  const kd_bounds bounds = kd_bounds_meet(own, model->scene->bounds);
  const vec origin = model->scene->walls[wall].start.origin;
  return vec_length(vec_max(vec_sub(bounds.high, origin), vec_sub(origin, bounds.low))) +
         model->scene->largest_radius;
}

double kd_wall_sweep_speed(const kd_model *model, size_t wall) {
  const kd_wall_motion *motion = &model->walls[wall];
  return kd_fastest_travel(motion) + model->drives[wall].most_speed +
         kd_fastest_sweep(motion) * kd_wall_reach(model, wall);
}
