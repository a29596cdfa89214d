// cmocka, with what it needs first, and a few assertions of our own.
#ifndef KD_TESTS_CHECK_H
#define KD_TESTS_CHECK_H

#include "base/vec.h"
#include "kilndem.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

// cmocka's own failures return, as far as a static analyser can tell.
static inline void require(bool condition, const char *message) {
  if (!condition) {
    fail_msg("%s", message);
    abort();
  }
}

// `error` is the kd_error in scope.
#define ASSERT_OK(call) require((call) == KD_OK, error.message)

static inline void assert_near(double found, double expected, double tolerance) {
  if (!(fabs(found - expected) <= tolerance)) {
    fail_msg("%.15g is not within %.3g of %.15g", found, tolerance, expected);
  }
}

#endif
