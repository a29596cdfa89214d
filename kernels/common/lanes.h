// Moves between per-particle records and lanes, and packs the lanes that pass a test.
#ifndef KD_COMMON_LANES_H
#define KD_COMMON_LANES_H

#include "common/portable.h"

#include "common/algebra.h"

#define EACH_LANE(k) UNROLLED for (int k = 0; k < LANES; k++)

// One four-number record in each lane.
typedef struct {
  vec xyz;
  lane w;
} Records;

INLINE Records records_make(vec xyz, lane w) {
  const Records records = {xyz, w};
  return records;
}

#if LANES == 1

INLINE Records to_lanes(const real4 *each) {
  return records_make(vec_make(each[0].x, each[0].y, each[0].z), each[0].w);
}

INLINE void from_lanes(Records records, real4 *each) {
  each[0] = (real4)(records.xyz.x, records.xyz.y, records.xyz.z, records.w);
}

#define LANE_NUMBERS 0

INLINE uint lane_bits(mask chosen) {
  return chosen != 0;
}

INLINE uint enqueue_lanes(uint bits, uint first, uint *queue, uint length) {
  queue[length] = first;
  return length + bits;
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
#define HALF_LANES 4
#define LANE_NUMBERS ((int8)(0, 1, 2, 3, 4, 5, 6, 7))
#else
#define QUADS(f, p, q) (lane)(f(p, q, 0, 1, 2, 3), f(p, q, 4, 5, 6, 7), f(p, q, 8, 9, A, B), f(p, q, C, D, E, F))
#define JOIN(each, k) (lane)(each[k], each[k + 4], each[k + 8], each[k + 12])
#define HALF_LANES 8
#define LANE_NUMBERS ((int16)(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15))
#endif
#define ZIP_LOW(p, q, i, j, k, l) p.s##i, q.s##i, p.s##j, q.s##j
#define ZIP_HIGH(p, q, i, j, k, l) p.s##k, q.s##k, p.s##l, q.s##l
#define FRONTS(p, q, i, j, k, l) p.s##i, p.s##j, q.s##i, q.s##j
#define BACKS(p, q, i, j, k, l) p.s##k, p.s##l, q.s##k, q.s##l
// clang-format on

// Left alone, LLVM takes the shuffles apart into single loads and inserts, which takes three
// times as long. An empty instruction that claims to change the value keeps them whole.
INLINE lane pinned(lane value) {
#if defined(__AVX512F__) && LANES * (1 + DOUBLE) == 16
  __asm__("" : "+v"(value));
#elif defined(__AVX__) && LANES * (1 + DOUBLE) == 8
  __asm__("" : "+x"(value));
#elif defined(__AVX__) && LANES * (1 + DOUBLE) == 16
  PASTE(REAL_TYPE, HALF_LANES) low = value.lo;
  PASTE(REAL_TYPE, HALF_LANES) high = value.hi;
  __asm__("" : "+x"(low));
  __asm__("" : "+x"(high));
  value = (lane)(low, high);
#endif
  return value;
}

#if DOUBLE && LANES == 4
// Half a record of doubles fills a block of the vector unit, so halves are transposed two by two.
INLINE lane evens(lane p, lane q) {
  return pinned((lane)(p.s0, q.s0, p.s2, q.s2));
}

INLINE lane odds(lane p, lane q) {
  return pinned((lane)(p.s1, q.s1, p.s3, q.s3));
}

INLINE Records to_lanes(const real4 *each) {
  const lane xy[] = {pinned((lane)(each[0].lo, each[2].lo)),
                     pinned((lane)(each[1].lo, each[3].lo))};
  const lane zw[] = {pinned((lane)(each[0].hi, each[2].hi)),
                     pinned((lane)(each[1].hi, each[3].hi))};
  return records_make(vec_make(evens(xy[0], xy[1]), odds(xy[0], xy[1]), evens(zw[0], zw[1])),
                      odds(zw[0], zw[1]));
}

INLINE void from_lanes(Records records, real4 *each) {
  const lane xy[] = {evens(records.xyz.x, records.xyz.y), odds(records.xyz.x, records.xyz.y)};
  const lane zw[] = {evens(records.xyz.z, records.w), odds(records.xyz.z, records.w)};
  each[0] = (real4)(xy[0].lo, zw[0].lo);
  each[1] = (real4)(xy[1].lo, zw[1].lo);
  each[2] = (real4)(xy[0].hi, zw[0].hi);
  each[3] = (real4)(xy[1].hi, zw[1].hi);
}
#else
// Transposes each block of four by four. No value crosses between blocks, which is what vector
// units do fastest.
INLINE Records transpose(lane r0, lane r1, lane r2, lane r3) {
  r0 = pinned(r0);
  r1 = pinned(r1);
  r2 = pinned(r2);
  r3 = pinned(r3);
  const lane t0 = pinned(QUADS(ZIP_LOW, r0, r1));
  const lane t1 = pinned(QUADS(ZIP_HIGH, r0, r1));
  const lane t2 = pinned(QUADS(ZIP_LOW, r2, r3));
  const lane t3 = pinned(QUADS(ZIP_HIGH, r2, r3));
  return records_make(vec_make(pinned(QUADS(FRONTS, t0, t2)), pinned(QUADS(BACKS, t0, t2)),
                               pinned(QUADS(FRONTS, t1, t3))),
                      pinned(QUADS(BACKS, t1, t3)));
}

INLINE Records to_lanes(const real4 *each) {
  return transpose(JOIN(each, 0), JOIN(each, 1), JOIN(each, 2), JOIN(each, 3));
}

INLINE void split_row(lane row, real4 *each) {
  each[0] = row.s0123;
#if LANES > 4
  each[4] = row.s4567;
#endif
#if LANES > 8
  each[8] = row.s89AB;
  each[12] = row.sCDEF;
#endif
}

INLINE void from_lanes(Records records, real4 *each) {
  const Records rows = transpose(records.xyz.x, records.xyz.y, records.xyz.z, records.w);
  split_row(rows.xyz.x, each);
  split_row(rows.xyz.y, each + 1);
  split_row(rows.xyz.z, each + 2);
  split_row(rows.w, each + 3);
}
#endif

// A bit for each lane that is true.
INLINE uint lane_bits(mask chosen) {
#if defined(__AVX__) && !DOUBLE && LANES == 8
  return (uint)__builtin_ia32_movmskps256(as_float8(chosen));
#elif defined(__AVX__) && !DOUBLE && LANES == 16
  return (uint)__builtin_ia32_movmskps256(as_float8(chosen.lo)) |
         (uint)__builtin_ia32_movmskps256(as_float8(chosen.hi)) << 8;
#elif defined(__AVX__) && DOUBLE && LANES == 8
  return (uint)__builtin_ia32_movmskpd256(as_double4(chosen.lo)) |
         (uint)__builtin_ia32_movmskpd256(as_double4(chosen.hi)) << 4;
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

// For each pattern of four bits, the places of those that are set, a byte each from the lowest on.
constant uint set_bits[16] = {0,   0,     0x1,   0x100,   0x2,   0x200,   0x201,   0x20100,
                              0x3, 0x300, 0x301, 0x30100, 0x302, 0x30200, 0x30201, 0x3020100};

INLINE uint count_of_four(uint bits) {
  return (uint)(0x4332322132212110UL >> (4 * bits)) & 7;
}

// Appends first + k for each bit k that is set, without branching, and returns the queue's new
// length. Writes up to LANES entries past the old length.
INLINE uint enqueue_lanes(uint bits, uint first, uint *queue, uint length) {
#if LANES == 4
  vstore4(convert_uint4(as_uchar4(set_bits[bits])) + first, 0, queue + length);
  return length + count_of_four(bits);
#else
  UNROLLED for (uint k = 0; k < LANES; k += 8) {
    const uint low = (bits >> k) & 15;
    const uint high = (bits >> (k + 4)) & 15;
    const ulong places = set_bits[low] | (ulong)(set_bits[high] + 0x04040404U)
                                             << 8 * count_of_four(low);
    vstore8(convert_uint8(as_uchar8(places)) + (first + k), 0, queue + length);
    length += count_of_four(low) + count_of_four(high);
  }
  return length;
#endif
}

// Keeps indices in memory, from where a processor fetches each more cheaply than from a vector.
#if defined(__x86_64__)
#define KEEP_IN_MEMORY(array) __asm__("" : "+m"(array))
#endif

#endif

#ifndef KEEP_IN_MEMORY
#define KEEP_IN_MEMORY(array)
#endif

// Doubles are read in the halves that to_lanes wants.
INLINE real4 read_record(global const real4 *record) {
  return DOUBLE ? (real4)(((global const real2 *)record)[0], ((global const real2 *)record)[1])
                : *record;
}

// Reads record index * stride for each lane.
INLINE Records gather_strided(global const real4 *records, const uint *index, size_t stride) {
  real4 each[LANES];
  EACH_LANE(k) {
    each[k] = read_record(records + index[k] * stride);
  }
  return to_lanes(each);
}

INLINE Records gather(global const real4 *records, const uint *index) {
  return gather_strided(records, index, 1);
}

// The same for records that lie `step` apart, from the first on.
INLINE Records load_records(global const real4 *records, int step) {
  real4 each[LANES];
  EACH_LANE(k) {
    each[k] = read_record(records + k * step);
  }
  return to_lanes(each);
}

INLINE void store_records(Records records, global real4 *to, int step) {
  real4 each[LANES];
  from_lanes(records, each);
  EACH_LANE(k) {
    to[k * step] = each[k];
  }
}

INLINE void scatter_strided(Records records, global real4 *to, const uint *index, size_t stride) {
  real4 each[LANES];
  from_lanes(records, each);
  EACH_LANE(k) {
    to[index[k] * stride] = each[k];
  }
}

#endif
