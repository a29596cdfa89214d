// Reads the data files and text dumps of LIGGGHTS and LAMMPS, in order of id.
#include "base/limits.h"
#include "base/text.h"
#include "readers/particle_file.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_FIELDS = 128 };

// The systems of the command `units` that suit grains, in SI units.
typedef struct {
  const char *name;
  double length, time, density;
} unit_system;

static const unit_system systems[] = {
    {"si", 1, 1, 1}, {"cgs", 0.01, 1, 1e3}, {"micro", 1e-6, 1e-6, 1e3}, {"nano", 1e-9, 1e-9, 1e6}};

typedef struct {
  const kd_particle_file *source;
  char *text;
  kd_origin origin;
  unit_system units;
  char *comment; // of the last line
  kd_file_row *rows;
  size_t count;
} reader;

// Makes each run of white space one blank.
static char *squeezed(char *text) {
  char *to = text;
  for (const char *from = text; *from; from++) {
    if (!kd_is_space(*from) || !kd_is_space(from[1])) {
      *to++ = (char)(kd_is_space(*from) ? ' ' : *from);
    }
  }
  *to = '\0';
  return kd_text_trim(text);
}

// The next line that is not blank, without its comment.
static char *next_line(reader *r) {
  for (char *line; (line = kd_text_line(&r->text));) {
    r->origin.line += r->origin.line < INT32_MAX;
    char *mark = line + strcspn(line, "#");
    r->comment = *mark ? kd_text_trim(mark + 1) : mark;
    *mark = '\0';
    line = squeezed(line);
    if (*line) {
      return line;
    }
  }
  return NULL;
}

// For a file that names no system. Its times are then in seconds, unless its lengths are those of a
// system that counts otherwise.
static unit_system assumed_units(double length) {
  return (unit_system){NULL, length, length < 1e-5 ? NAN : 1,
                       fabs(length / 0.01 - 1) < 1e-9 ? 1e3 : 1};
}

static kd_status choose_units(reader *r, const char *name) {
  const struct kd_file_spec *file = &r->source->group->file;
  const int length = (int)strcspn(name, " ,");
  for (const unit_system *system = systems; system < systems + KD_COUNT(systems); system++) {
    if ((int)strlen(system->name) == length && strncmp(name, system->name, (size_t)length) == 0) {
      if (file->unit && fabs(r->units.length / system->length - 1) > 1e-9) {
        return KD_REFUSE(r->source->error, KD_WHERE(*file, "unit"),
                         "%s says that it is in %s units; remove 'unit'", file->path, system->name);
      }
      r->units = *system;
      return KD_OK;
    }
  }
  // `lj` is what LAMMPS writes where a deck names no units, whatever the numbers mean.
  return file->unit && strncmp(name, "lj", 2) == 0
             ? KD_OK
             : KD_REFUSE(r->source->error, r->origin,
                         "the file is in '%.*s' units; write it with 'units si' or 'units cgs'%s",
                         length < 20 ? length : 20, name,
                         strncmp(name, "lj", 2) == 0 ? ", or give its 'unit'" : "");
}

// Reads words up to the first that is not a number, and returns how many there were.
static int read_numbers(const char **line, double *values, int most) {
  int count = 0;
  for (const char *next = *line;
       count < most && kd_text_number(&next, &values[count]) && (!*next || kd_is_space(*next));
       count++) {
    next += strspn(next, " \t");
    *line = next;
  }
  return count;
}

static kd_status read_record(reader *r, const char *what, int least, double *values, int *count) {
  const char *line = next_line(r);
  const char *rest = line;
  *count = line ? read_numbers(&rest, values, MOST_FIELDS) : 0;
  if (*count < least) {
    return KD_REFUSE(r->source->error, r->origin,
                     line ? "expected %s, not '%.60s'" : "the file ends where %s should follow%s",
                     what, line ? line : "");
  }
  return KD_OK;
}

static int by_id(const void *left, const void *right) {
  const kd_file_row *a = left;
  const kd_file_row *b = right;
  return (a->values[KD_ID] > b->values[KD_ID]) - (a->values[KD_ID] < b->values[KD_ID]);
}

static kd_status sort_rows(reader *r) {
  if (r->count > 0) {
    qsort(r->rows, r->count, sizeof *r->rows, by_id);
  }
  for (size_t i = 1; i < r->count; i++) {
    if (r->rows[i].values[KD_ID] == r->rows[i - 1].values[KD_ID]) {
      return KD_REFUSE(r->source->error, ((kd_origin){r->origin.file, r->rows[i].line, 0}),
                       "the id %.0f is also on line %d", r->rows[i].values[KD_ID],
                       r->rows[i - 1].line);
    }
  }
  return KD_OK;
}

static kd_status add_rows(reader *r) {
  for (size_t i = 0; i < r->count; i++) {
    for (int k = 0; k < KD_COLUMNS; k++) {
      const kd_quantity quantity = kd_column_quantity((kd_column)k);
      double *value = &r->rows[i].values[k];
      const bool timed = (quantity == KD_SPEED || quantity == KD_ANGULAR_SPEED) && fabs(*value) > 0;
      if (timed && isnan(r->units.time)) {
        return KD_REFUSE(r->source->error, KD_WHERE(r->source->group->file, "unit"),
                         "%s has velocities, and 'unit' does not say in what time; write it with "
                         "its units, by 'dump_modify units yes'",
                         r->origin.file);
      }
      *value *= quantity == KD_LENGTH || quantity == KD_SPEED ? r->units.length : 1;
      *value /= timed ? r->units.time : 1;
    }
    KD_TRY(kd_add_row(r->source, &r->rows[i]));
  }
  return KD_OK;
}

static kd_status check_count(const reader *r, double count) {
  if (count < 0 || count > KD_MOST_PARTICLES || count != floor(count)) {
    return KD_REFUSE(r->source->error, r->origin, "%g atoms is not a count up to the limit of %d",
                     count, KD_MOST_PARTICLES);
  }
  return KD_OK;
}

static kd_status read_atoms(reader *r, size_t atoms) {
  static const char form[] =
      "'id type diameter density x y z', as in atom_style sphere or granular";
  const kd_spec *spec = r->source->spec;
  const kd_group_spec *group = r->source->group;
  const double density = spec->materials[kd_material_index(spec, group->material)].density;
  if (kd_is_listed(
          r->comment,
          "|full|charge|molecular|atomic|bond|angle|ellipsoid|superquadric|peri|dipole|")) {
    return KD_REFUSE(r->source->error, r->origin, "the atom style is '%s'; expected %s", r->comment,
                     form);
  }
  for (r->count = 0; r->count < atoms;) {
    double v[MOST_FIELDS];
    int count;
    KD_TRY(read_record(r, form, 7, v, &count));
    if (count != 7 && count != 10) {
      return KD_REFUSE(r->source->error, r->origin, "expected %s; this row has %d numbers", form,
                       count);
    }
    if (fabs(v[3] * r->units.density - density) > 1e-3 * density &&
        (group->file.type < 0 || v[1] == (double)group->file.type)) {
      kd_warn(r->source->warnings,
              "%s: the file's density of %g gives way to the material's %g kg/m3", r->origin.file,
              v[3] * r->units.density, density);
    }
    kd_file_row row = kd_empty_row(r->origin.line);
    row.values[KD_ID] = v[0];
    row.values[KD_TYPE] = v[1];
    row.values[KD_DIAMETER] = v[2];
    memcpy(&row.values[KD_X], &v[4], 3 * sizeof *v);
    KD_PUSH(r->source->arena, r->rows, r->count, row, r->source->error);
  }
  return sort_rows(r);
}

static kd_status read_velocities(reader *r) {
  for (size_t i = 0; i < r->count; i++) {
    double v[MOST_FIELDS];
    int count;
    KD_TRY(read_record(r, "'id vx vy vz wx wy wz'", 7, v, &count));
    const kd_file_row wanted = {.values[KD_ID] = v[0]};
    kd_file_row *row = bsearch(&wanted, r->rows, r->count, sizeof wanted, by_id);
    if (!row || !isnan(row->values[KD_VX])) {
      return KD_REFUSE(r->source->error, r->origin,
                       "the id %.0f is not among the atoms, or comes twice", v[0]);
    }
    memcpy(&row->values[KD_VX], &v[1], 6 * sizeof *v);
  }
  return KD_OK;
}

kd_status kd_read_lammps_data(const kd_particle_file *source, char *text, double length_unit) {
  reader r = {source, text, {source->group->file.path, 1, 0}, .units = assumed_units(length_unit)};
  char *title = kd_text_line(&r.text);
  const char *units = title ? strstr(squeezed(title), "units = ") : NULL;
  KD_TRY(units ? choose_units(&r, units + strlen("units = ")) : KD_OK);
  double atoms = 0;
  bool section_over = false;
  for (const char *line; (line = next_line(&r));) {
    double number = 0;
    const bool numbered = read_numbers(&line, &number, 1) == 1;
    if (numbered && section_over) {
      return KD_REFUSE(source->error, r.origin,
                       "more rows than the %.0f atoms that the header promises", atoms);
    }
    section_over = !numbered && (strcmp(line, "Atoms") == 0 || strcmp(line, "Velocities") == 0);
    if (numbered && strcmp(line, "atoms") == 0) {
      KD_TRY(check_count(&r, atoms = number));
    } else if (section_over && *line == 'V' && r.count == 0) {
      return KD_REFUSE(source->error, r.origin, "Velocities must come after Atoms");
    } else if (section_over) {
      KD_TRY(*line == 'A' ? read_atoms(&r, (size_t)atoms) : read_velocities(&r));
    } else if (!numbered) {
      kd_warn_at(source->warnings, r.origin, "the section '%.40s' is not used", line);
    }
  }
  return add_rows(&r);
}

typedef struct {
  kd_column columns[MOST_FIELDS];
  bool scaled[MOST_FIELDS]; // given as a share of the box
  int width;
  double atoms, box[3][2];
  bool tilted;
  bool described; // the unused columns have been named
} dump_head;

static kd_status read_dump_columns(reader *r, char *names, dump_head *head) {
  unsigned found = 0;
  char *rest = NULL;
  kd_unused_columns unused = {.origin = r->origin};
  head->width = 0;
  for (char *name = strtok_r(names, " ", &rest); name; name = strtok_r(NULL, " ", &rest)) {
    if (head->width == MOST_FIELDS) {
      return KD_REFUSE(r->source->error, r->origin, "more than the limit of %d columns",
                       MOST_FIELDS);
    }
    const bool scaled =
        strchr("xyz", *name) && (strcmp(name + 1, "s") == 0 || strcmp(name + 1, "su") == 0);
    if (scaled && (head->tilted || isnan(head->box[2][1]))) {
      return KD_REFUSE(r->source->error, r->origin,
                       "scaled coordinates need an upright box; dump x y z");
    }
    kd_column column = kd_column_named(scaled ? (char[]){*name, '\0'} : name);
    column = (found >> (unsigned)column) & 1U ? KD_COLUMNS : column; // as xu after x
    if (column == KD_COLUMNS && !head->described) {
      kd_note_unused(r->source, &unused, (size_t)head->width, name);
    }
    head->scaled[head->width] = scaled;
    head->columns[head->width++] = column;
    found |= 1U << (unsigned)column;
  }
  kd_warn_of_unused(r->source, &unused);
  head->described = true;
  return kd_check_columns(r->source, found, r->origin.line);
}

// A column that is not used may hold text.
static kd_status read_dump_values(reader *r, const dump_head *head, double *values) {
  const char *line = next_line(r);
  const char *next = line;
  for (int k = 0; next && k < head->width; k++) {
    const char *end = next + strcspn(next, " ");
    const bool good = end > next && (head->columns[k] == KD_COLUMNS ||
                                     (kd_text_number(&next, &values[k]) && next == end));
    next = good ? end + (*end == ' ') : NULL;
  }
  if (!next || *next) {
    return KD_REFUSE(r->source->error, r->origin,
                     line ? "expected a number for each column, not '%.60s'"
                          : "the file ends where a row should follow%s",
                     line ? line : "");
  }
  return KD_OK;
}

static kd_status read_dump_rows(reader *r, const dump_head *head) {
  for (r->count = 0; r->count < (size_t)head->atoms;) {
    double v[MOST_FIELDS];
    KD_TRY(read_dump_values(r, head, v));
    kd_file_row row = kd_empty_row(r->origin.line);
    row.values[KD_ID] = (double)r->count;
    for (int k = 0; k < head->width; k++) {
      const kd_column column = head->columns[k];
      if (column != KD_COLUMNS) {
        row.values[column] =
            head->scaled[k]
                ? head->box[column][0] + v[k] * (head->box[column][1] - head->box[column][0])
                : v[k];
      }
    }
    KD_PUSH(r->source->arena, r->rows, r->count, row, r->source->error);
  }
  return KD_OK;
}

static kd_status read_dump_item(reader *r, char *line, dump_head *head, int64_t *frames) {
  double v[MOST_FIELDS];
  int count;
  if (strcmp(line, "ITEM: NUMBER OF ATOMS") == 0) {
    KD_TRY(read_record(r, "the number of atoms", 1, v, &count));
    return check_count(r, head->atoms = v[0]);
  }
  if (strncmp(line, "ITEM: BOX", 9) == 0) {
    for (int axis = 0; axis < 3; axis++) {
      KD_TRY(read_record(r, "the bounds of the box", 2, v, &count));
      memcpy(head->box[axis], v, sizeof head->box[axis]);
      head->tilted = count > 2;
    }
    return KD_OK;
  }
  if (strncmp(line, "ITEM: ATOMS", 11) == 0) {
    ++*frames;
    KD_TRY(read_dump_columns(r, line + 11, head));
    return read_dump_rows(r, head);
  }
  if (strncmp(line, "ITEM: ", 6) != 0) {
    return KD_REFUSE(r->source->error, r->origin,
                     "expected 'ITEM:', not '%.40s'; does the frame have more rows than it says?",
                     line);
  }
  const char *value = next_line(r);
  return strcmp(line, "ITEM: UNITS") == 0 && value ? choose_units(r, value) : KD_OK;
}

kd_status kd_read_lammps_dump(const kd_particle_file *source, char *text, double length_unit) {
  const struct kd_file_spec *file = &source->group->file;
  reader r = {source, text, {.file = file->path}, .units = assumed_units(length_unit)};
  dump_head head = {.box[2][1] = NAN};
  int64_t frames = 0;
  for (char *line; (file->frame < 0 || frames <= file->frame) && (line = next_line(&r));) {
    KD_TRY(read_dump_item(&r, line, &head, &frames));
  }
  if (frames <= file->frame) {
    return KD_REFUSE(source->error, KD_WHERE(*file, "frame"),
                     "the dump has %ld frames, counted from 0", (long)frames);
  }
  KD_TRY(sort_rows(&r));
  return add_rows(&r);
}
