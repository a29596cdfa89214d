// Reads the words, powers, slashes and brackets of a unit.
#include "case/spelling.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>

enum { TEXT_SIZE = 160, MOST_BRACKETS = 4 };

// Signs that have a plainer form. A degree sign gets blanks, since it is typed without any.
static const char *const signs[][2] = {
    {"⁻", "-"},     {"⁺", ""},       {"⁰", "0"},      {"¹", "1"},     {"²", "2"},
    {"³", "3"},     {"⁴", "4"},      {"−", "-"},      {"–", "-"},     {"·", " "},
    {"⋅", " "},     {"∙", " "},      {"•", " "},      {"×", " "},     {"**", "^"},
    {"*", " "},     {"\t", " "},     {"\u2009", " "}, {"∕", "/"},     {"⁄", "/"},
    {"[", "("},     {"]", ")"},      {"\u212a", "K"}, {"°", " deg "}, {"º", " deg "},
    {"˚", " deg "}, {"℃", " deg C"}, {"℉", " deg F"}};

static void simplify(const char *text, char plain[TEXT_SIZE]) {
  for (*plain = '\0'; *text;) {
    size_t k = 0;
    while (k < KD_COUNT(signs) && strncmp(text, signs[k][0], strlen(signs[k][0])) != 0) {
      k++;
    }
    kd_append(plain, TEXT_SIZE, "%s", k < KD_COUNT(signs) ? signs[k][1] : (char[]){*text, 0});
    text += k < KD_COUNT(signs) ? strlen(signs[k][0]) : 1;
  }
}

static bool is_letter(char c) {
  return (unsigned char)c >= 0x80 || c == '_' || ((c | 32) >= 'a' && (c | 32) <= 'z');
}

static const char *take_word(const char *next, char word[KD_UNIT_WORD_SIZE]) {
  size_t length = 0;
  while (is_letter(next[length])) {
    length++;
  }
  kd_format(word, KD_UNIT_WORD_SIZE, "%.*s", (int)length, next);
  return next + length;
}

// NULL if the word names none.
static const char *scale_named(const char *word) {
  return kd_is_listed(word, "|C|oC|celsius|centigrade|") ? "degC"
         : kd_is_listed(word, "|F|oF|fahrenheit|")       ? "degF"
         : kd_is_listed(word, "|K|kelvin|kelvins|")      ? "K"
                                                         : NULL;
}

// Joins "deg C", "degrees_Celsius" and their like. Returns where the word then ends.
static const char *join_scale(const char *next, char word[KD_UNIT_WORD_SIZE]) {
  static const char *const degrees[] = {"degrees", "degree", "degs", "deg"};
  const char *scale = scale_named(word);
  for (size_t k = 0; !scale && k < KD_COUNT(degrees); k++) {
    const size_t length = strlen(degrees[k]);
    if (strncasecmp(word, degrees[k], length) == 0) {
      char rest[KD_UNIT_WORD_SIZE];
      kd_format(rest, sizeof rest, "%s", word + length + (word[length] == '_'));
      const char *after = *rest ? next : take_word(next + strspn(next, " ."), rest);
      scale = kd_is_listed(rest, "|R|rankine|") ? "degR" : scale_named(rest);
      next = scale ? after : next;
    }
  }
  if (scale) {
    kd_format(word, KD_UNIT_WORD_SIZE, "%s", scale);
  }
  return next;
}

// Reads "2", "-1", "^2" or "^(-1)", and gives 1 if there is none. Returns NULL for a broken one.
static const char *take_power(const char *next, int *power) {
  const bool marked = *next == '^';
  const bool bracketed = marked && next[1] == '(';
  const char *digit = next + marked + bracketed;
  const int sign = *digit == '-' ? -1 : 1;
  digit += *digit == '-';
  *power = kd_is_digit(*digit) ? sign * (*digit - '0') : 1;
  if (!kd_is_digit(*digit)) {
    return marked ? NULL : next;
  }
  return kd_is_digit(digit[1]) || (bracketed && digit[1] != ')') ? NULL : digit + 1 + bracketed;
}

static bool add_word(kd_spelling *spelling, const char *text, int power) {
  if (spelling->count == KD_MOST_UNIT_WORDS) {
    return false;
  }
  struct kd_unit_word *word = &spelling->words[spelling->count++];
  kd_format(word->text, sizeof word->text, "%s", text);
  word->power = power;
  return true;
}

// A power that follows glued symbols is that of the last. `sign` is -1 after a slash.
static bool add_glued(kd_spelling *spelling, const char *word, int sign, int power) {
  static const char *const symbols[] = {"degC", "degF", "mPa", "kcal", "cal", "kW", "kJ",
                                        "kg",   "cm",   "mm",  "Pa",   "W",   "J",  "N",
                                        "g",    "m",    "s",   "h",    "K",   "k",  "C"};
  for (size_t k = 0; k < KD_COUNT(symbols); k++) {
    const size_t length = strlen(symbols[k]);
    const size_t count = spelling->count;
    const bool last = strlen(word) == length;
    const char *scale = scale_named(symbols[k]);
    // A k is a kelvin only at the end. Before a symbol it is a prefix.
    if (strncmp(word, symbols[k], length) == 0 && (last || strcmp(symbols[k], "k") != 0) &&
        add_word(spelling, scale ? scale : symbols[k], sign * (last ? power : 1)) &&
        (last || add_glued(spelling, word + length, sign, power))) {
      return true;
    }
    spelling->count = count;
  }
  return false;
}

typedef struct {
  const char *next; // NULL after a failure
  bool unglue;
  kd_spelling *spelling;
} reader;

// `sign` and `raised` say what "per" and "square" have done so far.
static void read_word(reader *r, size_t first, int *sign, int *raised) {
  char word[KD_UNIT_WORD_SIZE];
  int power = 1;
  kd_spelling *spelling = r->spelling;
  r->next = join_scale(take_word(r->next, word), word);
  if (kd_is_listed(word, "|per|")) {
    *sign = -1;
  } else if (kd_is_listed(word, "|square|sq|cubic|cu|")) {
    *raised = kd_is_listed(word, "|square|sq|") ? 2 : 3;
  } else if (kd_is_listed(word, "|squared|cubed|") && spelling->count > first) {
    spelling->words[spelling->count - 1].power *= kd_is_listed(word, "|squared|") ? 2 : 3;
  } else {
    r->next = take_power(r->next, &power);
    power *= *raised;
    *raised = 1;
    if (!(r->unglue && add_glued(spelling, word, *sign, power)) &&
        !add_word(spelling, word, *sign * power)) {
      r->next = NULL;
    }
  }
}

// Up to the end, or to the bracket that closes this part.
static void read_part(reader *r, int depth) {
  const size_t first = r->spelling->count;
  int sign = 1;
  int raised = 1;
  while (r->next && *r->next && *r->next != ')') {
    const char mark = *r->next;
    const bool unity =
        mark == '1' && r->spelling->count == first && r->next[1 + strspn(r->next + 1, " ")] == '/';
    if (is_letter(mark)) {
      read_word(r, first, &sign, &raised);
    } else if (mark == '(' && depth < MOST_BRACKETS) {
      const size_t inner = r->spelling->count;
      int power = 1;
      r->next++;
      read_part(r, depth + 1);
      r->next = r->next && *r->next == ')' ? take_power(r->next + 1, &power) : NULL;
      for (size_t k = inner; k < r->spelling->count; k++) {
        r->spelling->words[k].power *= sign * power;
      }
    } else {
      const bool joins =
          r->spelling->count > first && (mark == '.' || (mark == '-' && is_letter(r->next[1])));
      sign = mark == '/' ? -1 : sign;
      r->next = mark == '/' || mark == ' ' || joins || unity ? r->next + 1 : NULL;
    }
  }
  r->next = raised == 1 ? r->next : NULL;
}

bool kd_spelling_read(const char *text, bool unglue, kd_spelling *spelling) {
  char plain[TEXT_SIZE];
  simplify(text, plain);
  *spelling = (kd_spelling){0};
  reader r = {plain, unglue, spelling};
  read_part(&r, 0);
  return strlen(text) < TEXT_SIZE / 3 && r.next && !*r.next && spelling->count > 0 &&
         text[strlen(text) - 1] != '/';
}
