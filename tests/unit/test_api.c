// The public header, as a program uses it.
#include "check.h"

#include <string.h>

// Thesis case 4: the difference of the two temperatures decays with this time constant.
#define TWO_SPHERES KD_TESTS "/../cases/thesis/4-two-spheres.yaml"
#define TIME_CONSTANT 0.053339

static void a_run_advances_in_parts_and_can_be_read(void **state) {
  (void)state;
  kd_run *run;
  kd_error error;
  double values[6];
  ASSERT_OK(kd_open(&run, TWO_SPHERES, &(kd_options){.device = "reference"}, &error));
  ASSERT_OK(kd_advance(run, 0.05, &error));
  assert_near(kd_time(run), 0.05, 1e-12);
  assert_false(kd_finished(run));
  ASSERT_OK(kd_read_particles(run, "temperature", values, 6, &error));
  assert_near(values[0] - values[1], 100 * exp(-0.05 / TIME_CONSTANT), 0.02);
  ASSERT_OK(kd_advance(run, INFINITY, &error));
  assert_true(kd_finished(run));
  ASSERT_OK(kd_read_series(run, "group_temperature", values, 6, &error));
  assert_near(values[0] - values[1], 100 * exp(-0.28 / TIME_CONSTANT), 0.02);
  assert_int_equal(kd_read_particles(run, "coordinates", values, 5, &error), KD_BAD_INPUT);
  assert_int_equal(kd_read_series(run, "mean_temperatur", values, 6, &error), KD_BAD_INPUT);
  assert_non_null(strstr(error.message, "mean_temperature"));
  ASSERT_OK(kd_close(run, &error));
}

static void a_wall_takes_the_temperature_that_it_is_given(void **state) {
  (void)state;
  kd_run *run;
  kd_error error;
  double temperature;
  ASSERT_OK(kd_open(&run, KD_TESTS "/../cases/quintana-ruiz-campello/1-hot-floor.yaml",
                    &(kd_options){.device = "reference"}, &error));
  ASSERT_OK(kd_set_wall_temperature(run, "floor", 300, &error));
  ASSERT_OK(kd_advance(run, 0.1, &error));
  ASSERT_OK(kd_read_series(run, "mean_temperature", &temperature, 1, &error));
  assert_true(temperature == 300);
  assert_int_equal(kd_set_wall_temperature(run, "roof", 400, &error), KD_BAD_INPUT);
  assert_int_equal(kd_set_wall_temperature(run, "floor", -1, &error), KD_BAD_INPUT);
  ASSERT_OK(kd_close(run, &error));
  assert_int_equal(kd_open(&run, "no such case.yaml", NULL, &error), KD_BAD_INPUT);
  assert_null(run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_run_advances_in_parts_and_can_be_read),
      cmocka_unit_test(a_wall_takes_the_temperature_that_it_is_given)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
