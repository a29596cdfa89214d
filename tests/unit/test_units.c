// Quantities as people type them.
#include "check.h"

#include "case/units.h"

#include <locale.h>
#include <string.h>

static void the_key_tells_which_unit_is_meant(void **state) {
  (void)state;
  static const struct {
    const char *text;
    kd_quantity quantity;
    double value;
  } typed[] = {{"100 C", KD_TEMPERATURE, 373.15},
               {"100 degC", KD_TEMPERATURE, 373.15},
               {"100 \u00b0C", KD_TEMPERATURE, 373.15},
               {"212 F", KD_TEMPERATURE, 373.15},
               {"30 deg", KD_ANGLE, KD_PI / 6},
               {"36 W/mK", KD_CONDUCTIVITY, 36},
               {"36 W/(m K)", KD_CONDUCTIVITY, 36},
               {"875 J/kg K", KD_SPECIFIC_HEAT, 875},
               {"0.875 kJ/kgK", KD_SPECIFIC_HEAT, 875},
               {"2 Hz", KD_ANGULAR_SPEED, 4 * KD_PI},
               {"20 rpm", KD_ANGULAR_SPEED, 2 * KD_PI / 3},
               {"2 rad/s", KD_ANGULAR_SPEED, 2},
               {"12 Hz", KD_FREQUENCY, 12},
               {"2mm", KD_LENGTH, 2e-3},
               {"5 \u00b5m", KD_LENGTH, 5e-6},
               {"1e-5", KD_TIME, 1e-5},
               {"10 min", KD_TIME, 600},
               {"20_000", KD_PURE, 20000},
               {"3.9 g/cm3", KD_DENSITY, 3900},
               {"30 kg/h", KD_MASS_RATE, 30.0 / 3600},
               {"10 W/m2K", KD_HEAT_TRANSFER, 10},
               {"25 degrees Celsius", KD_TEMPERATURE, 298.15},
               {"77 degrees Fahrenheit", KD_TEMPERATURE, 298.15},
               {"298.15 deg K", KD_TEMPERATURE, 298.15},
               {"25 (°C)", KD_TEMPERATURE, 298.15},
               {"875 J/kg deg C", KD_SPECIFIC_HEAT, 875},
               {"0.875 kJ/kg°C", KD_SPECIFIC_HEAT, 875},
               {"1 Btu/lb F", KD_SPECIFIC_HEAT, 4186.8},
               {"36 W·m⁻¹·K⁻¹", KD_CONDUCTIVITY, 36},
               {"36 Wm-1K-1", KD_CONDUCTIVITY, 36},
               {"36 W/m-K", KD_CONDUCTIVITY, 36},
               {"10 W/m2°C", KD_HEAT_TRANSFER, 10},
               {"10 watts per square metre per kelvin", KD_HEAT_TRANSFER, 10},
               {"20 1/minute", KD_ANGULAR_SPEED, 2 * KD_PI / 3},
               {"20 min⁻¹", KD_ANGULAR_SPEED, 2 * KD_PI / 3},
               {"500 mHz", KD_ANGULAR_SPEED, KD_PI},
               {"90 °/s", KD_ANGULAR_SPEED, KD_PI / 2},
               {"3 cycles/s", KD_FREQUENCY, 3},
               {"120 rev/min", KD_FREQUENCY, 2},
               {"6 rad/s", KD_FREQUENCY, 3 / KD_PI},
               {"3.6 tph", KD_MASS_RATE, 1},
               {"2 g", KD_ACCELERATION, 2 * 9.80665},
               {"18 mPas", KD_VISCOSITY, 0.018},
               {"5 MPa", KD_PRESSURE, 5e6}};
  kd_units units = {0};
  kd_error error;
  for (size_t i = 0; i < KD_COUNT(typed); i++) {
    double value;
    ASSERT_OK(
        kd_quantity_read(&units, typed[i].text, typed[i].quantity, &value, &(bool){0}, &error));
    assert_near(value, typed[i].value, 1e-12 * typed[i].value);
  }
  kd_units_release(&units);
}

static void what_is_not_the_quantity_is_refused(void **state) {
  (void)state;
  static const char *const typed[] = {"2 kg",  "",      "mm",     "1e999",  "nan",
                                      "2 mmm", "1.2.3", "2 3 mm", "1,000.5"};
  kd_units units = {0};
  kd_error error;
  double value = 0;
  for (size_t i = 0; i < KD_COUNT(typed); i++) {
    assert_int_equal(kd_quantity_read(&units, typed[i], KD_LENGTH, &value, &(bool){0}, &error),
                     KD_BAD_INPUT);
  }
  assert_true(kd_quantity_read(&units, "0,5", KD_PURE, &value, &(bool){0}, &error) ==
                  KD_BAD_INPUT ||
              value == 0.5);
  kd_units_release(&units);
}

static void what_could_mean_two_things_is_refused_by_name(void **state) {
  (void)state;
  static const struct {
    const char *text;
    kd_quantity quantity;
    const char *message;
  } typed[] = {
      {"1 ton", KD_MASS, "short_ton"},        {"2 tons per hour", KD_MASS_RATE, "short_ton"},
      {"2 1/s", KD_ANGULAR_SPEED, "rad/s"},   {"2 s-1", KD_ANGULAR_SPEED, "ambiguous"},
      {"25 degrees", KD_TEMPERATURE, "degC"}, {"875 J/kg/deg", KD_SPECIFIC_HEAT, "J/kg/K"},
      {"100 rad/s", KD_RATE, "an angle"},     {"2 mm/rev", KD_LENGTH, "an angle"},
      {"30 m/m", KD_ANGLE, "not an angle"}};
  kd_units units = {0};
  kd_error error;
  for (size_t i = 0; i < KD_COUNT(typed); i++) {
    assert_int_equal(kd_quantity_read(&units, typed[i].text, typed[i].quantity, &(double){0},
                                      &(bool){0}, &error),
                     KD_BAD_INPUT);
    assert_non_null(strstr(error.message, typed[i].message));
  }
  kd_units_release(&units);
}

int main(void) {
  (void)setlocale(LC_ALL, "de_DE.UTF-8"); // where it is installed: it has a decimal comma
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_key_tells_which_unit_is_meant),
      cmocka_unit_test(what_is_not_the_quantity_is_refused),
      cmocka_unit_test(what_could_mean_two_things_is_refused_by_name)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
