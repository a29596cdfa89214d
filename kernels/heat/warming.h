// Adds enthalpy to a particle whose temperature is kept as a value and its remainder.
#ifndef KD_HEAT_WARMING_H
#define KD_HEAT_WARMING_H

#include "laws/composition.h"
#include "laws/model_tables.h"

INLINE real2 warmed(Model model, int group_index, real radius, real aspect, real2 temperature,
                    Contents *contents, real power, real seconds) {
  global const Group *group = model.groups + group_index;
  const real enthalpy = power * seconds / MASS_OF(group->density, radius, aspect);
  return total_add(
      temperature,
      advance_contents(group, model.tables, contents, temperature.x, enthalpy, seconds), 0);
}

#endif
