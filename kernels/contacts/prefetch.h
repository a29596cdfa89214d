// Asks a processor for the records that it will soon need, so that memory works while it computes.
// That pays only once a bed has outgrown a core's own cache. A GPU hides the wait with other
// work-items.
#ifndef KD_CONTACTS_PREFETCH_H
#define KD_CONTACTS_PREFETCH_H

#include "contacts/work.h"

#if OUTGROWS_OWN_CACHE && (defined(__x86_64__) || defined(__aarch64__))
#define PREFETCH(address, nearness) __builtin_prefetch(address, 0, nearness)
#else
#define PREFETCH(address, nearness)
#endif

// What the tile will read some rounds later, and in a large bed what it will need to integrate.
#define AHEAD 400
INLINE void prefetch_particle(Particles particles, Particles next, uint i) {
  PREFETCH(particles.position + i + AHEAD, 2);
  PREFETCH(particles.velocity + i + AHEAD, 2);
  PREFETCH(particles.spin + i + AHEAD, 2);
  if (!OUTGROWS_SHARED_CACHE) {
    return;
  }
  PREFETCH(particles.anchor + i, 1);
  PREFETCH(particles.velocity_low + i, 1);
  PREFETCH(next.position + i, 1);
  PREFETCH(next.velocity + i, 1);
  PREFETCH(next.spin + i, 1);
}

#endif
