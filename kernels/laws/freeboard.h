// The gas that flows over the bed: how it convects, and how it cools on its way.
#ifndef KD_LAWS_FREEBOARD_H
#define KD_LAWS_FREEBOARD_H

#include "laws/ambient.h"
#include "laws/composition.h"
#include "laws/grey_gas.h"

// The gas of one zone, at its present temperature.
typedef struct {
  real temperature;
  real to_bed, to_wall; // W/m2/K, of the bed's free surface and of the bare wall
  real reynolds, turning_reynolds;
  real speed;
  GasFilm film; // for particles that fall through it
  Humidity humidity;
  real joined_capacity;          // W/K of what particles have given it, here and upstream
  real own_capacity, own_warmth; // the same here alone, and as in a Joining
} Zone;

// J/kg/K, near 1100 K, and kg/mol.
#define CO2_SPECIFIC_HEAT REAL(1250.0)
#define CO2_MOLAR_MASS REAL(0.04401)

// In W/K.
INLINE real capacity_of_joining(Joining joining) {
  return joining.steam * STEAM_SPECIFIC_HEAT + joining.co2 * CO2_SPECIFIC_HEAT;
}

INLINE Joining with_joining(Joining sum, Joining more, real share) {
  const Joining both = {sum.steam + share * more.steam, sum.co2 + share * more.co2,
                        sum.warmth + share * more.warmth};
  return both;
}

// From a particle with `solid_mass` kg of solid.
INLINE Joining joining_from(GLOBAL const Group *group, real solid_mass, Composition rate,
                            real temperature) {
  const real gas = solid_mass * rate.conversion * group->reaction.mass_loss;
  Joining joining = {gas * group->reaction.steam_share - solid_mass * rate.moisture,
                     gas * (1 - group->reaction.steam_share), 0};
  joining.warmth = capacity_of_joining(joining) * temperature;
  return joining;
}

// The zone that the gas comes to in this turn. The same gives the turn of a zone.
INLINE unsigned zone_in_turn(GLOBAL const Stream *stream, unsigned turn) {
  return stream->is_backward > 0 ? (unsigned)stream->zone_count - 1 - turn : turn;
}

typedef struct {
  Joining upstream, own;
} Joined;

// A slice that travels is too short to change the gas. It is `given` what the kiln has added.
INLINE Joined joined_by(Enclosure enclosure, EnclosureState state, unsigned zone, Joining given) {
  GLOBAL const Stream *stream = &enclosure.laws->stream;
  Joined joined = {given, {0, 0, 0}};
  if (stream->takes_releases > 0 && enclosure.laws->travels == 0) {
    for (unsigned turn = 0; turn < zone_in_turn(stream, zone); turn++) {
      joined.upstream = with_joining(joined.upstream, state.joining[zone_in_turn(stream, turn)], 1);
    }
    joined.own = state.joining[zone];
  }
  return joined;
}

// Of the gas that came in, with that specific heat, and what has joined it.
INLINE Humidity humidity_with(GLOBAL const Stream *stream, real specific_heat, Joining joined) {
  const real rate = stream->rate + joined.steam + joined.co2;
  const real dry = stream->rate * (1 - stream->steam_share);
  const real dry_moles = dry / stream->dry_molar_mass + joined.co2 / CO2_MOLAR_MASS;
  const Humidity humidity = {(stream->rate * stream->steam_share + joined.steam) / rate,
                             WATER_MOLAR_MASS * dry_moles / (dry + joined.co2 + TINY),
                             (stream->rate * specific_heat + capacity_of_joining(joined)) / rate};
  return humidity;
}

// The full angle that a bed covers, by Newton's method on fill = (angle - sin angle) / 2 pi.
INLINE real covered_angle(real fill) {
  real angle = cube_root(12 * KD_PI * fill);
  for (int pass = 0; pass < 5; pass++) {
    angle -= (angle - sin(angle) - 2 * KD_PI * fill) / (1 - cos(angle));
  }
  return angle;
}

// The ranges of the correlations below.
#define LEAST_REYNOLDS 1600
#define MOST_REYNOLDS 7800
#define LEAST_TURNING_REYNOLDS 20
#define MOST_TURNING_REYNOLDS 800

// Tscheng and Watkinson (1979). `bulk` is the m3 of bed in the zone, and `turning` the drum's
// rad/s. Their formulae fail for a drum or a gas that stands still. So a slower drum counts as
// their slowest, and no coefficient falls below that of laminar flow in a pipe.
INLINE Zone describe_zone(GLOBAL const Stream *stream, GLOBAL const real *tables, real temperature,
                          real bulk, real turning, Joined joined) {
  const Joining passing = with_joining(joined.upstream, joined.own, REAL(0.5));
  const real specific_heat = table_at(tables + (int)stream->specific_heats, temperature);
  const real fill = lesser(greater(bulk / stream->zone_volume, REAL(0.01)), REAL(0.9));
  const real angle = covered_angle(fill);
  const real diameter =
      stream->radius * 2 * KD_PI * (1 - fill) / (KD_PI - angle / 2 + sin(angle / 2));
  const real density = stream->density_kelvin / temperature;
  const real viscosity = table_at(tables + (int)stream->viscosities, temperature);
  Zone zone;
  zone.temperature = temperature;
  zone.film = gas_film(table_at(tables + (int)stream->conductivities, temperature), density,
                       viscosity, specific_heat);
  zone.humidity = humidity_with(stream, specific_heat, passing);
  zone.own_capacity = capacity_of_joining(joined.own);
  zone.own_warmth = joined.own.warmth;
  zone.joined_capacity = capacity_of_joining(joined.upstream) + zone.own_capacity;
  zone.speed = (stream->rate + passing.steam + passing.co2) /
               (density * (1 - fill) * KD_PI * stream->radius * stream->radius);
  zone.reynolds = zone.speed * diameter * zone.film.inverse_viscosity;
  zone.turning_reynolds = turning * diameter * diameter * zone.film.inverse_viscosity;
  const real flow = log(zone.reynolds);
  const real turn = log(greater(zone.turning_reynolds, LEAST_TURNING_REYNOLDS));
  const real on_bed =
      REAL(0.46) * exp(REAL(0.535) * flow + REAL(0.104) * turn - REAL(0.341) * log(fill));
  const real on_wall = REAL(1.54) * exp(REAL(0.575) * flow - REAL(0.292) * turn);
  const real unit = zone.film.conductivity / diameter;
  zone.to_bed =
      stream->bed_coefficient < 0 ? greater(on_bed, REAL(3.66)) * unit : stream->bed_coefficient;
  zone.to_wall =
      stream->wall_coefficient < 0 ? greater(on_wall, REAL(3.66)) * unit : stream->wall_coefficient;
  return zone;
}

// W/m2/K of a particle's exposed surface. `diameter` is that of the real grain.
INLINE real freeboard_coefficient(GLOBAL const Stream *stream, Zone zone, bool falls, real diameter,
                                  point velocity) {
  const point slip = point_madd(velocity, point_at(stream->direction), -zone.speed);
  return falls && stream->bed_coefficient < 0 ? sphere_coefficient(zone.film, diameter, slip)
                                              : zone.to_bed;
}

// What the links of a zone add up to: W/K, and W into the gas if it keeps its temperature.
typedef struct {
  real to_bed, to_walls, from_bed, from_walls;
} ZoneSums;

// K by which the gas falls from `temperature` as it gives up `power` W.
INLINE real cooling_by(Enclosure enclosure, Zone zone, real temperature, real power) {
  GLOBAL const Stream *stream = &enclosure.laws->stream;
  return -mixture_rise(enclosure.tables + (int)stream->specific_heats, 1,
                       zone.joined_capacity / stream->rate, temperature, -power / stream->rate);
}

// The gas holds no heat to speak of, so it is swept from its inlet. What the particles of a zone
// give off mixes with it first. It then nears the temperature of the solids exponentially. Adds the
// zone to `figures`, which are the GAS_FIGURES and start at 0, and returns how far the zone's mean
// is from its present temperature. For a slice that travels, the gas is as it enters.
INLINE real sweep_zone(Enclosure enclosure, Zone zone, ZoneSums sums, real inlet, real *figures) {
  GLOBAL const Stream *stream = &enclosure.laws->stream;
  GLOBAL const real *specific_heats = enclosure.tables + (int)stream->specific_heats;
  const real conductance = sums.to_bed + sums.to_walls;
  const real capacity =
      stream->rate * table_at(specific_heats, zone.temperature) + zone.joined_capacity;
  const real units = conductance / capacity;
  if (zone.own_capacity > 0) {
    const real unmixed = inlet - figures[GAS_COOLED];
    figures[GAS_COOLED] +=
        cooling_by(enclosure, zone, unmixed, zone.own_capacity * unmixed - zone.own_warmth);
  }
  const real entering = (inlet - zone.temperature) - figures[GAS_COOLED];
  const real greatest = conductance * entering - sums.from_bed - sums.from_walls;
  // The mean lies this share of greatest / capacity below the entering gas.
  const real behind = units < REAL(0.05) ? REAL(0.5) - units / 6 + units * units / 24
                                         : (1 - (1 - exp(-units)) / units) / units;
  const real shift = entering - (enclosure.laws->travels > 0 ? 0 : greatest * behind / capacity);
  const real to_bed = sums.to_bed * shift - sums.from_bed;
  const real to_walls = sums.to_walls * shift - sums.from_walls;
  if (enclosure.laws->travels == 0) {
    figures[GAS_COOLED] +=
        cooling_by(enclosure, zone, inlet - figures[GAS_COOLED], to_bed + to_walls);
  }
  const bool first = figures[GAS_MOST_REYNOLDS] == 0;
  figures[GAS_TO_BED] += to_bed;
  figures[GAS_TO_WALLS] += to_walls;
  figures[GAS_BED_CONDUCTANCE] += sums.to_bed;
  figures[GAS_WALL_CONDUCTANCE] += sums.to_walls;
  figures[GAS_LEAST_REYNOLDS] =
      lesser(zone.reynolds, first ? ENDLESS : figures[GAS_LEAST_REYNOLDS]);
  figures[GAS_MOST_REYNOLDS] = greater(zone.reynolds, figures[GAS_MOST_REYNOLDS]);
  figures[GAS_LEAST_TURNING_REYNOLDS] =
      lesser(zone.turning_reynolds, first ? ENDLESS : figures[GAS_LEAST_TURNING_REYNOLDS]);
  figures[GAS_MOST_TURNING_REYNOLDS] =
      greater(zone.turning_reynolds, figures[GAS_MOST_TURNING_REYNOLDS]);
  return shift;
}

#endif
