// Moves between per-particle records and lanes, and packs the lanes that pass a test.
#ifndef KD_LANES_H
#define KD_LANES_H

#include "portable.h"

#include "laws/algebra.h"

#define EACH_LANE(k) UNROLLED for (int k = 0; k < LANES; k++)

// One four-number record in each lane.
typedef struct {
  vec xyz;
  lane w;
} Records;

LAW Records records_make(vec xyz, lane w) {
  const Records records = {xyz, w};
  return records;
}

#if LANES == 1

LAW Records to_lanes(const real4 *each) {
  return records_make(vec_make(each[0].x, each[0].y, each[0].z), each[0].w);
}

LAW void from_lanes(Records records, real4 *each) {
  each[0] = (real4)(records.xyz.x, records.xyz.y, records.xyz.z, records.w);
}

#define LANE_NUMBERS 0

LAW uint enqueue_lanes(mask chosen, uint first, uint *queue, uint length) {
  queue[length] = first;
  return length + (chosen != 0);
}

#else

// clang-format off
#if LANES == 4
#define QUADS(f, p, q) (lane)(f(p, q, 0, 1, 2, 3))
#define JOIN(each, k) (each[k])
#define LANE_NUMBERS ((int4)(0, 1, 2, 3))
#elif LANES == 8
#define QUADS(f, p, q) (lane)(f(p, q, 0, 1, 2, 3), f(p, q, 4, 5, 6, 7))
#define JOIN(each, k) (lane)(each[k], each[k + 4])
#define LANE_NUMBERS ((int8)(0, 1, 2, 3, 4, 5, 6, 7))
#else
#define QUADS(f, p, q) (lane)(f(p, q, 0, 1, 2, 3), f(p, q, 4, 5, 6, 7), f(p, q, 8, 9, A, B), f(p, q, C, D, E, F))
#define JOIN(each, k) (lane)(each[k], each[k + 4], each[k + 8], each[k + 12])
#define LANE_NUMBERS ((int16)(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15))
#endif
#define ZIP_LOW(p, q, i, j, k, l) p.s##i, q.s##i, p.s##j, q.s##j
#define ZIP_HIGH(p, q, i, j, k, l) p.s##k, q.s##k, p.s##l, q.s##l
#define FRONTS(p, q, i, j, k, l) p.s##i, p.s##j, q.s##i, q.s##j
#define BACKS(p, q, i, j, k, l) p.s##k, p.s##l, q.s##k, q.s##l
// clang-format on

// Transposes each block of four by four. No value crosses between blocks, which is what vector
// units do fastest.
LAW Records transpose(lane r0, lane r1, lane r2, lane r3) {
  const lane t0 = QUADS(ZIP_LOW, r0, r1);
  const lane t1 = QUADS(ZIP_HIGH, r0, r1);
  const lane t2 = QUADS(ZIP_LOW, r2, r3);
  const lane t3 = QUADS(ZIP_HIGH, r2, r3);
  return records_make(vec_make(QUADS(FRONTS, t0, t2), QUADS(BACKS, t0, t2), QUADS(FRONTS, t1, t3)),
                      QUADS(BACKS, t1, t3));
}

LAW Records to_lanes(const real4 *each) {
  return transpose(JOIN(each, 0), JOIN(each, 1), JOIN(each, 2), JOIN(each, 3));
}

LAW void split_row(lane row, real4 *each) {
  each[0] = row.s0123;
#if LANES > 4
  each[4] = row.s4567;
#endif
#if LANES > 8
  each[8] = row.s89AB;
  each[12] = row.sCDEF;
#endif
}

LAW void from_lanes(Records records, real4 *each) {
  const Records rows = transpose(records.xyz.x, records.xyz.y, records.xyz.z, records.w);
  split_row(rows.xyz.x, each);
  split_row(rows.xyz.y, each + 1);
  split_row(rows.xyz.z, each + 2);
  split_row(rows.w, each + 3);
}

// A bit for each lane that is true.
LAW uint lane_bits(mask chosen) {
#if defined(__AVX__) && !DOUBLE && LANES == 8
  return (uint)__builtin_ia32_movmskps256(as_float8(chosen));
#elif defined(__AVX__) && DOUBLE && LANES == 4
  return (uint)__builtin_ia32_movmskpd256(as_double4(chosen));
#else
  int bit[LANES];
  store_lanes(LANED(convert_int)(chosen) & ((int_lane)(1) << LANE_NUMBERS), bit);
  int bits = 0;
  EACH_LANE(k) {
    bits |= bit[k];
  }
  return (uint)bits;
#endif
}

// For each pattern of four bits, the places of those that are set.
constant uint set_bits[16][4] = {
    {0, 0, 0, 0}, {0, 0, 0, 0}, {1, 0, 0, 0}, {0, 1, 0, 0}, {2, 0, 0, 0}, {0, 2, 0, 0},
    {1, 2, 0, 0}, {0, 1, 2, 0}, {3, 0, 0, 0}, {0, 3, 0, 0}, {1, 3, 0, 0}, {0, 1, 3, 0},
    {2, 3, 0, 0}, {0, 2, 3, 0}, {1, 2, 3, 0}, {0, 1, 2, 3}};

// Appends first + k for each chosen lane k, without branching, and returns the queue's new
// length. Writes up to LANES entries past the old length.
LAW uint enqueue_lanes(mask chosen, uint first, uint *queue, uint length) {
  const uint bits = lane_bits(chosen);
  UNROLLED for (uint k = 0; k < LANES; k += 4) {
    const uint four = (bits >> k) & 15;
    vstore4(vload4(four, set_bits[0]) + (first + k), 0, queue + length);
    length += (uint)(0x4332322132212110UL >> (4 * four)) & 7;
  }
  return length;
}

#endif

LAW Records gather(global const real4 *records, const uint *index) {
  real4 each[LANES];
  EACH_LANE(k) {
    each[k] = records[index[k]];
  }
  return to_lanes(each);
}

LAW void scatter(Records records, global real4 *to, const uint *index) {
  real4 each[LANES];
  from_lanes(records, each);
  EACH_LANE(k) {
    to[index[k]] = each[k];
  }
}

#endif
