// The heat solver: works out the conductances of the links, and steps the network over them.
#ifndef KD_SOLVER_NETWORK_H
#define KD_SOLVER_NETWORK_H

#include "solver/beams.h"
#include "solver/conversion.h"

typedef struct {
  kd_compute *compute;
  const kd_contact_inputs *inputs;
  kd_links links;
  kd_beams beams;
  kd_graph graph;
  kd_enclosure enclosure;
  kd_conversion_step conversion;
  kd_buffer sums;
  kd_kernel *list_link_ends, *describe_nodes, *find_conductances, *sum_links;
  kd_kernel *relax_shifts, *find_powers, *warm_particles;
} kd_network;

// This does nothing for a stage that has no network.
kd_status kd_network_open(kd_network *network, const kd_contact_inputs *inputs, kd_error *error);
void kd_network_close(kd_network *network);

// Makes room to step the particles and links at hand.
void kd_network_reserve(kd_network *network);

// They take a kd_network, and need valid neighbour lists.
extern const kd_network_calls kd_device_network;

#endif
