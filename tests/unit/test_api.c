// The public header, as a program uses it.
#include "check.h"

#include <stdio.h>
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

// The bed hardly warms, so the wall's heat is in proportion to its lead.
static void a_replay_follows_a_wall_that_is_set(void **state) {
  (void)state;
  const char *set[] = {
      "particles.bed.fill.count=8", "walls.drum.cylinder={radius: 6 mm}",
      "heat={conduction: hertz}",
      "stages=[{duration: 0.05, heat: false}, {duration: 2, particles: replayed, window: 0.05}]"};
  kd_run *run;
  kd_error error;
  double heat[3];
  ASSERT_OK(kd_open(&run, KD_TESTS "/../cases/demo.yaml",
                    &(kd_options){.device = "reference", .set = set, .set_count = 4}, &error));
  ASSERT_OK(kd_set_wall_temperature(run, "drum", 293.15, &error));
  for (int k = 0; k < 3; k++) {
    ASSERT_OK(kd_advance(run, 0.507, &error));
    assert_near(kd_time(run), 0.507 * (k + 1), 1e-12);
    ASSERT_OK(kd_read_series(run, "wall_heat", &heat[k], 1, &error));
    ASSERT_OK(kd_set_wall_temperature(run, "drum", k == 0 ? 303.15 : 313.15, &error));
  }
  assert_true(heat[0] == 0 && heat[1] > 0);
  assert_near((heat[2] - heat[1]) / heat[1], 2, 0.1);
  double balance;
  ASSERT_OK(kd_read_series(run, "heat_balance_error", &balance, 1, &error));
  assert_near(balance, 0, 1e-6 * heat[2]);
  ASSERT_OK(kd_close(run, &error));
}

// Each call asks for 1.4 steps.
static void short_calls_add_up_to_the_time_asked_for(void **state) {
  (void)state;
  const char *set[] = {"stages.0.time_step=2e-5"};
  kd_run *run;
  kd_error error;
  ASSERT_OK(kd_open(&run, TWO_SPHERES,
                    &(kd_options){.device = "reference", .set = set, .set_count = 1}, &error));
  for (int call = 0; call < 1000; call++) {
    ASSERT_OK(kd_advance(run, 2.8e-5, &error));
  }
  assert_near(kd_time(run), 0.028, 1e-9);
  ASSERT_OK(kd_close(run, &error));
}

static void every_call_takes_null_for_its_error(void **state) {
  (void)state;
  kd_run *run;
  double value;
  assert_int_equal(kd_open(&run, "no such case.yaml", NULL, NULL), KD_BAD_INPUT);
  assert_int_equal(kd_open(&run, TWO_SPHERES, &(kd_options){.device = "reference"}, NULL), KD_OK);
  assert_int_equal(kd_advance(run, -1, NULL), KD_BAD_INPUT);
  assert_int_equal(kd_advance(NULL, 1, NULL), KD_BAD_INPUT);
  assert_int_equal(kd_read_series(run, "none", &value, 1, NULL), KD_BAD_INPUT);
  assert_int_equal(kd_read_particles(run, NULL, &value, 1, NULL), KD_BAD_INPUT);
  assert_int_equal(kd_set_wall_temperature(run, "none", 300, NULL), KD_BAD_INPUT);
  assert_int_equal(kd_variable_length(run, "mean_temperature"), 1);
  assert_int_equal(kd_variable_length(run, "group_temperature"), 2);
  assert_int_equal(kd_variable_length(run, "coordinates"), 6);
  assert_int_equal(kd_variable_length(run, "none"), 0);
  assert_int_equal(kd_close(run, NULL), KD_OK);
}

// The count of records stands in bytes 4 to 7 of a classic netCDF file, and is written last.
static void a_frame_is_written_by_the_time_that_the_call_returns(void **state) {
  (void)state;
  const char *set[] = {"output.frames=0.001"};
  kd_run *run;
  kd_error error;
  ASSERT_OK(kd_open(
      &run, TWO_SPHERES,
      &(kd_options){
          .output = "api.files", .device = "reference", .force = true, .set = set, .set_count = 1},
      &error));
  for (int frames = 1; frames < 50; frames++) {
    unsigned char start[8] = {0};
    FILE *file = fopen("api.files/frames.nc", "rbe");
    assert_true(file && fread(start, 1, sizeof start, file) == sizeof start && fclose(file) == 0);
    assert_int_equal(start[7], frames);
    ASSERT_OK(kd_advance(run, 0.001, &error));
  }
  ASSERT_OK(kd_close(run, &error));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_run_advances_in_parts_and_can_be_read),
      cmocka_unit_test(short_calls_add_up_to_the_time_asked_for),
      cmocka_unit_test(every_call_takes_null_for_its_error),
      cmocka_unit_test(a_frame_is_written_by_the_time_that_the_call_returns),
      cmocka_unit_test(a_replay_follows_a_wall_that_is_set),
      cmocka_unit_test(a_wall_takes_the_temperature_that_it_is_given)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
