// Exclusive prefix sums of up to three arrays at once. Each array is cut into as many chunks, and a
// work-group takes one. With a single chunk, scan_sums is not needed.
#include "common/group_scan.h"

// The values that a work-item takes at a time.
#define RUN 4

#define SCAN_ARGUMENTS                                                                             \
  global uint *first, global uint *second, global uint *third, uint4 counts, uint chunks,          \
      global uint *restrict sums

typedef struct {
  global uint *values;
  uint start, end;
} Chunk;

INLINE Chunk own_chunk(global uint *first, global uint *second, global uint *third, uint4 counts,
                       uint chunks) {
  const uint array = get_group_id(0) / chunks;
  const uint count = array == 0 ? counts.x : array == 1 ? counts.y : counts.z;
  const uint size = (count + chunks - 1) / chunks;
  const uint start = min((uint)get_group_id(0) % chunks * size, count);
  const Chunk chunk = {array == 0   ? first
                       : array == 1 ? second
                                    : third,
                       start, min(start + size, count)};
  return chunk;
}

// Of values[start] up to values[end], over the work-group.
INLINE uint sum_in_group(local uint *scratch, global const uint *values, uint start, uint end) {
  uint own = 0;
  uint total = 0;
  for (uint i = start + LOCAL_ID; i < end; i += GROUP_SIZE) {
    own += values[i];
  }
  group_scan(scratch, own, &total);
  return total;
}

kernel void scan_sums(SCAN_ARGUMENTS) {
  local uint scratch[WIDE_GROUP];
  const Chunk chunk = own_chunk(first, second, third, counts, chunks);
  const uint total = sum_in_group(scratch, chunk.values, chunk.start, chunk.end);
  if (LOCAL_ID == 0) {
    sums[get_group_id(0)] = total;
  }
}

kernel void scan_chunks(SCAN_ARGUMENTS) {
  local uint scratch[WIDE_GROUP];
  const Chunk chunk = own_chunk(first, second, third, counts, chunks);
  uint total = sum_in_group(scratch, sums, get_group_id(0) / chunks * chunks, get_group_id(0));
  for (uint round = chunk.start; round < chunk.end; round += RUN * GROUP_SIZE) {
    const uint i = round + RUN * LOCAL_ID;
    uint values[RUN];
    uint own = 0;
    UNROLLED for (uint k = 0; k < RUN; k++) {
      values[k] = i + k < chunk.end ? chunk.values[i + k] : 0;
      own += values[k];
    }
    uint before = total;
    before += group_scan(scratch, own, &total);
    UNROLLED for (uint k = 0; k < RUN; k++) {
      if (i + k < chunk.end) {
        chunk.values[i + k] = before;
      }
      before += values[k];
    }
  }
}
