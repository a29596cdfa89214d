// The pairing that ends each pass of a replay.
#include "check.h"
#include "replay/pairing.h"

enum { SIDE = 12, COUNT = SIDE * SIDE * SIDE };

// Two clouds with one point in each unit of volume. Partners taken at random lie 8 apart.
static double mean_move(kd_pairing_point *from, kd_pairing_point *to) {
  kd_random random = {1};
  const kd_bounds cube = kd_ball_bounds(vec_zero(), SIDE / 2.0);
  for (uint32_t k = 0; k < COUNT; k++) {
    to[k] = (kd_pairing_point){kd_random_within(&random, cube), k};
    from[k] = (kd_pairing_point){kd_random_within(&random, cube), k};
  }
  kd_pair_points(from, to, COUNT, &(kd_period){0}, &random);
  double sum = 0;
  for (size_t k = 0; k < COUNT; k++) {
    sum += vec_length(vec_sub(from[k].position, to[k].position));
  }
  return sum / COUNT;
}

static void every_point_gets_one_near_partner(void **state) {
  (void)state;
  static kd_pairing_point from[COUNT];
  static kd_pairing_point to[COUNT];
  static int uses[COUNT][2];
  assert_true(mean_move(from, to) < 1.2);
  for (size_t k = 0; k < COUNT; k++) {
    uses[from[k].path][0]++;
    uses[to[k].path][1]++;
  }
  for (size_t k = 0; k < COUNT; k++) {
    assert_true(uses[k][0] == 1 && uses[k][1] == 1);
  }
}

static void points_in_one_place_are_paired_too(void **state) {
  (void)state;
  static kd_pairing_point from[COUNT];
  static kd_pairing_point to[COUNT];
  uint64_t sum = 0;
  for (uint32_t k = 0; k < COUNT; k++) {
    from[k].path = k;
  }
  kd_pair_points(from, to, COUNT, &(kd_period){0}, &(kd_random){1});
  for (size_t k = 0; k < COUNT; k++) {
    sum += from[k].path;
  }
  assert_int_equal(sum, COUNT * (COUNT - 1) / 2);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_point_gets_one_near_partner),
                                     cmocka_unit_test(points_in_one_place_are_paired_too)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
