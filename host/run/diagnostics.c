// Tells the user when a row of the series shows that the models have left their range.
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
            "is not uniform and heat flows too "
            "easily; if the modulus is lowered for speed, give real_youngs_modulus",
            row->biot_number, row->time);
  }
  if (row->source_heat > 1.001 * row->beam_energy && row->beam_energy > 0) {
    kd_warn(&run->warnings,
            "the bed absorbs more than the beams send out: %.4g J of %.4g J by t = %.4g s, since "
            "the law lets no particle shade "
            "another; raise the attenuation, or lower the reach or the absorptance",
            row->source_heat, row->beam_energy, row->time);
  }
  if (row->unconverged_steps > 0) {
    kd_warn(&run->warnings,
            "contact dynamics did not converge: %.0f steps up to t = %.4g s reached "
            "solver.max_iterations; "
            "see unconverged_steps in series.nc, and raise the limit or lower the time step",
            row->unconverged_steps, row->time);
  }
}

kd_status kd_check_finite(const kd_run *run, kd_error *error) {
  for (size_t k = 0; k < sizeof run->row / sizeof(double); k++) {
    if (!isfinite(((const double *)&run->row)[k])) {
      return KD_FAIL(error, KD_FAILED,
                     "step %.0f, t = %.6g s: a force, temperature or energy has left the range of "
                     "the numbers. Check the units of the "
                     "materials and sizes, lower the time step, or try --precision double",
                     run->row.step, run->row.time);
    }
  }
  return KD_OK;
}
