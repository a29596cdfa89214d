// Adds enthalpy to a particle whose temperature is kept as a value and its remainder.
#ifndef KD_HEAT_WARMING_H
#define KD_HEAT_WARMING_H

#include "laws/model_tables.h"
#include "laws/tables.h"

INLINE real2 warmed(Model model, int group_index, real radius, real aspect, real2 temperature,
                    real joules) {
  global const Group *group = model.groups + group_index;
  const real enthalpy = joules / MASS_OF(group->density, radius, aspect);
  return total_add(temperature,
                   temperature_rise(model.tables + (int)group->table, temperature.x, enthalpy), 0);
}

#endif
