// Reads the keys that hold plain values: numbers, words, vectors and tables.
#include "base/curve.h"
#include "base/text.h"
#include "base/vec.h"
#include "case/keys.h"

#include <string.h>
#include <strings.h>

const char *kd_range_words(kd_range range) {
  static const char *const words[] = {
      [KD_POSITIVE] = "above 0",
      [KD_NOT_NEGATIVE] = "0 or more",
      [KD_UP_TO_ONE] = "from 0 to 1",
      [KD_POSITIVE_TO_ONE] = "above 0 and at most 1",
      [KD_POISSON] = "above -1 and at most 0.5",
      [KD_DIRECTION] = "a direction",
  };
  return words[range];
}

static bool in_range(kd_range range, double value) {
  switch (range) {
  case KD_POSITIVE:
    return value > 1e-30;
  case KD_NOT_NEGATIVE:
    return value >= 0;
  case KD_UP_TO_ONE:
    return value >= 0 && value <= 1;
  case KD_POSITIVE_TO_ONE:
    return value > 0 && value <= 1;
  case KD_POISSON:
    return value > -1 && value <= 0.5;
  default:
    return true;
  }
}

static kd_status expected(const kd_reader *r, const kd_key *key, const kd_node *node,
                          const char *what) {
  return KD_REFUSE(r->error, node->origin, "%s: expected %s%s%s%s", key->name, what,
                   *node->text ? ", not '" : "", node->text, *node->text ? "'" : "");
}

static kd_status read_number(const kd_reader *r, const kd_key *key, const kd_node *node,
                             double *value) {
  if (node->kind != KD_SCALAR) {
    return expected(r, key, node, "a single number");
  }
  if ((key->flags & KD_AUTO) && strcasecmp(node->text, "auto") == 0) {
    *value = NAN;
    return KD_OK;
  }
  if ((key->flags & KD_BULK) && strcasecmp(node->text, "bulk") == 0) {
    *value = KD_BULK_STEP;
    return KD_OK;
  }
  bool bare;
  if (kd_quantity_read(r->units, node->text, key->quantity, value, &bare, r->error) != KD_OK) {
    kd_error_locate(r->error, node->origin, key->name);
    return r->error->status;
  }
  const bool temperature = key->quantity == KD_TEMPERATURE;
  if (!in_range(key->range, *value)) {
    return KD_REFUSE(r->error, node->origin, "%s must be %s%s, not %s", key->name,
                     kd_range_words(key->range), temperature ? " in kelvin" : "", node->text);
  }
  if (temperature && bare && *value < 200) {
    kd_warn_at(r->warnings, node->origin, "%s %s is read as kelvin; write '%s degC' for Celsius",
               key->name, node->text, node->text);
  }
  return KD_OK;
}

static kd_status read_integer(const kd_reader *r, const kd_key *key, const kd_node *node,
                              int64_t *to) {
  double value = 0;
  KD_TRY(read_number(r, key, node, &value));
  if (value != floor(value) || value < 0 || value > 0x1p53) {
    return expected(r, key, node, "a whole number from 0 to 2^53");
  }
  *to = (int64_t)value;
  return KD_OK;
}

static kd_status read_flag(const kd_reader *r, const kd_key *key, const kd_node *node, bool *to) {
  static const char *const words[] = {"false", "true", "no", "yes", "off", "on"};
  for (size_t i = 0; i < KD_COUNT(words); i++) {
    if (strcasecmp(node->text, words[i]) == 0) {
      *to = i % 2;
      return KD_OK;
    }
  }
  return expected(r, key, node, "true or false");
}

static kd_status read_choice(const kd_reader *r, const kd_key *key, const kd_node *node, int *to) {
  kd_speller speller = {.word = node->text};
  for (int i = 0; key->choices[i]; i++) {
    if (strcasecmp(node->text, key->choices[i]) == 0) {
      *to = i;
      return KD_OK;
    }
    kd_speller_offer(&speller, key->choices[i]);
  }
  return KD_REFUSE(r->error, node->origin, "%s: unknown value '%s'; %s", key->name, node->text,
                   kd_speller_advice(&speller));
}

static kd_status read_choices(const kd_reader *r, const kd_key *key, const kd_node *node,
                              unsigned *to) {
  const bool list = node->kind == KD_SEQUENCE;
  for (size_t i = 0; i < (list ? node->count : 1); i++) {
    int choice = 0;
    KD_TRY(read_choice(r, key, list ? node->entries[i].value : node, &choice));
    *to |= 1U << (unsigned)choice;
  }
  return KD_OK;
}

static kd_status read_text(const kd_reader *r, const kd_key *key, const kd_node *node,
                           const char **to) {
  if (node->kind != KD_SCALAR) {
    return expected(r, key, node, "text");
  }
  *to = node->text;
  if (key->type == KD_KEY_PATH && *node->text != '/') {
    char *path = kd_arena_format(r->arena, r->error, "%s%s", r->folder, node->text);
    KD_NEED(path);
    // A case written on Windows has backslashes between folders.
    while (strchr(path, '\\') && !kd_file_exists(path)) {
      *strchr(path, '\\') = '/';
    }
    *to = path;
  }
  return KD_OK;
}

// In [0,5, 1] YAML sees three numbers. A list that mixes ", " with a bare "," between digits
// holds a decimal comma.
static kd_status check_commas(const kd_reader *r, const kd_key *key, const kd_node *node) {
  const kd_node *tight = NULL;
  bool spaced = false;
  for (size_t i = 1; i < node->count; i++) {
    const kd_node *a = node->entries[i - 1].value;
    const kd_node *b = node->entries[i].value;
    const bool close = a->origin.line == b->origin.line &&
                       b->origin.column == a->origin.column + (int)strlen(a->text) + 1;
    spaced = spaced || !close;
    if (close && kd_is_digit(*b->text) && !a->text[strspn(a->text, "+-0123456789")]) {
      tight = a;
    }
  }
  if (tight && spaced) {
    return KD_REFUSE(
        r->error, tight->origin,
        "%s: this looks like a decimal comma; write a decimal point, or a space after each comma",
        key->name);
  }
  return KD_OK;
}

static kd_status read_numbers(const kd_reader *r, const kd_key *key, const kd_node *node,
                              size_t most, double *to) {
  if (node->kind == KD_SEQUENCE) {
    KD_TRY(check_commas(r, key, node));
  }
  if (node->kind != KD_SEQUENCE || node->count < 2 || node->count > most) {
    return expected(r, key, node, most == 2 ? "two numbers, as in [0, 1]" : "[x, y, z] or [x, y]");
  }
  for (size_t i = 0; i < node->count; i++) {
    KD_TRY(read_number(r, key, node->entries[i].value, &to[i]));
  }
  return KD_OK;
}

static kd_status read_vector(const kd_reader *r, const kd_key *key, const kd_node *node, vec *to) {
  double values[3] = {0};
  const bool letter = strlen(node->text) == 1 && strchr("xyz", *node->text);
  if (key->range == KD_DIRECTION && letter) {
    values[*node->text - 'x'] = 1;
  } else {
    KD_TRY(read_numbers(r, key, node, 3, values));
  }
  *to = point_at(values);
  if (key->range == KD_DIRECTION) {
    if (vec_length(*to) < 1e-30) {
      return expected(r, key, node, "a direction, such as [0, 1, 0]; this one has no length");
    }
    *to = vec_unit(*to);
  }
  return KD_OK;
}

static kd_status read_range(const kd_reader *r, const kd_key *key, const kd_node *node,
                            double *to) {
  KD_TRY(read_numbers(r, key, node, 2, to));
  return to[0] <= to[1] ? KD_OK : expected(r, key, node, "the smaller value first");
}

static kd_status read_points(const kd_reader *r, const kd_key *key, const kd_node *node,
                             kd_points *to) {
  if (node->kind != KD_SEQUENCE || node->count < 2) {
    return expected(r, key, node, "a list of at least two points, as in [[0, 0], [1, 0]]");
  }
  KD_NEW(r->arena, to->items, node->count, r->error);
  for (to->count = 0; to->count < node->count; to->count++) {
    KD_TRY(read_vector(r, key, node->entries[to->count].value, &to->items[to->count]));
  }
  return KD_OK;
}

static kd_status read_curve(const kd_reader *r, const kd_key *key, const kd_node *node,
                            kd_curve *to) {
  static const char form[] = "a number, or a table of rows such as [[0, 300], [10, 500]]";
  if (node->count == 1 && kd_node_find(node, "table")) {
    node = kd_node_find(node, "table");
  }
  to->count = node->kind == KD_SCALAR ? 1 : node->count;
  KD_NEW(r->arena, to->knots, to->count, r->error);
  if (node->kind == KD_SCALAR) {
    return read_number(r, key, node, &to->knots[0].y);
  }
  if (node->kind != KD_SEQUENCE || node->count == 0) {
    return expected(r, key, node, form);
  }
  const kd_key first = {.name = key->name, .quantity = key->over, .range = KD_NOT_NEGATIVE};
  for (size_t i = 0; i < node->count; i++) {
    const kd_node *row = node->entries[i].value;
    if (row->kind != KD_SEQUENCE || row->count != 2) {
      return expected(r, key, row, form);
    }
    KD_TRY(read_number(r, &first, row->entries[0].value, &to->knots[i].x));
    KD_TRY(read_number(r, key, row->entries[1].value, &to->knots[i].y));
    if (i > 0 && to->knots[i].x <= to->knots[i - 1].x) {
      return expected(r, key, row, "the first column to rise from row to row");
    }
  }
  return KD_OK;
}

static kd_status read_names(const kd_reader *r, const kd_key *key, const kd_node *node,
                            const char **to) {
  if (node->kind != KD_SEQUENCE || node->count != 2) {
    return expected(r, key, node, "two names, as in [alumina, drum]");
  }
  KD_TRY(read_text(r, key, node->entries[0].value, &to[0]));
  return read_text(r, key, node->entries[1].value, &to[1]);
}

static void leave_absent(const kd_key *key, void *to) {
  if (key->type == KD_KEY_NUMBER) {
    *(double *)to = NAN;
  } else if (key->type == KD_KEY_INTEGER) {
    *(int64_t *)to = -1;
  } else if (key->type == KD_KEY_VECTOR) {
    *(vec *)to = vec_make(NAN, NAN, NAN);
  } else if (key->type == KD_KEY_RANGE) {
    ((double *)to)[0] = ((double *)to)[1] = NAN;
  } else if (key->type == KD_KEY_CURVE) {
    *(kd_curve *)to = (kd_curve){0};
  }
}

kd_status kd_value_read(const kd_reader *reader, const kd_key *key, const kd_node *node, void *to) {
  if (!node) {
    leave_absent(key, to);
    return KD_OK;
  }
  switch (key->type) {
  case KD_KEY_NUMBER:
    return read_number(reader, key, node, to);
  case KD_KEY_INTEGER:
    return read_integer(reader, key, node, to);
  case KD_KEY_FLAG:
    return read_flag(reader, key, node, to);
  case KD_KEY_CHOICE:
    return read_choice(reader, key, node, to);
  case KD_KEY_CHOICES:
    return read_choices(reader, key, node, to);
  case KD_KEY_NAMES:
    return read_names(reader, key, node, to);
  case KD_KEY_VECTOR:
    return read_vector(reader, key, node, to);
  case KD_KEY_RANGE:
    return read_range(reader, key, node, to);
  case KD_KEY_POINTS:
    return read_points(reader, key, node, to);
  case KD_KEY_CURVE:
    return read_curve(reader, key, node, to);
  case KD_KEY_TREE:
    *(const kd_node **)to = node;
    return node->kind == KD_MAPPING ? KD_OK : expected(reader, key, node, "keys with values");
  default:
    return read_text(reader, key, node, to);
  }
}
