// One particle's mass, inertia and surface. An ellipse is a spheroid about its long axis.
#ifndef KD_LAWS_PARTICLE_H
#define KD_LAWS_PARTICLE_H

#include "common/algebra.h"

typedef struct {
  real model;
  real enthalpy, mass_loss;                   // J and kg for each kg of unreacted solid
  real steam_share;                           // of the gas that leaves; the rest is carbon dioxide
  real log_frequency, activation_temperature; // of first order: ln(A s), and E / R in K
  real front_temperature, layer_conductivity; // of a shrinking core
} Reaction;

// What the particles of a group are made of.
typedef struct {
  real material, density;
  real specific_heat, table; // a constant, and where its table starts
  real emissivity, absorptance;
  real bulk_density; // of a bed of them
  real critical_moisture, equilibrium_moisture;
  Reaction reaction;
} Group;

// `radius` is the long semi-axis, and `aspect` the short one over it.
// These two are macros so that they serve both for reals and for lanes.
#define MASS_OF(density, radius, aspect)                                                           \
  ((density) * ((4 * KD_PI / 3) * (radius) * (radius) * (radius)) * ((aspect) * (aspect)))
// The moment of inertia over the mass.
#define GYRATION_OF(radius, aspect) (REAL(0.2) * (1 + (aspect) * (aspect)) * (radius) * (radius))

INLINE real surface_of(real radius, real aspect) {
  const real eccentricity = sqrt(1 - aspect * aspect);
  return 2 * KD_PI * radius * radius * aspect *
         (aspect + (aspect < 1 ? asin(eccentricity) / eccentricity : 1));
}

#endif
