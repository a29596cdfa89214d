// Keeps the particles and links of each slice of a replay, and puts one at a time in the place of
// the network's own.
#ifndef KD_SOLVER_SLICES_H
#define KD_SOLVER_SLICES_H

#include "solver/network.h"

enum { KD_SLICE_BUFFERS = 13 };

typedef struct {
  kd_buffer buffers[KD_SLICE_BUFFERS]; // of a slice on the host, only `used` is set
  char *on_host[KD_SLICE_BUFFERS];
  bool is_on_host; // since the device has no room for it
  ParticleLayout layout;
  LinkRanges ranges;
  size_t rays;
} kd_slice;

// Zero it to start.
typedef struct {
  kd_slice *kept;
  size_t count;
  kd_slice *lent; // whose buffers have changed places with the network's
} kd_slices;

// Keeps a copy of the network as it is.
kd_status kd_slices_keep(kd_slices *slices, kd_network *network, kd_error *error);
void kd_slices_enter(kd_slices *slices, kd_network *network, size_t index);
void kd_slices_close(kd_slices *slices, kd_network *network);

#endif
