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
  double gain;                              // of the bed, as sensible heat
  double capacity;                          // W/K of the feed
  double bed_conductance, wall_conductance; // of the gas
  double spent;                             // on drying and reactions
  Joining joining;                          // without its warmth
} kd_leg;

typedef struct {
  kd_leg legs[KD_LEGS];
  size_t known;   // legs that were travelled; the rest are guesses, which spend nothing
  double feed;    // K
  double unspent; // W that would finish all drying and reactions after those
} kd_journey;

// At each station: K, and the kg/s of steam and of carbon dioxide that have joined the gas so far.
enum { KD_PROFILE_KELVIN, KD_PROFILE_STEAM, KD_PROFILE_CO2, KD_GAS_PROFILES };
typedef double kd_gas_profile[KD_GAS_PROFILES][KD_STATIONS];

// Gives the profile that would agree with the bed. It comes in as the one that was tried.
void kd_correct_gas_profile(const kd_model *model, const kd_journey *journey,
                            kd_gas_profile profile);

#endif
