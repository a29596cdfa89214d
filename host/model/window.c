// Chooses the window from the walls' periods, and refuses what would not repeat.
#include "model/window.h"

#include "model/feed.h"
#include "state/recording.h"

// A window holds at least so many falls through the scene, and so many particles of a feed.
enum { LEAST_FALLS = 8, LEAST_FED = 100 };
enum { LEAST_SLICES_A_TURN = 16, MOST_SLICES_A_TURN = 64, MOST_CHOSEN_SLICES = 127 };

#define REFUSE_REPLAY(model, error, origin, format, ...)                                           \
  KD_REFUSE(error, origin, "stage %zu cannot be replayed: " format, (model)->stage, __VA_ARGS__)

static bool is_steady(const kd_model *model, kd_curve curve) {
  const double value = kd_curve_at(curve, model->start_time + model->time_step);
  bool steady = kd_curve_at(curve, kd_model_end_time(model)) == value;
  for (size_t k = 0; k < curve.count; k++) {
    const kd_knot knot = curve.knots[k];
    steady = steady && (knot.x <= model->start_time + model->time_step ||
                        knot.x >= kd_model_end_time(model) || knot.y == value);
  }
  return steady;
}

static kd_status check_laws(const kd_model *model, kd_error *error) {
  const kd_spec *spec = model->spec;
  const kd_stage_spec *stage = kd_model_stage(model);
  const bool heats = kd_stage_heats(spec, model->stage);
  if (stage->until == KD_UNTIL_REST) {
    return REFUSE_REPLAY(model, error, KD_WHERE(*stage, "until"), "%s",
                         "a flow that repeats never comes to rest; remove 'until'");
  }
  if (spec->solver.method == METHOD_CONTACT_DYNAMICS) {
    return REFUSE_REPLAY(model, error, KD_WHERE(spec->solver, "method"), "%s",
                         "a recording keeps positions, which do not give the forces of "
                         "contact_dynamics; use soft contacts");
  }
  if (heats && spec->heat.dissipation) {
    return REFUSE_REPLAY(
        model, error, KD_WHERE(spec->heat, "dissipation"), "%s",
        "'dissipation' is the work of single collisions, which a recording does not keep");
  }
  for (const kd_material *m = spec->materials; m < spec->materials + spec->material_count; m++) {
    if (heats && KD_GIVEN(m->softening)) {
      return REFUSE_REPLAY(model, error, KD_WHERE(*m, "softening"),
                           "with the 'softening' of %s, heat changes the motion", m->at.name);
    }
  }
  return KD_OK;
}

static kd_status check_wall(const kd_model *model, const kd_wall_spec *wall, kd_error *error) {
  const kd_motion_spec *motion = &wall->motion;
  const bool travels = isnan(motion->translate.velocity.x)
                           ? kd_curve_at(motion->translate.speed, kd_model_end_time(model)) != 0 ||
                                 !is_steady(model, motion->translate.speed)
                           : vec_length(motion->translate.velocity) > 0;
  if (travels || KD_GIVEN(motion->force)) {
    const char *key = travels ? "translate" : "force";
    return REFUSE_REPLAY(model, error, KD_WHERE(*motion, key),
                         "with '%s', the wall '%s' never comes back to where it was", key,
                         wall->at.name);
  }
  const bool turns_steadily = is_steady(model, motion->rotate.speed);
  if (!turns_steadily || !is_steady(model, motion->conveyor.speed)) {
    return REFUSE_REPLAY(model, error, KD_WHERE(*motion, turns_steadily ? "conveyor" : "rotate"),
                         "the speed of the wall '%s' changes between %g and %g s; give each speed "
                         "a stage of its own",
                         wall->at.name, model->start_time, kd_model_end_time(model));
  }
  return KD_OK;
}

// Also gives the particles that are fed in a second.
static kd_status check_feeds(const kd_model *model, double *feed, kd_error *error) {
  *feed = 0;
  for (size_t g = 0; g < model->spec->group_count; g++) {
    const kd_group_spec *group = &model->spec->groups[g];
    const struct kd_inflow_spec *inflow = &group->inflow;
    const double mass = kd_feed_due(group, kd_model_end_time(model)) -
                        kd_feed_due(group, model->start_time + model->time_step);
    if (!(mass > 0)) {
      continue;
    }
    if (!is_steady(model, inflow->rate) || inflow->start > model->start_time + model->time_step ||
        inflow->stop < kd_model_end_time(model) - model->time_step) {
      return REFUSE_REPLAY(
          model, error, KD_WHERE(*inflow, NULL),
          "the feed of '%s' changes between %g and %g s; give each rate a stage of its own",
          group->at.name, model->start_time, kd_model_end_time(model));
    }
    if (!KD_GIVEN(model->spec->domain.outflow)) {
      return REFUSE_REPLAY(model, error, KD_WHERE(*inflow, NULL),
                           "'%s' is fed and there is no domain.outflow, so the bed only grows",
                           group->at.name);
    }
    *feed +=
        kd_curve_at(inflow->rate, kd_model_end_time(model)) / kd_feed_mean_mass(model->scene, g);
  }
  return KD_OK;
}

// One repeating motion of a wall, in seconds.
typedef struct {
  const char *wall;
  double period;
  double repeat; // after which the wall looks the same again; 0 if it always does
} cycle;

// A drum that turns about its own axis looks the same after each baffle.
static double symmetry_of(const kd_wall_motion *motion) {
  const kd_wall_spec *spec = motion->spec;
  const bool own_axis = isnan(spec->motion.rotate.axis.x) && isnan(spec->motion.rotate.center.x);
  return own_axis && !KD_GIVEN(spec->rough) ? fmax((double)spec->cylinder.baffles.count, 1) : 1;
}

static size_t list_cycles(const kd_model *model, cycle cycles[2 * KD_MOST_NAMES]) {
  size_t count = 0;
  for (const kd_wall_motion *wall = model->walls; wall < model->walls + model->wall_count; wall++) {
    const kd_motion_spec *motion = &wall->spec->motion;
    const double turn =
        2 * KD_PI / fabs(kd_curve_at(motion->rotate.speed, kd_model_end_time(model)));
    const bool acts = wall->moves && wall->spec->enabled;
    if (acts && isfinite(turn)) {
      cycles[count++] = (cycle){wall->spec->at.name, turn,
                                kd_fastest_sweep(wall) > 0 ? turn / symmetry_of(wall) : 0};
    }
    if (acts && KD_GIVEN(motion->oscillate) && motion->oscillate.frequency > 0) {
      const double period = 1 / motion->oscillate.frequency;
      cycles[count++] = (cycle){wall->spec->at.name, period, period};
    }
  }
  return count;
}

// The first wall that would be somewhere else after this time, or NULL.
static const cycle *out_of_step(const cycle *cycles, size_t count, double seconds) {
  for (const cycle *c = cycles; c < cycles + count; c++) {
    if (c->repeat > 0 &&
        (fabs(remainder(seconds, c->repeat)) > 0.005 * c->repeat || seconds < c->repeat / 2)) {
      return c;
    }
  }
  return NULL;
}

// The time of a free fall through the scene. No particle crosses the bed much faster.
static double fall_time(const kd_model *model) {
  const vec size = kd_bounds_size(model->scene->bounds);
  const vec g = model->gravity;
  const double drop = fabs(g.x * size.x) + fabs(g.y * size.y) + fabs(g.z * size.z);
  return drop > 0 ? sqrt(2 * drop / vec_dot(g, g)) : sqrt(2 * vec_length(size) / STANDARD_GRAVITY);
}

static size_t prime_from(size_t least) {
  for (size_t divisor = 2; divisor * divisor <= least; divisor++) {
    if (least % divisor == 0) {
      return prime_from(least + 1);
    }
  }
  return least;
}

// A slice lasts about one fall, so that it resolves a grain's way down the surface. In a slow drum
// that way takes a thirtieth of a turn or more, which sets the upper bound. The count is a prime,
// so that the slices meet a baffle or a vibration in as many different phases.
static size_t choose_slices(double seconds, double turn, double fall) {
  const double a_turn = fmin(fmax(turn / fall, LEAST_SLICES_A_TURN), MOST_SLICES_A_TURN);
  return prime_from((size_t)fmin(fmax(round(a_turn * seconds / turn), 3), MOST_CHOSEN_SLICES));
}

static kd_status choose_length(const kd_model *model, double feed, double *seconds, double *turn,
                               kd_error *error) {
  const kd_stage_spec *stage = kd_model_stage(model);
  cycle cycles[2 * KD_MOST_NAMES];
  const size_t count = list_cycles(model, cycles);
  const double shortest = LEAST_FALLS * fall_time(model);
  double period = count > 0 ? 0 : shortest;
  for (size_t k = 0; k < count; k++) {
    period = fmax(period, cycles[k].period);
  }
  *turn = period * ceil(shortest / period - 1e-9);
  *seconds =
      isnan(stage->window)
          ? fmax(*turn, period * ceil(fmin(feed > 0 ? LEAST_FED / feed : 0, 16 * *turn) / period))
          : stage->window;
  for (int more = 0; isnan(stage->window) && more < 16 && out_of_step(cycles, count, *seconds);
       more++) {
    *seconds += period;
  }
  const cycle *late = out_of_step(cycles, count, *seconds);
  if (late && isnan(stage->window)) {
    return REFUSE_REPLAY(
        model, error, KD_WHERE(*stage, "particles"),
        "the walls have no common period of up to %.4g s; '%s' repeats every %.6g s", *seconds,
        late->wall, late->repeat);
  }
  if (late) {
    return KD_REFUSE(error, KD_WHERE(*stage, "window"),
                     "window must be a whole number of the periods of the wall '%s', which repeats "
                     "every %.6g s; try %.6g s, or leave it out",
                     late->wall, late->repeat, late->repeat * ceil(*seconds / late->repeat));
  }
  return KD_OK;
}

static void warn_of_choices(const kd_model *model, double seconds, double turn,
                            kd_warnings *warnings) {
  const kd_stage_spec *stage = kd_model_stage(model);
  if (seconds < 0.499 * turn) {
    kd_warn_at(warnings, KD_WHERE(*stage, "window"),
               "a window of %g s is under half of the %.4g s that 'auto' would take; the replay "
               "then mixes the bed too much, and heats it too fast",
               seconds, turn);
  }
  if (kd_model_duration(model) < 0.999 * seconds) {
    kd_warn_at(warnings, KD_WHERE(*stage, "duration"),
               "stage %zu is shorter than the window of %.4g s that it records, so it would run "
               "faster with 'particles: moving'",
               model->stage, seconds);
  }
  if (kd_stage_heats(model->spec, model->stage) && model->spec->heat.speedup != 1) {
    kd_warn_at(warnings, KD_WHERE(model->spec->heat, "speedup"),
               "speedup adds its error to the replay of stage %zu; remove it, and give the stage "
               "the real duration",
               model->stage);
  }
  if (model->spec->output.contacts) {
    kd_warn_at(warnings, KD_WHERE(model->spec->output, "contacts"),
               "contacts.nc gets no contacts for the frames of a replayed stage");
  }
}

kd_status kd_plan_window(const kd_model *model, kd_window *window, kd_warnings *warnings,
                         kd_error *error) {
  const kd_stage_spec *stage = kd_model_stage(model);
  double feed;
  double seconds;
  double turn;
  KD_TRY(check_laws(model, error));
  for (const kd_wall_motion *wall = model->walls; wall < model->walls + model->wall_count; wall++) {
    KD_TRY(wall->moves && wall->spec->enabled ? check_wall(model, wall->spec, error) : KD_OK);
  }
  KD_TRY(check_feeds(model, &feed, error));
  KD_TRY(choose_length(model, feed, &seconds, &turn, error));
  const double steps = round(seconds / model->time_step);
  const size_t slices =
      stage->slices > 0 ? (size_t)stage->slices : choose_slices(seconds, turn, fall_time(model));
  if (!(steps >= (double)slices && steps < 1e15)) {
    return KD_REFUSE(error, KD_WHERE(*stage, "window"),
                     "a window of %g s has %.3g steps of %g s, which cannot be cut into %zu slices",
                     seconds, steps, model->time_step, slices);
  }
  warn_of_choices(model, seconds, turn, warnings);
  *window = (kd_window){(uint64_t)steps, slices};
  return KD_OK;
}

// A link has its two nodes, an entry for each of them, and its geometry.
kd_replay_bytes kd_replay_bytes_each(const kd_model *model) {
  const kd_heat_spec *heat = &model->spec->heat;
  const double links = (KD_GIVEN(heat->conduction) ? 3 : 0) + (KD_GIVEN(heat->gas_gap) ? 8 : 0) +
                       (heat->radiation.between_particles ? 5 : 0);
  const double slices = (double)model->window.slices;
  return (kd_replay_bytes){slices > 0 ? (slices + 1) * sizeof(kd_place) + sizeof(kd_particle) : 0,
                           kd_stage_heats(model->spec, model->stage) ? slices * (110 + 40 * links)
                                                                     : 0};
}
