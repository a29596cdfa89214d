// Builds a scene: sizes first, since walls depend on them, then walls, then what fills them.
#include "base/limits.h"
#include "base/order.h"
#include "laws/particle.h"
#include "scene/drum.h"
#include "scene/field_grid.h"
#include "scene/panels.h"
#include "scene/region.h"
#include "scene/sources.h"

#include <stdlib.h>
#include <string.h>

double kd_usual_radius(const kd_scene *scene) {
  double mean = 0;
  for (size_t i = 0; i < KD_SIZE_SAMPLES; i++) {
    mean += scene->radius_samples[i] / KD_SIZE_SAMPLES;
  }
  return mean;
}

double kd_whole_duration(const kd_scene *scene) {
  double time = 0;
  for (size_t stage = 0; stage < scene->spec->stage_count; stage++) {
    time += scene->durations[stage];
  }
  return time;
}

unsigned kd_scene_features(const kd_scene *scene) {
  unsigned features =
      (scene->ellipses ? WITH_ELLIPSES : 0) |
      (scene->spec->solver.method == METHOD_GEAR ? WITH_GEAR : 0) |
      (kd_spec_is_wet(scene->spec) || kd_spec_reacts(scene->spec) ? WITH_COMPOSITION : 0);
  for (size_t stage = 0; stage < scene->the_case->stage_count; stage++) {
    features |= KD_GIVEN(scene->the_case->by_stage[stage].domain.outflow) ? WITH_OUTFLOW : 0;
  }
  return features;
}

kd_status kd_scene_afford(const kd_scene *scene, double particles, kd_origin origin,
                          kd_error *error) {
  const kd_budget *budget = &scene->budget;
  if (budget->holder && particles * budget->bytes_each > budget->available) {
    return KD_REFUSE(error, origin,
                     "%.0f particles are too many for the memory of %s: about %.0f bytes are "
                     "needed and %.0f are available; about %.0f particles would fit",
                     particles, budget->holder, particles * budget->bytes_each, budget->available,
                     floor(budget->available / budget->bytes_each));
  }
  return KD_OK;
}

static kd_status read_period(kd_scene *scene, kd_error *error) {
  const struct kd_periodic_spec *periodic = &scene->spec->domain.periodic;
  for (int axis = 0; axis < 3; axis++) {
    if (periodic->axis[axis][0] == periodic->axis[axis][1]) {
      return KD_REFUSE(error, KD_WHERE(*periodic, NULL), "the periodic faces along %c coincide",
                       'x' + axis);
    }
    if (!isnan(periodic->axis[axis][0])) {
      *vec_at(&scene->period.low, axis) = periodic->axis[axis][0];
      *vec_at(&scene->period.length, axis) = periodic->axis[axis][1] - periodic->axis[axis][0];
    }
  }
  return KD_OK;
}

// A feed weighs as much as all the starting particles together.
static void sample_radii(kd_scene *scene) {
  size_t sources[KD_MOST_NAMES + 1];
  size_t source_count = 0;
  const kd_spec *spec = scene->spec;
  for (size_t group = 0; group <= spec->group_count; group++) {
    if (group < spec->group_count ? KD_GIVEN(spec->groups[group].inflow) : scene->start.count > 0) {
      sources[source_count++] = group;
    }
  }
  for (size_t k = 0; source_count > 0 && k < KD_SIZE_SAMPLES; k++) {
    const size_t group = sources[k % source_count];
    scene->radius_samples[k] =
        group < spec->group_count
            ? kd_group_particle(scene, group, k).radius
            : scene->start.particles[k * scene->start.count / KD_SIZE_SAMPLES].radius;
  }
  qsort(scene->radius_samples, KD_SIZE_SAMPLES, sizeof(double), kd_rising);
}

static void add_finite(kd_bounds *bounds, kd_bounds part) {
  for (int k = 0; k < 6; k++) {
    const double value = vec_get(k < 3 ? part.low : part.high, k % 3);
    if (isfinite(value)) {
      *vec_at(&bounds->low, k % 3) = fmin(vec_get(bounds->low, k % 3), value);
      *vec_at(&bounds->high, k % 3) = fmax(vec_get(bounds->high, k % 3), value);
    }
  }
}

static void survey(kd_scene *scene) {
  scene->bounds = kd_no_bounds();
  for (size_t i = 0; i < scene->start.count; i++) {
    const kd_particle *particle = &scene->start.particles[i];
    scene->bounds =
        kd_bounds_join(scene->bounds, kd_ball_bounds(particle->position, particle->radius));
    const double swing = (1 - particle->aspect) * particle->radius * vec_length(particle->spin);
    scene->fastest = fmax(scene->fastest, vec_length(particle->velocity) + swing);
    scene->start_mass += kd_particle_mass(scene, particle);
    scene->start_bulk += kd_solid_mass(scene, particle) /
                         kd_bulk_density(kd_group_material(scene->spec, (size_t)particle->group));
  }
  for (size_t i = 0; i < scene->spec->group_count; i++) {
    const kd_group_spec *group = &scene->spec->groups[i];
    if (KD_GIVEN(group->inflow)) {
      const Region region = kd_region_of(scene->spec, &group->inflow.region);
      add_finite(&scene->bounds, kd_region_bounds(&region));
      scene->fastest = fmax(scene->fastest, vec_length(group->velocity) + group->random_speed);
    }
  }
  for (size_t i = 0; i < scene->wall_count; i++) {
    add_finite(&scene->bounds, scene->walls[i].bounds);
  }
  add_finite(&scene->bounds, kd_period_bounds(&scene->period, scene->dimensions));
  scene->middle = scene->start.count ? scene->start.particles[scene->start.count / 2].position
                                     : kd_bounds_middle(scene->bounds);
  sample_radii(scene);
}

static kd_status check_feed(const kd_scene *scene, const kd_group_spec *group, kd_error *error) {
  const Region region = kd_region_of(scene->spec, &group->inflow.region);
  const vec size = kd_bounds_size(kd_bounds_meet(
      kd_region_bounds(&region), kd_period_bounds(&scene->period, scene->dimensions)));
  if (KD_GIVEN(group->inflow) &&
      !(isfinite(vec_length(size)) && size.x >= 0 && size.y >= 0 && size.z >= 0)) {
    return KD_REFUSE(
        error, KD_WHERE(group->inflow, "region"),
        "a feed's region needs an end along each axis, and must lie within the periodic faces");
  }
  return KD_OK;
}

static kd_status gather(kd_scene *scene, const kd_batch *batches, kd_error *error) {
  kd_state *start = &scene->start;
  for (size_t group = 0; group < scene->spec->group_count; group++) {
    scene->start_count += batches[group].count;
  }
  KD_TRY(kd_scene_afford(scene, (double)scene->start_count, KD_WHERE(*scene->spec, "particles"),
                         error));
  if (scene->start_count > KD_MOST_PARTICLES) {
    return KD_REFUSE(error, KD_WHERE(*scene->spec, "particles"),
                     "more than the limit of %d particles", KD_MOST_PARTICLES);
  }
  KD_NEW(&start->arena, start->particles, scene->start_count, error);
  for (size_t group = 0; group < scene->spec->group_count; group++) {
    for (size_t i = 0; i < batches[group].count; i++, start->count++) {
      start->particles[start->count] = batches[group].particles[i];
      start->particles[start->count].id = (int32_t)start->count + 1;
    }
  }
  return KD_OK;
}

static kd_status build(kd_scene *scene, kd_arena *scratch, kd_warnings *warnings, kd_error *error) {
  const kd_spec *spec = scene->spec;
  kd_batch *batches;
  KD_TRY(read_period(scene, error));
  KD_NEW(scratch, batches, spec->group_count, error);
  KD_NEW(&scene->arena, scene->group_radii, spec->group_count, error);
  for (size_t i = 0; i < spec->group_count; i++) {
    batches[i] = (kd_batch){
        .scene = scene, .group = i, .arena = scratch, .warnings = warnings, .error = error};
    KD_TRY(kd_size_group(scene, &batches[i]));
    KD_TRY(check_feed(scene, &spec->groups[i], error));
  }
  if (scene->largest_radius == 0) {
    return KD_REFUSE(error, KD_WHERE(*spec, "particles"),
                     "there are no particles: every list is empty");
  }
  const kd_wall_setting setting = {&scene->arena, scene->period, scene->smallest_radius,
                                   scene->largest_radius, warnings};
  KD_NEW(&scene->arena, scene->walls, spec->wall_count, error);
  for (; scene->wall_count < spec->wall_count; scene->wall_count++) {
    KD_TRY(kd_wall_build(&scene->walls[scene->wall_count], scene->the_case, scene->wall_count,
                         &setting, error));
  }
  for (size_t i = 0; i < spec->group_count; i++) {
    KD_TRY(KD_GIVEN(spec->groups[i].lattice) ? kd_build_lattice(&batches[i]) : KD_OK);
  }
  for (size_t i = 0; i < spec->group_count; i++) {
    KD_TRY(KD_GIVEN(spec->groups[i].fill) ? kd_build_fill(batches, i) : KD_OK);
  }
  KD_TRY(gather(scene, batches, error));
  survey(scene);
  KD_TRY(kd_check_placement(batches, &scene->start));
  KD_TRY(kd_cut_panels(scene, error));
  KD_TRY(kd_time_stages(scene, error));
  return kd_check_field_grid(scene, warnings, error);
}

kd_status kd_scene_build(kd_scene *scene, const kd_case *the_case, kd_budget budget,
                         kd_warnings *warnings, kd_error *error) {
  *scene = (kd_scene){.budget = budget,
                      .the_case = the_case,
                      .spec = &the_case->by_stage[0],
                      .dimensions = (int)the_case->by_stage[0].dimensions,
                      .smallest_radius = INFINITY};
  kd_arena scratch = {0};
  const kd_status status = build(scene, &scratch, warnings, error);
  kd_arena_release(&scratch);
  return status;
}

void kd_scene_release(kd_scene *scene) {
  kd_state_release(&scene->start);
  kd_arena_release(&scene->arena);
}
