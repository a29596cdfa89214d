// Sums the particles in each cell of a grid, in a fixed order.
#include "laws/field_grid.h"
#include "particles/particles.h"

// The grid is in the device's coordinates. The items are then sorted by cell.
kernel void list_field_cells(constant const Space *space, PARTICLE_ARGUMENTS, FieldGrid grid,
                             global SortItem *restrict items) {
  const Particles particles = particles_in(stepped, in_place, layout);
  FOR_SHARE(i, layout.count) {
    items[i] = (SortItem){field_cell_at(grid, wide_round(position_of(space, particles, i))), i};
  }
}

kernel void sum_field_cells(PARTICLE_ARGUMENTS, FieldGrid grid,
                            global const SortItem *restrict items,
                            global const uint *restrict cell_start, global real *restrict cells) {
  const Particles particles = particles_in(stepped, in_place, layout);
  FOR_SHARE(cell, field_cell_count(grid)) {
    real sums[CELL_SUMS] = {0};
    for (uint k = cell_start[cell]; k < cell_start[cell + 1]; k++) {
      const uint i = items[k].index;
      add_to_cell(grid, radius_of(particles, i), aspect_in(layout, particles, i),
                  particles.velocity[i].xyz, temperature_of(particles, i), sums);
    }
    for (int k = 0; k < CELL_SUMS; k++) {
      cells[cell * CELL_SUMS + k] = sums[k];
    }
  }
}
