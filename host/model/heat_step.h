// How long a step of the heat network may be. It is stable at any length, so this is about
// accuracy.
#ifndef KD_MODEL_HEAT_STEP_H
#define KD_MODEL_HEAT_STEP_H

#include "model/model.h"

// The most times that a heat step may hold the shortest time constant of any particle. Beyond that,
// rounding to floats would show in the flows.
#define KD_MOST_STIFFNESS 4000.0

// What the network is doing now, without the speedup.
typedef struct {
  size_t particles;
  double fastest_rate;     // 1/s: the largest conductance over heat capacity
  double fastest_heating;  // K/s, up or down
  double coldest, hottest; // K
  double speed;            // m/s: the root mean square
} kd_heat_outlook;

// In seconds, for a step that begins at `time`.
double kd_longest_heat_step(const kd_model *model, double time, const kd_heat_outlook *outlook);

// The step of a stage with fixed particles only paces its output, and holds any number of heat
// steps. `fastest_rate` may be 0 if it is not known.
void kd_choose_fixed_step(kd_model *model, double fastest_rate, size_t particles);

#endif
