// Tells the user when a row of the series shows that the models have left their range.
#include "model/freeboard.h"
#include "model/shells.h"
#include "run/measure.h"

void kd_warn_of_limits(kd_run *run, const double *total) {
  const kd_row *row = &run->row;
  if (total[STAT_OVERLAP_RATIO] > 0.3) {
    kd_warn(&run->warnings,
            "contacts are very soft: an overlap of %.0f %% of the radius at t = %.4g s; raise the "
            "stiffness",
            100 * total[STAT_OVERLAP_RATIO], row->time);
  }
  if (row->biot_number > 0.5) {
    kd_warn(&run->warnings,
            "the Biot number is not small: it is %.2g at t = %.4g s, so a particle's temperature "
            "is not uniform and heat flows too easily; if the modulus is lowered for speed, give "
            "real_youngs_modulus",
            row->biot_number, row->time);
  }
  if (row->source_heat > 1.001 * row->beam_energy && row->beam_energy > 0) {
    kd_warn(&run->warnings,
            "the bed absorbs more than the beams send out: %.4g J of %.4g J by t = %.4g s, since "
            "the law lets no particle shade another; raise the attenuation, or lower the reach or "
            "the absorptance",
            row->source_heat, row->beam_energy, row->time);
  }
  if (row->unconverged_steps > 0) {
    kd_warn(&run->warnings,
            "contact dynamics did not converge: %.0f steps up to t = %.4g s reached "
            "solver.max_iterations; see unconverged_steps in series.nc, and raise the limit or "
            "lower the time step",
            row->unconverged_steps, row->time);
  }
}

static void warn_outside(kd_run *run, const char *what, const char *number, double value,
                         double least, double most) {
  if (value < least || value > most) {
    kd_warn(&run->warnings,
            "%s is outside the range of the correlation for %s: it is %.4g at t = %.4g s, and the "
            "range is %g to %g",
            number, what, value, run->row.time, least, most);
  }
}

static void warn_of_gas(kd_run *run) {
  const kd_freeboard_spec *spec = &run->model.spec->heat.freeboard;
  const double *figures = run->backend->heat_clock.figures;
  const bool correlates = isnan(spec->bed_coefficient) ||
                          (isnan(spec->wall_coefficient) && figures[GAS_WALL_CONDUCTANCE] > 0);
  for (int most = 0; correlates && most < 2; most++) {
    warn_outside(run, "the freeboard's convection", "the Reynolds number",
                 figures[GAS_LEAST_REYNOLDS + most], LEAST_REYNOLDS, MOST_REYNOLDS);
    warn_outside(run, "the freeboard's convection", "the Reynolds number of rotation",
                 figures[GAS_LEAST_TURNING_REYNOLDS + most], LEAST_TURNING_REYNOLDS,
                 MOST_TURNING_REYNOLDS);
  }
  const bool radiates = run->model.network.laws.enclosure.stream.absorption[0] > 0;
  for (size_t zone = 0; radiates && zone < kd_zone_count(&run->model); zone++) {
    warn_outside(run, "the freeboard's radiation", "the temperature in K",
                 run->zone_temperatures[zone], KD_LEAST_GREY_KELVIN, KD_MOST_GREY_KELVIN);
  }
}

// A shell that is hardly warmer than the air loses too little for its coefficient to matter.
void kd_warn_of_correlations(kd_run *run) {
  if (!run->backend->heat_clock.has_enclosure_state) {
    return;
  }
  if (kd_zone_count(&run->model) > 0) {
    warn_of_gas(run);
  }
  for (size_t w = 0; w < run->scene.wall_count; w++) {
    const struct kd_outside *outside = &run->model.spec->walls[w].shell.outside;
    const double outer = run->row.shell_temperature[w];
    if (isnan(outside->coefficient) && fabs(outer - outside->temperature) > 10) {
      warn_outside(run, "the free convection around a shell", "the Rayleigh number",
                   kd_rayleigh_number(&run->scene, w, outer, outside->temperature),
                   KD_LEAST_RAYLEIGH, KD_MOST_RAYLEIGH);
    }
  }
}

kd_status kd_check_finite(const kd_run *run, kd_error *error) {
  for (size_t k = 0; k < sizeof run->row / sizeof(double); k++) {
    if (!isfinite(((const double *)&run->row)[k])) {
      return KD_FAIL(error, KD_FAILED,
                     "step %.0f, t = %.6g s: a force, temperature or energy has left the range of "
                     "the numbers. Check the units of the materials and sizes, lower the time "
                     "step, or try --precision double",
                     run->row.step, run->row.time);
    }
  }
  return KD_OK;
}
