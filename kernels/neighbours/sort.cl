// One pass of a stable radix sort of the particles by key. Each work-item takes a chunk in order,
// so it needs no atomics; a scan of the histogram runs between the two kernels.
#include "particles/layout.h"

#define RADIX (1U << RADIX_BITS)

kernel void sort_count(global const SortItem *restrict items, global uint *restrict histogram,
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
    seen[(items[i].key >> shift) & (digits - 1)]++;
  }
  for (uint digit = 0; digit < digits; digit++) {
    histogram[digit * chunks + chunk] = seen[digit];
  }
}

kernel void sort_scatter(global const SortItem *restrict items, global SortItem *restrict sorted,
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
    const SortItem item = items[i];
    sorted[next[(item.key >> shift) & (digits - 1)]++] = item;
  }
}
