// Reduces an observed state to the figures of series.nc, as rows of totals that `reduce_rows`
// shortens.
#include "particles/space.h"

#include "laws/particle.h"
#include "laws/tables.h"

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

// The observing step left its findings in the buffers of the next step.
kernel void statistics(constant const Settings *settings, constant const Grid *grid,
                       global const Group *restrict groups, global const real *restrict tables,
                       global const real4 *restrict shape, global const real4 *restrict trial_spin,
                       global const fraction4 *restrict place, global const real4 *restrict motion,
                       global const real4 *restrict spin, global const real4 *restrict carry,
                       global const fraction4 *restrict anchor,
                       global const whole4 *restrict whole_spans,
                       global const real4 *restrict place_next,
                       global const real4 *restrict motion_next,
                       global const real4 *restrict spin_next, global real2 *restrict rows,
                       uint particle_count, uint subject, uint ellipses, uint rigid, real lag) {
  real2 found[STATS];
  UNROLLED for (int k = 0; k < STATS; k++) {
    found[k] = (real2)(k == STAT_MINUS_COLDEST ? -MAXFLOAT : 0, 0);
  }
  FOR_SHARE(i, particle_count) {
    if (spin[i].w != (real)subject) {
      continue;
    }
    const real radius = as_real(place[i].w);
    const real aspect = ellipses ? shape[i].z : 1;
    const real mass = MASS_OF(groups[subject].density, radius, aspect);
    global const real *table = tables + (int)groups[subject].table;
    const real capacity = mass * table_at(table, motion[i].w);
    const point velocity = motion[i].xyz + motion_next[i].xyz * lag;
    const point turning = spin[i].xyz + spin_next[i].xyz * lag;
    const fraction4 here = fraction4_normalised(place[i]);
    const wide position = wide_position(
        wrap_whole_spans(whole_spans_now(whole_spans[i], anchor[i], here), grid), here, settings);
    const real temperature = motion[i].w;
    const real square = fma(temperature, temperature, REAL(0.0));
    const real4 seen = place_next[i];
#define SUM(k, value) found[k] = total_add(found[k], value, 0)
#define SUM_PRODUCT(k, a, b, b_low) found[k] = total_add_product(found[k], a, b, b_low)
#define LARGEST(k, value) found[k].x = max(found[k].x, value)
    SUM(STAT_COUNT, 1);
    SUM(STAT_MASS, mass);
    SUM(STAT_KINETIC, mass * point_dot(velocity, velocity) / 2);
    SUM(STAT_ROTATIONAL, mass * point_dot(turning, turning) * GYRATION_OF(radius, aspect) / 2);
    SUM_PRODUCT(STAT_MOMENT_X, mass, position.high.x, position.low.x);
    SUM_PRODUCT(STAT_MOMENT_Y, mass, position.high.y, position.low.y);
    SUM_PRODUCT(STAT_MOMENT_Z, mass, position.high.z, position.low.z);
    SUM(STAT_CAPACITY, capacity);
    SUM_PRODUCT(STAT_WARMTH, capacity, temperature, carry[i].w);
    SUM_PRODUCT(STAT_WARMTH_SQUARED, capacity, square,
                fma(temperature, temperature, -square) + 2 * temperature * carry[i].w);
    found[STAT_ENTHALPY] = add_enthalpy(found[STAT_ENTHALPY], table, mass, temperature, carry[i].w);
    SUM(STAT_CONTACTS, seen.y);
    SUM(STAT_UNLIKE_CONTACTS, seen.w);
    LARGEST(STAT_OVERLAP, seen.z);
    LARGEST(STAT_OVERLAP_RATIO, seen.z / radius);
    LARGEST(STAT_RESIDUAL, rigid ? trial_spin[i].w : 0);
    LARGEST(STAT_HOTTEST, temperature);
    LARGEST(STAT_MINUS_COLDEST, -temperature);
    LARGEST(STAT_THERMAL_RATE, spin_next[i].w);
    LARGEST(STAT_BIOT, spin_next[i].w * capacity / (radius * max(seen.y, REAL(1.0))));
  }
  UNROLLED for (int k = 0; k < STATS; k++) {
    rows[get_global_id(0) * STATS + k] = found[k];
  }
}

kernel void wall_loads(global const Site *restrict sites, global const real4 *restrict site_loads,
                       global real2 *restrict rows, uint site_count, uint subject) {
  real2 found[LOADS];
  UNROLLED for (int k = 0; k < LOADS; k++) {
    found[k] = (real2)(0);
  }
  FOR_SHARE(n, site_count) {
    UNROLLED for (int k = 0; k < LOADS; k++) {
      found[k] = total_add(
          found[k], sites[n].wall == subject ? ((global const real *)site_loads)[n * LOADS + k] : 0,
          0);
    }
  }
  UNROLLED for (int k = 0; k < LOADS; k++) {
    rows[get_global_id(0) * LOADS + k] = found[k];
  }
}

// Joins each REDUCE_WIDTH rows into one. The first `sum_count` columns add up; the rest keep the
// largest.
kernel void reduce_rows(global const real2 *restrict from, global real2 *restrict to, uint count,
                        uint columns, uint sum_count, uint to_offset) {
  FOR_SHARE(n, (count + REDUCE_WIDTH - 1) / REDUCE_WIDTH * columns) {
    const uint column = n % columns;
    const uint first = n / columns * REDUCE_WIDTH;
    real2 joined = from[first * columns + column];
    for (uint row = first + 1; row < min(first + REDUCE_WIDTH, count); row++) {
      const real2 value = from[row * columns + column];
      joined = column < sum_count   ? total_add(joined, value.x, value.y)
               : value.x > joined.x ? value
                                    : joined;
    }
    to[to_offset + n] = joined;
  }
}
