// Quantities as people type them, converted to SI through UDUNITS-2.
#ifndef KD_CASE_UNITS_H
#define KD_CASE_UNITS_H

#include "base/error.h"

// Identifier, name in messages, SI unit, example.
#define KD_QUANTITIES(X)                                                                           \
  X(PURE, "a plain number", "1", "0.5")                                                            \
  X(LENGTH, "a length", "m", "2 mm")                                                               \
  X(PER_LENGTH, "an inverse length", "1/m", "500 1/m")                                             \
  X(TIME, "a time", "s", "0.5 s")                                                                  \
  X(MASS, "a mass", "kg", "250 g")                                                                 \
  X(VOLUME, "a volume", "m3", "0.01 mm3")                                                          \
  X(MASS_RATE, "a mass rate", "kg/s", "30 kg/h")                                                   \
  X(VOLUME_RATE, "a volume rate", "m3/s", "20 L/s")                                                \
  X(SPEED, "a speed", "m/s", "0.1 m/s")                                                            \
  X(ACCELERATION, "an acceleration", "m/s2", "9.81 m/s2")                                          \
  X(ANGLE, "an angle", "rad", "30 deg")                                                            \
  X(ANGULAR_SPEED, "an angular speed", "rad/s", "20 rpm")                                          \
  X(FREQUENCY, "a frequency", "Hz", "12 Hz")                                                       \
  X(RATE, "a rate", "1/s", "100 1/s")                                                              \
  X(DENSITY, "a density", "kg/m3", "3900 kg/m3")                                                   \
  X(FORCE, "a force", "N", "50 N")                                                                 \
  X(PRESSURE, "a modulus or pressure", "Pa", "5 MPa")                                              \
  X(STIFFNESS, "a stiffness", "N/m", "6000 N/m")                                                   \
  X(SURFACE_ENERGY, "an energy for each area", "J/m2", "72 mN/m")                                  \
  X(VISCOSITY, "a viscosity", "Pa s", "1.8e-5 Pa s")                                               \
  X(POWER, "a power", "W", "1 kW")                                                                 \
  X(TEMPERATURE, "a temperature", "K", "100 degC")                                                 \
  X(CONDUCTIVITY, "a thermal conductivity", "W/m/K", "36 W/m/K")                                   \
  X(SPECIFIC_HEAT, "a specific heat", "J/kg/K", "875 J/kg/K")                                      \
  X(SPECIFIC_ENERGY, "an energy for each kg", "J/kg", "1783 kJ/kg")                                \
  X(MOLAR_ENERGY, "an energy for each mole", "J/mol", "80 kJ/mol")                                 \
  X(HEAT_TRANSFER, "a heat transfer coefficient", "W/m2/K", "10 W/m2/K")

#define KD_AS_QUANTITY(id, name, unit, example) KD_##id,
typedef enum { KD_QUANTITIES(KD_AS_QUANTITY) KD_QUANTITY_COUNT } kd_quantity;

// SI value = scale * number + offset.
typedef struct {
  double scale, offset;
} kd_conversion;

// Zero it to start. The unit database is loaded when the first unit is met.
typedef struct {
  struct ut_system *system;
} kd_units;

void kd_units_release(kd_units *units);
const char *kd_quantity_unit(kd_quantity quantity);

// Messages from these two name no place: the caller adds it.
kd_status kd_unit_read(kd_units *units, const char *unit, kd_quantity quantity,
                       kd_conversion *conversion, kd_error *error);
// `bare` tells that the text had no unit.
kd_status kd_quantity_read(kd_units *units, const char *text, kd_quantity quantity, double *value,
                           bool *bare, kd_error *error);

#endif
