// Shows whether the driver's compiler keeps the arithmetic that the solver depends on. The numbers
// come from the host, so that the compiler cannot work the answers out beforehand.
#include "particles/self_test.h"
#include "particles/space.h"

kernel void test_arithmetic(SelfTest given, global real *restrict answers) {
  if (get_global_id(0) > 0) {
    return;
  }
  real2 total = (real2)(given.one, 0);
  real kahan = given.one;
  real remainder = 0;
  for (int k = 0; k < (int)given.count; k++) {
    total = total_add(total, given.small, 0);
    const real change = given.small + remainder;
    const real after = kahan + change;
    remainder = change - (after - kahan);
    kahan = after;
  }
  answers[TEST_TWO_SUM] = total.y;
  answers[TEST_KAHAN] = remainder;
  answers[TEST_PRODUCT] = total_add_product((real2)(0), given.near_one, given.near_one, 0).y;
  answers[TEST_ROUNDING] = ROUNDED(given.count + REAL(0.25));

  // Three steps back from 0 pass the start of the span.
  const fraction4 start = (fraction4)(given.one - given.near_one > 0);
  const fraction4 moved = fraction4_moved(start, (real4)(-3 * given.step / FRACTION_UNIT));
  answers[TEST_FRACTIONS] =
      fraction4_difference(fraction4_normalised(moved), start).x * FRACTION_UNIT / given.step;
  answers[TEST_SPANS] = (real)spans_passed(start, fraction4_normalised(moved)).x;
  const real infinite = given.one / (given.near_one - given.also_near_one);
  answers[TEST_NAN] = !(infinite - infinite <= given.one);
}
