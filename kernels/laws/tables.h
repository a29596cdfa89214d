// Properties that follow temperature: conductivity and specific heat.
//
// A table is its number of rows, then each row's temperature and value. The value is linear
// between rows and constant beyond them.
#ifndef KD_LAWS_TABLES_H
#define KD_LAWS_TABLES_H

#include "common/algebra.h"

// The part of a table between two rows.
typedef struct {
  real low, high;    // K
  real value, slope; // at `low`
} Piece;

// Piece 0 lies below the first row, and piece table[0] above the last.
INLINE Piece table_piece(GLOBAL const real *table, int index) {
  GLOBAL const real *above = table + 1 + index + index;
  Piece piece = {index ? above[-2] : 0, REAL(1e30), index ? above[-1] : above[1], 0};
  if (index < (int)table[0]) {
    piece.high = above[0];
    piece.slope = index ? (above[1] - piece.value) / (piece.high - piece.low) : 0;
  }
  return piece;
}

INLINE int table_index(GLOBAL const real *table, real temperature) {
  int index = 0;
  while (index < (int)table[0] && table[1 + 2 * index] <= temperature) {
    index++;
  }
  return index;
}

INLINE real piece_at(Piece piece, real temperature) {
  return piece.value + piece.slope * (temperature - piece.low);
}

INLINE real table_at(GLOBAL const real *table, real temperature) {
  return piece_at(table_piece(table, table_index(table, temperature)), temperature);
}

// J/kg from 0 K, under a table of specific heat.
INLINE real table_enthalpy(GLOBAL const real *table, real temperature) {
  real enthalpy = 0;
  for (int index = 0; index <= table_index(table, temperature); index++) {
    const Piece piece = table_piece(table, index);
    const real width = fmin(piece.high, temperature) - piece.low;
    enthalpy += width * (piece.value + piece.slope * width / 2);
  }
  return enthalpy;
}

// The change of temperature that adds exactly `enthalpy`, where the heat capacity is `share` times
// a table of specific heat, plus `rest`.
INLINE real mixture_rise(GLOBAL const real *table, real share, real rest, real temperature,
                         real enthalpy) {
  real rise = 0;
  for (int index = table_index(table, temperature);; index += enthalpy > 0 ? 1 : -1) {
    Piece piece = table_piece(table, index);
    piece.value = share * piece.value + rest;
    piece.slope *= share;
    const real here = piece_at(piece, temperature + rise);
    const real width = (enthalpy > 0 ? piece.high : piece.low) - (temperature + rise);
    const real room = width * (here + piece.slope * width / 2);
    if (index == (enthalpy > 0 ? (int)table[0] : 0) || fabs(enthalpy) <= fabs(room)) {
      return rise + 2 * enthalpy / (here + sqrt(here * here + 2 * piece.slope * enthalpy));
    }
    rise += width;
    enthalpy -= room;
  }
}

// The same for `enthalpy` J/kg under the table alone.
INLINE real temperature_rise(GLOBAL const real *table, real temperature, real enthalpy) {
  return mixture_rise(table, 1, 0, temperature, enthalpy);
}

#ifdef __OPENCL_VERSION__
INLINE lane table_lanes(global const real *tables, lane start, lane temperature) {
  real starts[LANES];
  real values[LANES];
  store_lanes(start, starts);
  store_lanes(temperature, values);
  for (int k = 0; k < LANES; k++) {
    values[k] = table_at(tables + (int)starts[k], values[k]);
  }
  return load_lanes(values);
}
#else
INLINE lane table_lanes(const real *tables, lane start, lane temperature) {
  return table_at(tables + (int)start, temperature);
}
#endif

#endif
