// What a particle is made of as it dries and reacts, and what that does to its mass and enthalpy.
//
// All is counted for each kg of its solid as that was dry and unreacted, which is its volume times
// the density of its material.
#ifndef KD_LAWS_COMPOSITION_H
#define KD_LAWS_COMPOSITION_H

#include "laws/particle.h"
#include "laws/switches.h"
#include "laws/tables.h"
#include "laws/water.h"

typedef struct {
  real moisture;   // kg of water
  real conversion; // the share that has reacted
} Composition;

typedef struct {
  Composition value, low; // and what rounding took from it
  Composition rate;       // 1/s, over the heat step at hand
} Contents;

// Less than this of water or of unreacted solid is what rounding has left.
#define TRACE REAL(1e-8)

INLINE Contents no_contents(void) {
  const Contents none = {{0, 0}, {0, 0}, {0, 0}};
  return none;
}

INLINE real unreacted_share(Contents contents) {
  return (1 - contents.value.conversion) - contents.low.conversion;
}

INLINE real solid_share(GLOBAL const Group *group, Composition composition) {
  return 1 - group->reaction.mass_loss * composition.conversion;
}

INLINE real mass_share(GLOBAL const Group *group, Composition composition) {
  return solid_share(group, composition) + composition.moisture;
}

// J/K. The reacted solid has the specific heat of the unreacted.
INLINE real capacity_share(GLOBAL const Group *group, GLOBAL const real *tables,
                           Composition composition, real temperature) {
  return solid_share(group, composition) * table_at(tables + (int)group->table, temperature) +
         composition.moisture * WATER_SPECIFIC_HEAT;
}

// J from 0 K that a change of composition takes away with it.
INLINE real enthalpy_of_loss(GLOBAL const Group *group, GLOBAL const real *tables,
                             Composition change, real temperature) {
  const real of_solid =
      change.conversion > 0 ? table_enthalpy(tables + (int)group->table, temperature) : 0;
  return change.conversion * group->reaction.mass_loss * of_solid -
         change.moisture * WATER_SPECIFIC_HEAT * temperature;
}

// Kahan's sum.
INLINE void add_keeping_remainder(real *value, real *low, real change) {
  const real whole = change + *low;
  const real sum = *value + whole;
  *low = whole - (sum - *value);
  *value = sum;
}

// Changes the contents at their rates, and returns the rise of temperature with which the particle
// then holds exactly `enthalpy` J more than before.
INLINE real advance_contents(GLOBAL const Group *group, GLOBAL const real *tables,
                             Contents *contents, real temperature, real enthalpy, real seconds) {
  const Composition change = {contents->rate.moisture * seconds,
                              contents->rate.conversion * seconds};
  add_keeping_remainder(&contents->value.moisture, &contents->low.moisture, change.moisture);
  add_keeping_remainder(&contents->value.conversion, &contents->low.conversion, change.conversion);
  if (contents->value.moisture < TRACE) {
    contents->value.moisture = contents->low.moisture = 0;
  }
  if (unreacted_share(*contents) < TRACE) {
    contents->value.conversion = 1;
    contents->low.conversion = 0;
  }
  return mixture_rise(tables + (int)group->table, solid_share(group, contents->value),
                      contents->value.moisture * WATER_SPECIFIC_HEAT, temperature,
                      enthalpy + enthalpy_of_loss(group, tables, change, temperature));
}

// Whether a core is shrinking within the particle, or is about to.
INLINE bool has_front(GLOBAL const Group *group, Composition composition, real temperature) {
  return group->reaction.model == REACTION_SHRINKING_CORE && composition.conversion < 1 &&
         temperature > group->reaction.front_temperature - REAL(0.01);
}

// What a heat step reports of all particles together.
enum {
  RELEASE_WATER,         // kg/s
  RELEASE_GAS,           // kg/s from reactions
  RELEASE_LATENT_HEAT,   // W
  RELEASE_REACTION_HEAT, // W
  RELEASE_ENTHALPY,      // W from 0 K that the water and the gas had in the particles
  RELEASES
};

#endif
