// Sorts the particles' centres into the grid as they are now, for finding gas gaps and following
// rays. The particles themselves keep their order, so the neighbour lists stay valid.
#include "common/group_sums.h"
#include "heat/layout.h"
#include "neighbours/cells.h"

kernel void bin_centres(constant const Space *space, constant const Grid *grid,
                        constant const SearchRange *range, global const uint *restrict key_table,
                        PARTICLE_ARGUMENTS, global SortItem *restrict items) {
  const Particles particles = particles_in(stepped, in_place, layout);
  FOR_SHARE(i, layout.count) {
    const SortItem item = {
        key_of_particle(grid, range, key_table, whole_spans_of(space, particles, i),
                        fraction4_normalised(fraction_of(particles, i)), radius_of(particles, i)),
        i};
    items[i] = item;
  }
}

// A centre is a plain position and the radius. Each work-group also writes a row for the box around
// its particles.
kernel void pack_centres(constant const Space *space, PARTICLE_ARGUMENTS,
                         global const SortItem *restrict order, global real *restrict centres,
                         ROW_ARGUMENTS) {
  const Particles particles = particles_in(stepped, in_place, layout);
  point high = (point)(-MAXFLOAT);
  point low = (point)(MAXFLOAT);
  FOR_SHARE(k, layout.count) {
    const point centre = wide_round(position_of(space, particles, order[k].index));
    const real radius = radius_of(particles, order[k].index);
    const real parts[4] = {centre.x, centre.y, centre.z, radius};
    for (size_t part = 0; part < 4; part++) {
      centres[part * (layout.count + CENTRE_PADDING) + k] = parts[part];
    }
    high = max(high, centre + radius);
    low = min(low, centre - radius);
  }
  const real box[BOX_COLUMNS] = {high.x, high.y, high.z, -low.x, -low.y, -low.z};
  const GroupSums row = {totals, BOX_COLUMNS};
  for (int column = 0; column < BOX_COLUMNS; column++) {
    *own_total(row, column) = (real2)(box[column], 0);
  }
  write_group_row(row, 0, rows);
}
