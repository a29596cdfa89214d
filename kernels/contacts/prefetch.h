// Asks a processor for the records that it will soon need, so that memory works while it computes.
// That pays only once a bed has outgrown the cache. A GPU hides the wait with other work-items.
#ifndef KD_CONTACTS_PREFETCH_H
#define KD_CONTACTS_PREFETCH_H

#include "contacts/sums.h"

#if OUTGROWS_CACHE && (defined(__x86_64__) || defined(__aarch64__))
#define FETCH(address, nearness) __builtin_prefetch(address, 0, nearness)
#else
#define FETCH(address, nearness)
#endif

typedef struct {
  global const real4 *carry, *motion_next, *spin_next;
} Ahead;

// What the next tile will read at this place, and what this one will need to integrate.
INLINE void fetch_particle(Step step, Ahead ahead, uint i) {
  FETCH(step.place + i + TILE, 2);
  FETCH(step.motion + i + TILE, 2);
  FETCH(step.spin + i + TILE, 2);
  FETCH(step.anchor + i, 1);
  FETCH(step.seen + i, 1);
  FETCH(ahead.carry + i, 1);
  FETCH(ahead.motion_next + i, 1);
  FETCH(ahead.spin_next + i, 1);
}

#endif
