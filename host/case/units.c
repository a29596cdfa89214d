// Respells units for UDUNITS-2, guided by the quantity that the key asks for.
#include "case/units.h"

#include "base/text.h"
#include "base/vec.h"

#include <string.h>
#include <strings.h>
#include <udunits2.h>

enum { UNIT_SIZE = 128 };

#define AS_ROW(id, name, unit, example) {name, unit, example},
static const struct { const char *name, *unit, *example; } quantities[] = {KD_QUANTITIES(AS_ROW)};

// Whole units, matched without regard to case, that UDUNITS-2 refuses or reads another way.
// To it C is the coulomb, and a radian is 1, so that a hertz is a radian per second.
static const struct {
  kd_quantity quantity;
  const char *spellings, *meaning;
} respellings[] = {
    {KD_TEMPERATURE, "|C|°C|° C|ºC|℃|deg C|degC|degrees C|", "degC"},
    {KD_TEMPERATURE, "|F|°F|° F|ºF|deg F|degF|", "degF"},
    {KD_TEMPERATURE, "|K|°K|", "K"},
    {KD_ANGULAR_SPEED, "|Hz|rps|r/s|", "turn/s"},
    {KD_ANGULAR_SPEED, "|rpm|1/min|/min|min-1|min^-1|r/min|U/min|", "turn/min"},
    {KD_FREQUENCY, "|rpm|", "1/min"},
    {KD_FREQUENCY, "|rad/s|", "rad/s/turn"},
    {KD_ACCELERATION, "|g|", "9.80665 m/s2"},
};

// Single words within a unit. KD_PURE stands for any quantity.
static const struct {
  kd_quantity quantity;
  const char *word, *meaning;
} words[] = {
    {KD_CONDUCTIVITY, "mK", "m K"}, {KD_PURE, "kgK", "kg K"},  {KD_PURE, "gK", "g K"},
    {KD_PURE, "m2K", "m2 K"},       {KD_PURE, "m^2K", "m2 K"}, {KD_PURE, "m²K", "m2 K"},
    {KD_PURE, "°C", "K"},           {KD_PURE, "degC", "K"},    {KD_PURE, "C", "K"},
    {KD_PURE, "deg", "degree"},     {KD_PURE, "º", "degree"},  {KD_PURE, "rev", "turn"},
    {KD_PURE, "Pas", "Pa s"},       {KD_PURE, "cc", "cm3"},    {KD_PURE, "Kg", "kg"},
};

const char *kd_quantity_unit(kd_quantity quantity) {
  return quantities[quantity].unit;
}

void kd_units_release(kd_units *units) {
  if (units->system) {
    ut_free_system(units->system);
  }
  units->system = NULL;
}

static const char *respell_whole(const char *unit, kd_quantity quantity) {
  const size_t length = strlen(unit);
  for (size_t i = 0; i < KD_COUNT(respellings); i++) {
    for (const char *bar = respellings[i].spellings; respellings[i].quantity == quantity && bar[1];
         bar = strchr(bar + 1, '|')) {
      if (strncasecmp(bar + 1, unit, length) == 0 && bar[1 + length] == '|') {
        return respellings[i].meaning;
      }
    }
  }
  return NULL;
}

static void append_word(char out[UNIT_SIZE], const char *word, size_t length,
                        kd_quantity quantity) {
  for (size_t i = 0; i < KD_COUNT(words); i++) {
    if ((words[i].quantity == KD_PURE || words[i].quantity == quantity) &&
        strlen(words[i].word) == length && strncmp(words[i].word, word, length) == 0) {
      kd_append(out, UNIT_SIZE, "%s", words[i].meaning);
      return;
    }
  }
  kd_append(out, UNIT_SIZE, "%.*s", (int)length, word);
}

// Everything after a slash divides, as engineers mean it: J/kg K is J/(kg K).
static void respell(const char *unit, kd_quantity quantity, char out[UNIT_SIZE]) {
  const char *whole = respell_whole(unit, quantity);
  kd_format(out, UNIT_SIZE, "%s", whole ? whole : *unit == '/' ? "1" : "");
  bool dividing = false;
  for (const char *next = unit; !whole && *next;) {
    size_t length = strcspn(next, " /()*.");
    if (length > 0) {
      append_word(out, next, length, quantity);
    } else if (*next == '/') {
      kd_append(out, UNIT_SIZE, "%s", dividing ? ")/(" : "/(");
      dividing = true;
      length = 1 + strspn(next + 1, " ");
    } else if (*next != ' ' || (next[1] != '/' && next[1] != ' ')) {
      kd_append(out, UNIT_SIZE, "%c", *next);
    }
    next += length ? length : 1;
  }
  kd_append(out, UNIT_SIZE, "%s", dividing ? ")" : "");
}

static bool convert(ut_system *system, const char *from, const char *to, kd_conversion *out) {
  ut_unit *given = ut_parse(system, from, UT_UTF8);
  ut_unit *wanted = ut_parse(system, to, UT_UTF8);
  cv_converter *converter = given && wanted ? ut_get_converter(given, wanted) : NULL;
  bool linear = false;
  if (converter) {
    out->offset = cv_convert_double(converter, 0);
    out->scale = (cv_convert_double(converter, 0x1p20) - out->offset) * 0x1p-20;
    // UDUNITS-2 also converts a unit to its reciprocal.
    linear = isfinite(out->scale) && out->scale > 0 &&
             fabs(cv_convert_double(converter, 1) - out->offset - out->scale) < 1e-9 * out->scale;
    cv_free(converter);
  }
  ut_free(given);
  ut_free(wanted);
  return linear;
}

// A unit starts with a letter or a sign such as ° or %, or with "1/". This keeps "2 000" and
// "1.5.2" from being read as products.
static bool looks_like_unit(const char *unit) {
  for (const char *next = unit; *next; next++) {
    if (strchr("@,;'\"", *next) || (kd_is_digit(next[0]) && kd_is_digit(next[1]))) {
      return false;
    }
  }
  return strlen(unit) < UNIT_SIZE / 4 &&
         (strncmp(unit, "1/", 2) == 0 || !strchr("0123456789.+-*^_", *unit));
}

kd_status kd_unit_read(kd_units *units, const char *unit, kd_quantity quantity,
                       kd_conversion *conversion, kd_error *error) {
  *conversion = (kd_conversion){1, 0};
  if (!*unit || strcmp(unit, quantities[quantity].unit) == 0) {
    return KD_OK;
  }
  if (quantity == KD_PURE && strcmp(unit, "%") == 0) {
    conversion->scale = 0.01;
    return KD_OK;
  }
  bool understood = false;
  if (quantity != KD_PURE && looks_like_unit(unit)) {
    const ut_error_message_handler handler = ut_set_error_message_handler(ut_ignore);
    units->system = units->system ? units->system : ut_read_xml(NULL);
    char spelt[UNIT_SIZE];
    respell(unit, quantity, spelt);
    understood =
        units->system && convert(units->system, spelt, quantities[quantity].unit, conversion);
    ut_set_error_message_handler(handler);
    if (!units->system) {
      return KD_FAIL(error, KD_FAILED,
                     "cannot load the UDUNITS-2 database; install "
                     "libudunits2-data, or set UDUNITS2_XML_PATH");
    }
  }
  return understood ? KD_OK
                    : KD_FAIL(error, KD_BAD_INPUT, "'%s' is not a unit for %s; write it like %s",
                              unit, quantities[quantity].name, quantities[quantity].example);
}

kd_status kd_quantity_read(kd_units *units, const char *text, kd_quantity quantity, double *value,
                           bool *bare, kd_error *error) {
  const char *unit = text;
  double number;
  if (!kd_text_typed_number(&unit, '.', &number)) {
    return KD_FAIL(error, KD_BAD_INPUT, "expected %s such as %s, not '%s'",
                   quantities[quantity].name, quantities[quantity].example, text);
  }
  if (*unit == ',') {
    return KD_FAIL(error, KD_BAD_INPUT,
                   "'%s' has a comma; write a decimal point and no thousands "
                   "separator, as in 0.5 or 20_000",
                   text);
  }
  unit += strspn(unit, " \t");
  *bare = !*unit;
  kd_conversion conversion;
  KD_TRY(kd_unit_read(units, unit, quantity, &conversion, error));
  // Dividing by 1000 gives the double nearest to "2.2 mm"; multiplying by 0.001 may not.
  const double divisor = round(1 / conversion.scale);
  const bool submultiple = fabs(divisor * conversion.scale - 1) < 1e-12;
  *value = (submultiple ? number / divisor : number * conversion.scale) + conversion.offset;
  if (!isfinite(*value) || fabs(*value) > 1e30) {
    return KD_FAIL(error, KD_BAD_INPUT, "'%s' is too large", text);
  }
  return KD_OK;
}
