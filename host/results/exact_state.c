// An archive on a netCDF file. An empty block is a variable without a dimension.
#include "results/exact_state.h"

#include <string.h>

typedef struct {
  kd_archive base;
  kd_nc *file;
  bool fits; // so far
} file_archive;

typedef struct {
  char variable[KD_NAME_SIZE], dimension[KD_NAME_SIZE];
} names;

static names names_of(const char *block) {
  names found;
  kd_format(found.variable, sizeof found.variable, "exact_%s", block);
  kd_format(found.dimension, sizeof found.dimension, "length_of_%s", block);
  return found;
}

static size_t stored_size(kd_archive *archive, const char *block) {
  kd_nc *file = ((file_archive *)archive)->file;
  const names name = names_of(block);
  int variable = 0;
  int rank = 0;
  nc_type type = NC_UBYTE;
  KD_NC(file, nc_inq_varid(file->id, name.variable, &variable));
  KD_NC(file, nc_inq_var(file->id, variable, NULL, &type, &rank, NULL, NULL));
  KD_NC(file, type == NC_UBYTE || type == NC_DOUBLE ? NC_NOERR : NC_EBADTYPE);
  return rank == 0 ? 0
                   : kd_nc_width(file, name.variable, 0) * (type == NC_DOUBLE ? sizeof(double) : 1);
}

static void declare(kd_nc *file, kd_block_label label, size_t size) {
  const names name = names_of(label.name);
  if (size > 0) {
    kd_nc_dimension(file, name.dimension, label.doubles ? size / sizeof(double) : size);
  }
  kd_nc_variable(file, name.variable, label.doubles ? NC_DOUBLE : NC_UBYTE,
                 size > 0 ? name.dimension : "", label.unit, label.meaning);
}

static kd_status move(file_archive *archive, kd_block_label label, void *data, size_t size,
                      kd_error *error) {
  kd_nc *file = archive->file;
  int variable = 0;
  KD_NC(file, nc_inq_varid(file->id, names_of(label.name).variable, &variable));
  if (archive->base.pass == KD_ARCHIVE_SAVE) {
    KD_NC(file, nc_put_var(file->id, variable, size > 0 ? data : &(double){0}));
  } else if (stored_size(&archive->base, label.name) != size) {
    return KD_FAIL(error, KD_BAD_INPUT, "%s: the checkpoint is damaged: '%s' has the wrong length",
                   file->path, names_of(label.name).variable);
  } else if (size > 0) {
    KD_NC(file, nc_get_var(file->id, variable, data));
  }
  return kd_nc_status(file, error);
}

static kd_status transfer(kd_archive *base, kd_block_label label, void *data, size_t size,
                          kd_error *error) {
  file_archive *archive = (file_archive *)base;
  const names name = names_of(label.name);
  switch (base->pass) {
  case KD_ARCHIVE_DECLARE:
    declare(archive->file, label, size);
    return kd_nc_status(archive->file, error);
  case KD_ARCHIVE_CHECK:
    archive->fits = archive->fits && kd_nc_has(archive->file, name.variable) &&
                    kd_nc_says(archive->file, name.variable, "units", label.unit) &&
                    kd_nc_says(archive->file, name.variable, "long_name", label.meaning);
    return KD_OK;
  default:
    return move(archive, label, data, size, error);
  }
}

static file_archive archive_on(kd_nc *file, kd_archive_pass pass) {
  return (file_archive){{pass, transfer, stored_size}, file, true};
}

static kd_status run_pass(kd_nc *file, kd_exact_state exact, kd_archive_pass pass,
                          kd_error *error) {
  file_archive archive = archive_on(file, pass);
  return exact.visit(exact.holder, &archive.base, error);
}

kd_status kd_exact_define(kd_nc *file, kd_exact_state exact, kd_error *error) {
  kd_nc_text(file, NC_GLOBAL, "layout", exact.layout);
  return run_pass(file, exact, KD_ARCHIVE_DECLARE, error);
}

kd_status kd_exact_write(kd_nc *file, kd_exact_state exact, kd_error *error) {
  return run_pass(file, exact, KD_ARCHIVE_SAVE, error);
}

kd_status kd_exact_fits(kd_nc *file, kd_exact_state exact, bool *fits, kd_error *error) {
  file_archive archive = archive_on(file, KD_ARCHIVE_CHECK);
  KD_TRY(exact.visit(exact.holder, &archive.base, error));
  *fits = archive.fits && kd_nc_says(file, NULL, "layout", exact.layout);
  return KD_OK;
}

kd_status kd_exact_read(kd_nc *file, kd_exact_state exact, kd_error *error) {
  return run_pass(file, exact, KD_ARCHIVE_LOAD, error);
}
