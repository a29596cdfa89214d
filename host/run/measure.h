// The parts of kd_run_measure. Each reads what the back end has measured, and fills its share of
// the run's row. `total` holds the statistics of all groups together.
#ifndef KD_RUN_MEASURE_H
#define KD_RUN_MEASURE_H

#include "run/internal.h"

// 0 where the quotient is not defined, as the series has it.
static inline double kd_ratio(double a, double b) {
  return b > 0 ? a / b : 0;
}

// balances.c
void kd_fill_balances(kd_run *run);

// enclosure.c. The first reads the back end. The second returns the J that the shells have gained
// from all but the bed, and that the bed has from the gas.
kd_status kd_measure_enclosure(kd_run *run, kd_error *error);
double kd_fill_enclosure(kd_run *run);

// composition.c. The second returns the J that drying and reactions have given the bed.
void kd_book_contents(kd_run *run, const kd_particle *leaver);
double kd_fill_composition(kd_run *run);
// The kg that the particles at hand have given off, counted from an arbitrary start.
Joining kd_given_off(const kd_run *run);
// The J that they would still take to dry and react wholly.
double kd_heat_to_finish(const kd_run *run);

// drum.c
// The first heated wall that is a cylinder or that turns, or -1.
int kd_find_drum(const kd_run *run);
void kd_fill_drum(kd_run *run, const double *total);

// diagnostics.c
kd_status kd_check_finite(const kd_run *run, kd_error *error);
void kd_warn_of_limits(kd_run *run, const double *total);
void kd_warn_of_correlations(kd_run *run);

#endif
