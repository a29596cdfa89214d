// The heat network, as the kernels that find and step it take their arguments.
#ifndef KD_HEAT_NETWORK_H
#define KD_HEAT_NETWORK_H

#include "common/sort_item.h"
#include "heat/layout.h"
#include "laws/links.h"
#include "laws/model_tables.h"

// In a kernel that has `laws` and `model_tables`, for this many particles.
#define ENCLOSURE_FROM_ARGUMENTS(count)                                                            \
  enclosure_in(&laws->enclosure, model_in(model_tables).tables, count,                             \
               model_in(model_tables).wall_count)

// The links of each node, and what they conduct.
#define NETWORK_ARGUMENTS                                                                          \
  global const uint *restrict node_start, global const SortItem *restrict sorted_ends,             \
      global const LinkEnds *restrict ends, global const real *restrict conductances,              \
      global const HeatNode *restrict nodes

// Runs the statement that follows for each `link` of node i, which leads to node `other`.
#define FOR_LINKS(link, other, i)                                                                  \
  for (uint end_ = node_start[i], link, other;                                                     \
       end_ < node_start[i + 1] &&                                                                 \
       (link = sorted_ends[end_].index, other = ends[link].a ^ ends[link].b ^ (i), true);          \
       end_++)

// How much warmer a is than b. Swapping the two changes the sign and nothing else.
INLINE real excess(real2 a, real2 b) {
  return (a.x - b.x) + (a.y - b.y);
}

#endif
