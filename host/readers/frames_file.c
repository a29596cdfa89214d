// Takes the particles from one frame of an earlier run.
#include "base/limits.h"
#include "readers/particle_file.h"

#include <netcdf.h>

static const struct {
  const char *name;
  kd_column first;
  size_t width;
} variables[] = {{"id", KD_ID, 1},
                 {"type", KD_TYPE, 1},
                 {"coordinates", KD_X, 3},
                 {"velocities", KD_VX, 3},
                 {"angular_velocity", KD_WX, 3},
                 {"radius", KD_RADIUS, 1},
                 {"temperature", KD_KELVIN, 1},
                 {"semi_axes", KD_SEMI_A, 2},
                 {"angle", KD_TILT, 1}};

enum { CHUNK = 4096 };

static kd_status check(const kd_particle_file *source, int code, const char *what) {
  if (code == NC_NOERR) {
    return KD_OK;
  }
  return KD_REFUSE(source->error, ((kd_origin){.file = source->group->file.path}),
                   "cannot read '%s': %s; is this the frames.nc of a kilndem run?", what,
                   nc_strerror(code));
}

static kd_status length_of(const kd_particle_file *source, int file, const char *name,
                           size_t *length) {
  int dimension;
  KD_TRY(check(source, nc_inq_dimid(file, name, &dimension), name));
  return check(source, nc_inq_dimlen(file, dimension, length), name);
}

static kd_status read_chunk(const kd_particle_file *source, int file, const size_t *start,
                            size_t count, kd_file_row *rows, double *values) {
  for (size_t v = 0; v < KD_COUNT(variables); v++) {
    const size_t width = variables[v].width;
    int variable;
    int rank;
    const bool of_ellipses = variables[v].first == KD_SEMI_A || variables[v].first == KD_TILT;
    if (of_ellipses && nc_inq_varid(file, variables[v].name, &variable) != NC_NOERR) {
      continue;
    }
    KD_TRY(check(source, nc_inq_varid(file, variables[v].name, &variable), variables[v].name));
    KD_TRY(check(source, nc_inq_varndims(file, variable, &rank), variables[v].name));
    KD_TRY(check(source,
                 rank != 2 + (width > 1) ? NC_EEDGE
                                         : nc_get_vara_double(file, variable, start,
                                                              (size_t[]){1, count, width}, values),
                 variables[v].name));
    for (size_t k = 0; k < count * width; k++) {
      rows[k / width].values[variables[v].first + k % width] = values[k];
    }
  }
  for (size_t i = 0; i < count; i++) {
    KD_TRY(rows[i].values[KD_ID] > 0 ? kd_add_row(source, &rows[i])
                                     : KD_OK); // the rest are fill values
  }
  return KD_OK;
}

static kd_status read_frame(const kd_particle_file *source, int file) {
  const struct kd_file_spec *spec = &source->group->file;
  size_t frames = 0;
  size_t atoms = 0;
  KD_TRY(length_of(source, file, "frame", &frames));
  KD_TRY(length_of(source, file, "atom", &atoms));
  if (frames == 0 || spec->frame >= (int64_t)frames || atoms > KD_MOST_PARTICLES) {
    return KD_REFUSE(source->error, KD_WHERE(*spec, "frame"),
                     "%s has %zu frames, counted from 0, of %zu particles", spec->path, frames,
                     atoms);
  }
  kd_file_row *rows;
  double *values;
  KD_NEW(source->arena, rows, CHUNK, source->error);
  KD_NEW(source->arena, values, 3 * (size_t)CHUNK, source->error);
  for (size_t i = 0; i < CHUNK; i++) {
    rows[i] = kd_empty_row(0);
  }
  for (size_t first = 0; first < atoms; first += CHUNK) {
    const size_t start[3] = {spec->frame < 0 ? frames - 1 : (size_t)spec->frame, first, 0};
    KD_TRY(read_chunk(source, file, start, atoms - first < CHUNK ? atoms - first : CHUNK, rows,
                      values));
  }
  return KD_OK;
}

kd_status kd_read_frames(const kd_particle_file *source) {
  int file;
  KD_TRY(check(source, nc_open(source->group->file.path, NC_NOWRITE, &file), "the header"));
  const kd_status status = read_frame(source, file);
  nc_close(file);
  return status;
}
