// Gives each particle its cell's key, and finds where each key's particles start once sorted.
#include "neighbours/cells.h"

// Moves the anchors to where the particles are now.
kernel void bin(constant const Settings *settings, constant const Grid *grid,
                global const uint *restrict key_table, global fraction4 *restrict place,
                global const fraction4 *restrict anchor, global whole4 *restrict whole_spans,
                global uint2 *restrict items, uint particle_count) {
  FOR_SHARE(i, particle_count) {
    const fraction4 here = fraction4_normalised(place[i]);
    const whole4 whole = wrap_whole_spans(whole_spans_now(whole_spans[i], anchor[i], here), grid);
    if (DOUBLE) {
      place[i] = here;
    }
    whole_spans[i] = whole;
    int size_class = 0;
    while (size_class + 1 < grid->level_count &&
           as_real(here.w) <= settings->level_radius[size_class + 1]) {
      size_class++;
    }
    constant const Level *level = &grid->levels[size_class];
    const int4 at = wrap_coordinates(level, coordinates_at(level, whole, spans_of(here)));
    // A particle that has left has a negative id. It sorts past the end of the others.
    const uint key =
        whole.w < 0 ? (uint)grid->key_count : key_at(level, key_table, at.x, at.y, at.z);
    items[i] = (uint2)(key, i);
  }
}

kernel void index_cells(constant const Grid *grid, global const uint2 *restrict sorted,
                        global uint *restrict cell_start, uint count) {
  const uint keys = grid->key_count + 1;
  const uint share = (keys + get_global_size(0) - 1) / get_global_size(0);
  const uint first = get_global_id(0) * share;
  const uint end = min(first + share, keys);
  uint low = 0;
  for (uint high = first < keys ? count : 0; low < high;) {
    const uint middle = (low + high) / 2;
    low = sorted[middle].x < first ? middle + 1 : low;
    high = sorted[middle].x < first ? high : middle;
  }
  // Counting and then summing has no branch that depends on how full the cells are.
  for (uint key = first; key < end; key++) {
    cell_start[key] = 0;
  }
  for (uint i = low; first < end && i < count && sorted[i].x < end; i++) {
    cell_start[sorted[i].x] = i + 1;
  }
  for (uint key = first; key < end; key++) {
    const uint after = cell_start[key];
    cell_start[key] = low;
    low = max(low, after);
  }
}

// Sets the anchors, and lays the places out by axis for the search.
kernel void set_anchors(global const uint2 *restrict sorted, global const fraction4 *restrict place,
                        global fraction4 *restrict anchor, global fraction *restrict by_axis,
                        global uint *restrict moved_to, uint count, uint particle_count) {
  const uint stride = particle_count + LANES;
  FOR_SHARE(i, count) {
    moved_to[sorted[i].y] = i;
    const fraction4 here = place[i];
    anchor[i] = (fraction4)(here.xyz, 0);
    if (i < particle_count) {
      by_axis[i] = here.x;
      by_axis[i + stride] = here.y;
      by_axis[i + 2 * stride] = here.z;
      by_axis[i + 3 * stride] = here.w;
    }
  }
}
