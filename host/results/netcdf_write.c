// The writing half of netcdf_file.h.
#include "results/netcdf_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

// Room in the header, so that a resumed run can change its attributes without moving the data.
enum { HEADER_SPARE = 4096 };

void kd_nc_text(kd_nc *file, int variable, const char *name, const char *text) {
  if (text) {
    KD_NC(file, nc_put_att_text(file->id, variable, name, strlen(text), text));
  }
}

static void describe_run(kd_nc *file, const kd_provenance *provenance) {
  kd_nc_text(file, NC_GLOBAL, "programVersion", kd_version());
  kd_nc_text(file, NC_GLOBAL, "title", provenance->title);
  kd_nc_text(file, NC_GLOBAL, "device", provenance->device);
  kd_nc_text(file, NC_GLOBAL, "precision", provenance->precision);
  kd_nc_text(file, NC_GLOBAL, "case", provenance->case_text);
}

void kd_nc_create(kd_nc *file, const char *folder, const char *name, bool huge,
                  const kd_provenance *provenance) {
  *file = (kd_nc){.writing = true};
  kd_path_join(file->path, folder, name);
  kd_format(file->partial, sizeof file->partial, "%s.%ld.partial", file->path, (long)getpid());
  KD_NC(file, nc_create(file->partial, huge ? NC_64BIT_DATA : NC_64BIT_OFFSET, &file->id));
  file->open = file->code == NC_NOERR;
  KD_NC(file, nc_set_fill(file->id, NC_NOFILL, &(int){0}));
  kd_nc_text(file, NC_GLOBAL, "program", "kilndem");
  KD_NC(file, nc_put_att_int(file->id, NC_GLOBAL, "format_version", NC_INT, 1,
                             &(int){KD_RESULTS_FORMAT}));
  describe_run(file, provenance);
}

int kd_nc_dimension(kd_nc *file, const char *name, size_t length) {
  int dimension = 0;
  KD_NC(file, nc_def_dim(file->id, name, length, &dimension));
  return dimension;
}

int kd_nc_variable(kd_nc *file, const char *name, nc_type type, const char *dimensions,
                   const char *unit, const char *about) {
  int ids[8];
  int rank = 0;
  for (; *dimensions; rank++) {
    char word[KD_NAME_SIZE];
    kd_format(word, sizeof word, "%.*s", (int)strcspn(dimensions, " "), dimensions);
    KD_NC(file, nc_inq_dimid(file->id, word, &ids[rank]));
    dimensions += strlen(word);
    dimensions += *dimensions == ' ';
  }
  int variable = 0;
  KD_NC(file, nc_def_var(file->id, name, type, rank, ids, &variable));
  kd_nc_text(file, variable, "units", unit);
  kd_nc_text(file, variable, "long_name", about);
  return variable;
}

void kd_nc_end_definitions(kd_nc *file) {
  KD_NC(file, nc__enddef(file->id, HEADER_SPARE, 4, 0, 4));
}

void kd_nc_define_names(kd_nc *file, const char *name, size_t count, const char *about) {
  char dimensions[2 * KD_NAME_SIZE];
  kd_format(dimensions, sizeof dimensions, "%s name_length", name);
  if (kd_nc_length(file, "name_length") == 0) {
    kd_nc_dimension(file, "name_length", KD_NAME_SIZE);
  }
  kd_nc_dimension(file, name, count);
  kd_nc_text(file, kd_nc_variable(file, name, NC_CHAR, dimensions, "1", about), "_Encoding",
             "utf-8");
}

void kd_nc_put_name(kd_nc *file, const char *variable, size_t index, const char *name) {
  char padded[KD_NAME_SIZE] = {0};
  int id = 0;
  kd_format(padded, sizeof padded, "%s", name);
  KD_NC(file, nc_inq_varid(file->id, variable, &id));
  KD_NC(file,
        nc_put_vara_text(file->id, id, (size_t[]){index, 0}, (size_t[]){1, KD_NAME_SIZE}, padded));
}

kd_status kd_nc_publish(kd_nc *file, kd_error *error) {
  KD_NC(file, nc_sync(file->id));
  KD_TRY(kd_nc_status(file, error));
  KD_TRY(kd_file_publish(file->partial, file->path, error));
  file->partial[0] = '\0';
  return KD_OK;
}

// netCDF cannot drop records, but their number stands in the header, big-endian, from byte 4.
static bool set_record_count(const char *path, size_t records) {
  unsigned char head[12];
  const int file = open(path, O_RDWR | O_CLOEXEC);
  bool done = file >= 0 && pread(file, head, sizeof head, 0) == (ssize_t)sizeof head;
  const size_t width = done && head[3] == 5 ? 8 : 4;
  for (size_t k = 0; k < width; k++) {
    head[4 + k] = (unsigned char)(records >> 8 * (width - 1 - k));
  }
  done = done && pwrite(file, head + 4, width, 4) == (ssize_t)width;
  if (file >= 0) {
    close(file);
  }
  return done;
}

kd_status kd_nc_continue(kd_nc *file, const char *folder, const char *name, size_t records,
                         const kd_provenance *provenance, kd_error *error) {
  KD_TRY(kd_nc_open(file, folder, name, error));
  const size_t found = file->records;
  const bool same = kd_nc_says(file, NULL, "case", provenance->case_text) &&
                    kd_nc_says(file, NULL, "device", provenance->device) &&
                    kd_nc_says(file, NULL, "precision", provenance->precision);
  kd_nc_close(file);
  if (found < records) {
    return KD_FAIL(error, KD_BAD_INPUT,
                   "%s: has %zu records, but had %zu when the checkpoint was written; it is "
                   "damaged or from another run",
                   file->path, found, records);
  }
  file->writing = true;
  file->records = records;
  KD_NC(file, set_record_count(file->path, records) ? NC_NOERR : errno);
  KD_NC(file, nc_open(file->path, NC_WRITE, &file->id));
  file->open = file->code == NC_NOERR;
  KD_NC(file, nc_set_fill(file->id, NC_NOFILL, &(int){0}));
  if (!same) {
    KD_NC(file, nc_redef(file->id));
    describe_run(file, provenance);
    KD_NC(file, nc_enddef(file->id));
  }
  return kd_nc_status(file, error);
}

kd_status kd_nc_commit(kd_nc *file, size_t records, kd_error *error) {
  KD_NC(file, nc_sync(file->id));
  file->records = file->code == NC_NOERR ? records : file->records;
  return kd_nc_status(file, error);
}

kd_status kd_nc_settle(kd_nc *file, kd_error *error) {
  if (file->open) {
    const int handle = open(file->path, O_RDONLY | O_CLOEXEC);
    KD_NC(file, handle >= 0 && fsync(handle) == 0 ? NC_NOERR : errno);
    if (handle >= 0) {
      close(handle);
    }
  }
  return kd_nc_status(file, error);
}

void kd_nc_close(kd_nc *file) {
  if (file->open) {

    const int code = nc_close(file->id);
    file->code = file->code == NC_NOERR ? code : file->code;
  }
  if (file->partial[0]) {
    unlink(file->partial);
  } else if (file->open && file->writing && file->code != NC_NOERR) {
    (void)set_record_count(file->path, file->records); // closing has counted a broken record
  }
  file->open = false;
  file->partial[0] = '\0';
}
