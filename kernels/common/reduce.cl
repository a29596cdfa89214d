// Shortens rows of totals to one row, in a fixed order. The host launches it until one is left.
#include "common/group_sums.h"

// Joins each REDUCE_WIDTH rows into one. The first `sum_count` columns add up, and the rest keep
// the largest value.
kernel void reduce_rows(global const real2 *restrict from, global real2 *restrict to, uint count,
                        uint columns, uint sum_count, uint to_offset) {
  FOR_SHARE(n, (count + REDUCE_WIDTH - 1) / REDUCE_WIDTH * columns) {
    const uint column = n % columns;
    const uint first = n / columns * REDUCE_WIDTH;
    real2 joined = from[first * columns + column];
    for (uint row = first + 1; row < min(first + REDUCE_WIDTH, count); row++) {
      joined = joined_totals(joined, from[row * columns + column], column, sum_count);
    }
    to[to_offset + n] = joined;
  }
}
