// Laws in closed form against quadrature of what they stand for.
#include "check.h"

#include "laws/ambient.h"
#include "laws/exchange.h"

static Touch spheres(double a, double b, double gap) {
  return touch_of_spheres((PairLaw){.density_a = 1, .density_b = 1}, (Body){.radius = a},
                          (Body){.radius = b}, vec_make(a + b + gap, 0, 0), 1);
}

static double sag(double radius, double r) {
  return r * r / (radius + sqrt(radius * radius - r * r));
}

static void the_gas_gap_matches_its_integral(void **state) {
  (void)state;
  const PairLaw law = {
      .gas_conductivity = 0.03, .least_gap = 1e-6, .lens = 0.2, .overlap_scale = 1};
  const double others[] = {1e-3, 2.5e-3, 1e-2, 1e3};
  const double gaps[] = {-2e-5, -1e-7, 0, 5e-7, 1e-5, 1.5e-4, 1.99e-4};
  for (size_t n = 0; n < 28; n++) {
    const double other = others[n % 4];
    const double gap = gaps[n / 4];
    double integral = 0;
    for (int k = 0; k < 200000; k++) {
      const double r = (k + 0.5) * 5e-9;
      const double width = gap + sag(1e-3, r) + sag(other, r);
      integral += width >= 0 && width < 2e-4 ? 0.03 * 2 * KD_PI * r * 5e-9 / fmax(width, 1e-6) : 0;
    }
    assert_near(gas_conductance(law, spheres(1e-3, other, gap)), integral, 0.005 * integral);
  }
  assert_true(gas_conductance(law, spheres(1e-3, 1e-3, 2.01e-4)) == 0);
}

// The share of the directions from a point that a unit sphere fills, weighted by their cosine to
// the normal, summed over the surface of another unit sphere.
static double exact_view_factor(double distance) {
  enum { STEPS = 120 };
  double sum = 0;
  for (int n = 0; n < STEPS * STEPS * STEPS; n++) {
    const int indices[] = {n % STEPS, n / STEPS % STEPS, n / (STEPS * STEPS)};
    const double polar = acos(1 - 2 * (indices[0] + 0.5) / STEPS);
    const double sine = sqrt((indices[1] + 0.5) / STEPS);
    const double around = KD_PI * (indices[2] + 0.5) / STEPS;
    const vec normal = vec_make(cos(polar), sin(polar), 0);
    const vec ray = vec_madd(vec_madd(vec_scale(normal, sqrt(1 - sine * sine)),
                                      vec_make(-normal.y, normal.x, 0), sine * cos(around)),
                             vec_axis(2), sine * sin(around));
    const vec to_other = vec_sub(vec_make(distance, 0, 0), normal);
    sum += vec_dot(to_other, ray) > 0 && vec_length(vec_cross(to_other, ray)) < 1;
  }
  return sum / (STEPS * STEPS * STEPS);
}
static void view_factors_are_near_the_exact_ones(void **state) {
  (void)state;
  for (int k = 0; k < 4; k++) {
    const double exact = exact_view_factor(2 + 0.33 * k);
    assert_near(view_area(spheres(1, 1, 0.33 * k)) / (4 * KD_PI), exact, 0.005 * exact);
  }
  assert_near(view_area(spheres(1, 3, 0.5)), view_area(spheres(3, 1, 0.5)), 1e-12);
}

static void a_spheroid_has_the_surface_of_its_integral(void **state) {
  (void)state;
  double integral = 0;
  for (int k = 0; k < 10000; k++) {
    const double t = (k + 0.5) * KD_PI / 10000;
    integral += 2 * KD_PI * 0.3 * sin(t) * hypot(sin(t), 0.3 * cos(t)) * KD_PI / 10000;
  }
  assert_near(surface_of(1, 0.3), integral, 1e-6);
  assert_near(surface_of(2, 1), 16 * KD_PI, 1e-12);
}

// 400 J/kg/K up to 300 K, rising to 1000 at 500 K: from 250 to 600 K takes 20 + 140 + 100 kJ/kg.
static void enthalpy_steps_are_exact_across_rows(void **state) {
  (void)state;
  const double table[16] = {2, 300, 400, 500, 1000};
  assert_near(temperature_rise(table, 250, 260000), 350, 1e-9);
  assert_near(temperature_rise(table, 600, -260000), -350, 1e-9);
  assert_near(temperature_rise(table, 300, 55000), 100, 1e-9);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_gas_gap_matches_its_integral),
                                     cmocka_unit_test(view_factors_are_near_the_exact_ones),
                                     cmocka_unit_test(a_spheroid_has_the_surface_of_its_integral),
                                     cmocka_unit_test(enthalpy_steps_are_exact_across_rows)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
