// Gives each particle the key of its cell, and finds where each cell's particles start once sorted.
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
    const whole4 spans = wrap_whole_spans(
        space, whole_spans_now(particles.whole_spans[i], as_fraction4(particles.anchor[i]), here));
    if (DOUBLE) { // fixed point wraps round by itself
      changed.position[i] = as_real4(here);
    }
    changed.whole_spans[i] = spans;
    changed.anchor[i] = as_real4((fraction4)(here.xyz, 0));

    int size_class = 0;
    while (size_class + 1 < grid->level_count &&
           radius_of(particles, i) <= range->level_radius[size_class + 1]) {
      size_class++;
    }
    constant const Level *level = &grid->levels[size_class];
    const int4 at = wrap_coordinates(level, coordinates_at(level, spans, spans_of(here)));
    // Particles that have left sort past the end of the others, and are cut off there.
    const bool has_left = has_array(layout, ARRAY_has_left) && particles.has_left[i];
    const SortItem item = {
        has_left ? (uint)grid->key_count : key_at(level, key_table, at.x, at.y, at.z), i};
    items[i] = item;
  }
}

// Each work-item takes a range of keys, and finds its first particle by bisection.
kernel void index_cells(constant const Grid *grid, global const SortItem *restrict sorted,
                        global uint *restrict cell_start, uint count) {
  const uint keys = grid->key_count + 1;
  const uint share = (keys + get_global_size(0) - 1) / get_global_size(0);
  const uint first = get_global_id(0) * share;
  const uint end = min(first + share, keys);
  uint low = 0;
  for (uint high = first < keys ? count : 0; low < high;) {
    const uint middle = (low + high) / 2;
    low = sorted[middle].key < first ? middle + 1 : low;
    high = sorted[middle].key < first ? high : middle;
  }
  // Counting and then summing has no branch that depends on how full the cells are.
  for (uint key = first; key < end; key++) {
    cell_start[key] = 0;
  }
  for (uint i = low; first < end && i < count && sorted[i].key < end; i++) {
    cell_start[sorted[i].key] = i + 1;
  }
  for (uint key = first; key < end; key++) {
    const uint after = cell_start[key];
    cell_start[key] = low;
    low = max(low, after);
  }
}
