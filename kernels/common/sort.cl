// One pass of a stable radix sort by key. Each work-item takes a chunk in order,
// so it needs no atomics; a scan of the histogram runs between the two kernels.
#include "common/portable.h"
#include "common/sort_item.h"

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

// Finds where the items of each key start. Each work-item takes a range of keys, and finds its
// first item by bisection.
kernel void index_keys(global const SortItem *restrict sorted, global uint *restrict start,
                       uint count, uint keys) {
  const uint share = (keys + get_global_size(0) - 1) / get_global_size(0);
  const uint first = get_global_id(0) * share;
  const uint end = min(first + share, keys);
  uint low = 0;
  for (uint high = first < keys ? count : 0; low < high;) {
    const uint middle = (low + high) / 2;
    low = sorted[middle].key < first ? middle + 1 : low;
    high = sorted[middle].key < first ? high : middle;
  }
  // Counting and then summing has no branch that depends on how many items a key has.
  for (uint key = first; key < end; key++) {
    start[key] = 0;
  }
  for (uint i = low; first < end && i < count && sorted[i].key < end; i++) {
    start[sorted[i].key] = i + 1;
  }
  for (uint key = first; key < end; key++) {
    const uint after = start[key];
    start[key] = low;
    low = max(low, after);
  }
}
