// What the host and the kernel agree on about the self-test. It compiles as C and as OpenCL C.
#ifndef KD_PARTICLES_SELF_TEST_H
#define KD_PARTICLES_SELF_TEST_H

#include "common/algebra.h"

typedef struct {
  real one, small, count;       // `small` is added `count` times, and each time lost to rounding
  real near_one, also_near_one; // the same number twice, whose square has more digits than a real
  real step;                    // the least fraction of a span that fixed point holds
} SelfTest;

enum {
  TEST_TWO_SUM,
  TEST_KAHAN,
  TEST_PRODUCT,
  TEST_ROUNDING,
  TEST_FRACTIONS,
  TEST_SPANS,
  TEST_NAN,
  SELF_TESTS
};

#endif
