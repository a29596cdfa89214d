// The reading half of netcdf_file.h, and what both halves share.
#include "results/netcdf_file.h"

#include <errno.h>
#include <string.h>

enum { MOST_RANK = 8 };

kd_status kd_nc_status(const kd_nc *file, kd_error *error) {
  if (file->code == NC_NOERR) {
    return KD_OK;
  }
  if (file->writing) {
    return KD_FAIL(error, KD_FAILED, "cannot write %s: %s", file->path, nc_strerror(file->code));
  }
  return KD_FAIL(error, KD_BAD_INPUT, "%s: cannot read %s: %s", file->path,
                 *file->doing ? file->doing : "the file", nc_strerror(file->code));
}

kd_status kd_nc_open(kd_nc *file, const char *folder, const char *name, kd_error *error) {
  *file = (kd_nc){0};
  // netCDF would take a path that is no file for an address.
  kd_format(file->path, sizeof file->path, "%s%s%s", folder ? folder : "", folder ? "/" : "", name);
  KD_NC(file, kd_file_exists(file->path) ? nc_open(file->path, NC_NOWRITE, &file->id) : ENOENT);
  file->open = file->code == NC_NOERR;
  int format = 0;
  int unlimited = -1;
  KD_NC(file, nc_inq_unlimdim(file->id, &unlimited));
  KD_NC(file, unlimited >= 0 ? nc_inq_dimlen(file->id, unlimited, &file->records) : NC_NOERR);
  KD_TRY(kd_nc_status(file, error));
  size_t length = 0;
  if (nc_inq_attlen(file->id, NC_GLOBAL, "format_version", &length) != NC_NOERR || length != 1 ||
      nc_get_att_int(file->id, NC_GLOBAL, "format_version", &format) != NC_NOERR) {
    return KD_FAIL(error, KD_BAD_INPUT, "%s: this file was not written by kilndem", file->path);
  }
  if (format != KD_RESULTS_FORMAT) {
    return KD_FAIL(error, KD_BAD_INPUT, "%s: format version %d is unknown; this release reads %d",
                   file->path, format, KD_RESULTS_FORMAT);
  }
  return KD_OK;
}

bool kd_nc_has(const kd_nc *file, const char *variable) {
  return file->open && nc_inq_varid(file->id, variable, &(int){0}) == NC_NOERR;
}

size_t kd_nc_length(const kd_nc *file, const char *dimension) {
  int id;
  size_t length = 0;
  if (file->open && nc_inq_dimid(file->id, dimension, &id) == NC_NOERR) {
    nc_inq_dimlen(file->id, id, &length);
  }
  return length;
}

typedef struct {
  int variable, rank;
  size_t start[MOST_RANK], count[MOST_RANK];
} slab;

static slab whole(kd_nc *file, const char *name) {
  slab s = {0};
  int dimensions[MOST_RANK];
  if (file->code == NC_NOERR) {
    kd_format(file->doing, sizeof file->doing, "%s", name);
  }
  KD_NC(file, nc_inq_varid(file->id, name, &s.variable));
  KD_NC(file, nc_inq_varndims(file->id, s.variable, &s.rank));
  KD_NC(file,
        s.rank <= MOST_RANK ? nc_inq_vardimid(file->id, s.variable, dimensions) : NC_EMAXDIMS);
  for (int k = 0; k < s.rank && file->code == NC_NOERR; k++) {
    KD_NC(file, nc_inq_dimlen(file->id, dimensions[k], &s.count[k]));
  }
  return s;
}

static slab part(kd_nc *file, const char *name, size_t record, size_t first, size_t count) {
  slab s = whole(file, name);
  const int items = record == SIZE_MAX ? 0 : 1;
  s.start[0] = record;
  s.count[0] = 1;
  s.start[items] = first;
  s.count[items] = count;
  return s;
}

void kd_nc_put(kd_nc *file, const char *name, size_t record, size_t first, size_t count,
               const double *values) {
  const slab s = part(file, name, record, first, count);
  KD_NC(file,
        count ? nc_put_vara_double(file->id, s.variable, s.start, s.count, values) : NC_NOERR);
}

void kd_nc_get(kd_nc *file, const char *name, size_t record, size_t first, size_t count,
               double *values) {
  const slab s = part(file, name, record, first, count);
  KD_NC(file,
        count ? nc_get_vara_double(file->id, s.variable, s.start, s.count, values) : NC_NOERR);
}

size_t kd_nc_width(kd_nc *file, const char *name, int leading) {
  const slab s = whole(file, name);
  size_t width = 1;
  for (int k = leading; k < s.rank && file->code == NC_NOERR; k++) {
    width *= s.count[k];
  }
  return width;
}

kd_status kd_nc_read(kd_nc *file, kd_arena *arena, const char *name, size_t count, double **values,
                     kd_error *error) {
  KD_NEW(arena, *values, count * kd_nc_width(file, name, 1), error);
  kd_nc_get(file, name, SIZE_MAX, 0, count, *values);
  return kd_nc_status(file, error);
}

char *kd_nc_attribute(const kd_nc *file, kd_arena *arena, const char *variable, const char *name,
                      kd_error *error) {
  int id = NC_GLOBAL;
  size_t length = 0;
  if (variable) {
    nc_inq_varid(file->id, variable, &id);
  }
  nc_inq_attlen(file->id, id, name, &length);
  char *text = kd_arena_reserve(arena, NULL, length + 1, 1, error);
  if (text && length > 0) {
    nc_get_att_text(file->id, id, name, text);
  }
  return text;
}

bool kd_nc_says(const kd_nc *file, const char *variable, const char *name, const char *text) {
  kd_arena scratch = {0};
  kd_error ignored;
  const char *found = kd_nc_attribute(file, &scratch, variable, name, &ignored);
  const bool same = found && strcmp(found, text) == 0;
  kd_arena_release(&scratch);
  return same;
}

void kd_nc_get_name(kd_nc *file, const char *variable, size_t index, char name[KD_NAME_SIZE]) {
  const slab s = whole(file, variable);
  memset(name, 0, KD_NAME_SIZE);
  KD_NC(file, s.rank == 2 ? nc_get_vara_text(file->id, s.variable, (size_t[]){index, 0},
                                             (size_t[]){1, KD_NAME_SIZE - 1}, name)
                          : NC_EEDGE);
}
