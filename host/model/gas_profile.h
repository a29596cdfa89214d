// The gas of a kiln along its length, from what a travelling slice has taken of it.
#ifndef KD_MODEL_GAS_PROFILE_H
#define KD_MODEL_GAS_PROFILE_H

#include "model/model.h"

// A kiln is cut into equal legs, with a station at each end of each.
enum { KD_LEGS = 100, KD_STATIONS = KD_LEGS + 1 };

// What one leg of the whole kiln did on a journey. Flows are in W, and conductances in W/K.
typedef struct {
  double gas, bed, face, outer; // K: their means
  double gas_to_bed, gas_to_walls, walls_to_bed, heater, loss;
  double gain;                              // of the bed
  double capacity;                          // W/K of the feed
  double bed_conductance, wall_conductance; // of the gas
} kd_leg;

// Gives the K at each station that would agree with the bed, which enters at `feed` K. `gas` comes
// in as the profile that was tried.
void kd_correct_gas_profile(const kd_model *model, const kd_leg legs[KD_LEGS], double feed,
                            double gas[KD_STATIONS]);

#endif
