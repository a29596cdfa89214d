// The properties of the named gases.
#include "model/gases.h"

// The rows were worked out with CoolProp 8.1 (Bell, Wronski, Quoilin and Lemort, 2014). Steam's are
// those of the dilute vapour. `accommodation` is the constant C of kd_gas_jump_distance; nitrogen,
// oxygen and carbon dioxide take that of air.
static const struct {
  double molar_mass; // kg/mol
  double accommodation;
  kd_gas_state rows[KD_GAS_ROWS];
} gases[] = {
    [KD_GAS_AIR] = {0.028965,
                    2.8,
                    {{200, 0.0185, 1.333e-05, 1007},
                     {300, 0.02638, 1.854e-05, 1006},
                     {400, 0.03345, 2.306e-05, 1014},
                     {600, 0.04601, 3.077e-05, 1051},
                     {800, 0.05725, 3.737e-05, 1099},
                     {1100, 0.07268, 4.605e-05, 1159},
                     {1500, 0.09178, 5.633e-05, 1211},
                     {2000, 0.1145, 6.807e-05, 1250}}},
    [KD_GAS_NITROGEN] = {0.028013,
                         2.8,
                         {{200, 0.01835, 1.285e-05, 1044},
                          {300, 0.02597, 1.785e-05, 1041},
                          {400, 0.03266, 2.213e-05, 1045},
                          {600, 0.04511, 2.942e-05, 1075},
                          {800, 0.05741, 3.574e-05, 1122},
                          {1100, 0.07521, 4.418e-05, 1187},
                          {1500, 0.09698, 5.425e-05, 1244},
                          {2000, 0.1214, 6.567e-05, 1284}}},
    [KD_GAS_ARGON] = {0.039948,
                      3,
                      {{200, 0.01254, 1.6e-05, 523.7},
                       {300, 0.01784, 2.274e-05, 521.5},
                       {400, 0.02252, 2.87e-05, 520.9},
                       {600, 0.03057, 3.9e-05, 520.6},
                       {800, 0.03746, 4.782e-05, 520.5},
                       {1100, 0.04643, 5.935e-05, 520.4},
                       {1500, 0.05682, 7.275e-05, 520.4},
                       {2000, 0.06838, 8.77e-05, 520.3}}},
    [KD_GAS_HELIUM] = {0.0040026,
                       50,
                       {{200, 0.118, 1.514e-05, 5193},
                        {300, 0.156, 1.993e-05, 5193},
                        {400, 0.1904, 2.429e-05, 5193},
                        {600, 0.2524, 3.222e-05, 5193},
                        {800, 0.3085, 3.943e-05, 5193},
                        {1100, 0.3855, 4.938e-05, 5193},
                        {1500, 0.479, 6.155e-05, 5193},
                        {2000, 0.586, 7.554e-05, 5193}}},
    [KD_GAS_CO2] = {0.04401,
                    2.8,
                    {{220, 0.01096, 1.111e-05, 781},
                     {300, 0.01677, 1.5e-05, 852.6},
                     {400, 0.02472, 1.964e-05, 941.8},
                     {600, 0.04096, 2.788e-05, 1076},
                     {800, 0.05644, 3.494e-05, 1169},
                     {1100, 0.07753, 4.407e-05, 1259},
                     {1500, 0.1021, 5.457e-05, 1326},
                     {2000, 0.1285, 6.608e-05, 1370}}},
    [KD_GAS_STEAM] = {0.018015,
                      3.6,
                      {{275, 0.01688, 8.999e-06, 1874},
                       {300, 0.01856, 9.767e-06, 1869},
                       {400, 0.02643, 1.335e-05, 1902},
                       {600, 0.04628, 2.143e-05, 2016},
                       {800, 0.06983, 2.965e-05, 2149},
                       {1100, 0.1094, 4.145e-05, 2361},
                       {1500, 0.1664, 5.582e-05, 2614},
                       {2000, 0.2402, 7.178e-05, 2841}}},
    [KD_GAS_OXYGEN] = {0.031999,
                       2.8,
                       {{200, 0.01824, 1.472e-05, 914.6},
                        {300, 0.02649, 2.065e-05, 919.9},
                        {400, 0.03403, 2.584e-05, 941.7},
                        {600, 0.04766, 3.473e-05, 1003},
                        {800, 0.06002, 4.233e-05, 1055},
                        {1100, 0.07708, 5.229e-05, 1104},
                        {1500, 0.09819, 6.397e-05, 1143},
                        {2000, 0.1231, 7.717e-05, 1180}}},
};

const kd_gas_state *kd_gas_rows(int gas) {
  return gases[gas].rows;
}

kd_gas_state kd_gas_at(int gas, double temperature) {
  const kd_gas_state *below = gases[gas].rows;
  while (below + 2 < gases[gas].rows + KD_GAS_ROWS && below[1].temperature < temperature) {
    below++;
  }
  const kd_gas_state *above = below + 1;
  const double share = fmin(
      fmax((temperature - below->temperature) / (above->temperature - below->temperature), 0), 1);
  return (kd_gas_state){
      temperature, below->conductivity + share * (above->conductivity - below->conductivity),
      below->viscosity + share * (above->viscosity - below->viscosity),
      below->specific_heat + share * (above->specific_heat - below->specific_heat)};
}

double kd_molar_mass(int gas) {
  return gases[gas].molar_mass;
}

double kd_mixture_molar_mass(const double shares[KD_GASES]) {
  double mass = 0;
  for (int gas = 0; gas < KD_GASES; gas++) {
    mass += shares[gas] * gases[gas].molar_mass;
  }
  return mass;
}

// Conductivity and viscosity are weighted by the root of the molar mass (Herning and Zipperer).
kd_gas_state kd_mixture_at(const double shares[KD_GASES], double temperature) {
  kd_gas_state mixture = {.temperature = temperature};
  double weights = 0;
  for (int gas = 0; gas < KD_GASES; gas++) {
    const kd_gas_state own = kd_gas_at(gas, temperature);
    const double weight = shares[gas] * sqrt(gases[gas].molar_mass);
    weights += weight;
    mixture.conductivity += weight * own.conductivity;
    mixture.viscosity += weight * own.viscosity;
    mixture.specific_heat += shares[gas] * gases[gas].molar_mass * own.specific_heat;
  }
  mixture.conductivity /= weights;
  mixture.viscosity /= weights;
  mixture.specific_heat /= kd_mixture_molar_mass(shares);
  return mixture;
}

double kd_gas_density(int gas, double temperature) {
  return ATMOSPHERE * gases[gas].molar_mass / (MOLAR_GAS_CONSTANT * temperature);
}

// Schluender's modified mean free path, with Martin's fit for the accommodation coefficient g:
// log10(1 / g - 1) = 0.6 - (1000 K / T + 1) / C.
double kd_gas_jump_distance(int gas, double temperature) {
  const kd_gas_state state = kd_gas_at(gas, temperature);
  const double constant = MOLAR_GAS_CONSTANT / gases[gas].molar_mass;
  const double g = 1 / (1 + pow(10, 0.6 - (1000 / temperature + 1) / gases[gas].accommodation));
  return 2 * (2 - g) / g * sqrt(2 * KD_PI * constant * temperature) * state.conductivity /
         (ATMOSPHERE * (2 * state.specific_heat - constant));
}
