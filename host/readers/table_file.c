// Reads particle tables as spreadsheets and scripts save them.
#include "base/text.h"
#include "readers/particle_file.h"

#include <string.h>

enum { MOST_CELLS = 256, LONGEST_HEADER = 4096, MOST_TITLE_LINES = 100 };

typedef struct {
  const kd_particle_file *source;
  kd_units *units;
  double length_unit;
  kd_origin origin;
  char separator; // ' ' for any run of blanks
  char decimal;   // 0 until a number shows which
  int decimal_line;
  size_t width;
  struct {
    kd_column column;
    kd_conversion unit;
    char name[32];
  } heads[MOST_CELLS];
} table;

// Cuts one cell off the line, in place, without its quotes and blanks. *cursor is NULL after the
// last.
static char *next_cell(char **cursor, char separator) {
  char *cell = *cursor + strspn(*cursor, separator == '\t' ? " " : " \t");
  char *to = cell;
  bool quoted = false;
  int brackets = 0;
  char *from = cell;
  for (; *from; from++) {
    // Between blanks, a unit in brackets belongs to the name before it.
    const bool blank = kd_is_space(*from) && !brackets &&
                       !strchr("([", from[strspn(from, " \t")] ? from[strspn(from, " \t")] : '.');
    if (!quoted && (separator == ' ' ? blank : *from == separator)) {
      break;
    }
    brackets += (*from == '(' || *from == '[') - (brackets > 0 && (*from == ')' || *from == ']'));
    if (*from == '"') {
      quoted = !quoted;
    } else {
      *to++ = *from;
    }
  }
  *cursor = *from ? from + 1 : NULL;
  *to = '\0';
  return kd_text_trim(cell);
}

// Returns the number of cells up to the last that is not empty.
static size_t split(char *line, char separator, char **cells) {
  size_t count = 0;
  for (size_t i = 0; line; i++) {
    char *cell = next_cell(&line, separator);
    if (i < MOST_CELLS) {
      cells[i] = cell;
    }
    count = *cell ? i + 1 : count;
  }
  return count;
}

// Takes "x (mm)", "x [mm]", "x / mm", "x in mm" and "x_mm" apart.
static kd_column identify(char *head, const char **unit) {
  head += strspn(head, "#%' ");
  head[strcspn(head, "'")] = '\0';
  *unit = "";
  kd_column column = kd_column_named(head);
  for (char *cut = head + strlen(head); column == KD_COLUMNS && cut-- > head;) {
    const char mark = *cut;
    if (!strchr("([/_ ,", mark)) {
      continue;
    }
    *cut = '\0';
    column = kd_column_named(head);
    *cut = mark;
    if (column != KD_COLUMNS) {
      const size_t length = strlen(cut);
      if ((mark == '(' && cut[length - 1] == ')') || (mark == '[' && cut[length - 1] == ']')) {
        cut[length - 1] = '\0';
      }
      *unit = kd_text_trim(cut + 1 + (strncmp(cut, " in ", 4) == 0 ? 3 : 0));
    }
  }
  return column;
}

static bool is_header(const char *line, char separator) {
  char copy[LONGEST_HEADER];
  char *cells[MOST_CELLS];
  kd_format(copy, sizeof copy, "%s", line);
  const size_t count = split(copy, separator, cells);
  unsigned found = 0;
  for (size_t i = 0; i < count && i < MOST_CELLS; i++) {
    const char *unit;
    found |= 1U << (unsigned)identify(cells[i], &unit);
  }
  return (found & 3U) == 3U;
}

static kd_status read_head(table *t, size_t index, char *head, unsigned *found) {
  kd_format(t->heads[index].name, sizeof t->heads[index].name, "%s", head);
  const char *name = t->heads[index].name;
  const char *unit;
  kd_column column = identify(head, &unit);
  kd_conversion *conversion = &t->heads[index].unit;
  if (column != KD_COLUMNS &&
      kd_unit_read(t->units, strcmp(unit, "-") ? unit : "", kd_column_quantity(column), conversion,
                   t->source->error) != KD_OK) {
    kd_error_locate(t->source->error, t->origin, name);
    return t->source->error->status;
  }
  if (column == KD_KELVIN && strcmp(name, "t") == 0) {
    return KD_REFUSE(t->source->error, t->origin,
                     "the column 't' could be time or temperature; rename it");
  }
  if (column == KD_COLUMNS && *name) {
    kd_warn(t->source->warnings, "%s:%d: the column '%s' is not used", t->origin.file,
            t->origin.line, name);
  } else if (column != KD_COLUMNS && (*found >> (unsigned)column) & 1U) {
    return KD_REFUSE(t->source->error, t->origin, "the column '%s' repeats an earlier one", name);
  } else if (column != KD_COLUMNS && !*unit && kd_column_quantity(column) == KD_LENGTH) {
    conversion->scale = t->length_unit;
  }
  *found |= 1U << (unsigned)column;
  t->heads[index].column = column == KD_ID ? KD_COLUMNS : column;
  return KD_OK;
}

static kd_status read_header(table *t, char **text) {
  for (char *line; t->origin.line++ < MOST_TITLE_LINES && (line = kd_text_line(text));) {
    line += line[0] == '#' ? 1 : 0;
    for (const char *separator = "\t;,| "; *separator; separator++) {
      if (is_header(line, *separator)) {
        char *cells[MOST_CELLS];
        unsigned found = 0;
        t->separator = *separator;
        t->width = split(line, t->separator, cells);
        if (t->width > MOST_CELLS) {
          return KD_REFUSE(t->source->error, t->origin, "more than the limit of %d columns",
                           MOST_CELLS);
        }
        for (size_t i = 0; i < t->width; i++) {
          KD_TRY(read_head(t, i, cells[i], &found));
        }
        return kd_check_columns(t->source, found, t->origin.line);
      }
    }
  }
  t->origin.line = 1;
  return KD_REFUSE(t->source->error, t->origin,
                   "no row names the columns; start with one such as x,y,z,radius");
}

static kd_status read_cell(table *t, size_t index, const char *cell, double *value) {
  const char *name = t->heads[index].name;
  const char mark = cell[strcspn(cell, ".,")];
  const char *end = cell;
  if (!kd_text_typed_number(&end, (char)(mark ? mark : '.'), value) || *end) {
    return KD_REFUSE(t->source->error, t->origin,
                     *cell ? "column '%s': '%.40s' is not a plain number; leave out "
                             "thousands separators, and put a unit in the header"
                           : "column '%s' is empty%s",
                     name, cell);
  }
  if (mark && t->decimal && mark != t->decimal) {
    return KD_REFUSE(t->source->error, t->origin,
                     "column '%s': '%s' has a '%c' where line %d has a '%c' for its "
                     "decimals; is one a thousands separator?",
                     name, cell, mark, t->decimal_line, t->decimal);
  }
  if (mark && !t->decimal) {
    t->decimal = mark;
    t->decimal_line = t->origin.line;
  }
  *value = *value * t->heads[index].unit.scale + t->heads[index].unit.offset;
  return KD_OK;
}

// A spreadsheet writes a failed formula as #N/A, #DIV/0!, #WERT! or ####, which is no comment.
static bool is_comment(const char *line, char separator) {
  line += strspn(line, " \t");
  if (*line != '#') {
    return false;
  }
  const char *end = line + 1;
  while (*end && *end != separator && !strchr(" abcdefghijklmnopqrstuvwxyz", *end)) {
    end++;
  }
  return end == line + 1 || *end != separator || strchr("+-.0123456789", line[1]) ||
         !strpbrk(end, "0123456789");
}

static kd_status read_row(table *t, char *line) {
  char *cells[MOST_CELLS];
  const size_t count = is_comment(line, t->separator) ? 0 : split(line, t->separator, cells);
  if (count > t->width) {
    return KD_REFUSE(
        t->source->error, t->origin, "this row has %zu cells but the header has %zu%s", count,
        t->width, t->separator == ',' ? "; with decimal commas, separate cells by semicolons" : "");
  }
  kd_file_row row = kd_empty_row(t->origin.line);
  for (size_t i = 0; count > 0 && i < t->width; i++) {
    if (t->heads[i].column != KD_COLUMNS) {
      KD_TRY(read_cell(t, i, i < count ? cells[i] : "", &row.values[t->heads[i].column]));
    }
  }
  return count > 0 ? kd_add_row(t->source, &row) : KD_OK;
}

kd_status kd_read_table(const kd_particle_file *source, char *text, kd_units *units,
                        double length_unit) {
  table t = {source, units, length_unit, .origin = {.file = source->group->file.path}};
  KD_TRY(read_header(&t, &text));
  for (char *line; (line = kd_text_line(&text));) {
    t.origin.line += t.origin.line < INT32_MAX;
    KD_TRY(read_row(&t, line));
  }
  return KD_OK;
}
