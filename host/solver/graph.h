// The nodes of the heat network and the links of each. kernels/heat/solve.cl describes the buffers.
#ifndef KD_SOLVER_GRAPH_H
#define KD_SOLVER_GRAPH_H

#include "solver/links.h"

typedef struct {
  const kd_links *links;
  kd_buffer sorted_ends, node_start;
  kd_buffer temperatures, nodes, conductances;
} kd_graph;

// Joins up to KD_MOST_ACCOUNTS columns of rows and gives those back. Waits for their totals.
kd_status kd_read_rows(kd_compute *compute, kd_rows *rows, size_t sums, double *totals,
                       kd_error *error);

#define KD_NETWORK_ARGUMENTS(graph)                                                                \
  KD_BUFFER(node_start, (graph)->node_start), KD_BUFFER(sorted_ends, (graph)->sorted_ends),        \
      KD_BUFFER(ends, (graph)->links->ends), KD_BUFFER(conductances, (graph)->conductances),       \
      KD_BUFFER(nodes, (graph)->nodes)

#endif
