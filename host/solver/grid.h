// The grid of cells, and the sort that puts the particles in the order of their cells.
#ifndef KD_SOLVER_GRID_H
#define KD_SOLVER_GRID_H

#include "neighbours/layout.h"
#include "solver/particles.h"

typedef struct {
  kd_compute *compute;
  kd_particles *particles;
  Grid shape;
  SearchRange range;
  kd_buffer shape_table, range_table; // those two
  kd_buffer key_table;                // see Level
  kd_buffer cell_start;               // the first particle of each key, as last sorted
  kd_kernel *bin_particles;
} kd_cell_grid;

// The arguments of a kernel that looks cells up.
#define KD_GRID_ARGUMENTS(cells)                                                                   \
  KD_BUFFER(space, (cells)->particles->space->table), KD_BUFFER(grid, (cells)->shape_table),       \
      KD_BUFFER(range, (cells)->range_table), KD_BUFFER(key_table, (cells)->key_table)

kd_status kd_cell_grid_open(kd_cell_grid *grid, kd_particles *particles, kd_error *error);
void kd_cell_grid_close(kd_cell_grid *grid);
kd_status kd_cell_grid_archive(kd_cell_grid *grid, kd_archive *archive, kd_error *error);

// Fits the grid's periods to where the particles are.
kd_status kd_cell_grid_fit(kd_cell_grid *grid, kd_error *error);

// Anchors the particles where they are, sorts them, and drops those that have left. Returns
// a SortItem for each of the particles that there were; give it back.
// *new_index is borrowed too, and leads from each particle's old index to its new one.
kd_buffer kd_sort_particles(kd_cell_grid *grid, kd_buffer *new_index);

#endif
