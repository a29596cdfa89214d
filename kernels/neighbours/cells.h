// The cells around a particle, as runs of the sorted particles.
#ifndef KD_NEIGHBOURS_CELLS_H
#define KD_NEIGHBOURS_CELLS_H

#include "neighbours/layout.h"
#include "particles/particles.h"

INLINE int wrap_coordinate(int coordinate, int period) {
  if (popcount(period) == 1) {
    return coordinate & (period - 1);
  }
  const int rest = (uint)coordinate < (uint)period ? coordinate : coordinate % period;
  return rest < 0 ? rest + period : rest;
}

// The cell `spans` from the start of the particle's own span, before wrapping.
INLINE int4 coordinates_at(constant const Level *level, whole4 whole_spans, real4 spans) {
  const int4 cells = vload4(0, level->cells);
  const real4 within = spans * convert_real4(cells);
  const int4 towards_zero = convert_int4(within);
  const int4 below = towards_zero + convert_int4(convert_real4(towards_zero) > within);
  return as_int4(as_uint4(convert_int4(whole_spans)) * as_uint4(cells) + as_uint4(below));
}

INLINE int4 wrap_coordinates(constant const Level *level, int4 at) {
  return (int4)(wrap_coordinate(at.x, level->period[0]), wrap_coordinate(at.y, level->period[1]),
                wrap_coordinate(at.z, level->period[2]), 0);
}

INLINE uint key_at(constant const Level *level, global const uint *key_table, int x, int y, int z) {
  return level->first_key + key_table[level->first_entry[0] + x] +
         key_table[level->first_entry[1] + y] + key_table[level->first_entry[2] + z];
}

// In the finest level that holds its size.
INLINE uint key_of_particle(constant const Grid *grid, constant const SearchRange *range,
                            global const uint *key_table, whole4 whole_spans, fraction4 place,
                            real radius) {
  int size_class = 0;
  while (size_class + 1 < grid->level_count && radius <= range->level_radius[size_class + 1]) {
    size_class++;
  }
  constant const Level *level = &grid->levels[size_class];
  const int4 at = wrap_coordinates(level, coordinates_at(level, whole_spans, spans_of(place)));
  return key_at(level, key_table, at.x, at.y, at.z);
}

// A box of cells.
typedef struct {
  int4 first, count;
} Block;

// The cells between two corners, each at most once. The corners are in spans, from `whole_spans`
// on.
INLINE Block block_between(constant const Level *level, whole4 whole_spans, real4 low, real4 high) {
  const int4 first = coordinates_at(level, whole_spans, low);
  const int4 count =
      as_int4(as_uint4(coordinates_at(level, whole_spans, high)) - as_uint4(first)) + 1;
  const int4 period = vload4(0, level->period);
  const Block block = {wrap_coordinates(level, first), count < period ? count : period};
  return block;
}

// The cells within `reach` metres of a place.
INLINE Block block_around(constant const Space *space, constant const Level *level,
                          whole4 whole_spans, fraction4 place, real reach) {
  const real4 spans = spans_of(place);
  const real4 margin = reach * load4(space->inverse_span) + REAL(1e-5);
  return block_between(level, whole_spans, spans - margin, spans + margin);
}

INLINE int next_coordinate(int at, int by, int period) {
  return at + by == period ? 0 : at + by;
}

// How many cells from x on have keys that follow each other.
INLINE int row_length(int x, int wanted, int period) {
  return min(min(wanted, period - x), (1 << ROW_BITS) - (x & ((1 << ROW_BITS) - 1)));
}

// Runs the statement that follows for each row of the block. The row is the `cells` cells from
// `key` on, so its particles are those from cell_start[key] up to cell_start[key + cells].
#define FOR_ROWS(block, level, key_table)                                                          \
  for (int x = block.first.x, left = block.count.x, cells;                                         \
       cells = row_length(x, left, level->period[0]), left > 0;                                    \
       left -= cells, x = next_coordinate(x, cells, level->period[0]))                             \
    for (int z = block.first.z, k_ = 0; k_ < block.count.z;                                        \
         k_++, z = next_coordinate(z, 1, level->period[2]))                                        \
      for (int y = block.first.y, j_ = 0, key;                                                     \
           key = key_at(level, key_table, x, y, z), j_ < block.count.y;                            \
           j_++, y = next_coordinate(y, 1, level->period[1]))

// Two particles can be far apart and yet share a key and have close fractions. This gives
// the whole spans that their separation has on top of the modular one: zero for true neighbours.
INLINE whole4 spans_apart(constant const Space *space, whole4 whole_spans_a, fraction4 a,
                          whole4 whole_spans_b, fraction4 b) {
  const whole4 spans = periodic_spans(space);
  const whole4 apart = (whole_spans_a - whole_spans_b - spans_passed(b, a)) & XYZ;
  return apart + ((2 * apart < -spans) & spans) - ((2 * apart > spans) & spans);
}

INLINE bool are_neighbours(constant const Space *space, whole4 whole_spans_a, fraction4 a,
                           whole4 whole_spans_b, fraction4 b) {
  const whole4 apart = (whole_spans_a - whole_spans_b - spans_passed(b, a)) & XYZ;
  const whole4 wrong = apart & (max(apart, -apart) != periodic_spans(space));
  return (wrong.x | wrong.y | wrong.z) == 0;
}

#endif
