// Exclusive prefix sums, in chunks of SCAN_CHUNK. The host applies them to the chunks' sums in
// turn.
#include "common/portable.h"

kernel void scan_sums(global const uint *restrict values, global uint *restrict sums, uint count) {
  const uint first = get_global_id(0) * SCAN_CHUNK;
  if (first < count) {
    uint sum = 0;
    for (uint i = first; i < min(first + SCAN_CHUNK, count); i++) {
      sum += values[i];
    }
    sums[get_global_id(0)] = sum;
  }
}

// A single chunk starts from 0 and needs no sums.
kernel void scan_chunks(global uint *restrict values, global const uint *restrict sums,
                        uint count) {
  const uint first = get_global_id(0) * SCAN_CHUNK;
  uint sum = first > 0 && first < count ? sums[get_global_id(0)] : 0;
  for (uint i = first; i < min(first + SCAN_CHUNK, count); i++) {
    const uint value = values[i];
    values[i] = sum;
    sum += value;
  }
}
