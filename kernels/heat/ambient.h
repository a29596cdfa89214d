// Adds the heat from the surroundings and from beams to the sums of a tile.
#ifndef KD_HEAT_AMBIENT_H
#define KD_HEAT_AMBIENT_H

#include "contacts/sums.h"

#include "laws/ambient.h"

typedef struct {
  global const Ambient *ambient;
  global const Pose *poses;
  global const Beam *beams;
  global const real2 *beam_hits; // minus the depth along each column of each beam
} Surroundings;

// W/m2 from all beams.
INLINE real irradiance(Step step, constant const Grid *grid, Surroundings around, uint i) {
  const point position = position_now(step.settings, grid, step.whole_spans[i],
                                      as_fraction4(step.anchor[i]), as_fraction4(step.place[i]));
  real sum = 0;
  for (int b = 0; b < SWITCH_beams; b++) {
    const point at = beam_frame(around.beams + b, position);
    if (in_beam(at)) {
      sum += beam_intensity(
          around.beams + b,
          max(at.z + around.beam_hits[b * BEAM_COLUMNS + beam_column(at)].x, REAL(0.0)));
    }
  }
  return sum;
}

INLINE ParticleSurface surface_of_lanes(Step step, Surroundings around, uint i, vec views) {
  real emissivity[LANES];
  real areas[LANES];
  EACH_LANE(k) {
    const real radius = step.place[i + k].w;
    emissivity[k] = group_of(step, i + k)->emissivity;
    areas[k] =
        SWITCH_ellipses ? surface_of(radius, step.shape[i + k].z) : 4 * KD_PI * radius * radius;
  }
  const lane area = load_lanes(areas);
  const Records motion = load_records(step.motion + i, 1);
  const lane exposed = SWITCH_exposure
                           ? exposed_share(views.y / area, views.x / area, around.ambient->buried)
                           : LANE(1);
  const ParticleSurface surface = {area, exposed, load_lanes(emissivity), motion.w, motion.xyz};
  return surface;
}

// W/m2 of a particle's outline.
INLINE lane absorbed(Step step, constant const Grid *grid, Surroundings around, uint i) {
  real each[LANES] = {0};
  for (uint k = 0; k < min(step.tile.end - i, (uint)LANES); k++) {
    each[k] = group_of(step, i + k)->absorptance * irradiance(step, grid, around, i + k);
  }
  return load_lanes(each);
}

// A compensated sum in each lane.
typedef struct {
  lane high, low;
} Tally;

// Adds the flows of the tile's own particles, and returns them.
INLINE lane tally_add(Tally *tally, mask own, lane flow) {
  flow = only_if(own, flow);
  const lane sum = tally->high + flow;
  tally->low += SUM_ERROR(tally->high, flow, sum);
  tally->high = sum;
  return flow;
}

INLINE void book_tally(Step step, int account, Tally tally) {
  real each[LANES];
  store_lanes(tally.high + tally.low, each);
  for (int k = 0; k < LANES; k++) {
    book(step, account, each[k]);
  }
}

INLINE void add_ambient(Step step, constant const Grid *grid, Surroundings around, Sums *sums) {
  global const Ambient *ambient = around.ambient;
  const int enclosure = SWITCH_pair_radiation ? (int)ambient->enclosure : -1;
  const real wall_temperature = enclosure >= 0 ? around.poses[enclosure].temperature : 0;
  const Tally zero = {LANE(0), LANE(0)};
  Tally gas = zero;
  Tally surroundings = zero;
  Tally wall = zero;
  Tally beams = zero;
  Tally dissipation = zero;
  EACH_GROUP(i, step) {
    Sums *sum = sums + SUM_OF(step, i);
    const mask own = is_own(step, i);
    const vec extra = sums_of(sum, 2).xyz;
    const ParticleSurface surface = surface_of_lanes(step, around, i, extra);
    const AmbientConductances conductances =
        ambient_conductances(ON, ambient, surface, wall_temperature);
    lane flow =
        tally_add(&gas, own, conductances.gas * (ambient->gas_temperature - surface.temperature)) +
        tally_add(&surroundings, own,
                  conductances.surroundings * (ambient->surroundings - surface.temperature)) +
        tally_add(&wall, own, conductances.enclosure * (wall_temperature - surface.temperature));
    if (SWITCH_beams) {
      flow += tally_add(&beams, own, surface.area / 4 * absorbed(step, grid, around, i));
    }
    if (SWITCH_dissipation) {
      flow += tally_add(&dissipation, own, extra.z);
    }
    real heat[LANES];
    real conductance[LANES];
    store_lanes(flow, heat);
    store_lanes(only_if(own, conductances.gas + conductances.surroundings + conductances.enclosure),
                conductance);
    EACH_LANE(k) {
      sum[k].main += (real8)(0, 0, 0, heat[k], 0, 0, 0, conductance[k]);
    }
  }
  book_tally(step, WALLS + ACCOUNT_CONVECTION, gas);
  book_tally(step, WALLS + ACCOUNT_RADIATION, surroundings);
  book_tally(step, WALLS + ACCOUNT_SOURCES, beams);
  if (SWITCH_dissipation) {
    book_tally(step, WALLS + ACCOUNT_DISSIPATION, dissipation);
  }
  if (enclosure >= 0) {
    book_tally(step, enclosure, wall);
    book_tally(step, WALLS + ACCOUNT_WALL_RADIATION, wall);
  }
}

#endif
