// A quote counts only at the start of a cell, so that 5" pipe stays as it is.
#include "readers/cells.h"

#include "base/text.h"

#include <string.h>

static bool is_blank(char c, char separator) {
  return kd_is_space(c) && c != '\n' && (c != separator || separator == ' ');
}

static size_t blanks_at(const char *text, char separator) {
  size_t count = 0;
  while (is_blank(text[count], separator)) {
    count++;
  }
  return count;
}

// Of a quoted part that starts here, with both its quotes; 0 if there is none, or it never ends.
static size_t quoted_length(const char *text) {
  for (const char *next = text + 1; *text == '"' && (next = strchr(next, '"')); next += 2) {
    if (next[1] != '"') {
      return (size_t)(next + 1 - text);
    }
  }
  return 0;
}

// Of a cell that starts here, past any blanks. Between blanks, a unit in brackets belongs to the
// name before it.
static size_t cell_length(const char *cell, char separator) {
  size_t length = quoted_length(cell);
  for (int brackets = 0; cell[length] && cell[length] != '\n'; length++) {
    const char c = cell[length];
    const size_t blanks = separator == ' ' ? blanks_at(cell + length, separator) : 0;
    const char after = cell[length + blanks];
    if (separator == ' ' ? blanks > 0 && !brackets && after != '(' && after != '['
                         : c == separator) {
      break;
    }
    brackets += (c == '(' || c == '[') - (brackets > 0 && (c == ')' || c == ']'));
    length += blanks > 0 ? blanks - 1 : 0;
  }
  return length;
}

size_t kd_record_length(const char *text, char separator, int *line_ends) {
  for (const char *next = text;; next++) {
    next += blanks_at(next, separator);
    const size_t quoted = quoted_length(next);
    if (*next == '"' && quoted == 0) {
      return (size_t)-1;
    }
    for (size_t k = 0; k < quoted; k++) {
      *line_ends += next[k] == '\n' && *line_ends < INT32_MAX;
    }
    next += cell_length(next, separator);
    if (!*next || *next == '\n') {
      return (size_t)(next - text);
    }
  }
}

static char *unquoted(char *cell) {
  const size_t quoted = quoted_length(cell);
  char *to = cell;
  for (size_t k = 0; cell[k]; k++) {
    const bool is_mark = k < quoted && cell[k] == '"';
    const bool doubled = is_mark && k > 0 && k + 1 < quoted;
    k += doubled;
    if (!is_mark || doubled) {
      *to++ = (char)(cell[k] == '\n' ? ' ' : cell[k]);
    }
  }
  *to = '\0';
  return kd_text_trim(cell);
}

size_t kd_split_cells(char *record, char separator, char *cells[KD_MOST_CELLS]) {
  size_t count = 0;
  for (size_t i = 0; record; i++) {
    char *cell = record + blanks_at(record, separator);
    char *end = cell + cell_length(cell, separator);
    record = *end ? end + 1 : NULL;
    *end = '\0';
    cell = unquoted(cell);
    if (i < KD_MOST_CELLS) {
      cells[i] = cell;
    }
    count = *cell ? i + 1 : count;
  }
  return count;
}
