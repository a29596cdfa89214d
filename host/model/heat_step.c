// Limits a heat step by how fast temperatures, particles, walls and beams change.
#include "model/heat_step.h"

// The differences of temperature that drive the stage, in K. Beams make their own.
static double temperature_range(const kd_model *model, const kd_heat_outlook *outlook) {
  const Ambient *ambient = &model->network.laws.ambient;
  double low = outlook->coldest;
  double high = fmax(outlook->hottest, fmax(ambient->surroundings, ambient->gas_temperature));
  low = ambient->surroundings > 0 ? fmin(low, ambient->surroundings) : low;
  low = ambient->gas_temperature > 0 ? fmin(low, ambient->gas_temperature) : low;
  for (const kd_wall_motion *wall = model->walls; wall < model->walls + model->wall_count; wall++) {
    if (wall->spec->temperature.count) {
      const bool set = !isnan(wall->set_temperature);
      low = fmin(low, set ? wall->set_temperature : kd_curve_least(wall->spec->temperature));
      high = fmax(high, set ? wall->set_temperature
                            : kd_curve_largest_magnitude(wall->spec->temperature));
    }
  }
  return fmax(high - low, (model->beam_count > 0 ? 0.1 : 1e-3) * outlook->hottest);
}

// Until a wall's temperature has changed by `change`, or its table bends.
static double limit_by_walls(const kd_model *model, double time, double change) {
  double longest = INFINITY;
  for (const kd_wall_motion *wall = model->walls; wall < model->walls + model->wall_count; wall++) {
    const kd_curve curve = wall->spec->temperature;
    size_t next = 0;
    while (next < curve.count && curve.knots[next].x <= kd_just_after(model, time)) {
      next++;
    }
    if (next < curve.count && curve.count > 1 && isnan(wall->set_temperature)) {
      const double left = curve.knots[next].x - time;
      longest = fmin(longest,
                     left * fmin(change / fabs(curve.knots[next].y - kd_curve_at(curve, time)), 1));
    }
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
  const double change = share * temperature_range(model, outlook);
  const double given = model->spec->heat.time_step;
  double longest =
      fmin(change / outlook->fastest_heating, KD_MOST_STIFFNESS / outlook->fastest_rate) /
      model->speedup;
  if (model->particles_move && isnan(given)) {
    longest = fmin(longest, limit_by_travel(model, outlook));
  }
  return fmin(fmin(coarsened(longest), given),
              fmin(limit_by_walls(model, time, change), limit_by_beams(model, time)));
}

// The step is short enough for a run to answer a signal soon. It divides the stage, and the
// interval of the output too if that does.
void kd_choose_fixed_step(kd_model *model, double fastest_rate, size_t particles) {
  const kd_stage_spec *stage = kd_model_stage(model);
  const double interval =
      fmin(fmin(model->spec->output.series, model->spec->output.frames), stage->duration);
  const double affordable =
      fmax(2e7 / fmax((double)particles, 1), 10) / (fastest_rate * model->speedup);
  const double longest = fmin(fmin(stage->duration / 200, interval), affordable);
  const double divided =
      fabs(remainder(stage->duration, interval)) < 1e-9 * interval ? interval : stage->duration;
  const double given = stage->time_step == KD_BULK_STEP ? NAN : stage->time_step;
  model->time_step = isnan(given) ? divided / ceil(divided / longest - 1e-9)
                                  : given / fmax(ceil(given / affordable), 1);
}
