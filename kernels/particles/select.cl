// Copies out the particles whose centres lie in a region, and can mark them as having left.
#include "particles/space.h"

#include "laws/regions.h"

kernel void mark_selected(constant const Settings *settings, constant const Grid *grid,
                          global const Region *restrict region,
                          global const fraction4 *restrict place,
                          global const fraction4 *restrict anchor,
                          global const whole4 *restrict whole_spans, global uint *restrict values,
                          uint particle_count) {
  FOR_SHARE(i, particle_count + 1) {
    values[i] =
        i < particle_count && whole_spans[i].w > 0 &&
        region_holds(region, position_now(settings, grid, whole_spans[i], anchor[i], place[i]));
  }
}

// Packs one of the selected particles' buffers. `values` is mark_selected's result, scanned.
kernel void pack_selected(global const uint *restrict values, global const whole4 *restrict from,
                          global whole4 *restrict to, uint particle_count) {
  FOR_SHARE(i, particle_count) {
    if (values[i] < values[i + 1]) {
      to[values[i]] = from[i];
    }
  }
}

kernel void remove_selected(global const uint *restrict values, global whole4 *restrict whole_spans,
                            uint particle_count) {
  FOR_SHARE(i, particle_count) {
    if (values[i] < values[i + 1]) {
      whole_spans[i] = XYZ ? whole_spans[i] : -whole_spans[i];
    }
  }
}
