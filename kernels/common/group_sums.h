// Sums over a work-group without atomics. Each work-item adds to its own compensated totals in
// local memory, and those are then joined by a fixed tree. On a CPU a work-group is one work-item.
#ifndef KD_COMMON_GROUP_SUMS_H
#define KD_COMMON_GROUP_SUMS_H

#include "common/compensated.h"

typedef struct {
  local real2 *totals; // for each sum, one for each work-item
  int count;           // of sums
} GroupSums;

INLINE local real2 *own_total(GroupSums sums, int index) {
  return sums.totals + index * GROUP_SIZE + LOCAL_ID;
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

// Of two rows of totals, the first `adding` columns add up, and the rest keep the larger value.
INLINE real2 joined_totals(real2 a, real2 b, int column, int adding) {
  return column < adding ? total_add(a, b.x, b.y) : b.x > a.x ? b : a;
}

// Every work-item of the group must call this. The group's size is a power of two.
INLINE void group_sums_join(GroupSums sums, int adding) {
  for (uint half_size = GROUP_SIZE / 2; half_size > 0; half_size /= 2) {
    GROUP_BARRIER();
    for (int index = 0; index < sums.count && LOCAL_ID < half_size; index++) {
      local real2 *own = own_total(sums, index);
      *own = joined_totals(*own, own[half_size], index, adding);
    }
  }
  GROUP_BARRIER();
}

// Once they are joined, this visits the sums that fall to this work-item.
#define FOR_OWN_SUMS(index, sums)                                                                  \
  for (int index = LOCAL_ID; index < (sums).count; index += GROUP_SIZE)

INLINE real2 group_sum(GroupSums sums, int index) {
  return sums.totals[index * GROUP_SIZE];
}

// Of a kernel that writes a row for each work-group.
#define ROW_ARGUMENTS local real2 *totals, global real2 *restrict rows

// Joins them, and writes the work-group's row for reduce_rows.
INLINE void write_group_row(GroupSums sums, int adding, global real2 *rows) {
  group_sums_join(sums, adding);
  FOR_OWN_SUMS(index, sums) {
    rows[get_group_id(0) * sums.count + index] = group_sum(sums, index);
  }
}

#endif
