// The heat network: what its nodes and links hold, and their conductances in W/K.
//
// The particles are the first nodes. The held nodes follow, whose temperatures are given: the
// walls, the surroundings, and the gases where they enter. The nodes of enclosure.h come last. A
// link holds geometry alone, so it stays valid while temperatures change.
#ifndef KD_LAWS_LINKS_H
#define KD_LAWS_LINKS_H

#include "laws/freeboard.h"
#include "laws/gas_gap.h"
#include "laws/pore.h"
#include "laws/rigid.h"
#include "laws/seams.h"
#include "laws/softening.h"

// The constants of a stage's network.
typedef struct {
  Ambient ambient;
  Optics optics;
  real gas_table, least_gap_table; // where they start among the tables of tables.h
  real lens;                       // 0 where the gas gaps follow from the pores
  real gap_ratio;                  // gas links reach up to a gap of this times the smaller radius
  real coarse_graining;            // how many times as wide as a real grain a particle is
  Soundings soundings;
  EnclosureLaws enclosure;
} NetworkLaws;

// The two nodes of a link. If one is a particle, that is the first.
typedef struct {
  unsigned a, b;
} LinkEnds;

// As in a Touch.
typedef struct {
  real overlap, radius_a, radius_b;
} LinkShape;

// While particles move, only their contacts with shells are links. Each step conducts through the
// rest.
typedef struct {
  LinkShape shape;
  real force; // N, between rigid bodies
} ContactLink;

typedef struct {
  LinkShape shape;
  real face_area; // m2: see pore.h
} GapLink;

// A ray link is one real: its exchange area in m2. Both of two particles send rays, so each one's
// link has half of what its rays found.
INLINE real exchange_area(real emitting_area, unsigned absorbed, unsigned sent, bool to_particle) {
  return emitting_area * (real)absorbed / (real)sent * (to_particle ? REAL(0.5) : 1);
}

INLINE LinkShape shape_of_touch(Touch touch) {
  const LinkShape shape = {touch.overlap, touch.radius_a, touch.radius_b};
  return shape;
}

INLINE ContactLink contact_link(Touch touch, History history) {
  const ContactLink link = {shape_of_touch(touch), vec_dot(history.force, touch.normal)};
  return link;
}

INLINE bool is_pressed(Switches on, ContactLink link) {
  return on.normal == NORMAL_RIGID ? link.force > 0 : link.shape.overlap > 0;
}

// These two give the geometry of a Touch, for bodies whose masses do not matter.
INLINE Touch touch_for_heat(bool ellipses, Body a, Body b, vec separation) {
  const PairLaw any = {.density_a = 1, .density_b = 1};
  return ellipses ? touch_of_ellipses(any, a, b, separation, 0)
                  : touch_of_spheres(any, a, b, separation, 0);
}

INLINE Touch wall_touch_for_heat(bool ellipses, Body a, Outline outline, WallPoint at) {
  const PairLaw any = {.density_a = 1};
  const Switches on = {.ellipses = ellipses};
  const Body wall = {curvature_of_wall(at, outline), 0, vec_zero(), vec_zero(), vec_zero()};
  return touch_on_wall(on, any, a, wall, vec_in_lanes(at.normal), outline.tip - at.nearest.distance,
                       0);
}

// With no more than the laws of heat read.
INLINE Touch touch_of_link(LinkShape shape) {
  const Body a = {shape.radius_a, 0, vec_zero(), vec_zero(), vec_zero()};
  const Body b = {shape.radius_b, 0, vec_zero(), vec_zero(), vec_zero()};
  Touch touch = touch_between(a, b, vec_make(1, 0, 0), shape.overlap, 0);
  touch.inverse_distance =
      1 / greater(a.radius + b.radius - shape.overlap, greater(a.radius, b.radius));
  touch.mass = 0;
  touch.elapsed = 0;
  return touch;
}

// In these two, the law must be that at the temperatures of the link's ends.
INLINE real contact_link_conductance(Switches on, PairLaw law, ContactLink link) {
  const Touch touch = touch_of_link(link.shape);
  law.conduction_factor = law.link_factor;
  return contact_conductance(on, law, touch,
                             on.normal == NORMAL_RIGID
                                 ? rigid_normal(touch, vec_make(link.force, 0, 0))
                                 : normal_force(on, law, touch, 0, false));
}

INLINE real gap_link_conductance(GLOBAL const NetworkLaws *laws, GLOBAL const real *tables,
                                 PairLaw law, GapLink link, real mean_temperature) {
  if (laws->lens == 0 && link.face_area == 0) { // nearer neighbours have taken all of the pore
    return 0;
  }
  const Gas gas = {table_at(tables + (int)laws->gas_table, mean_temperature),
                   table_at(tables + (int)laws->least_gap_table, mean_temperature)};
  return laws->lens > 0 ? lens_conductance(law, gas, touch_of_link(link.shape), laws->lens)
                        : pore_conductance(law, gas, touch_of_link(link.shape), link.face_area);
}

// The factor on a link of a parcel, which makes its heat that of the real grains. Conduction within
// the bed needs none, and nor does radiation across open gas. At a wall, the table has the share
// that is left once the resistance of the unresolved grains is put in series: see model/parcels.c.
// `held` is held_node_behind of the other end, or NO_NODE for another parcel.
INLINE real parcel_factor(GLOBAL const NetworkLaws *laws, Enclosure enclosure, unsigned held,
                          bool radiates, real path, real mean_temperature) {
  const real scale = laws->coarse_graining;
  if (scale == 1 || path > 0) {
    return 1;
  }
  if (held >= enclosure.wall_count) {
    return radiates && held == NO_NODE ? 1 / scale : 1;
  }
  return table_at(enclosure.tables + (int)enclosure.shells[held].parcel_table, mean_temperature) *
         (radiates ? 1 : scale);
}

// A shell's column has the resistance of the wall itself, so a gas gap must not count it again.
INLINE PairLaw law_across_gap(PairLaw law, Enclosure enclosure, unsigned held) {
  const bool on_shell = held < enclosure.wall_count && enclosure.shells[held].sublayer_count > 0;
  law.resistivity_b = on_shell ? 0 : law.resistivity_b;
  return law;
}

// `path` is the length of its rays in open gas, and `lag` the sum of the two nodes' surface lags.
INLINE real ray_link_conductance(GLOBAL const NetworkLaws *laws, real area, real path,
                                 real temperature_a, real temperature_b, real lag) {
  return seen_through_gas(&laws->enclosure.stream, area, path, temperature_a, temperature_b) /
         (1 + lag);
}

INLINE Zone no_zone(void) {
  const Zone none = {0, 0, 0, 0, 0, 0, {0, 0, 0}, {0, 0, 1}, 0, 0, 0};
  return none;
}

// What a particle's own rays say that it has to another node, with no lag.
INLINE real own_ray_conductance(real area, bool to_particle, real temperature, real other) {
  return (to_particle ? 2 * area : area) * black_coefficient(temperature, other);
}

// A particle at its present temperature.
typedef struct {
  real capacity;                // J/K
  real to_gas, to_surroundings; // W/K, besides its links
  real to_freeboard;            // W/K of its link to that gas
  real swept;                   // the part of that which is convection
  real source;                  // W from beams
  // A poor conductor's surface runs ahead of its mean temperature. That acts as a conductance of
  // 20 pi k r in series with all that its surface has to rays and to the gas (Keshavarz and Taheri,
  // 2007). This is the sum of those over it.
  real surface_lag;
} HeatNode;

// What a back end finds out about a particle.
typedef struct {
  real radius, aspect, temperature;
  point velocity;
  real exposed;    // the share of its rays that crossed open gas
  real to_rays;    // W/K: the sum of own_ray_conductance
  real irradiance; // W/m2 from beams
  GreyAreas grey;  // what the gas of the freeboard takes from its rays
  real falls;      // 1 if it is falling through that gas
  Composition composition;
} NodeFacts;

// `own` is the law of the particle's material against itself. `zone` is the gas around it, and is
// all zero without a freeboard. What acts on the whole surface of every grain grows with the scale
// of a parcel, since its grains have that much more surface.
INLINE HeatNode heat_node(GLOBAL const NetworkLaws *laws, GLOBAL const real *tables,
                          GLOBAL const Group *group, GLOBAL const PairLaw *own, NodeFacts facts,
                          Zone zone) {
  GLOBAL const Ambient *ambient = &laws->ambient;
  GLOBAL const Stream *stream = &laws->enclosure.stream;
  const real scale = laws->coarse_graining;
  const real area = surface_of(facts.radius, facts.aspect);
  const real diameter = sqrt(area / KD_PI) / scale;
  const bool on_surface = ambient->convection_exposed > 0;
  const real to_gas = area * (on_surface ? facts.exposed : 1) *
                      convection_coefficient(ambient, diameter, facts.velocity);
  const real to_surroundings = ambient->radiates * group->emissivity * area *
                               black_coefficient(facts.temperature, ambient->surroundings);
  const real convected =
      area * facts.exposed *
      freeboard_coefficient(stream, zone, facts.falls > 0, diameter, facts.velocity);
  const real radiated = grey_conductance(stream, facts.grey, facts.temperature, zone.temperature);
  // With `exposure: whole` radiation is the published model, which has no lag.
  const bool exposed = ambient->radiation_exposed > 0;
  // Water takes the heat at the surface, and the law of a front has the resistance within.
  const bool lags = own->resistivity_a > 0 && facts.composition.moisture == 0 &&
                    !has_front(group, facts.composition, facts.temperature);
  const real resistivity = lags ? 1 / table_at(tables + (int)own->table_a, facts.temperature) : 0;
  const real lag = (to_gas + facts.to_rays + convected + radiated +
                    (exposed ? to_surroundings * facts.exposed : 0)) *
                   resistivity / (10 * KD_PI * diameter * scale * scale);
  const HeatNode node = {MASS_OF(group->density, facts.radius, facts.aspect) *
                             capacity_share(group, tables, facts.composition, facts.temperature),
                         to_gas * (on_surface ? 1 : scale) / (1 + lag),
                         to_surroundings * (exposed ? facts.exposed / (1 + lag) : scale),
                         (convected + radiated) * (facts.falls > 0 ? scale : 1) / (1 + lag),
                         convected * (facts.falls > 0 ? scale : 1) / (1 + lag),
                         group->absorptance * area / 4 * facts.irradiance * scale,
                         lag};
  return node;
}

#endif
