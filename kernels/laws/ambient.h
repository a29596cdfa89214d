// Heat that a particle gets from its surroundings: convection, radiation, lasers and nozzles.
#ifndef KD_LAWS_AMBIENT_H
#define KD_LAWS_AMBIENT_H

#include "laws/particle.h"
#include "laws/water.h"

// What convection from a sphere takes of a gas.
typedef struct {
  real conductivity, inverse_viscosity, prandtl_term; // density / viscosity, and Pr^0.4
} GasFilm;

INLINE GasFilm gas_film(real conductivity, real density, real viscosity, real specific_heat) {
  const GasFilm film = {conductivity, density / viscosity,
                        exp(REAL(0.4) * log(viscosity * specific_heat / conductivity))};
  return film;
}

// Whitaker's correlation (Quintana-Ruiz and Campello, 2020, eq. 37-40), in W/m2/K.
INLINE real sphere_coefficient(GasFilm film, real diameter, point slip) {
  const real reynolds = sqrt(point_dot(slip, slip)) * diameter * film.inverse_viscosity;
  const real nusselt =
      2 + (REAL(0.4) * sqrt(reynolds) + REAL(0.06) * cbrt(reynolds * reynolds)) * film.prandtl_term;
  return nusselt * film.conductivity / diameter;
}

typedef struct {
  real gas_temperature, coefficient; // the correlation is used if the film conducts
  GasFilm film;
  Humidity humidity;
  real gas_velocity[3];
  real surroundings; // K; 0 for none
  real radiates;     // 1 if each particle radiates straight to them, and 0 if only rays reach them
  real convection_exposed, radiation_exposed; // 1 where only the exposed share takes part
} Ambient;

INLINE real convection_coefficient(GLOBAL const Ambient *ambient, real diameter, point velocity) {
  return ambient->film.conductivity == 0
             ? ambient->coefficient
             : sphere_coefficient(ambient->film, diameter,
                                  point_sub(velocity, point_at(ambient->gas_velocity)));
}

// A laser or nozzle at one moment. Its cross-section is cut into columns, and in each it meets
// the bed at the first particle's centre.
enum { BEAM_SIDE = 8, BEAM_COLUMNS = BEAM_SIDE * BEAM_SIDE };
typedef struct {
  real origin[3], direction[3];
  real across[2][3];               // unit vectors over the beam's radius
  real intensity;                  // W/m2; 0 while it is off
  real attenuation, inverse_reach; // 1/m: of a laser, and of a nozzle
} Beam;

// A position in the beam's frame: x and y in beam radii, z in metres along it.
INLINE point beam_frame(GLOBAL const Beam *beam, point position) {
  const point offset = point_sub(position, point_at(beam->origin));
  return point_make(point_dot(offset, point_at(beam->across[0])),
                    point_dot(offset, point_at(beam->across[1])),
                    point_dot(offset, point_at(beam->direction)));
}

INLINE bool in_beam(point at) {
  return at.x * at.x + at.y * at.y < 1 && at.z >= 0;
}

INLINE int beam_strip(real across) {
  const int strip = (int)((across + 1) * (REAL(0.5) * BEAM_SIDE));
  return strip < 0 ? 0 : strip < BEAM_SIDE ? strip : BEAM_SIDE - 1;
}

INLINE int beam_column(point at) {
  return beam_strip(at.y) * BEAM_SIDE + beam_strip(at.x);
}

// Whether a particle in the beam shades a column: its own, and those whose middles it covers.
INLINE bool shades(GLOBAL const Beam *beam, point at, real radius, int column) {
  const int row = column / BEAM_SIDE;
  const real x = (real)(2 * (column % BEAM_SIDE) + 1) / BEAM_SIDE - 1 - at.x;
  const real y = (real)(2 * row + 1) / BEAM_SIDE - 1 - at.y;
  const point across = point_at(beam->across[0]);
  return column == beam_column(at) || x * x + y * y < radius * radius * point_dot(across, across);
}

// W/m2 at `depth` behind the first hit (Quintana-Ruiz and Campello, 2020, eq. 29-31).
INLINE real beam_intensity(GLOBAL const Beam *beam, real depth) {
  const real left = 1 - depth * beam->inverse_reach;
  return left > 0 ? beam->intensity * left * exp(-beam->attenuation * depth) : 0;
}

#endif
