// Gear's fifth-order predictor and corrector for a second-order equation.
#ifndef KD_LAWS_GEAR_H
#define KD_LAWS_GEAR_H

#include "common/algebra.h"

// Term k is the velocity's derivative k + 1, times step^(k + 1) / (k + 1)!.
enum { GEAR_TERMS = 4 };
typedef struct {
  vec term[GEAR_TERMS];
} Gear;

// Both are measured from the predicted velocity at the start of the step.
typedef struct {
  vec mean; // the velocity that carries the particle to its next predicted place
  vec gain; // the next predicted velocity
} Stride;

// Corrects this step's prediction by `kick`, the step times the acceleration found there, and
// predicts the next. A `fresh` history has nothing to correct. Gear's coefficients 3/16, 251/360,
// 1, 11/18, 1/6 and 1/60 appear here scaled to velocities.
INLINE Stride gear_step(Gear *gear, vec kick, bool fresh) {
  const vec miss = vec_scale(vec_sub(kick, gear->term[0]), LANE(fresh ? 0 : 1));
  const vec b = vec_madd(gear->term[1], miss, REAL(11.0) / 18 * 3 / 2);
  const vec c = vec_madd(gear->term[2], miss, REAL(1.0) / 6 * 4 / 2);
  const vec d = vec_madd(gear->term[3], miss, REAL(1.0) / 60 * 5 / 2);
  const vec corrected = vec_scale(miss, REAL(251.0) / 360 / 2);
  Stride stride;
  stride.mean = vec_madd(vec_madd(corrected, miss, REAL(3.0) / 16 / 2), kick, REAL(0.5));
  stride.mean =
      vec_madd(vec_madd(vec_madd(stride.mean, b, REAL(1.0) / 3), c, REAL(0.25)), d, REAL(0.2));
  stride.gain = vec_madd(vec_madd(vec_madd(vec_madd(corrected, kick, 1), b, 1), c, 1), d, 1);
  gear->term[0] = vec_madd(vec_madd(vec_madd(kick, b, 2), c, 3), d, 4);
  gear->term[1] = vec_madd(vec_madd(b, c, 3), d, 6);
  gear->term[2] = vec_madd(c, d, 4);
  gear->term[3] = d;
  return stride;
}

#endif
