// The constants of a pair at the temperatures of its two bodies.
#ifndef KD_LAWS_SOFTENING_H
#define KD_LAWS_SOFTENING_H

#include "laws/tables.h"
#include "laws/touch.h"

// E(T) / E0, after Quintana-Ruiz and Campello (2020), eq. 42.
INLINE lane softened(lane temperature, lane onset, lane rate, lane least) {
  return greater(least, exp(lesser(rate * (1 - temperature / onset), LANE(0))));
}

INLINE PairLaw law_at_temperatures(Switches on, PairLaw law, GLOBAL const real *tables, lane a,
                                   lane b) {
  if (on.softening) {
    const lane factor =
        1 / (law.softness_a / softened(a, law.onset_a, law.softening_rate_a, law.floor_a) +
             (1 - law.softness_a) / softened(b, law.onset_b, law.softening_rate_b, law.floor_b));
    law.modulus *= factor;
    law.real_modulus *= factor;
    law.stiffness *= factor;
    law.stiffness_per_radius *= factor;
  }
  if (on.conductivity_tables) {
    law.resistivity_a = 1 / table_lanes(tables, law.table_a, a);
    law.resistivity_b = only_if(law.resistivity_b > 0, 1 / table_lanes(tables, law.table_b, b));
  }
  return law;
}

#endif
