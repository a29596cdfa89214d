// Adds the heat from the surroundings and from beams to the sums of a tile.
#ifndef KD_AMBIENT_H
#define KD_AMBIENT_H

#include "sums.h"

#include "laws/ambient.h"

typedef struct {
  global const Ambient *ambient;
  global const Pose *poses;
  global const Beam *beams;
  global const real2 *strikes; // minus the depth along each column of each beam
} Surroundings;

// W/m2 from all beams.
LAW real irradiance(Step step, constant const Grid *grid, Surroundings around, uint i) {
  const point position = position_now(step.settings, grid, step.cell[i], as_fine4(step.anchor[i]),
                                      as_fine4(step.place[i]));
  real sum = 0;
  for (int b = 0; b < SWITCH_beams; b++) {
    const point at = beam_frame(around.beams + b, position);
    if (in_beam(at)) {
      sum += beam_intensity(
          around.beams + b,
          max(at.z + around.strikes[b * BEAM_COLUMNS + beam_column(at)].x, REAL(0.0)));
    }
  }
  return sum;
}

LAW void add_ambient(Step step, constant const Grid *grid, Surroundings around, Sums *sums) {
  global const Ambient *ambient = around.ambient;
  const int enclosure = SWITCH_pair_radiation ? (int)ambient->enclosure : -1;
  const real wall_temperature = enclosure >= 0 ? around.poses[enclosure].temperature : 0;
  real4 flows = (real4)(0); // gas, surroundings, enclosure, beams
  real4 flows_low = (real4)(0);
  for (uint i = step.tile.first; i < step.tile.end; i++) {
    Sums *sum = sums + SUM_OF(step, i);
    global const Group *group = step.groups + (MATERIALS == 1 ? 0 : (int)step.spin[i].w);
    const real radius = step.place[i].w;
    const real area =
        SWITCH_ellipses ? surface_of(radius, step.shape[i].z) : 4 * KD_PI * radius * radius;
    const real exposed =
        SWITCH_exposure ? exposed_share(EXTRA(*sum).y / area, EXTRA(*sum).x / area, ambient->buried)
                        : 1;
    const Skin skin = {area, exposed, group->emissivity, step.motion[i].w, step.motion[i].xyz};
    const Links links = ambient_links(ON, ambient, skin, wall_temperature);
    const real4 flow =
        (real4)(links.gas * (ambient->gas_temperature - skin.temperature),
                links.surroundings * (ambient->surroundings - skin.temperature),
                links.enclosure * (wall_temperature - skin.temperature),
                SWITCH_beams ? group->absorptance * area / 4 * irradiance(step, grid, around, i)
                             : 0);
    sum->main.lo.w += (flow.x + flow.y) + (flow.z + flow.w) + EXTRA(*sum).z;
    sum->main.hi.w += links.gas + links.surroundings + links.enclosure;
    const real4 total = flows + flow;
    flows_low += SUM_ERROR(flows, flow, total);
    flows = total;
    if (SWITCH_dissipation) {
      book(step, WALLS + ACCOUNT_DISSIPATION, EXTRA(*sum).z);
    }
  }
  flows += flows_low;
  book(step, WALLS + ACCOUNT_CONVECTION, flows.x);
  book(step, WALLS + ACCOUNT_RADIATION, flows.y);
  book(step, WALLS + ACCOUNT_SOURCES, flows.w);
  if (enclosure >= 0) {
    book(step, enclosure, flows.z);
    book(step, WALLS + ACCOUNT_WALL_RADIATION, flows.z);
  }
}

#endif
