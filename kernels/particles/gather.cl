// Copies particles in a given order: to sort them, or to take a few out for the host.
#include "particles/particles.h"

// Works on the buffer of one storage. `to_layout` has a bit only for the arrays that lie in it.
kernel void gather_particles(global const SortItem *restrict order,
                             global const real4 *restrict from, ParticleLayout from_layout,
                             global real4 *restrict to, ParticleLayout to_layout) {
  const Particles source = particles_in(from, from, from_layout);
  const WritableParticles target = writable_particles_in(to, to, to_layout);
#define ARRAY(name, type, storage)                                                                 \
  if (has_array(to_layout, ARRAY_##name)) {                                                        \
    FOR_SHARE(i, to_layout.count) {                                                                \
      target.name[i] = source.name[order[i].index];                                                \
    }                                                                                              \
  }
  EACH_ARRAY
#undef ARRAY
}
