// The gas of the freeboard, as it enters.
#ifndef KD_MODEL_FREEBOARD_H
#define KD_MODEL_FREEBOARD_H

#include "model/model.h"

typedef struct {
  double shares[KD_GASES]; // mole fractions
  double rate;             // kg/s
  double flame, power;     // K and W of a burner; otherwise 0
} kd_flue_gas;

kd_status kd_flue_gas_of(const kd_freeboard_spec *freeboard, kd_flue_gas *gas, kd_error *error);

// The rad/s of the freeboard's wall. In a replay that is as it was recorded.
double kd_freeboard_turning(const kd_model *model, double time);

// Warns of a gas that the model of its radiation does not cover.
void kd_warn_of_gas(const kd_model *model, kd_warnings *warnings);
// The temperatures that it covers.
#define KD_LEAST_GREY_KELVIN 600
#define KD_MOST_GREY_KELVIN 2400
// What the kiln has added to the gas by the place of a travelling slice; otherwise nothing.
Joining kd_joined_upstream(const kd_model *model, double time);

#endif
