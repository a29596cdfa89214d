// Turns the loads on a group of particles into rates of change, by Newton's and Euler's laws.
#ifndef KD_CONTACTS_RATES_H
#define KD_CONTACTS_RATES_H

#include "contacts/work.h"

typedef struct {
  vec acceleration, angular_acceleration;
  lane heating;      // K/s
  lane thermal_rate; // 1/s: conductance over heat capacity, which limits the step
  lane mass, specific_heat;
} Rates;

// For the group of lanes that starts at particle i. Gravity and the heat network's power are added
// here.
INLINE Rates rates_of(const Work *work, uint i, vec force, vec torque, lane heat,
                      lane conductance) {
  real density[LANES];
  real specific_heat[LANES];
  EACH_LANE(k) {
    global const Group *group = properties_of(work, i + k);
    density[k] = group->density;
    specific_heat[k] = SWITCH_capacity_tables ? table_at(work->model.tables + (int)group->table,
                                                         temperature_of(work->particles, i + k))
                                              : group->specific_heat;
    if (SWITCH_composition) {
      const Composition composition =
          contents_of(work->particles, min(i + k, work->tile.end - 1)).value;
      density[k] *= mass_share(group, composition);
      specific_heat[k] = capacity_share(group, work->model.tables, composition,
                                        temperature_of(work->particles, i + k)) /
                         mass_share(group, composition);
    }
  }
  const lane radius = load_records(work->particles.position + i, 1).w;
  const lane aspect = SWITCH_ellipses ? load_records(work->particles.angle + i, 1).w : LANE(1);
  Rates rates;
  rates.mass = MASS_OF(load_lanes(density), radius, aspect);
  rates.specific_heat = load_lanes(specific_heat);
  const lane inverse_mass = 1 / rates.mass;
  const lane inverse_capacity = inverse_mass * (1 / rates.specific_heat);
  rates.acceleration = vec_madd(vec_in_lanes(work->model.gravity), force, inverse_mass);
  rates.angular_acceleration = vec_scale(torque, inverse_mass / GYRATION_OF(radius, aspect));
  rates.heating = (SWITCH_network ? heat + load_lanes(work->particles.network_power + i) : heat) *
                  inverse_capacity;
  rates.thermal_rate = conductance * inverse_capacity;
  return rates;
}

#endif
