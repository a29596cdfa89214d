// The particles of a group, as its keys describe them.
#include "base/limits.h"
#include "laws/particle.h"
#include "scene/sizes.h"
#include "scene/sources.h"

kd_random kd_group_stream(const kd_scene *scene, size_t group, kd_stream use) {
  return kd_random_stream((uint64_t)scene->spec->seed, 8 * group + use);
}

void kd_set_semi_axes(kd_particle *particle, double first, double second, double angle) {
  particle->radius = fmax(first, second);
  particle->aspect = fmin(first, second) / particle->radius;
  particle->angle = angle + (second > first ? KD_PI / 2 : 0);
}

static const kd_size_spec *size_of(const kd_group_spec *spec) {
  return KD_GIVEN(spec->diameter) ? &spec->diameter : &spec->radius;
}

// The radius of a particle, over the size that its group gives.
static double radius_per_size(const kd_scene *scene, const kd_group_spec *spec) {
  return scene->spec->solver.coarse_graining * (KD_GIVEN(spec->diameter) ? 0.5 : 1);
}

kd_particle kd_group_particle(const kd_scene *scene, size_t group, uint64_t n) {
  const kd_group_spec *spec = &scene->spec->groups[group];
  kd_particle particle = {.velocity = spec->velocity,
                          .spin = spec->angular_velocity,
                          .radius = NAN,
                          .aspect = 1,
                          .temperature = spec->temperature,
                          .moisture = spec->moisture,
                          .group = (int32_t)group};
  const kd_random stream = kd_group_stream(scene, group, KD_STREAM_SIZE);
  const double rank = kd_even_rank(stream, n);
  kd_random sizes = kd_random_stream(stream.state, n);
  if (kd_group_has_size(spec)) {
    particle.radius = kd_size_draw(size_of(spec), &sizes, rank) * radius_per_size(scene, spec);
  } else if (spec->semi_axis_count) {
    const double first = kd_size_draw(&spec->semi_axes[0], &sizes, rank);
    const double second = kd_size_draw(&spec->semi_axes[1], &sizes, rank);
    const double any = spec->list_count ? 0 : KD_PI * kd_random_unit(&sizes);
    kd_set_semi_axes(&particle, first, second, isnan(spec->angle) ? any : spec->angle);
  }
  if (spec->random_speed > 0) {
    kd_random random = kd_random_stream(kd_group_stream(scene, group, KD_STREAM_SPEED).state, n);
    vec direction = vec_zero();
    for (int axis = 0; axis < scene->dimensions; axis++) {
      *vec_at(&direction, axis) = kd_random_normal(&random);
    }
    particle.velocity = vec_madd(particle.velocity, vec_unit(direction),
                                 spec->random_speed * kd_random_unit(&random));
  }
  return particle;
}

double kd_solid_mass(const kd_scene *scene, const kd_particle *particle) {
  return MASS_OF(kd_group_material(scene->spec, (size_t)particle->group)->density, particle->radius,
                 particle->aspect);
}

double kd_particle_mass(const kd_scene *scene, const kd_particle *particle) {
  const kd_material *material = kd_group_material(scene->spec, (size_t)particle->group);
  const Group group = {.reaction.mass_loss = material->reaction.mass_loss};
  return kd_solid_mass(scene, particle) * mass_share(&group, kd_composition_of(particle));
}

kd_origin kd_batch_origin(const kd_batch *batch, size_t index) {
  const kd_group_spec *spec = kd_batch_spec(batch);
  if (KD_GIVEN(spec->file)) {
    return (kd_origin){spec->file.path, batch->lines[index], 0};
  }
  return index < spec->list_count ? KD_WHERE(spec->list[index], NULL) : KD_WHERE(*spec, NULL);
}

static const char *shape_flaw(const kd_spec *spec, double aspect) {
  if (spec->dimensions != 2) {
    return "is an ellipse, and contact between ellipses is worked out in the plane only; give "
           "'dimensions: 2'";
  }
  if (spec->solver.method == METHOD_CONTACT_DYNAMICS) {
    return "is an ellipse, and method: contact_dynamics takes only spheres";
  }
  return aspect * MOST_ASPECT >= 1 - 1e-6
             ? NULL
             : "has an aspect ratio over 5, beyond which the search for touch points is not tested";
}

static const char *flaw_of(const kd_particle *p, const kd_spec *spec) {
  const int64_t dimensions = spec->dimensions;
  if (p->aspect != 1 && shape_flaw(spec, p->aspect)) {
    return shape_flaw(spec, p->aspect);
  }
  if (isnan(p->radius)) {
    return "has no radius; give one here or in its group";
  }
  if (!(p->radius >= 1e-9 && p->radius <= 1e4)) {
    return "needs a radius from 1 nm to 10 km";
  }
  if (!(p->temperature > 0 && p->temperature < 1e6)) {
    return "needs a temperature in kelvin above 0 and below a million";
  }
  if (!(vec_length(p->position) < 1e9 * p->radius)) {
    return "lies over a billion radii from the origin";
  }
  if (!(vec_length(p->velocity) + vec_length(p->spin) * p->radius < 1e6)) {
    return "moves faster than 1000 km/s";
  }
  if (dimensions == 2 &&
      (p->position.z != 0 || p->velocity.z != 0 || p->spin.x != 0 || p->spin.y != 0)) {
    return "leaves the x-y plane; with dimensions: 2, z, vz, wx and wy must be 0";
  }
  return NULL;
}

kd_status kd_batch_add(kd_batch *batch, kd_particle particle, int line) {
  if (KD_GIVEN(kd_batch_spec(batch)->file)) {
    KD_RESERVE(batch->arena, batch->lines, batch->count + 1, batch->error);
    batch->lines[batch->count] = line;
  }
  const char *flaw = batch->count == KD_MOST_PARTICLES
                         ? "is past the limit on the number of particles"
                         : flaw_of(&particle, batch->scene->spec);
  if (flaw) {
    return KD_REFUSE(batch->error, kd_batch_origin(batch, batch->count), "particle %zu of '%s' %s",
                     batch->count + 1, kd_batch_spec(batch)->at.name, flaw);
  }
  particle.position = kd_wrap(&batch->scene->period, particle.position);
  KD_PUSH(batch->arena, batch->particles, batch->count, particle, batch->error);
  return KD_OK;
}

static kd_status load_list(kd_batch *batch) {
  const kd_group_spec *spec = kd_batch_spec(batch);
  for (size_t i = 0; i < spec->list_count; i++) {
    const kd_listed_particle *listed = &spec->list[i];
    kd_particle particle = kd_group_particle(batch->scene, batch->group, i);
    particle.position = listed->position;
    const double angle = !isnan(listed->angle) ? listed->angle
                         : isnan(spec->angle)  ? 0
                                               : spec->angle;
    if (listed->semi_axes.z > 0 || (!isnan(listed->semi_axes.x) && batch->scene->dimensions != 2)) {
      return KD_REFUSE(batch->error, KD_WHERE(*listed, "semi_axes"),
                       "an ellipse has two semi_axes and needs 'dimensions: 2': its contacts are "
                       "worked out in the plane only");
    }
    const double radius =
        fmax(listed->radius, listed->diameter / 2) * batch->scene->spec->solver.coarse_graining;
    if (!isnan(radius)) {
      kd_set_semi_axes(&particle, radius, radius, 0);
    } else if (!isnan(listed->semi_axes.x)) {
      kd_set_semi_axes(&particle, listed->semi_axes.x, listed->semi_axes.y, angle);
    } else if (!isnan(listed->angle)) {
      particle.angle += angle - (isnan(spec->angle) ? 0 : spec->angle);
    }
    particle.velocity = isnan(listed->velocity.x) ? particle.velocity : listed->velocity;
    particle.spin = isnan(listed->angular_velocity.x) ? particle.spin : listed->angular_velocity;
    particle.temperature = isnan(listed->temperature) ? particle.temperature : listed->temperature;
    KD_TRY(kd_batch_add(batch, particle, 0));
  }
  return KD_OK;
}

static kd_status range_of_semi_axes(const kd_batch *batch, double range[2]) {
  const kd_group_spec *spec = kd_batch_spec(batch);
  double other[2];
  for (int axis = 0; axis < 2; axis++) {
    KD_TRY(kd_refuse_keys(spec->semi_axes[axis].at, KD_KEYS("sieve"),
                          "is for the radius or diameter of spheres", batch->error));
  }
  KD_TRY(kd_size_range(&spec->semi_axes[0], range, batch->error));
  KD_TRY(kd_size_range(&spec->semi_axes[1], other, batch->error));
  const char *flaw = shape_flaw(batch->scene->spec, fmin(range[0] / other[1], other[0] / range[1]));
  if (flaw) {
    return KD_REFUSE(batch->error, KD_WHERE(*spec, "semi_axes"),
                     "a particle with these semi_axes %s", flaw);
  }
  range[0] = fmin(range[0], other[0]);
  range[1] = fmax(range[1], other[1]);
  return KD_OK;
}

kd_status kd_size_group(kd_scene *scene, kd_batch *batch) {
  const kd_group_spec *spec = kd_batch_spec(batch);
  double *range = scene->group_radii[batch->group];
  const bool drawn = KD_GIVEN(spec->fill) || KD_GIVEN(spec->lattice) || KD_GIVEN(spec->inflow);
  if (kd_group_has_size(spec) || spec->semi_axis_count) {
    KD_TRY(spec->semi_axis_count ? range_of_semi_axes(batch, range)
                                 : kd_size_range(size_of(spec), range, batch->error));
    scene->ellipses |= spec->semi_axis_count > 0;
    range[0] *= radius_per_size(scene, spec);
    range[1] *= radius_per_size(scene, spec);
    if (range[0] < 1e-9 || range[1] > 1e4) {
      return KD_REFUSE(batch->error,
                       KD_WHERE(*spec, KD_GIVEN(spec->diameter) ? "diameter" : "radius"),
                       "a radius must be from 1 nm to 10 km");
    }
  } else if (drawn) {
    return KD_REFUSE(batch->error, KD_WHERE(*spec, NULL),
                     "particles.%s needs 'radius' or 'diameter'", spec->at.name);
  }
  if (!drawn) {
    KD_TRY(KD_GIVEN(spec->file) ? kd_load_particle_file(batch) : load_list(batch));
    range[0] = range[1] = NAN;
    for (size_t i = 0; i < batch->count; i++) {
      scene->ellipses |= batch->particles[i].aspect < 1 ||
                         (i < spec->list_count && !isnan(spec->list[i].semi_axes.x));
      range[0] = fmin(range[0], batch->particles[i].radius * batch->particles[i].aspect);
      range[1] = fmax(range[1], batch->particles[i].radius);
    }
  }
  scene->smallest_radius = fmin(scene->smallest_radius, range[0]);
  scene->largest_radius = fmax(scene->largest_radius, range[1]);
  return KD_OK;
}
