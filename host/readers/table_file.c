// Reads particle tables as spreadsheets and scripts save them.
#include "base/text.h"
#include "readers/cells.h"
#include "readers/particle_file.h"

#include <string.h>

enum { LONGEST_HEADER = 4096, MOST_TITLE_LINES = 100 };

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
  } heads[KD_MOST_CELLS];
  kd_unused_columns unused;
  size_t rows;
  double sums[KD_MOST_CELLS]; // of the rows so far, as they are written
} table;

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

static bool is_header(const char *text, size_t length, char separator) {
  char copy[LONGEST_HEADER];
  char *cells[KD_MOST_CELLS];
  kd_format(copy, sizeof copy, "%.*s", (int)(length < sizeof copy ? length : sizeof copy), text);
  const size_t count = kd_split_cells(copy, separator, cells);
  unsigned found = 0;
  for (size_t i = 0; i < count && i < KD_MOST_CELLS; i++) {
    const char *unit;
    found |= 1U << (unsigned)identify(cells[i], &unit);
  }
  return (found & 3U) == 3U;
}

// What follows a name may be no unit, as in temp_std. It must be one if it stands in brackets,
// unless the name is a single letter, which could mean much else: "t (s)" is a time.
static kd_status read_unit(table *t, size_t index, char *head, kd_column *column, bool *given) {
  const char *name = t->heads[index].name;
  const char *unit;
  *column = identify(head, &unit);
  *given = *unit && strcmp(unit, "-") != 0;
  kd_error *error = t->source->error;
  if (*column == KD_COLUMNS ||
      kd_unit_read(t->units, *given ? unit : "", kd_column_quantity(*column), &t->heads[index].unit,
                   error) == KD_OK) {
    return KD_OK;
  }
  const bool is_letter = strcspn(name, " ([/_") == 1 && *column > KD_Z;
  if (error->status == KD_BAD_INPUT && (is_letter || !strpbrk(name, "([/"))) {
    *column = KD_COLUMNS;
    return KD_OK;
  }
  kd_error_locate(error, t->origin, name);
  return error->status;
}

static kd_status read_head(table *t, size_t index, char *head, unsigned *found) {
  kd_format(t->heads[index].name, sizeof t->heads[index].name, "%s", head);
  const char *name = t->heads[index].name;
  kd_column column;
  bool has_unit;
  KD_TRY(read_unit(t, index, head, &column, &has_unit));
  t->heads[index].column = column == KD_ID ? KD_COLUMNS : column;
  if (column == KD_COLUMNS) {
    if (*name) {
      kd_note_unused(t->source, &t->unused, index, name);
    }
    return KD_OK;
  }
  if (column == KD_KELVIN && strcmp(name, "t") == 0) {
    return KD_REFUSE(t->source->error, t->origin,
                     "the column 't' could be time or temperature; rename it");
  }
  if ((*found >> (unsigned)column) & 1U) {
    return KD_REFUSE(t->source->error, t->origin, "the column '%s' repeats an earlier one", name);
  }
  if (!has_unit && kd_column_quantity(column) == KD_LENGTH) {
    t->heads[index].unit.scale = t->length_unit;
  }
  if (!has_unit && kd_column_quantity(column) == KD_SPEED && t->length_unit != 1) {
    kd_warn_at(t->source->warnings, t->origin,
               "'unit' is for lengths, so the column '%s' is read in m/s; give its unit in the "
               "header, as in 'vx (mm/s)'",
               name);
  }
  *found |= 1U << (unsigned)column;
  return KD_OK;
}

// Cuts the record off *text, in place. It has this length, without its line end.
static char *take_record(char **text, size_t length) {
  char *record = *text;
  *text += length + (record[length] == '\n');
  record[length] = '\0';
  return record;
}

static kd_status read_heads(table *t, char *record) {
  char *cells[KD_MOST_CELLS];
  unsigned found = 0;
  t->width = kd_split_cells(record, t->separator, cells);
  if (t->width > KD_MOST_CELLS) {
    return KD_REFUSE(t->source->error, t->origin, "more than the limit of %d columns",
                     KD_MOST_CELLS);
  }
  t->unused.origin = t->origin;
  for (size_t i = 0; i < t->width; i++) {
    KD_TRY(read_head(t, i, cells[i], &found));
  }
  kd_warn_of_unused(t->source, &t->unused);
  return kd_check_columns(t->source, found, t->origin.line);
}

static kd_status read_header(table *t, char **text) {
  for (; t->origin.line++ < MOST_TITLE_LINES && **text; kd_text_line(text)) {
    *text += **text == '#';
    for (const char *separator = "\t;,| "; *separator; separator++) {
      int last_line = t->origin.line;
      const size_t length = kd_record_length(*text, *separator, &last_line);
      if (length != SIZE_MAX && is_header(*text, length, *separator)) {
        t->separator = *separator;
        KD_TRY(read_heads(t, take_record(text, length)));
        t->origin.line = last_line;
        return KD_OK;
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
                     *cell ? "column '%s': '%.40s' is not a plain number; leave out thousands "
                             "separators, and put a unit in the header"
                           : "column '%s' is empty%s",
                     name, cell);
  }
  if (mark && t->decimal && mark != t->decimal) {
    return KD_REFUSE(t->source->error, t->origin,
                     "column '%s': '%s' has a '%c' where line %d has a '%c' for its decimals; is "
                     "one a thousands separator?",
                     name, cell, mark, t->decimal_line, t->decimal);
  }
  if (mark && !t->decimal) {
    t->decimal = mark;
    t->decimal_line = t->origin.line;
  }
  return KD_OK;
}

// A spreadsheet writes a failed formula as #N/A, #DIV/0!, #WERT! or ####, which is no comment.
static bool is_comment(const char *line, char separator) {
  line += strspn(line, " \t");
  if (*line != '#') {
    return false;
  }
  const char *end = line + 1;
  while (*end && *end != separator && !strchr("\n abcdefghijklmnopqrstuvwxyz", *end)) {
    end++;
  }
  return end == line + 1 || *end != separator || strchr("+-.0123456789", line[1]) ||
         !kd_is_digit(end[strcspn(end, "\n0123456789")]);
}

// Spreadsheets end a table with such a row. It shows by its label, or by being the sum of all
// before.
static kd_status check_for_total(table *t, char **cells, size_t count, const double *values) {
  static const char labels[] = "|total|totals|total:|grand total|subtotal|sum|sum:|summe|gesamt|"
                               "ergebnis|somme|suma|mean|average|avg|mittelwert|moyenne|";
  bool labelled = false;
  bool summed = t->rows > 1;
  bool sized = false;
  for (size_t i = 0; i < t->width; i++) {
    const kd_column column = t->heads[i].column;
    labelled = labelled ||
               (column == KD_COLUMNS && i < count && t->rows > 0 && kd_is_listed(cells[i], labels));
    summed = summed && (kd_column_quantity(column) != KD_LENGTH ||
                        fabs(values[i] - t->sums[i]) <= 1e-3 * fabs(t->sums[i]) + 1e-12);
    sized = sized || (column >= KD_RADIUS && column <= KD_SEMI_B);
    t->sums[i] += values[i];
  }
  t->rows++;
  return labelled || (summed && sized) ? KD_REFUSE(t->source->error, t->origin,
                                                   "this row seems to be a total or mean of the "
                                                   "others, and not a particle; remove it")
                                       : KD_OK;
}

static kd_status read_row(table *t, char *record) {
  char *cells[KD_MOST_CELLS];
  const size_t count = kd_split_cells(record, t->separator, cells);
  if (count == 0) {
    return KD_OK;
  }
  if (count > t->width) {
    return KD_REFUSE(
        t->source->error, t->origin, "this row has %zu cells but the header has %zu%s", count,
        t->width, t->separator == ',' ? "; with decimal commas, separate cells by semicolons" : "");
  }
  kd_file_row row = kd_empty_row(t->origin.line);
  double values[KD_MOST_CELLS];
  for (size_t i = 0; i < t->width; i++) {
    values[i] = 0;
    if (t->heads[i].column != KD_COLUMNS) {
      KD_TRY(read_cell(t, i, i < count ? cells[i] : "", &values[i]));
      row.values[t->heads[i].column] = values[i] * t->heads[i].unit.scale + t->heads[i].unit.offset;
    }
  }
  KD_TRY(check_for_total(t, cells, count, values));
  return kd_add_row(t->source, &row);
}

kd_status kd_read_table(const kd_particle_file *source, char *text, kd_units *units,
                        double length_unit) {
  table t = {source, units, length_unit, .origin = {.file = source->group->file.path}};
  KD_TRY(read_header(&t, &text));
  while (*text) {
    t.origin.line += t.origin.line < INT32_MAX;
    int last_line = t.origin.line;
    const bool comment = is_comment(text, t.separator);
    const size_t length =
        comment ? strcspn(text, "\n") : kd_record_length(text, t.separator, &last_line);
    if (length == SIZE_MAX) {
      return KD_REFUSE(source->error, t.origin, "a quote that opens here is never closed");
    }
    char *record = take_record(&text, length);
    KD_TRY(comment ? KD_OK : read_row(&t, record));
    t.origin.line = last_line;
  }
  return KD_OK;
}
