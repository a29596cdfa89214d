// A prefix sum over the work-items of a group.
#ifndef KD_COMMON_GROUP_SCAN_H
#define KD_COMMON_GROUP_SCAN_H

#include "common/portable.h"

// The most work-items in a group that scans or sorts.
#define WIDE_GROUP (TILE > 1 ? 1 : 256)

// Every work-item must call this. It returns the sum of the values of those before it, and adds the
// sum of all to *total. `scratch` has room for WIDE_GROUP.
INLINE uint group_scan(local uint *scratch, uint value, uint *total) {
  uint sum = value;
  for (uint back = 1; back < GROUP_SIZE; back *= 2) {
    scratch[LOCAL_ID] = sum;
    GROUP_BARRIER();
    sum += LOCAL_ID >= back ? scratch[LOCAL_ID - back] : 0;
    GROUP_BARRIER();
  }
  scratch[LOCAL_ID] = sum;
  GROUP_BARRIER();
  *total += scratch[GROUP_SIZE - 1];
  GROUP_BARRIER();
  return sum - value;
}

#endif
