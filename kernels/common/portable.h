// The number types of the device, from the defines that the host gives: DOUBLE and LANES.
#ifndef KD_COMMON_PORTABLE_H
#define KD_COMMON_PORTABLE_H

#define PASTE_NOW(a, b) a##b
#define PASTE(a, b) PASTE_NOW(a, b)

// A fraction is a position within its span: see particles/space.h. A whole number has the size of a
// real, and is also what comparing reals gives.
#if DOUBLE
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define REAL_TYPE double
#define FRACTION_TYPE double
#define WHOLE_TYPE long
#define REAL(x) (x)
#else
#define REAL_TYPE float
#define FRACTION_TYPE uint
#define WHOLE_TYPE int
#define REAL(x) (x##f)
#endif

typedef REAL_TYPE real;
typedef PASTE(REAL_TYPE, 3) real3;
typedef PASTE(REAL_TYPE, 2) real2;
typedef PASTE(REAL_TYPE, 4) real4;
typedef PASTE(REAL_TYPE, 8) real8;
typedef FRACTION_TYPE fraction;
typedef PASTE(FRACTION_TYPE, 4) fraction4;
typedef WHOLE_TYPE whole;
typedef PASTE(WHOLE_TYPE, 4) whole4;
#define as_real4 PASTE(PASTE(as_, REAL_TYPE), 4)
#define as_fraction4 PASTE(PASTE(as_, FRACTION_TYPE), 4)
#define convert_real4 PASTE(PASTE(convert_, REAL_TYPE), 4)
#define convert_whole4 PASTE(PASTE(convert_, WHOLE_TYPE), 4)

// A lane holds one value for each of LANES contacts or particles that are worked out side by side.
#if LANES == 1
#define LANED(name) name
#define load_lanes(pointer) (*(pointer))
#define store_lanes(value, pointer) (*(pointer) = (value))
typedef int mask;
#define convert_mask(condition) (condition)
#else
#define LANED(name) PASTE(name, LANES)
#define load_lanes(pointer) LANED(vload)(0, pointer)
#define store_lanes(value, pointer) LANED(vstore)(value, 0, pointer)
typedef LANED(WHOLE_TYPE) mask;
#define convert_mask LANED(PASTE(convert_, WHOLE_TYPE))
#endif
typedef LANED(REAL_TYPE) lane;
typedef LANED(FRACTION_TYPE) fraction_lane;
typedef LANED(int) int_lane;
typedef LANED(uint) uint_lane;
#define as_fraction_lane LANED(PASTE(as_, FRACTION_TYPE))
#define convert_lane LANED(PASTE(convert_, REAL_TYPE))

#define LANE(x) ((lane)(x))
#define INLINE static inline __attribute__((always_inline))
#define GLOBAL global
#define UNROLLED _Pragma("unroll")

// On a CPU a work-group is one work-item, and saying so spares its compiler all barriers.
#if TILE > 1
#define GROUP_SIZE 1U
#define LOCAL_ID 0U
#define GROUP_BARRIER()
#else
#define GROUP_SIZE ((uint)get_local_size(0))
#define LOCAL_ID ((uint)get_local_id(0))
#define GROUP_BARRIER() barrier(CLK_LOCAL_MEM_FENCE)
#endif

// Visits this work-item's share of `count` things: a run of them on a CPU, and one on a GPU.
#if TILE > 1
#define FOR_SHARE(i, count)                                                                        \
  for (uint i = (uint)((ulong)(count)*get_global_id(0) / get_global_size(0)),                      \
            end_ = (uint)((ulong)(count) * (get_global_id(0) + 1) / get_global_size(0));           \
       i < end_; i++)
#else
#define FOR_SHARE(i, count)                                                                        \
  for (uint i = get_global_id(0), done_ = 0; !done_ && i < (count); done_ = 1)
#endif

#endif
