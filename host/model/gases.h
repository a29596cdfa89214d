// The gases that a case can name, at atmospheric pressure.
#ifndef KD_MODEL_GASES_H
#define KD_MODEL_GASES_H

#include "case/case.h"

#define MOLAR_GAS_CONSTANT 8.314462618
#define ATMOSPHERE 101325.0

enum { KD_GAS_ROWS = 8 };

typedef struct {
  double temperature;   // K
  double conductivity;  // W/m/K
  double viscosity;     // Pa s
  double specific_heat; // J/kg/K, at constant pressure
} kd_gas_state;

// `gas` is a KD_GAS_ of case.h. Properties are linear between the rows, and held beyond them.
const kd_gas_state *kd_gas_rows(int gas);
kd_gas_state kd_gas_at(int gas, double temperature);
// kg/mol
double kd_molar_mass(int gas);
// These two take mole fractions.
double kd_mixture_molar_mass(const double shares[KD_GASES]);
kd_gas_state kd_mixture_at(const double shares[KD_GASES], double temperature);
// kg/m3
double kd_gas_density(int gas, double temperature);
// m: what the jumps of temperature at its two surfaces add to the width of a gap.
double kd_gas_jump_distance(int gas, double temperature);

#endif
