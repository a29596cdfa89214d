// Respells units for UDUNITS-2, guided by the quantity that the key asks for.
//
// To UDUNITS-2 an angle is a pure number, so that a hertz is a radian per second and "deg C" a
// fifty-seventh of a coulomb. Angles are therefore counted here.
#include "case/units.h"

#include "base/text.h"
#include "base/vec.h"
#include "case/spelling.h"

#include <string.h>
#include <udunits2.h>

enum { UNIT_SIZE = 512 };

#define AS_ROW(id, name, unit, example) {name, unit, example},
static const struct { const char *name, *unit, *example; } quantities[] = {KD_QUANTITIES(AS_ROW)};

// Words that UDUNITS-2 lacks or reads another way, without regard to case. KD_PURE stands for any
// quantity.
static const struct {
  kd_quantity quantity;
  const char *words, *meaning;
} synonyms[] = {
    {KD_PURE, "|deg|degs|", "degree"},
    {KD_PURE, "|rev|revs|rot|cyc|", "turn"},
    {KD_ANGULAR_SPEED, "|r|U|tr|", "turn"},
    {KD_FREQUENCY, "|r|U|tr|", "turn"},
    {KD_PURE, "|rpm|cpm|", "turn/min"},
    {KD_PURE, "|rps|", "turn/s"},
    {KD_PURE, "|Hz|", "Hz"},
    {KD_PURE, "|kHz|", "kHz"},
    {KD_PURE, "|min|mins|", "min"},
    {KD_PURE, "|secs|", "s"},
    {KD_PURE, "|hr|hrs|", "h"},
    {KD_PURE, "|kg|", "kg"},
    {KD_PURE, "|kJ|", "kJ"},
    {KD_PURE, "|kW|", "kW"},
    {KD_PURE, "|Btu|", "Btu"},
    {KD_PURE, "|cc|", "cm3"},
    {KD_PURE, "|tph|", "t/h"},
    {KD_PURE, "|tpd|", "t/d"},
    {KD_ACCELERATION, "|g|", "9.80665 m/s2"},
};

// Words that people mean in more than one way.
static const struct {
  const char *words, *advice;
} ambiguous[] = {
    {"|ton|tons|", "write t for 1000 kg, or short_ton or long_ton"},
    {"|mt|", "write t for 1000 kg, or kg"},
    {"|gr|", "write g for a gram, or grain"},
    {"|grad|", "write deg for a degree, or give radians"},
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

static const char *meaning_of(const char *word, kd_quantity quantity) {
  for (size_t i = 0; i < KD_COUNT(synonyms); i++) {
    if ((synonyms[i].quantity == KD_PURE || synonyms[i].quantity == quantity) &&
        kd_is_listed(word, synonyms[i].words)) {
      return synonyms[i].meaning;
    }
  }
  return word;
}

// A unit as UDUNITS-2 reads it, and what that cannot tell.
typedef struct {
  char text[UNIT_SIZE];
  int angle;       // the power of angles in it
  bool has_number; // a word such as pi or ppm
  bool in_hertz;
} respelling;

// Returns false for a word that is no unit.
static bool add_word(ut_system *system, const char *word, int power, respelling *out) {
  char definition[128] = "";
  ut_unit *unit = ut_parse(system, word, UT_UTF8);
  if (!unit) {
    return false;
  }
  ut_format(unit, definition, sizeof definition - 1, UT_ASCII | (unsigned)UT_DEFINITION);
  const char *radians = strstr(definition, "rad");
  const bool is_angle = radians && (!radians[3] || radians[3] == '.');
  out->angle += is_angle ? power : 0;
  out->has_number |= !is_angle && (radians || ut_is_dimensionless(unit));
  out->in_hertz |= strstr(word, "Hz") || strstr(word, "ertz");
  ut_free(unit);
  kd_append(out->text, sizeof out->text, power == 1 ? "%s(%s)" : "%s(%s)^%d", *out->text ? "*" : "",
            word, power);
  return true;
}

// A temperature scale that stands alone keeps its zero. Among other words it is a difference.
static bool respell(ut_system *system, const kd_spelling *spelling, kd_quantity quantity,
                    respelling *out) {
  *out = (respelling){0};
  for (const struct kd_unit_word *word = spelling->words; word < spelling->words + spelling->count;
       word++) {
    const bool alone = spelling->count == 1 && word->power == 1;
    const char *meaning = !alone && strcmp(word->text, "degC") == 0 ? "K"
                          : !alone && strcmp(word->text, "degF") == 0
                              ? "degR"
                              : meaning_of(word->text, quantity);
    if (!add_word(system, meaning, word->power, out)) {
      return false;
    }
  }
  return !out->has_number && (quantity != KD_TEMPERATURE || spelling->count == 1);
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

static kd_status not_a_unit(const char *unit, kd_quantity quantity, kd_error *error) {
  return KD_FAIL(error, KD_BAD_INPUT, "'%s' is not a unit for %s; write it like %s", unit,
                 quantities[quantity].name, quantities[quantity].example);
}

static kd_status check_ambiguous(const kd_spelling *spelling, kd_error *error) {
  for (const struct kd_unit_word *word = spelling->words; word < spelling->words + spelling->count;
       word++) {
    for (size_t i = 0; i < KD_COUNT(ambiguous); i++) {
      if (kd_is_listed(word->text, ambiguous[i].words)) {
        return KD_FAIL(error, KD_BAD_INPUT, "'%s' is ambiguous; %s", word->text,
                       ambiguous[i].advice);
      }
    }
  }
  return KD_OK;
}

// A speed of rotation that names no angle counts turns, and a frequency counts cycles.
static kd_status count_turns(const char *unit, kd_quantity quantity, const respelling *spelt,
                             kd_conversion *conversion, kd_error *error) {
  const bool turning = quantity == KD_ANGULAR_SPEED || quantity == KD_FREQUENCY;
  if (spelt->angle != (quantity == KD_ANGLE) && !(turning && spelt->angle == 1)) {
    return KD_FAIL(error, KD_BAD_INPUT, "'%s' %s %s; write it like %s", unit,
                   quantity == KD_ANGLE ? "is not" : "holds an angle, which has no place in",
                   quantities[quantity].name, quantities[quantity].example);
  }
  if (quantity == KD_ANGULAR_SPEED && spelt->angle == 0 && !spelt->in_hertz &&
      conversion->scale > 0.5) {
    return KD_FAIL(error, KD_BAD_INPUT,
                   "'%s' is ambiguous for a rotation; write rad/s, or Hz or rev/s for turns", unit);
  }
  if (quantity == KD_ANGULAR_SPEED && spelt->angle == 0) {
    conversion->scale *= 2 * KD_PI;
  } else if (quantity == KD_FREQUENCY && spelt->angle == 1) {
    conversion->scale /= 2 * KD_PI;
  }
  return KD_OK;
}

// Symbols that are glued together are taken apart only if the unit makes no sense as it stands.
static kd_status read_unit(ut_system *system, const char *unit, kd_quantity quantity,
                           kd_conversion *conversion, kd_error *error) {
  for (int unglue = 0; unglue < 2; unglue++) {
    kd_spelling spelling;
    respelling spelt;
    if (!kd_spelling_read(unit, unglue, &spelling)) {
      continue;
    }
    KD_TRY(check_ambiguous(&spelling, error));
    if (respell(system, &spelling, quantity, &spelt) &&
        convert(system, spelt.text, quantities[quantity].unit, conversion)) {
      return count_turns(unit, quantity, &spelt, conversion, error);
    }
  }
  return not_a_unit(unit, quantity, error);
}

kd_status kd_unit_read(kd_units *units, const char *unit, kd_quantity quantity,
                       kd_conversion *conversion, kd_error *error) {
  *conversion = (kd_conversion){1, 0};
  if (!*unit || strcmp(unit, quantities[quantity].unit) == 0) {
    return KD_OK;
  }
  if (quantity == KD_PURE) {
    conversion->scale = 0.01;
    return strcmp(unit, "%") == 0 ? KD_OK : not_a_unit(unit, quantity, error);
  }
  const ut_error_message_handler handler = ut_set_error_message_handler(ut_ignore);
  units->system = units->system ? units->system : ut_read_xml(NULL);
  const kd_status status = units->system
                               ? read_unit(units->system, unit, quantity, conversion, error)
                               : KD_FAIL(error, KD_FAILED,
                                         "cannot load the UDUNITS-2 database; install "
                                         "libudunits2-data, or set UDUNITS2_XML_PATH");
  ut_set_error_message_handler(handler);
  return status;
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
    return KD_FAIL(
        error, KD_BAD_INPUT,
        "'%s' has a comma; write a decimal point and no thousands separator, as in 0.5 or 20_000",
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
