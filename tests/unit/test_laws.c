// Laws in closed form against quadrature of what they stand for.
#include "check.h"

#include "laws/links.h"

static Touch spheres(double a, double b, double gap) {
  return touch_of_spheres((PairLaw){.density_a = 1, .density_b = 1}, (Body){.radius = a},
                          (Body){.radius = b}, vec_make(a + b + gap, 0, 0), 1);
}

static double sag(double radius, double r) {
  return r * r / (radius + sqrt(radius * radius - r * r));
}

static void the_lens_matches_its_integral(void **state) {
  (void)state;
  const PairLaw law = {.overlap_scale = 1};
  const Gas gas = {0.03, 1e-6};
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
    assert_near(lens_conductance(law, gas, spheres(1e-3, other, gap), 0.2), integral,
                0.005 * integral);
  }
  assert_true(lens_conductance(law, gas, spheres(1e-3, 1e-3, 2.01e-4), 0.2) == 0);
}

static void a_pore_between_perfect_conductors_matches_its_integral(void **state) {
  (void)state;
  const double others[] = {1e-3, 4e-3, 1e3};
  const double gaps[] = {-2e-5, 0, 1e-5, 5e-4};
  for (size_t n = 0; n < 12; n++) {
    double integral = 0;
    for (int k = 0; k < 140000; k++) {
      const double r = (k + 0.5) * 5e-9;
      const double width = gaps[n / 3] + sag(1e-3, r) + sag(others[n % 3], r);
      integral += width >= 0 ? 0.03 * 2 * KD_PI * r * 5e-9 / fmax(width, 1e-6) : 0;
    }
    assert_near(pore_conductance((PairLaw){.overlap_scale = 1}, (Gas){0.03, 1e-6},
                                 spheres(1e-3, others[n % 3], gaps[n / 3]), KD_PI * 7e-4 * 7e-4),
                integral, 0.02 * integral);
  }
}

// Such a bed is one solid, so the face conducts as a slab does.
static void a_solid_that_conducts_like_the_gas_gives_a_slab(void **state) {
  (void)state;
  const PairLaw law = {.overlap_scale = 1, .resistivity_a = 10, .resistivity_b = 10};
  for (int k = 1; k < 5; k++) {
    const double slab = 0.1 * k * 1e-6 / 2.2e-3;
    assert_near(pore_conductance(law, (Gas){0.1, 1e-6}, spheres(1e-3, 1e-3, 2e-4), k * 1e-6), slab,
                1e-9 * slab);
  }
}

// Batchelor and O'Brien (1977): touching spheres of a finite conductivity ratio conduct like
// perfect ones across a gap of e^3.9 / ratio^2 radii.
static void touching_spheres_have_the_limit_of_batchelor_and_obrien(void **state) {
  (void)state;
  const double ratio = 300;
  const PairLaw law = {.overlap_scale = 1, .resistivity_a = 1 / ratio, .resistivity_b = 1 / ratio};
  const double perfect = pore_conductance((PairLaw){.overlap_scale = 1}, (Gas){1, 1e-12},
                                          spheres(1, 1, exp(3.9) / (ratio * ratio)), 1);
  assert_near(pore_conductance(law, (Gas){1, 1e-12}, spheres(1, 1, 0), 1), perfect, 0.01 * perfect);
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
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_lens_matches_its_integral),
      cmocka_unit_test(a_pore_between_perfect_conductors_matches_its_integral),
      cmocka_unit_test(a_solid_that_conducts_like_the_gas_gives_a_slab),
      cmocka_unit_test(touching_spheres_have_the_limit_of_batchelor_and_obrien),
      cmocka_unit_test(a_spheroid_has_the_surface_of_its_integral),
      cmocka_unit_test(enthalpy_steps_are_exact_across_rows)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
