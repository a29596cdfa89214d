// One pass of a stable radix sort of (key, index) items. Each work-item takes a chunk in order,
// so it needs no atomics; a scan of the histogram runs between the two kernels.
#include "common/portable.h"

#define RADIX (1U << RADIX_BITS)

kernel void sort_count(global const uint2 *restrict items, global uint *restrict histogram,
                       uint count, uint chunk_size, uint shift, uint digits) {
  const uint chunks = (count + chunk_size - 1) / chunk_size;
  const uint chunk = get_global_id(0);
  if (chunk >= chunks) {
    return;
  }
  uint seen[RADIX];
  for (uint digit = 0; digit < digits; digit++) {
    seen[digit] = 0;
  }
  for (uint i = chunk * chunk_size; i < min((chunk + 1) * chunk_size, count); i++) {
    seen[(items[i].x >> shift) & (digits - 1)]++;
  }
  for (uint digit = 0; digit < digits; digit++) {
    histogram[digit * chunks + chunk] = seen[digit];
  }
}

kernel void sort_scatter(global const uint2 *restrict items, global uint2 *restrict items_next,
                         global const uint *restrict histogram, uint count, uint chunk_size,
                         uint shift, uint digits) {
  const uint chunks = (count + chunk_size - 1) / chunk_size;
  const uint chunk = get_global_id(0);
  if (chunk >= chunks) {
    return;
  }
  uint next[RADIX];
  for (uint digit = 0; digit < digits; digit++) {
    next[digit] = histogram[digit * chunks + chunk];
  }
  for (uint i = chunk * chunk_size; i < min((chunk + 1) * chunk_size, count); i++) {
    const uint2 item = items[i];
    items_next[next[(item.x >> shift) & (digits - 1)]++] = item;
  }
}

kernel void reorder(global const uint2 *restrict sorted, global const whole4 *restrict from,
                    global whole4 *restrict to, uint count) {
  FOR_SHARE(i, count) {
    to[i] = from[sorted[i].y];
  }
}

// The same for `columns` records a particle.
kernel void reorder_rows(global const uint2 *restrict sorted, global const whole4 *restrict from,
                         global whole4 *restrict to, uint count, uint columns) {
  FOR_SHARE(i, count * columns) {
    to[i] = from[sorted[i / columns].y * columns + i % columns];
  }
}
