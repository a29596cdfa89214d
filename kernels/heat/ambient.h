// Adds the heat that does not come through a contact: from the gas, the surroundings and beams.
#ifndef KD_HEAT_AMBIENT_H
#define KD_HEAT_AMBIENT_H

#include "contacts/sums.h"
#include "laws/ambient.h"

typedef struct {
  global const Ambient *ambient;
  global const Beam *beams;      // at this step
  global const real2 *beam_hits; // see beams.cl
} Surroundings;

#define AMBIENT_ARGUMENTS                                                                          \
  global const Ambient *restrict ambient, global const Beam *restrict beams,                       \
      global const real2 *restrict beam_hits

// W into the tile by each way, for the heat balance.
typedef struct {
  LaneTotal gas, surroundings, enclosure, beams, dissipation;
} AmbientFlows;

// The wall that the bed's surface sees, or -1.
INLINE int enclosure_of(Surroundings around) {
  return SWITCH_pair_radiation ? (int)around.ambient->enclosure : -1;
}

// W/m2 from all beams.
INLINE real irradiance(const Work *work, Surroundings around, uint i) {
  const point position = wide_round(position_of(work->space, work->particles, i));
  real sum = 0;
  for (int b = 0; b < work->model.beam_count; b++) {
    const point at = beam_frame(around.beams + b, position);
    if (in_beam(at)) {
      const real first_hit = -around.beam_hits[b * BEAM_COLUMNS + beam_column(at)].x;
      sum += beam_intensity(around.beams + b, max(at.z - first_hit, REAL(0.0)));
    }
  }
  return sum;
}

// W/m2 of a particle's outline.
INLINE lane absorbed(const Work *work, Surroundings around, uint i) {
  real each[LANES] = {0};
  for (uint k = 0; k < min(work->tile.end - i, (uint)LANES); k++) {
    each[k] = properties_of(work, i + k)->absorptance * irradiance(work, around, i + k);
  }
  return load_lanes(each);
}

INLINE ParticleSurface particle_surfaces(const Work *work, Surroundings around, uint i,
                                         LaneSums sums) {
  real emissivity[LANES];
  real areas[LANES];
  EACH_LANE(k) {
    const real radius = radius_of(work->particles, i + k);
    emissivity[k] = properties_of(work, i + k)->emissivity;
    areas[k] = SWITCH_ellipses ? surface_of(radius, aspect_of(work->particles, i + k))
                               : 4 * KD_PI * radius * radius;
  }
  const lane area = load_lanes(areas);
  const Records velocity = load_records(work->particles.velocity + i, 1);
  const lane exposed =
      SWITCH_exposure
          ? exposed_share(sums.wall_view / area, sums.particle_view / area, around.ambient->buried)
          : LANE(1);
  const ParticleSurface surface = {area, exposed, load_lanes(emissivity), velocity.w, velocity.xyz};
  return surface;
}

// Adds the flows of the tile's own particles to a total, and returns them.
INLINE lane counted(LaneTotal *total, mask own, lane flow) {
  lane_total_add(total, only_if(own, flow));
  return only_if(own, flow);
}

// The contacts must have been summed, since they say how much of a particle is exposed.
INLINE AmbientFlows add_ambient_heat(const Work *work, Surroundings around, Sums *sums) {
  global const Ambient *ambient = around.ambient;
  const real wall_temperature =
      enclosure_of(around) >= 0 ? work->poses[enclosure_of(around)].temperature : 0;
  const LaneTotal zero = {LANE(0), LANE(0)};
  AmbientFlows flows = {zero, zero, zero, zero, zero};
  EACH_LANE_GROUP(i, work) {
    const mask own = own_lanes(work, i);
    const LaneSums contacts = lane_sums(work, sums, i);
    const ParticleSurface surface = particle_surfaces(work, around, i, contacts);
    const AmbientConductances to = ambient_conductances(ON, ambient, surface, wall_temperature);
    lane flow =
        counted(&flows.gas, own, to.gas * (ambient->gas_temperature - surface.temperature)) +
        counted(&flows.surroundings, own,
                to.surroundings * (ambient->surroundings - surface.temperature)) +
        counted(&flows.enclosure, own, to.enclosure * (wall_temperature - surface.temperature));
    if (SWITCH_beams) {
      flow += counted(&flows.beams, own, surface.area / 4 * absorbed(work, around, i));
    }
    if (SWITCH_dissipation) {
      flow += counted(&flows.dissipation, own, contacts.dissipation);
    }
    real heat[LANES];
    real conductance[LANES];
    store_lanes(flow, heat);
    store_lanes(only_if(own, to.gas + to.surroundings + to.enclosure), conductance);
    EACH_LANE(k) {
      sums[SUM_INDEX(work, i) + k].loads += (real8)(0, 0, 0, heat[k], 0, 0, 0, conductance[k]);
    }
  }
  return flows;
}

#endif
