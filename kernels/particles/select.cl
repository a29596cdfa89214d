// Finds the particles whose centres lie in a region, and can mark them as having left the run.
#include "laws/regions.h"
#include "particles/particles.h"

// Writes 1 for each such particle and 0 for the others. A scan turns that into their ranks.
kernel void flag_in_region(constant const Space *space, global const Region *restrict region,
                           PARTICLE_ARGUMENTS, global uint *restrict ranks) {
  const Particles particles = particles_in(stepped, in_place, layout);
  FOR_SHARE(i, layout.count + 1) {
    const bool present =
        i < layout.count && !(has_array(layout, ARRAY_has_left) && particles.has_left[i]);
    ranks[i] = present && region_holds(region, wide_round(position_of(space, particles, i)));
  }
}

// Lists them in the form that gather_particles takes.
kernel void list_flagged(global const uint *restrict ranks, global SortItem *restrict order,
                         uint count) {
  FOR_SHARE(i, count) {
    if (ranks[i] < ranks[i + 1]) {
      const SortItem item = {ranks[i], i};
      order[ranks[i]] = item;
    }
  }
}

// The next rebuild drops them.
kernel void mark_as_left(global const SortItem *restrict order, global real4 *restrict in_place,
                         ParticleLayout layout, uint count) {
  const WritableParticles particles = writable_particles_in(0, in_place, layout);
  FOR_SHARE(n, count) {
    particles.has_left[order[n].index] = 1;
  }
}
