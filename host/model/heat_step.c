// Limits a heat step by how fast temperatures, particles, walls and beams change.
#include "model/heat_step.h"

#include "model/shells.h"

static void widen(double range[2], double temperature) {
  range[0] = temperature > 0 ? fmin(range[0], temperature) : range[0];
  range[1] = fmax(range[1], temperature);
}

static void widen_by_curve(double range[2], kd_curve curve) {
  for (size_t k = 0; k < curve.count; k++) {
    widen(range, curve.knots[k].y);
  }
}

// The differences of temperature that drive the stage, in K. Beams, heaters, drying and reactions
// make their own.
static double temperature_range(const kd_model *model, const kd_heat_outlook *outlook) {
  double range[2] = {outlook->coldest, outlook->hottest};
  bool is_powered = model->beam_count > 0 || model->on.composition;
  widen(range, model->network.laws.ambient.surroundings);
  widen(range, model->network.laws.ambient.gas_temperature);
  widen_by_curve(range, model->network.inlet);
  for (const kd_wall_motion *wall = model->walls; wall < model->walls + model->wall_count; wall++) {
    widen_by_curve(range, isnan(wall->set_temperature) ? kd_held_curve(wall->spec) : (kd_curve){0});
    widen(range, wall->set_temperature);
    widen(range, wall->spec->shell.outside.temperature);
    is_powered = is_powered || wall->spec->shell.power.count > 0;
  }
  return fmax(range[1] - range[0], (is_powered ? 0.1 : 1e-3) * outlook->hottest);
}

// Until a table has changed by `change`, or bends.
static double limit_by_curve(const kd_model *model, kd_curve curve, double time, double change) {
  size_t next = 0;
  while (next < curve.count && curve.knots[next].x <= kd_just_after(model, time)) {
    next++;
  }
  return next < curve.count && curve.count > 1
             ? (curve.knots[next].x - time) *
                   fmin(change / fabs(curve.knots[next].y - kd_curve_at(curve, time)), 1)
             : INFINITY;
}

// The gas that a travelling slice meets bends too gently to matter.
static double limit_by_tables(const kd_model *model, double time, double change) {
  double longest = model->network.laws.enclosure.travels > 0
                       ? INFINITY
                       : limit_by_curve(model, model->network.inlet, time, change);
  for (const kd_wall_motion *wall = model->walls; wall < model->walls + model->wall_count; wall++) {
    const kd_curve power = wall->spec->shell.power;
    longest =
        fmin(longest, limit_by_curve(model, power, time, 0.02 * kd_curve_largest_magnitude(power)));
    if (isnan(wall->set_temperature)) {
      longest = fmin(longest, limit_by_curve(model, kd_held_curve(wall->spec), time, change));
    }
  }
  return longest;
}

// Until a heater has warmed its shell by `change`, and for the explicit conduction along a shell.
static double limit_by_shells(const kd_model *model, double time, double change) {
  const Enclosure enclosure = kd_enclosure_of(model, 0);
  double longest = 1 / model->network.lateral_rate;
  for (size_t w = 0; w < model->wall_count; w++) {
    const double power = kd_most_heater_power(model, w, time);
    longest = power > 0 ? fmin(longest, change * enclosure.shells[w].capacity / power) : longest;
  }
  return longest;
}

// Until a beam is switched, or has moved by a little of its width.
static double limit_by_beams(const kd_model *model, double time) {
  const double now = kd_just_after(model, time);
  double longest = INFINITY;
  for (size_t source = 0; source < model->beam_count; source++) {
    const kd_beam_spec *beam = kd_source_beam(&model->spec->heat.sources[source]);
    if (now < beam->start) {
      longest = fmin(longest, beam->start - time);
    } else if (!(now >= beam->stop)) {
      longest =
          fmin(fmin(longest, beam->stop - time), beam->diameter / vec_length(beam->velocity) / 200);
    }
  }
  return longest;
}

// Until particles or walls have moved by 0.7 diameters, at their speed or by falling. A small bed
// has fewer links to average over, so it looks more often.
static double limit_by_travel(const kd_model *model, const kd_heat_outlook *outlook) {
  const double travel = 1.4 * kd_usual_radius(model->scene) *
                        fmin(fmax(sqrt((double)outlook->particles / 1e4), 0.15), 1);
  double speed = outlook->speed;
  for (size_t w = 0; w < model->wall_count; w++) {
    speed = fmax(speed, kd_wall_sweep_speed(model, w));
  }
  // Without gravity, a bed at rest can still spring apart.
  return fmin(fmin(travel / speed, sqrt(2 * travel / vec_length(model->gravity))),
              4096 * model->time_step);
}

// K over which evaporation and Arrhenius's law can still be taken as straight.
static double steepest_change(const kd_model *model) {
  bool curves = kd_spec_is_wet(model->spec);
  for (size_t g = 0; g < model->spec->group_count; g++) {
    curves = curves || model->groups[g].reaction.model == REACTION_FIRST_ORDER;
  }
  return curves ? 20 : INFINITY;
}

// To one of four values in an octave. Back ends that differ by rounding then take the same steps.
static double coarsened(double step) {
  return exp2(floor(4 * log2(step)) / 4);
}

double kd_longest_heat_step(const kd_model *model, double time, const kd_heat_outlook *outlook) {
  // No temperature may change by more than a share of the range. A small fixed bed can afford less.
  // A replay's own error is far above that of longer steps.
  const double share = model->replays ? 0.05
                       : model->particles_move
                           ? 0.01
                           : fmin(fmax((double)outlook->particles / 250000, 0.002), 0.01);
  const double change = fmin(share * temperature_range(model, outlook), steepest_change(model));
  const double given = model->spec->heat.time_step;
  double longest =
      fmin(fmin(change / outlook->fastest_heating, KD_MOST_STIFFNESS / outlook->fastest_rate),
           limit_by_shells(model, time, change)) /
      model->speedup;
  if (model->particles_move && isnan(given)) {
    longest = fmin(longest, limit_by_travel(model, outlook));
  }
  return fmin(fmin(coarsened(longest), given),
              fmin(limit_by_tables(model, time, change), limit_by_beams(model, time)));
}

// The step is short enough for a run to answer a signal soon. It divides the stage, and the
// interval of the output too if that does.
void kd_choose_fixed_step(kd_model *model, double fastest_rate, size_t particles) {
  const kd_stage_spec *stage = kd_model_stage(model);
  const double duration = kd_model_duration(model);
  const double interval =
      fmin(fmin(model->spec->output.series, model->spec->output.frames), duration);
  const double affordable =
      fmax(2e7 / fmax((double)particles, 1), 10) / (fastest_rate * model->speedup);
  const double longest = fmin(fmin(duration / 200, interval), affordable);
  const double divided =
      fabs(remainder(duration, interval)) < 1e-9 * interval ? interval : duration;
  const double given = stage->time_step == KD_BULK_STEP ? NAN : stage->time_step;
  model->time_step = isnan(given) ? divided / ceil(divided / longest - 1e-9)
                                  : given / fmax(ceil(given / affordable), 1);
}
