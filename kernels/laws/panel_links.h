// The links of a panel to other walls, to the surroundings and to the gas, from its spots' rays.
//
// Its links to particles are found from the particles. A link that leads back to the panel itself
// conducts nothing.
#ifndef KD_LAWS_PANEL_LINKS_H
#define KD_LAWS_PANEL_LINKS_H

#include "laws/freeboard.h"

// `report` is that of the spot's ray.
INLINE unsigned node_seen_from(Enclosure enclosure, GLOBAL const Optics *optics, unsigned spot,
                               unsigned report) {
  GLOBAL const Spot *from = enclosure.spots + spot;
  const unsigned node = node_of_report(optics, report);
  const bool escapes = node == enclosure.first_wall + enclosure.wall_count + AMBIENT_SURROUNDINGS;
  return node == NO_NODE || node < enclosure.first_wall || (escapes && from->may_be_outside > 0)
             ? enclosure.first_panel + (unsigned)from->panel
             : node;
}

// The zone that a panel faces. Only the panels of the freeboard's wall face one.
INLINE unsigned node_facing(Enclosure enclosure, unsigned panel) {
  GLOBAL const Stream *stream = &enclosure.laws->stream;
  GLOBAL const Shell *shell = enclosure.shells + (int)stream->wall;
  return enclosure.panels[panel].wall == stream->wall
             ? enclosure.first_zone +
                   (panel - (unsigned)shell->first_panel) / (unsigned)shell->around
             : enclosure.first_panel + panel;
}

// What a panel's spots say of the gas.
typedef struct {
  real bare; // m2
  GreyAreas grey;
} GasView;

// Returns the W/K of the spot's link to node `other`, and adds the spot to the view. Of two panels
// both send rays, so each one's links count half.
INLINE real spot_conductance(Enclosure enclosure, GLOBAL const Optics *optics, real emissivity,
                             unsigned spot, unsigned report, unsigned other, real own_temperature,
                             real other_temperature, GasView *view) {
  GLOBAL const Stream *stream = &enclosure.laws->stream;
  GLOBAL const Spot *from = enclosure.spots + spot;
  const real path = path_of_report(optics, report);
  view->bare += report >= CROSSED_OPEN_GAS ? from->area : 0;
  view->grey = with_absorbed(stream, view->grey, emissivity * from->area, path);
  const real share = other == enclosure.first_panel + (unsigned)from->panel ? 0
                     : other >= enclosure.first_panel                       ? REAL(0.5)
                                                                            : 1;
  return share > 0 ? seen_through_gas(stream, share * emissivity * from->area, path,
                                      own_temperature, other_temperature)
                   : 0;
}

INLINE real panel_to_gas(GLOBAL const Stream *stream, Zone zone, GasView view, real temperature) {
  return zone.to_wall * view.bare +
         grey_conductance(stream, view.grey, temperature, zone.temperature);
}

#endif
