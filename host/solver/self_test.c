// Refuses a device whose compiler simplifies exact arithmetic away, as "fast math" does.
#include "particles/self_test.h"
#include "solver/compute.h"

#include <float.h>

kd_status kd_test_arithmetic(kd_compute *compute, kd_error *error) {
  const size_t word = compute->plan.word;
  const double epsilon = word == sizeof(double) ? DBL_EPSILON : FLT_EPSILON;
  const SelfTest given = {1, epsilon / 16, 5, 1 + epsilon, 1 + epsilon, 0x1p-32};
  const struct {
    double answer;
    const char *subject;
  } expected[SELF_TESTS] = {[TEST_TWO_SUM] = {5 * given.small, "compensated sums"},
                            [TEST_KAHAN] = {5 * given.small, "compensated sums"},
                            [TEST_PRODUCT] = {epsilon * epsilon, "exact products"},
                            [TEST_ROUNDING] = {5, "rounding to whole numbers"},
                            [TEST_FRACTIONS] = {-3, "fixed-point positions"},
                            [TEST_SPANS] = {-1, "fixed-point positions"},
                            [TEST_NAN] = {1, "the checks for NaN"}};
  kd_kernel *test_arithmetic;
  double words[SELF_TESTS] = {0};
  KD_TRY(kd_make_general_kernels(
      compute, (kd_kernel_request[]){{"test_arithmetic", &test_arithmetic}, {0}}, error));
  kd_buffer answers = kd_borrow(compute, SELF_TESTS * word);
  KD_LAUNCH(compute, test_arithmetic, kd_one_each(1, 0), KD_REALS(given, compute, given),
            KD_BUFFER(answers, answers));
  kd_buffer_read(compute->queue, &answers, 0, answers.used, words);
  kd_give_back(compute, &answers);
  KD_TRY(kd_queue_wait(compute->queue, error));
  for (size_t k = 0; k < SELF_TESTS; k++) {
    const double found = kd_get_real(word, words, k);
    if (found != expected[k].answer) {
      return KD_FAIL(error, KD_NO_DEVICE,
                     "the compiler of %s breaks %s (%g in place of %g), so results would be wrong. "
                     "Unset any variable that adds -cl-fast-relaxed-math or the like to its "
                     "options, update the driver, or choose another from 'kilndem devices'",
                     compute->queue->device.name, expected[k].subject, found, expected[k].answer);
    }
  }
  return KD_OK;
}
