// Pairs two sets of points one to one, so that partners lie close together.
#ifndef KD_REPLAY_PAIRING_H
#define KD_REPLAY_PAIRING_H

#include "base/random.h"
#include "geometry/period.h"

typedef struct {
  vec position;
  uint32_t path;
} kd_pairing_point;

// Reorders both, so that those with the same index are partners. It takes a time of count log
// count. Other random numbers give another pairing that is about as close.
void kd_pair_points(kd_pairing_point *from, kd_pairing_point *to, size_t count,
                    const kd_period *period, kd_random *random);

#endif
