// Sums over a work-group without atomics. Each work-item adds to its own compensated totals in
// local memory. After a barrier, one work-item adds up each sum in a fixed order.
#ifndef KD_COMMON_GROUP_SUMS_H
#define KD_COMMON_GROUP_SUMS_H

#include "common/compensated.h"

typedef struct {
  local real2 *totals; // for each sum, one for each work-item
  int count;           // of sums
} GroupSums;

INLINE local real2 *own_total(GroupSums sums, int index) {
  return sums.totals + index * get_local_size(0) + get_local_id(0);
}

INLINE GroupSums group_sums_start(local real2 *totals, int count) {
  const GroupSums sums = {totals, count};
  for (int index = 0; index < count; index++) {
    *own_total(sums, index) = (real2)(0);
  }
  return sums;
}

INLINE void group_sum_add(GroupSums sums, int index, real value) {
  *own_total(sums, index) = total_add(*own_total(sums, index), value, 0);
}

// Waits until every work-item has added its share. On a CPU a work-group is one work-item.
INLINE void group_sums_barrier(void) {
  if (LANES == 1) {
    barrier(CLK_LOCAL_MEM_FENCE);
  }
}

// Visits the sums that this work-item is to add up.
#define FOR_OWN_SUMS(index, sums)                                                                  \
  for (int index = get_local_id(0); index < (sums).count; index += get_local_size(0))

INLINE real2 group_sum(GroupSums sums, int index) {
  real2 sum = (real2)(0);
  for (uint item = 0; item < get_local_size(0); item++) {
    const real2 total = sums.totals[index * get_local_size(0) + item];
    sum = total.x != 0 ? total_add(sum, total.x, total.y) : sum;
  }
  return sum;
}

#endif
