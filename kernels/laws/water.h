// Water and its vapour at 1 atm, and how a gas takes up that vapour.
#ifndef KD_LAWS_WATER_H
#define KD_LAWS_WATER_H

#include "common/algebra.h"

#define BOILING_POINT REAL(373.125)
// J/kg/K
#define WATER_SPECIFIC_HEAT REAL(4190.0)
#define STEAM_SPECIFIC_HEAT REAL(1900.0)
// In kg/mol.
#define WATER_MOLAR_MASS REAL(0.018015)

// J/kg, by Kirchhoff's law from its value at the boiling point.
INLINE real latent_heat(real temperature) {
  return REAL(2.257e6) +
         (WATER_SPECIFIC_HEAT - STEAM_SPECIFIC_HEAT) * (BOILING_POINT - temperature);
}

// What drying takes of a gas.
typedef struct {
  real vapour;        // its share of the mass
  real molar_ratio;   // the molar mass of water over that of the rest
  real specific_heat; // J/kg/K
} Humidity;

// kg/s, and how that grows with each K of the surface.
typedef struct {
  real rate, slope;
} Evaporation;

// From a wet surface, to which this gas convects through `conductance` W/K. By Lewis's relation the
// rate is that over the gas's specific heat, times Spalding's number. The pressure of the vapour is
// by Antoine's equation; it is held just under 1 atm, where boiling takes over. Nothing condenses.
INLINE Evaporation evaporation_into(Humidity gas, real conductance, real temperature) {
  const real antoine_b = REAL(3984.92);
  const real antoine_c = REAL(39.724);
  const real shifted = fmax(temperature, REAL(200.0)) - antoine_c;
  const real pressure =
      fmin(exp(antoine_b * (1 / (BOILING_POINT - antoine_c) - 1 / shifted)), REAL(0.95));
  const real saturated = gas.molar_ratio * pressure / (1 - pressure) * (1 - gas.vapour);
  const real transfer = saturated > gas.vapour ? conductance / gas.specific_heat : 0;
  const Evaporation found = {transfer * (saturated - gas.vapour), transfer * saturated /
                                                                      (1 - pressure) * antoine_b /
                                                                      (shifted * shifted)};
  return found;
}

#endif
