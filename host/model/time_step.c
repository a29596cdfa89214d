// Chooses the time step, or checks the one that was given.
#include "laws/exchange.h"
#include "laws/faults.h"
#include "model/model.h"
#include "model/rebound.h"

// The shortest step that each concern allows.
typedef struct {
  double automatic, bulk, stable, shortest_contact;
  double gear;        // that keeps a dense bed stable under Gear's method
  const char *reason; // for `stable`
} limits;

static void limit(limits *l, double advised, double stable, const char *reason) {
  l->automatic = fmin(l->automatic, advised);
  l->bulk = fmin(l->bulk, advised);
  if (stable < l->stable) {
    l->stable = stable;
    l->reason = reason;
  }
}

// Rounds down to a value that divides the usual durations and output intervals. `auto` leaves one
// out, so that it chooses as release 1.0 does.
static double round_down(double step, bool bulk) {
  const double tidy[] = {8, 6.25, 5, 4, bulk ? 3.125 : 2.5, 2.5, 2, 1.6, 1.25, 1};
  const double power = floor(log10(step) + 1e-12);
  size_t i = 0;
  while (i + 1 < KD_COUNT(tidy) && tidy[i] * pow(10, power) > step * (1 + 1e-12)) {
    i++;
  }
  return power < 0 ? tidy[i] / pow(10, -power) : tidy[i] * pow(10, power);
}

// The fastest that a particle is likely to go: its start, a fall through the scene, and a wall.
static double top_speed(const kd_model *model) {
  const vec size = kd_bounds_size(model->scene->bounds);
  const vec g = model->gravity;
  const double fall = 2 * (fabs(g.x * size.x) + fabs(g.y * size.y) + fabs(g.z * size.z));
  double wall_speed = 0;
  for (size_t w = 0; w < model->wall_count; w++) {
    wall_speed = fmax(wall_speed, kd_fastest_surface(&model->walls[w], kd_wall_reach(model, w)) +
                                      model->drives[w].most_speed);
  }
  const double own = sqrt(model->scene->fastest * model->scene->fastest + fall);
  return fmax(own + wall_speed, 1e-3);
}

// Gear's method is stable while rate step / 0.163 + (frequency step / 0.76)^2 < 1, a fit to the
// eigenvalues of one step on a damped spring. So a dashpot limits it far more than it does
// Verlet's.
static double gear_limit(Switches on, PairLaw law, Touch touch, Normal normal) {
  const double across = on.tangential == TANGENTIAL_SPRING ? law.root_shear_ratio * normal.damping
                        : on.tangential == TANGENTIAL_VISCOUS ? viscous_damping(law, touch, normal)
                                                              : 0;
  const double rate = fmax(normal.damping, 3.5 * across) / touch.mass / 0.163;
  const double frequency = sqrt(normal.stiffness / touch.mass) / 0.76;
  return 2 / (rate + hypot(rate, 2 * frequency));
}

// The speed that bodies gain if cohesion draws them in over the whole of its reach.
static double joining_speed(Switches on, PairLaw law, Touch touch) {
  touch.overlap = 1e-9 * touch.radius;
  const double work =
      normal_force(on, law, touch, 0, false).pull * breaking_gap(on, law, touch.radius);
  return sqrt(2 * work / touch.mass);
}

// An impact at `speed`, at its deepest.
static void limit_by_contact(const kd_model *model, size_t index, Touch touch, double speed,
                             double specific_heat, limits *l) {
  const PairLaw law = model->laws[index];
  speed = hypot(speed, joining_speed(model->on, law, touch));
  const double linear = law.stiffness + law.stiffness_per_radius * touch.radius;
  const bool hertz = model->on.normal == NORMAL_HERTZ;
  const double duration =
      hertz
          ? 2.87 * pow(touch.mass * touch.mass / (touch.radius * law.modulus * law.modulus * speed),
                       0.2)
          : KD_PI * sqrt(touch.mass / linear);
  touch.overlap = fmin(speed * duration / (hertz ? 2.94 : KD_PI), 0.5 * touch.radius);
  const Normal normal = normal_force(model->on, law, touch, 0, false);
  const double ratio = normal.damping / normal.critical;
  // Strong dashpots, the tangential one above all, need more steps than the spring does.
  double steps = 15 + 25 * ratio;
  if (!isnan(model->restitutions[index])) {
    steps =
        fmax(steps, kd_steps_for(model->on.normal, model->restitutions[index], law.damping_ratio));
  }
  l->shortest_contact = fmin(l->shortest_contact, duration);
  l->automatic = fmin(l->automatic, duration / steps);
  // A bed needs no exact rebounds, but must stay stable where several contacts act on a particle.
  // Under Hertz's law lasting contacts are far softer than this impact.
  limit(l, duration / (hertz ? 6 + 10 * ratio : 16 + 20 * ratio),
        hertz ? INFINITY : 2 * sqrt(touch.mass / linear) * (hypot(1, ratio) - ratio),
        "the period of the stiffest contact");
  if (model->on.gear) {
    // In a bed several contacts act on a particle at once. Under Hertz's law that is made up for:
    // lasting contacts are that much softer than this one.
    const double stable = gear_limit(model->on, law, touch, normal);
    l->gear = fmin(l->gear, hertz ? stable : stable / 2.5);
    limit(l, INFINITY, hertz ? INFINITY : stable, "gear5 on the most damped contact");
  }
  if (model->on.tangential == TANGENTIAL_VISCOUS && law.tangential_damping_rate > 0) {
    limit(l, 0.1 / law.tangential_damping_rate, 2 / (3.5 * law.tangential_damping_rate),
          "tangential_damping_rate");
  }
  const double conductance =
      model->on.conduction ? contact_conductance(model->on, law, touch, normal) : 0;
  const double capacity = law.density_a * sphere_volume(touch.radius_a) * specific_heat;
  if (conductance > 0) {
    limit(l, capacity / (12 * conductance * model->speedup), INFINITY, NULL);
  }
}

static void limit_by_group(const kd_model *model, size_t group, double speed, limits *l) {
  const kd_scene *scene = model->scene;
  const size_t row = (size_t)model->groups[group].material * kd_law_columns(model);
  const kd_material *material = model->materials[(size_t)model->groups[group].material];
  const double specific_heat = kd_curve_least(material->specific_heat);
  const Body a = {.radius = scene->group_radii[group][0]};
  for (size_t other = 0; other < model->spec->group_count; other++) {
    const size_t index = row + (size_t)model->groups[other].material;
    for (int end = 0; end < 2 && !isnan(scene->group_radii[other][0]); end++) {
      const Body b = {.radius = scene->group_radii[other][end]};
      const Touch touch =
          touch_of_spheres(model->laws[index], a, b, vec_make(a.radius + b.radius, 0, 0), 1);
      limit_by_contact(model, index, touch, speed + scene->fastest, specific_heat, l);
    }
  }
  for (size_t w = 0; w < model->wall_count; w++) {
    const size_t index = row + model->material_count + w;
    const Touch touch =
        touch_of_wall(model->laws[index], a, (Body){.radius = FLAT * a.radius}, vec_axis(0), 0, 1);
    limit_by_contact(model, index, touch, speed, specific_heat, l);
  }
  if (model->on.normal == NORMAL_HERTZ) {
    const double shear_modulus = material->youngs_modulus / (2 * (1 + material->poisson_ratio));
    const double rayleigh = KD_PI * a.radius * sqrt(material->density / shear_modulus) /
                            (0.1631 * material->poisson_ratio + 0.8766);
    limit(l, rayleigh / 5, rayleigh, "the Rayleigh time of the smallest particle");
  }
}

static double given_step(const kd_model *model, kd_origin *origin) {
  const kd_stage_spec *stage = kd_model_stage(model);
  const bool own = kd_node_find(stage->at.node, "time_step");
  *origin = own ? KD_WHERE(*stage, "time_step") : KD_WHERE(model->spec->solver, "time_step");
  return own ? stage->time_step : model->spec->solver.time_step;
}

// Rigid particles need only keep from passing each other. The cap keeps iterations few.
static void limit_rigid(const kd_model *model, limits *l) {
  limit(l, 0.1 * sqrt(model->scene->smallest_radius / STANDARD_GRAVITY), INFINITY, NULL);
}

// A bounce slower than two steps of free fall is a resting contact.
static void set_bounce_speeds(kd_model *model) {
  for (size_t i = 0; i < model->material_count * kd_law_columns(model); i++) {
    model->laws[i].bounce_speed = 2 * vec_length(model->gravity) * model->time_step;
  }
}

// Gear's method is stable over about half the range of Verlet's.
static double step_within(const kd_model *model, const limits *l, bool bulk) {
  const double longest = bulk ? l->bulk : l->automatic;
  return round_down(model->on.gear ? fmin(longest / 2, l->gear) : longest, bulk);
}

kd_status kd_choose_time_step(kd_model *model, kd_warnings *warnings, kd_error *error) {
  const double speed = top_speed(model);
  const double radius = model->scene->smallest_radius;
  limits l = {INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, NULL};
  limit(&l, 0.5 * MOST_TRAVEL * radius / speed, INFINITY, NULL);
  for (size_t group = 0; group < model->spec->group_count; group++) {
    if (model->on.normal == NORMAL_RIGID) {
      limit_rigid(model, &l);
    } else if (!isnan(model->scene->group_radii[group][0])) {
      limit_by_group(model, group, speed, &l);
    }
  }
  for (size_t w = 0; w < model->wall_count; w++) {
    limit(&l, INFINITY, MOST_TRAVEL * radius / kd_wall_sweep_speed(model, w),
          "the speed of a wall, which could pass over a particle");
  }
  kd_origin origin;
  const double given = given_step(model, &origin);
  const double advised = step_within(model, &l, false);
  if (given > l.stable) {
    return KD_REFUSE(
        error, origin,
        "time_step %g s is unstable: the limit is %.3g s, set by %s; 'auto' would take %g s", given,
        l.stable, l.reason, advised);
  }
  if (given > l.shortest_contact / 5) {
    kd_warn_at(warnings, origin,
               "time_step %g s gives the shortest contact only %.1f steps; 'auto' would take %g s",
               given, l.shortest_contact / given, advised);
  }
  if (given > 1.5 * l.gear) {
    kd_warn_at(
        warnings, origin,
        "with time_step %g s, gear5 may feed energy into a dense bed; 'auto' would take %g s",
        given, advised);
  }
  model->time_step = isnan(given)            ? advised
                     : given == KD_BULK_STEP ? step_within(model, &l, true)
                                             : given;
  set_bounce_speeds(model);
  const double steps = kd_model_duration(model) / model->time_step;
  if (!(steps < 1e15)) {
    return KD_REFUSE(error, KD_WHERE(*kd_model_stage(model), "duration"),
                     "this takes %.3g steps of %g s, which could never finish", steps,
                     model->time_step);
  }
  return KD_OK;
}
