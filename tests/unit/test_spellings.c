// Builds spellings of units from parts, whose meaning is known from how they were built. Each must
// be read right or refused.
#include "check.h"

#include "base/random.h"
#include "case/units.h"

#include <stdio.h>
#include <string.h>

enum { LENGTH, TIME, MASS, ANGLE, HERTZ, FORCE, PRESSURE, POWER, ENERGY, KELVIN, AMOUNT, KINDS };

typedef struct {
  int kind;
  const char *text;
  double size, zero; // in SI units
} part;

#define DEGREE (KD_PI / 180)
#define FAHRENHEIT 5.0 / 9, 459.67 * 5 / 9
// clang-format off
static const part parts[] = {
  {LENGTH, "m", 1, 0}, {LENGTH, "mm", 1e-3, 0}, {LENGTH, "cm", 0.01, 0}, {LENGTH, "km", 1e3, 0},
  {LENGTH, "µm", 1e-6, 0}, {LENGTH, "um", 1e-6, 0}, {LENGTH, "metre", 1, 0}, {LENGTH, "ft", 0.3048, 0},
  {LENGTH, "millimeters", 1e-3, 0}, {LENGTH, "in", 0.0254, 0}, {LENGTH, "microns", 1e-6, 0},
  {TIME, "s", 1, 0}, {TIME, "ms", 1e-3, 0}, {TIME, "sec", 1, 0}, {TIME, "seconds", 1, 0},
  {TIME, "min", 60, 0}, {TIME, "minute", 60, 0}, {TIME, "h", 3600, 0}, {TIME, "hr", 3600, 0},
  {MASS, "kg", 1, 0}, {MASS, "g", 1e-3, 0}, {MASS, "mg", 1e-6, 0}, {MASS, "t", 1e3, 0},
  {MASS, "tonnes", 1e3, 0}, {MASS, "lb", 0.45359237, 0}, {MASS, "kilogram", 1, 0},
  {ANGLE, "rad", 1, 0}, {ANGLE, "mrad", 1e-3, 0}, {ANGLE, "radians", 1, 0}, {ANGLE, "deg", DEGREE, 0},
  {ANGLE, "degrees", DEGREE, 0}, {ANGLE, "°", DEGREE, 0}, {ANGLE, "turn", 2 * KD_PI, 0},
  {ANGLE, "rev", 2 * KD_PI, 0}, {ANGLE, "revolutions", 2 * KD_PI, 0}, {ANGLE, "cycles", 2 * KD_PI, 0},
  {HERTZ, "Hz", 1, 0}, {HERTZ, "mHz", 1e-3, 0}, {HERTZ, "kHz", 1e3, 0}, {HERTZ, "hertz", 1, 0},
  {HERTZ, "rpm", 1.0 / 60, 0}, {HERTZ, "RPM", 1.0 / 60, 0}, {HERTZ, "rps", 1, 0},
  {FORCE, "N", 1, 0}, {FORCE, "kN", 1e3, 0}, {FORCE, "mN", 1e-3, 0}, {FORCE, "newtons", 1, 0},
  {PRESSURE, "Pa", 1, 0}, {PRESSURE, "mPa", 1e-3, 0}, {PRESSURE, "MPa", 1e6, 0}, {PRESSURE, "GPa", 1e9, 0},
  {PRESSURE, "bar", 1e5, 0}, {PRESSURE, "megapascal", 1e6, 0},
  {POWER, "W", 1, 0}, {POWER, "kW", 1e3, 0}, {POWER, "mW", 1e-3, 0}, {POWER, "watts", 1, 0},
  {ENERGY, "J", 1, 0}, {ENERGY, "kJ", 1e3, 0}, {ENERGY, "joules", 1, 0}, {ENERGY, "kcal", 4186.8, 0},
  {AMOUNT, "mol", 1, 0}, {AMOUNT, "kmol", 1e3, 0}, {AMOUNT, "mole", 1, 0},
  {KELVIN, "K", 1, 0}, {KELVIN, "kelvin", 1, 0}, {KELVIN, "Kelvin", 1, 0}, {KELVIN, "C", 1, 273.15},
  {KELVIN, "Celsius", 1, 273.15}, {KELVIN, "centigrade", 1, 273.15}, {KELVIN, "F", FAHRENHEIT},
  {KELVIN, "Fahrenheit", FAHRENHEIT}};

// The powers of the kinds in each quantity, and what turns the product into the quantity's own unit.
static const struct { kd_quantity quantity; int powers[KINDS]; double factor; } forms[] = {
  {KD_LENGTH, {[LENGTH] = 1}, 1}, {KD_PER_LENGTH, {[LENGTH] = -1}, 1}, {KD_TIME, {[TIME] = 1}, 1},
  {KD_MASS, {[MASS] = 1}, 1}, {KD_MASS_RATE, {[MASS] = 1, [TIME] = -1}, 1},
  {KD_SPEED, {[LENGTH] = 1, [TIME] = -1}, 1}, {KD_ACCELERATION, {[LENGTH] = 1, [TIME] = -2}, 1},
  {KD_ANGLE, {[ANGLE] = 1}, 1}, {KD_ANGULAR_SPEED, {[ANGLE] = 1, [TIME] = -1}, 1},
  {KD_ANGULAR_SPEED, {[TIME] = -1}, 2 * KD_PI}, {KD_ANGULAR_SPEED, {[HERTZ] = 1}, 2 * KD_PI},
  {KD_FREQUENCY, {[HERTZ] = 1}, 1}, {KD_FREQUENCY, {[TIME] = -1}, 1},
  {KD_FREQUENCY, {[ANGLE] = 1, [TIME] = -1}, 0.5 / KD_PI}, {KD_RATE, {[TIME] = -1}, 1},
  {KD_DENSITY, {[MASS] = 1, [LENGTH] = -3}, 1}, {KD_FORCE, {[FORCE] = 1}, 1},
  {KD_PRESSURE, {[PRESSURE] = 1}, 1}, {KD_PRESSURE, {[FORCE] = 1, [LENGTH] = -2}, 1},
  {KD_STIFFNESS, {[FORCE] = 1, [LENGTH] = -1}, 1}, {KD_VISCOSITY, {[PRESSURE] = 1, [TIME] = 1}, 1},
  {KD_VISCOSITY, {[MASS] = 1, [LENGTH] = -1, [TIME] = -1}, 1}, {KD_POWER, {[POWER] = 1}, 1},
  {KD_POWER, {[ENERGY] = 1, [TIME] = -1}, 1}, {KD_TEMPERATURE, {[KELVIN] = 1}, 1},
  {KD_CONDUCTIVITY, {[POWER] = 1, [LENGTH] = -1, [KELVIN] = -1}, 1},
  {KD_SPECIFIC_HEAT, {[ENERGY] = 1, [MASS] = -1, [KELVIN] = -1}, 1},
  {KD_VOLUME, {[LENGTH] = 3}, 1}, {KD_VOLUME_RATE, {[LENGTH] = 3, [TIME] = -1}, 1},
  {KD_SURFACE_ENERGY, {[ENERGY] = 1, [LENGTH] = -2}, 1}, {KD_SURFACE_ENERGY, {[FORCE] = 1, [LENGTH] = -1}, 1},
  {KD_SPECIFIC_ENERGY, {[ENERGY] = 1, [MASS] = -1}, 1}, {KD_MOLAR_ENERGY, {[ENERGY] = 1, [AMOUNT] = -1}, 1},
  {KD_HEAT_TRANSFER, {[POWER] = 1, [LENGTH] = -2, [KELVIN] = -1}, 1}};
// clang-format on

#define PICK(random, ...)                                                                          \
  ((const char *const[]){                                                                          \
      __VA_ARGS__})[kd_random_bits(random) % KD_COUNT(((const char *const[]){__VA_ARGS__}))]

typedef struct {
  char text[256];
  double size, zero;
} spelling;

static void add_part(spelling *s, int kind, int power, int written, kd_random *random) {
  static const char *const superscripts[] = {"", "¹", "²", "³"};
  const part *p;
  do {
    p = &parts[kd_random_bits(random) % KD_COUNT(parts)];
  } while (p->kind != kind);
  s->size *= pow(p->size, power);
  s->zero = p->zero;
  kd_append(s->text, sizeof s->text, "%s%s",
            kind == KELVIN ? PICK(random, "", "", "°", "° ", "º", "deg", "deg ", "deg. ", "degree ",
                                  "degrees ", "degree_")
                           : "",
            p->text);
  if (written != 1 && kd_random_bits(random) % 3 == 0) {
    kd_append(s->text, sizeof s->text, "%s%s", written < 0 ? "⁻" : "",
              superscripts[written < 0 ? -written : written]);
  } else if (written != 1) {
    kd_append(s->text, sizeof s->text, "%s%d", PICK(random, "", "^", "**"), written);
  }
}

// The parts that divide have negative powers, or a slash each, or one slash with or without
// brackets.
static spelling spell(const int *powers, kd_random *random) {
  enum { POWERS, SLASHES, ONE_SLASH, BRACKETS, STYLES };
  const uint64_t style = kd_random_bits(random) % STYLES;
  spelling s = {.size = 1};
  int count = 0;
  for (int kind = KINDS; kind-- > 0;) {
    if (powers[kind] > 0) {
      kd_append(s.text, sizeof s.text, "%s", count++ ? PICK(random, " ", ".", "·", "*") : "");
      add_part(&s, kind, powers[kind], powers[kind], random);
    }
  }
  int divisors = 0;
  for (int kind = 0; kind < KINDS; kind++) {
    if (powers[kind] < 0) {
      const bool slash = style == SLASHES || (style != POWERS && divisors == 0);
      kd_append(s.text, sizeof s.text, "%s%s",
                slash
                    ? (count ? PICK(random, "/", " / ", " per ") : PICK(random, "1/", "/", "per "))
                : count ? PICK(random, " ", ".", "·", "*", " ⋅ ")
                        : "",
                style == BRACKETS && divisors == 0 ? "(" : "");
      add_part(&s, kind, powers[kind], style == POWERS ? powers[kind] : -powers[kind], random);
      divisors++;
      count++;
    }
  }
  kd_append(s.text, sizeof s.text, "%s", style == BRACKETS && divisors ? ")" : "");
  return s;
}

static bool read_typed(kd_units *units, const spelling *s, kd_quantity quantity, kd_random *random,
                       double *value) {
  char typed[300];
  const char *brackets = PICK(random, "  ", "  ", "  ", "()", "[]");
  kd_format(typed, sizeof typed, "25 %c%s%s", brackets[0], s->text,
            brackets[1] == ' ' ? "" : brackets + 1);
  return kd_quantity_read(units, typed, quantity, value, &(bool){0}, &(kd_error){0}) == KD_OK;
}

static void each_spelling_is_read_right_or_refused(void **state) {
  (void)state;
  enum { EACH = 400 };
  kd_units units = {0};
  kd_random random = {2026};
  unsigned covered = 1U << KD_PURE;
  for (size_t f = 0; f < KD_COUNT(forms); f++) {
    const kd_quantity quantity = forms[f].quantity;
    int understood = 0;
    for (int n = 0; n < EACH; n++) {
      const spelling s = spell(forms[f].powers, &random);
      const double meant =
          25 * s.size * forms[f].factor + (quantity == KD_TEMPERATURE ? s.zero : 0);
      double value = meant;
      understood += read_typed(&units, &s, quantity, &random, &value);
      if (!(fabs(value / meant - 1) < 1e-9)) {
        fail_msg("25 %s is read as %.9g %s, and not %.9g", s.text, value,
                 kd_quantity_unit(quantity), meant);
      }
    }
    // A rotation in 1/s is ambiguous. Nearly all else is understood.
    const bool ambiguous =
        quantity == KD_ANGULAR_SPEED && forms[f].factor > 1 && forms[f].powers[TIME];
    assert_in_range(understood, ambiguous ? EACH / 3 : EACH * 19 / 20, EACH);
    covered |= 1U << (unsigned)quantity;
  }
  assert_int_equal(covered, (1U << KD_QUANTITY_COUNT) - 1);
  kd_units_release(&units);
}

static void an_angle_too_many_is_always_refused(void **state) {
  (void)state;
  kd_units units = {0};
  kd_random random = {1};
  for (size_t n = 0; n < 100 * KD_COUNT(forms); n++) {
    const size_t f = n % KD_COUNT(forms);
    int powers[KINDS];
    memcpy(powers, forms[f].powers, sizeof powers);
    const bool turning = forms[f].quantity == KD_ANGULAR_SPEED || forms[f].quantity == KD_FREQUENCY;
    // Before a temperature scale, a degree belongs to that scale.
    powers[ANGLE] = turning || powers[ANGLE] || powers[KELVIN] ? 2 : 1;
    const spelling s = spell(powers, &random);
    if (read_typed(&units, &s, forms[f].quantity, &random, &(double){0})) {
      fail_msg("%s is taken for %s", s.text, kd_quantity_unit(forms[f].quantity));
    }
  }
  kd_units_release(&units);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(each_spelling_is_read_right_or_refused),
                                     cmocka_unit_test(an_angle_too_many_is_always_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
