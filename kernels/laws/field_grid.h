// The grid on which the bed is averaged. A particle counts in the cell that holds its centre.
#ifndef KD_LAWS_FIELD_GRID_H
#define KD_LAWS_FIELD_GRID_H

#include "laws/particle.h"

typedef struct {
  real low[3], cell[3]; // m
  real counts[3];       // of cells, which are numbered with x the fastest
  real flat;            // 1 in 2-D, where a particle's size is its area
} FieldGrid;

// The sums over the particles of a cell: of their size, and of that times velocity and temperature.
enum { CELL_SIZE, CELL_VELOCITY, CELL_TEMPERATURE = CELL_VELOCITY + 3, CELL_SUMS };

INLINE unsigned field_cell_count(FieldGrid grid) {
  return (unsigned)grid.counts[0] * (unsigned)grid.counts[1] * (unsigned)grid.counts[2];
}

// The number of cells, for a place outside the grid.
INLINE unsigned field_cell_at(FieldGrid grid, point position) {
  const real place[3] = {position.x, position.y, position.z};
  unsigned index = 0;
  for (int axis = 2; axis >= 0; axis--) {
    const real along = floor((place[axis] - grid.low[axis]) / grid.cell[axis]);
    if (!(along >= 0 && along < grid.counts[axis])) {
      return field_cell_count(grid);
    }
    index = index * (unsigned)grid.counts[axis] + (unsigned)along;
  }
  return index;
}

INLINE void add_to_cell(FieldGrid grid, real radius, real aspect, point velocity, real temperature,
                        real *sums) {
  const real size = grid.flat > 0 ? KD_PI * radius * radius * aspect : MASS_OF(1, radius, aspect);
  sums[CELL_SIZE] += size;
  sums[CELL_VELOCITY] += size * velocity.x;
  sums[CELL_VELOCITY + 1] += size * velocity.y;
  sums[CELL_VELOCITY + 2] += size * velocity.z;
  sums[CELL_TEMPERATURE] += size * temperature;
}

#endif
