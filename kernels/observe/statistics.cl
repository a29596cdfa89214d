// Sums what observe_tiles found into the figures of series.nc. Each work-group writes a row, and
// reduce_rows joins the rows.
#include "common/group_sums.h"
#include "laws/model_tables.h"
#include "laws/tables.h"
#include "neighbours/layout.h"
#include "observe/layout.h"
#include "particles/particles.h"

// Adds the enthalpy of `mass` at temperature + rest, counted from 0 K.
INLINE real2 add_enthalpy(real2 total, global const real *table, real mass, real temperature,
                          real rest) {
  for (int index = 0; index <= table_index(table, temperature); index++) {
    const Piece piece = table_piece(table, index);
    const real top = min(piece.high, temperature);
    const real width = top - piece.low;
    const real width_low =
        SUM_ERROR(top, -piece.low, width) + (temperature < piece.high ? rest : 0);
    total = total_add_product(total, mass * piece.value, width, width_low);
    total = total_add_product(total, mass * piece.slope * width, width / 2, width_low);
  }
  return total;
}

// For the particles of one group. `lag` is how far the stored velocities are behind the positions.
kernel void group_statistics(constant const Space *space, global const real *restrict model_tables,
                             PARTICLE_ARGUMENTS, global const Observation *restrict observations,
                             ROW_ARGUMENTS, uint group, real lag) {
  const Model model = model_in(model_tables);
  const Particles particles = particles_in(stepped, in_place, layout);
  global const Group *own = model.groups + group;
  global const real *specific_heats = model.tables + (int)own->table;
  real2 found[STATS];
  UNROLLED for (int k = 0; k < STATS; k++) {
    found[k] = (real2)(k == STAT_MINUS_COLDEST ? -MAXFLOAT : 0, 0);
  }
  FOR_SHARE(i, layout.count) {
    if (group_of(particles, i) != (real)group) {
      continue;
    }
    global const Observation *seen = observations + i;
    const real radius = radius_of(particles, i);
    const real aspect = aspect_in(layout, particles, i);
    const Contents contents = contents_in(layout, particles, i);
    const real solid = MASS_OF(own->density, radius, aspect);
    const real mass = solid * mass_share(own, contents.value);
    const real temperature = temperature_of(particles, i);
    const real temperature_low = particles.velocity_low[i].w;
    const real square = fma(temperature, temperature, REAL(0.0));
    const real capacity = solid * capacity_share(own, model.tables, contents.value, temperature);
    const point velocity = particles.velocity[i].xyz + point_at(seen->acceleration) * lag;
    const point spin = particles.spin[i].xyz + point_at(seen->angular_acceleration) * lag;
    const wide position = position_of(space, particles, i);
#define SUM(k, value) found[k] = total_add(found[k], value, 0)
#define SUM_PRODUCT(k, a, b, b_low) found[k] = total_add_product(found[k], a, b, b_low)
#define LARGEST(k, value) found[k].x = max(found[k].x, value)
    SUM(STAT_COUNT, 1);
    SUM(STAT_MASS, mass);
    SUM(STAT_KINETIC, mass * point_dot(velocity, velocity) / 2);
    SUM(STAT_ROTATIONAL, mass * point_dot(spin, spin) * GYRATION_OF(radius, aspect) / 2);
    SUM_PRODUCT(STAT_MOMENT_X, mass, position.high.x, position.low.x);
    SUM_PRODUCT(STAT_MOMENT_Y, mass, position.high.y, position.low.y);
    SUM_PRODUCT(STAT_MOMENT_Z, mass, position.high.z, position.low.z);
    SUM(STAT_CAPACITY, capacity);
    SUM_PRODUCT(STAT_WARMTH, capacity, temperature, temperature_low);
    SUM_PRODUCT(STAT_WARMTH_SQUARED, capacity, square,
                fma(temperature, temperature, -square) + 2 * temperature * temperature_low);
    found[STAT_ENTHALPY] =
        add_enthalpy(found[STAT_ENTHALPY], specific_heats, solid * solid_share(own, contents.value),
                     temperature, temperature_low);
    SUM(STAT_SOLID, solid);
    if (has_array(layout, ARRAY_moisture)) {
      SUM_PRODUCT(STAT_ENTHALPY, solid * contents.value.moisture * WATER_SPECIFIC_HEAT, temperature,
                  temperature_low);
      SUM_PRODUCT(STAT_WATER, solid, contents.value.moisture, contents.low.moisture);
      SUM_PRODUCT(STAT_REACTED, solid, contents.value.conversion, contents.low.conversion);
    }
    SUM(STAT_CONTACTS, seen->contacts);
    SUM(STAT_UNLIKE_CONTACTS, seen->unlike_contacts);
    LARGEST(STAT_OVERLAP, seen->overlap);
    LARGEST(STAT_OVERLAP_RATIO, seen->overlap / radius);
    LARGEST(STAT_HOTTEST, temperature);
    LARGEST(STAT_MINUS_COLDEST, -temperature);
    LARGEST(STAT_BIOT, seen->thermal_rate * capacity / (radius * max(seen->contacts, REAL(1.0))));
  }
  const GroupSums row = {totals, STATS};
  UNROLLED for (int k = 0; k < STATS; k++) {
    *own_total(row, k) = found[k];
  }
  write_group_row(row, STAT_SUMS, rows);
}

// For the entries of one wall.
kernel void sum_wall_loads(global const WallNeighbour *restrict wall_neighbours,
                           global const real *restrict wall_loads, ROW_ARGUMENTS, uint entry_count,
                           uint wall) {
  const GroupSums row = group_sums_start(totals, LOADS);
  FOR_SHARE(n, entry_count) {
    for (int k = 0; k < LOADS && wall_neighbours[n].wall == wall; k++) {
      group_sum_add(row, k, wall_loads[n * LOADS + k]);
    }
  }
  write_group_row(row, LOADS, rows);
}
