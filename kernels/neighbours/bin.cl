// Gives each particle the key of its cell, ready for the sort.
#include "neighbours/cells.h"

// Also moves each particle's anchor to where it is now.
kernel void bin_particles(constant const Space *space, constant const Grid *grid,
                          constant const SearchRange *range, global const uint *restrict key_table,
                          global real4 *restrict stepped, global real4 *restrict in_place,
                          ParticleLayout layout, global SortItem *restrict items) {
  const Particles particles = particles_in(stepped, in_place, layout);
  const WritableParticles changed = writable_particles_in(stepped, in_place, layout);
  FOR_SHARE(i, layout.count) {
    const fraction4 here = fraction4_normalised(fraction_of(particles, i));
    const whole4 spans = whole_spans_of(space, particles, i);
    if (DOUBLE) { // fixed point wraps round by itself
      changed.position[i] = as_real4(here);
    }
    changed.whole_spans[i] = spans;
    changed.anchor[i] = as_real4((fraction4)(here.xyz, 0));

    // Particles that have left sort past the end of the others, and are cut off there.
    const bool has_left = has_array(layout, ARRAY_has_left) && particles.has_left[i];
    const SortItem item = {
        has_left ? (uint)grid->key_count
                 : key_of_particle(grid, range, key_table, spans, here, radius_of(particles, i)),
        i};
    items[i] = item;
  }
}
