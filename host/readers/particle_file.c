// Opens a particle file, whatever its kind, and checks its columns and rows.
#include "readers/particle_file.h"

#include "base/gzip.h"
#include "base/limits.h"
#include "base/text.h"

#include <string.h>
#include <strings.h>

// Names are compared in lower case, without spaces, hyphens, underscores and dots.
static const struct {
  const char *names;
  kd_quantity quantity;
} columns[KD_COLUMNS] = {
    [KD_X] = {" x xu posx positionx points:0 ", KD_LENGTH},
    [KD_Y] = {" y yu posy positiony points:1 ", KD_LENGTH},
    [KD_Z] = {" z zu posz positionz points:2 ", KD_LENGTH},
    [KD_VX] = {" vx velocityx ", KD_SPEED},
    [KD_VY] = {" vy velocityy ", KD_SPEED},
    [KD_VZ] = {" vz velocityz ", KD_SPEED},
    [KD_WX] = {" wx omegax angularvelocityx ", KD_ANGULAR_SPEED},
    [KD_WY] = {" wy omegay angularvelocityy ", KD_ANGULAR_SPEED},
    [KD_WZ] = {" wz omegaz angularvelocityz ", KD_ANGULAR_SPEED},
    [KD_RADIUS] = {" radius r ", KD_LENGTH},
    [KD_DIAMETER] = {" diameter d diam ", KD_LENGTH},
    [KD_SEMI_A] = {" semiaxisa semiaxesa semiaxis1 semiaxes1 semiaxesx semia semimajor a ",
                   KD_LENGTH},
    [KD_SEMI_B] = {" semiaxisb semiaxesb semiaxis2 semiaxes2 semiaxesy semib semiminor b ",
                   KD_LENGTH},
    [KD_TILT] = {" angle ", KD_ANGLE},
    [KD_KELVIN] = {" temperature temp t ftemp ftemp[0] ftemp[1] dtemp ", KD_TEMPERATURE},
    [KD_TYPE] = {" type ", KD_PURE},
    [KD_ID] = {" id ", KD_PURE},
};

kd_file_row kd_empty_row(int line) {
  kd_file_row row = {.line = line};
  for (int k = 0; k < KD_COLUMNS; k++) {
    row.values[k] = NAN;
  }
  return row;
}

kd_column kd_column_named(const char *name) {
  char plain[32] = " ";
  size_t length = 1;
  for (; *name && length < sizeof plain - 2; name++) {
    if (!strchr(" -_.", *name)) {
      plain[length++] = (char)(*name >= 'A' && *name <= 'Z' ? *name - 'A' + 'a' : *name);
    }
  }
  plain[length] = ' ';
  int column = 0;
  while (column < KD_COLUMNS && !strstr(columns[column].names, plain)) {
    column++;
  }
  return (kd_column)column;
}

kd_quantity kd_column_quantity(kd_column column) {
  return column < KD_COLUMNS ? columns[column].quantity : KD_PURE;
}

kd_status kd_check_columns(const kd_particle_file *source, unsigned found, int line) {
#define HAS(column) ((found >> (unsigned)(column)) & 1U)
  const kd_group_spec *spec = source->group;
  const kd_origin origin = {spec->file.path, line, 0};
  for (int axis = 0; axis < source->spec->dimensions; axis++) {
    if (!HAS(KD_X + axis)) {
      return KD_REFUSE(source->error, origin, "there is no column '%c'", 'x' + axis);
    }
  }
  if (HAS(KD_SEMI_A) != HAS(KD_SEMI_B)) {
    return KD_REFUSE(source->error, origin,
                     "an ellipse needs both the columns 'semi_axis_a' and 'semi_axis_b'");
  }
  if (!HAS(KD_RADIUS) && !HAS(KD_DIAMETER) && !HAS(KD_SEMI_A) && !kd_group_has_size(spec) &&
      !spec->semi_axis_count) {
    return KD_REFUSE(source->error, origin,
                     "there is no column 'radius' or 'diameter', and the group gives no radius");
  }
  if (!HAS(KD_TYPE) && spec->file.type > 0) {
    return KD_REFUSE(source->error, origin, "there is no column 'type' to choose by");
  }
  return KD_OK;
#undef HAS
}

void kd_note_unused(const kd_particle_file *source, kd_unused_columns *unused, size_t index,
                    const char *name) {
  if (strlen(unused->names) > sizeof unused->names - 48) {
    kd_warn_of_unused(source, unused);
  }
  unused->origin.column = *unused->names ? unused->origin.column : (int)index + 1;
  kd_append(unused->names, sizeof unused->names, "%s'%.40s'", *unused->names ? ", " : "", name);
  unused->count++;
}

void kd_warn_of_unused(const kd_particle_file *source, kd_unused_columns *unused) {
  if (unused->count > 0) {
    kd_warn_at(source->warnings, unused->origin,
               unused->count > 1 ? "the columns %s are not used" : "the column %s is not used",
               unused->names);
  }
  *unused = (kd_unused_columns){.origin = unused->origin};
}

kd_status kd_add_row(const kd_particle_file *source, const kd_file_row *row) {
  const struct kd_file_spec *file = &source->group->file;
  const double *values = row->values;
  if (file->type > 0 && values[KD_TYPE] != (double)file->type) {
    return KD_OK;
  }
  if (fabs(2 * values[KD_RADIUS] - values[KD_DIAMETER]) > 1e-4 * fabs(values[KD_DIAMETER])) {
    return KD_REFUSE(source->error, ((kd_origin){file->path, row->line, 0}),
                     "the diameter is not twice the radius");
  }
  if (values[KD_KELVIN] > 0 && values[KD_KELVIN] < 200) {
    kd_warn(source->warnings,
            "%s: a temperature of %g on line %d is read as kelvin; name the column 'temperature "
            "(degC)' for Celsius",
            file->path, values[KD_KELVIN], row->line);
  }
  return source->take_row(source->context, row);
}

static bool has_line_starting(const char *text, const char *start) {
  for (const char *found = text; (found = strstr(found, start)); found++) {
    const char *before = found;
    while (before > text && (before[-1] == ' ' || before[-1] == '\t')) {
      before--;
    }
    if (before == text || before[-1] == '\n') {
      return true;
    }
  }
  return false;
}

kd_status kd_read_particle_text(const kd_particle_file *source, kd_bytes bytes, kd_units *units) {
  const struct kd_file_spec *file = &source->group->file;
  const kd_origin origin = {.file = file->path};
  kd_conversion unit;
  if (kd_unit_read(units, file->unit ? file->unit : "m", KD_LENGTH, &unit, source->error) !=
      KD_OK) {
    kd_error_locate(source->error, KD_WHERE(*file, "unit"), "unit");
    return source->error->status;
  }
  KD_TRY(kd_unpack(source->arena, file->path, KD_MOST_TABLE_BYTES, &bytes, source->error));
  if (bytes.size >= 4 &&
      (!memcmp(bytes.bytes, "PK\3\4", 4) || !memcmp(bytes.bytes, "\xd0\xcf\x11\xe0", 4))) {
    return KD_REFUSE(source->error, origin,
                     "this is a workbook or an archive; save the sheet as CSV");
  }
  KD_TRY(kd_text_decode(source->arena, file->path, &bytes, source->error));
  if (has_line_starting(bytes.bytes, "ITEM:")) {
    return kd_read_lammps_dump(source, bytes.bytes, unit.scale);
  }
  if (file->frame >= 0) {
    return KD_REFUSE(source->error, KD_WHERE(*file, "frame"),
                     "only a frames.nc or a dump has frames");
  }
  if ((strstr(bytes.bytes, " atoms") || strstr(bytes.bytes, "\tatoms")) &&
      has_line_starting(bytes.bytes, "Atoms")) {
    return kd_read_lammps_data(source, bytes.bytes, unit.scale);
  }
  return kd_read_table(source, bytes.bytes, units, unit.scale);
}

static bool is_netcdf(const char *path) {
  char start[4] = {0};
  FILE *stream = fopen(path, "rbe");
  const bool whole = stream && fseek(stream, 0, SEEK_SET) == 0 &&
                     fread(start, 1, sizeof start, stream) == sizeof start;
  if (stream) {
    (void)fclose(stream);
  }
  return whole && memcmp(start, "CDF", 3) == 0 && start[3] < ' ';
}

kd_status kd_read_particle_file(const kd_particle_file *source) {
  const kd_group_spec *spec = source->group;
  kd_bytes bytes;
  if (is_netcdf(spec->file.path)) {
    KD_TRY(kd_read_frames(source));
  } else if (kd_file_read(source->arena, spec->file.path, KD_MOST_TABLE_BYTES, &bytes,
                          source->error) != KD_OK) {
    kd_error_locate(source->error, KD_WHERE(*spec, "file"), spec->at.name);
    return source->error->status;
  } else {
    kd_units units = {0};
    const kd_status status = kd_read_particle_text(source, bytes, &units);
    kd_units_release(&units);
    KD_TRY(status);
  }
  return KD_OK;
}
