// Decodes text and reads numbers from it.
#include "base/text.h"

#include <errno.h>
#include <iconv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool kd_is_space(char c) {
  return c == ' ' || (c >= '\t' && c <= '\r');
}

bool kd_is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool kd_is_listed(const char *word, const char *list) {
  const size_t length = strlen(word);
  for (const char *bar = list; bar[1]; bar = strchr(bar + 1, '|')) {
    if (strncasecmp(bar + 1, word, length) == 0 && bar[1 + length] == '|') {
      return true;
    }
  }
  return false;
}

static bool starts_with(kd_bytes text, const char *mark, size_t size) {
  return text.size >= size && memcmp(text.bytes, mark, size) == 0;
}

// NULL for an encoding of single bytes.
static const char *wide_encoding(kd_bytes text) {
  if (starts_with(text, "\xff\xfe\0\0", 4) || starts_with(text, "\0\0\xfe\xff", 4)) {
    return text.bytes[0] ? "UTF-32LE" : "UTF-32BE";
  }
  const bool long_enough = text.size >= 4;
  if (starts_with(text, "\xff\xfe", 2) || (long_enough && !text.bytes[1] && !text.bytes[3])) {
    return "UTF-16LE";
  }
  if (starts_with(text, "\xfe\xff", 2) || (long_enough && !text.bytes[0] && !text.bytes[2])) {
    return "UTF-16BE";
  }
  return NULL;
}

static bool is_ascii(kd_bytes text) {
  unsigned seen = 0;
  for (size_t i = 0; i < text.size; i++) {
    seen |= (unsigned char)text.bytes[i];
  }
  return seen < 0x80;
}

static bool convert(const char *encoding, kd_bytes from, kd_bytes *to) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1) {
    return false;
  }
  char *next = to->bytes;
  size_t room = 3 * from.size;
  const bool done = iconv(converter, &from.bytes, &from.size, &next, &room) != (size_t)-1;
  iconv_close(converter);
  to->size = (size_t)(next - to->bytes);
  return done;
}

static kd_status tidy(const char *name, kd_bytes *text, kd_error *error) {
  char *bytes = text->bytes;
  size_t kept = 0;
  int line = 1;
  bytes[text->size] = '\0';
  for (size_t i = 0; i < text->size; i++) {
    char c = bytes[i];
    if (c == '\0') {
      return KD_REFUSE(error, ((kd_origin){name, line, 0}),
                       "this is not a text file; save it as plain text");
    }
    if (c == '\r') {
      while (bytes[i + 1] == '\r' && bytes[i + 2] == '\n') {
        i++;
      }
      i += bytes[i + 1] == '\n';
      c = '\n';
    } else if (c == '\xef' && strncmp(bytes + i, "\xef\xbb\xbf", 3) == 0) {
      i += 2;
      continue;
    } else if (c == '\xc2' && bytes[i + 1] == '\xa0') {
      i += 1;
      c = ' ';
    } else if (c == '\xe2' && strncmp(bytes + i, "\xe2\x80\xaf", 3) == 0) {
      i += 2;
      c = ' ';
    } else if (c == '\x1a' && i + 1 == text->size) { // the end-of-file mark of DOS
      break;
    }
    line += c == '\n' && line < INT32_MAX;
    bytes[kept++] = c;
  }
  bytes[kept] = '\0';
  text->size = kept;
  return KD_OK;
}

kd_status kd_text_decode(kd_arena *arena, const char *name, kd_bytes *text, kd_error *error) {
  const char *wide = wide_encoding(*text);
  if (wide || !is_ascii(*text)) {
    kd_bytes decoded = {0};
    KD_NEW(arena, decoded.bytes, 3 * text->size + 1, error);
    const bool done = wide ? convert(wide, *text, &decoded)
                           : convert("UTF-8", *text, &decoded) ||
                                 convert("WINDOWS-1252", *text, &decoded) ||
                                 convert("ISO-8859-1", *text, &decoded);
    if (!done) {
      return KD_REFUSE(error, ((kd_origin){.file = name}),
                       "cannot decode the file as text; save it as UTF-8");
    }
    *text = decoded;
  }
  return tidy(name, text, error);
}

char *kd_text_line(char **cursor) {
  char *line = *cursor;
  if (!*line) {
    return NULL;
  }
  char *end = line + strcspn(line, "\n");
  *cursor = *end ? end + 1 : end;
  *end = '\0';
  return line;
}

char *kd_text_trim(char *text) {
  while (kd_is_space(*text)) {
    text++;
  }
  char *end = text + strlen(text);
  while (end > text && kd_is_space(end[-1])) {
    *--end = '\0';
  }
  return text;
}

// The digits of a number without its point, which strtod reads the same in every locale.
typedef struct {
  char text[80];
  size_t length;
  long exponent;
  bool any;
} digits;

static const char *take_digits(const char *next, bool fraction, bool typed, digits *number) {
  for (; kd_is_digit(*next) || (typed && number->any && *next == '_' && kd_is_digit(next[1]));
       next++) {
    if (*next == '_') {
      continue;
    }
    number->any = true;
    const bool fits = number->length < sizeof number->text - 24;
    if (fits && (*next != '0' || number->length > 2)) {
      number->text[number->length++] = *next;
    }
    number->exponent += fits ? -(long)fraction : (long)!fraction;
  }
  return next;
}

static const char *take_exponent(const char *next, digits *number) {
  if (*next != 'e' && *next != 'E') {
    return next;
  }
  const char *digit = next + 1 + (next[1] == '-' || next[1] == '+');
  if (!kd_is_digit(*digit)) {
    return next;
  }
  long exponent = 0;
  for (; kd_is_digit(*digit); digit++) {
    exponent = exponent < 100000 ? 10 * exponent + (*digit - '0') : exponent;
  }
  number->exponent += next[1] == '-' ? -exponent : exponent;
  return digit;
}

static bool read_number(const char **cursor, char decimal, bool typed, double *value) {
  const char *next = *cursor;
  digits number = {.text = "+0", .length = 2};
  if (*next == '-' || *next == '+') {
    number.text[0] = *next++;
  } else if (typed && strncmp(next, "\xe2\x88\x92", 3) == 0) {
    number.text[0] = '-';
    next += 3;
  }
  next = take_digits(next, false, typed, &number);
  if (*next == decimal) {
    next = take_digits(next + 1, true, typed, &number);
  }
  if (!number.any) {
    return false;
  }
  next = take_exponent(next, &number);
  kd_append(number.text, sizeof number.text, "e%ld", number.exponent);
  *value = strtod(number.text, NULL);
  *cursor = next;
  return isfinite(*value);
}

bool kd_text_number(const char **cursor, double *value) {
  return read_number(cursor, '.', false, value);
}

bool kd_text_typed_number(const char **cursor, char decimal, double *value) {
  return read_number(cursor, decimal, true, value);
}

static size_t least(size_t a, size_t b) {
  return a < b ? a : b;
}

// Edits, with a swap of neighbours as one and case ignored.
static size_t edit_distance(const char *a, const char *b) {
  enum { LONGEST = 48 };
  const size_t rows = least(strlen(a), LONGEST);
  const size_t columns = least(strlen(b), LONGEST);
  size_t cost[LONGEST + 1][LONGEST + 1];
  for (size_t i = 0; i <= rows; i++) {
    for (size_t j = 0; j <= columns; j++) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      const bool differ = ((unsigned char)a[i - 1] | 32U) != ((unsigned char)b[j - 1] | 32U);
      cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + differ);
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[rows][columns];
}

void kd_speller_offer(kd_speller *speller, const char *candidate) {
  kd_append(speller->all, sizeof speller->all, "%s%s", speller->all[0] ? ", " : "choose from ",
            candidate);
  size_t distance = edit_distance(speller->word, candidate);
  if (strlen(speller->word) >= 4 && strstr(candidate, speller->word)) {
    distance = least(distance, 2);
  }
  if (distance <= 1 + strlen(speller->word) / 3 &&
      (!speller->nearest || distance < speller->distance)) {
    speller->nearest = candidate;
    speller->distance = distance;
  }
}

const char *kd_speller_advice(kd_speller *speller) {
  if (speller->nearest) {
    kd_format(speller->all, sizeof speller->all, "did you mean '%s'?", speller->nearest);
  }
  return speller->all[0] ? speller->all : "none is defined";
}

void kd_write_csv_text(FILE *stream, const char *text) {
  const char *rest = text;
  double number;
  const bool quantity = kd_text_number(&rest, &number) && !rest[strcspn(rest, "=+-@(|!")];
  (void)fputs(*text && strchr("=+-@\t\r", *text) && !quantity ? "\"'" : "\"", stream);
  for (; *text; text++) {
    (void)fputs(*text == '"' ? "\"\"" : (char[]){*text, 0}, stream);
  }
  (void)fputc('"', stream);
}

void kd_write_csv_numbers(FILE *stream, const double *values, size_t count, int digits) {
  for (size_t i = 0; i < count; i++) {
    char cell[40] = "";
    if (isfinite(values[i])) {
      kd_format(cell, sizeof cell, "%.*g", digits, values[i]);
    }
    char *comma = strchr(cell, ',');
    if (comma) {
      *comma = '.';
    }
    (void)fprintf(stream, ",%s", cell);
  }
}
