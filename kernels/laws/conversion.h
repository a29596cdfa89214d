// How fast a particle dries and reacts during a heat step.
//
// Both take heat at a rate that grows steeply with temperature. So the network is solved with that
// sink made linear, and each particle then finds its own rates, implicitly, from the power that it
// is to get.
#ifndef KD_LAWS_CONVERSION_H
#define KD_LAWS_CONVERSION_H

#include "laws/links.h"

// A particle as a heat step finds it.
typedef struct {
  real solid_mass;   // kg: see composition.h
  real grain_radius; // m, of the real grain
  real capacity;     // J/K
  real temperature, temperature_low;
  Contents contents;
  Evaporation evaporation; // below the boiling point
} Charge;

// `zone` is the humidity of the freeboard around it, if there is one.
INLINE Charge describe_charge(GLOBAL const NetworkLaws *laws, GLOBAL const Group *group,
                              real radius, real aspect, real temperature, real temperature_low,
                              Contents contents, HeatNode node, Humidity zone) {
  Charge charge = {MASS_OF(group->density, radius, aspect),
                   sqrt(surface_of(radius, aspect) / (4 * KD_PI)) / laws->coarse_graining,
                   node.capacity,
                   temperature,
                   temperature_low,
                   contents,
                   {0, 0}};
  const real free_water = contents.value.moisture - group->equilibrium_moisture;
  if (free_water > 0 && node.to_gas + node.swept > 0) {
    const real wetness =
        free_water / greater(group->critical_moisture - group->equilibrium_moisture, free_water);
    const Evaporation a = evaporation_into(laws->ambient.humidity, node.to_gas, temperature);
    const Evaporation b = evaporation_into(zone, node.swept, temperature);
    charge.evaporation.rate = wetness * (a.rate + b.rate);
    charge.evaporation.slope = wetness * (a.slope + b.slope);
  }
  return charge;
}

INLINE real excess_over(Charge charge, real temperature) {
  return (charge.temperature - temperature) + charge.temperature_low;
}

// W that a particle uses at its present temperature, and W/K more as that rises.
typedef struct {
  real power, slope;
} Sink;

// Arrhenius's law, in 1/s.
INLINE real rate_constant(GLOBAL const Reaction *reaction, real temperature) {
  return exp(lesser(reaction->log_frequency - reaction->activation_temperature / temperature, 25));
}

// A reaction that gives off heat gets no slope, since that would unsettle an implicit step.
INLINE Sink first_order_sink(GLOBAL const Reaction *reaction, Charge charge) {
  const real power = charge.solid_mass * reaction->enthalpy * unreacted_share(charge.contents) *
                     rate_constant(reaction, charge.temperature);
  const Sink sink = {power, positive_part(power) * reaction->activation_temperature /
                                (charge.temperature * charge.temperature)};
  return sink;
}

// A shrinking core's radius and the thickness of the layer around it, over the grain's radius.
typedef struct {
  real core, layer;
} Front;

INLINE Front front_of(Contents contents) {
  const real core = cube_root(unreacted_share(contents));
  const Front front = {core, contents.value.conversion / (1 + core + core * core)};
  return front;
}

// 6 k / (density enthalpy r^2), in 1/(K s): one over the time that a grain takes at an excess of 1
// K.
INLINE real core_pace(GLOBAL const Group *group, Charge charge) {
  return 6 * group->reaction.layer_conductivity /
         (group->density * group->reaction.enthalpy * charge.grain_radius * charge.grain_radius);
}

// The layer conducts 4 pi k / (1 / r_core - 1 / r), which is endless at the start.
INLINE Sink shrinking_core_sink(GLOBAL const Group *group, Charge charge) {
  const Front front = front_of(charge.contents);
  const real conductance = charge.solid_mass * group->reaction.enthalpy * core_pace(group, charge) *
                           front.core / (2 * greater(front.layer, REAL(1e-3)));
  const Sink sink = {conductance *
                         positive_part(excess_over(charge, group->reaction.front_temperature)),
                     conductance};
  return sink;
}

INLINE Sink reaction_sink(GLOBAL const Group *group, Charge charge) {
  const Sink none = {0, 0};
  if (group->reaction.model == REACTION_FIRST_ORDER) {
    return first_order_sink(&group->reaction, charge);
  }
  return has_front(group, charge.contents.value, charge.temperature)
             ? shrinking_core_sink(group, charge)
             : none;
}

// The particle gets `power` W now, through `conductance` W/K. While it boils it uses all of that,
// and the slope pins its temperature.
INLINE Sink sink_of(GLOBAL const Group *group, Charge charge, real power, real conductance) {
  const real latent = latent_heat(charge.temperature);
  Sink sink = reaction_sink(group, charge);
  sink.power += charge.evaporation.rate * latent;
  sink.slope += charge.evaporation.slope * latent;
  if (charge.contents.value.moisture > 0 && charge.temperature > BOILING_POINT - REAL(0.01) &&
      power > sink.power) {
    sink.power = power;
    sink.slope += 1000 * conductance;
  }
  return sink;
}

// K by the middle of the step, or by as much later as keeps a stiff sink from overshooting.
INLINE real shift_under(Sink sink, Charge charge, real power, real seconds) {
  return (power - sink.power) /
         (charge.capacity /
              (seconds * greater(REAL(0.5), 1 - charge.capacity / (sink.slope * seconds + TINY))) +
          sink.slope);
}

INLINE real first_order_gain(GLOBAL const Reaction *reaction, Charge charge, real power,
                             real seconds) {
  const real shift = shift_under(first_order_sink(reaction, charge), charge, power, seconds);
  const real temperature = greater(charge.temperature + shift, charge.temperature / 2);
  return -expm1(-rate_constant(reaction, temperature) * seconds) * unreacted_share(charge.contents);
}

// The layer u grows as 6 u (1 - u) du = pace excess dt. Here u is that of the middle of the step,
// and the excess that of its end, when the growth has taken its heat. That makes a quadratic.
INLINE real shrinking_core_gain(GLOBAL const Group *group, Charge charge, real power,
                                real seconds) {
  const real unchecked =
      excess_over(charge, group->reaction.front_temperature) + power * seconds / charge.capacity;
  if (!(unchecked > 0) || unreacted_share(charge.contents) <= 0) {
    return 0;
  }
  const Front front = front_of(charge.contents);
  const real reach = core_pace(group, charge) * seconds;
  const real chill = charge.solid_mass * group->reaction.enthalpy / charge.capacity;
  const real linear = 3 * front.core * (2 * front.layer + reach * chill * front.core);
  const real growth =
      lesser(2 * reach * unchecked /
                 (linear + sqrt(linear * linear + 12 * front.core * reach * unchecked)),
             front.core);
  return lesser(growth * (3 * front.core * (front.core - growth) + growth * growth),
                unreacted_share(charge.contents));
}

// What evaporates, and then what must boil off to keep the particle at the boiling point.
INLINE real moisture_loss(GLOBAL const Group *group, Charge charge, real power, real seconds) {
  const real moisture = charge.contents.value.moisture + charge.contents.low.moisture;
  const real latent = latent_heat(charge.temperature);
  const Sink sink = {charge.evaporation.rate * latent, charge.evaporation.slope * latent};
  const real rate = charge.evaporation.rate +
                    charge.evaporation.slope * shift_under(sink, charge, power, seconds);
  const real evaporated = positive_part(
      lesser(rate * seconds / charge.solid_mass, moisture - group->equilibrium_moisture));
  const real superheat = excess_over(charge, BOILING_POINT);
  const real boiled = (charge.capacity * superheat + power * seconds) /
                      (charge.solid_mass * (latent + WATER_SPECIFIC_HEAT * superheat));
  return lesser(greater(evaporated, boiled), moisture);
}

// The rates for a step in which the network gives the particle `power` W.
INLINE Composition rates_of_change(GLOBAL const Group *group, Charge charge, real power,
                                   real seconds) {
  Composition rate = {0, 0};
  if (group->reaction.model != REACTION_NONE) {
    rate.conversion = (group->reaction.model == REACTION_FIRST_ORDER
                           ? first_order_gain(&group->reaction, charge, power, seconds)
                           : shrinking_core_gain(group, charge, power, seconds)) /
                      seconds;
  }
  if (charge.contents.value.moisture > 0) {
    const real left = power - charge.solid_mass * group->reaction.enthalpy * rate.conversion;
    rate.moisture = -moisture_loss(group, charge, left, seconds) / seconds;
  }
  return rate;
}

// Gives the particle's RELEASES at these rates, and returns the W that they take from it.
INLINE real find_releases(GLOBAL const Group *group, GLOBAL const real *tables, Charge charge,
                          Composition rate, real *releases) {
  const real reacting = charge.solid_mass * rate.conversion;
  releases[RELEASE_WATER] = -charge.solid_mass * rate.moisture;
  releases[RELEASE_GAS] = reacting * group->reaction.mass_loss;
  releases[RELEASE_LATENT_HEAT] = releases[RELEASE_WATER] * latent_heat(charge.temperature);
  releases[RELEASE_REACTION_HEAT] = reacting * group->reaction.enthalpy;
  releases[RELEASE_ENTHALPY] =
      charge.solid_mass * enthalpy_of_loss(group, tables, rate, charge.temperature);
  return releases[RELEASE_LATENT_HEAT] + releases[RELEASE_REACTION_HEAT] +
         releases[RELEASE_ENTHALPY];
}

#endif
