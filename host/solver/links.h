// The links of the heat network, as the particles and walls give them at one moment.
#ifndef KD_SOLVER_LINKS_H
#define KD_SOLVER_LINKS_H

#include "heat/layout.h"
#include "solver/contacts.h"

typedef struct {
  kd_compute *compute;
  const kd_contact_inputs *inputs;
  kd_buffer laws, wall_optics; // NetworkLaws, and each wall's WallOptics

  // These hold until the particles are next sorted.
  LinkRanges ranges;
  size_t rays;                              // from each particle
  kd_buffer ends;                           // of each link
  kd_buffer contacts, gaps, exchange_areas; // the geometry of each kind
  kd_buffer paths;                          // of each ray link, where they are measured
  kd_buffer ray_start, exposed; // for each particle: its first ray link, and its exposed share
  kd_buffer falling;            // for each particle, with a freeboard
  kd_buffer spot_reports;

  kd_kernel *bin_centres, *pack_centres, *link_contacts, *find_gaps;
  kd_kernel *cast_rays, *tally_rays, *list_ray_links, *cast_spot_rays, *link_to_gas;
} kd_links;

kd_status kd_links_open(kd_links *links, const kd_contact_inputs *inputs, kd_error *error);
void kd_links_close(kd_links *links);

// The neighbour lists must be valid. `draw` seeds the rays.
kd_status kd_links_find(kd_links *links, uint32_t draw, kd_error *error);

#endif
