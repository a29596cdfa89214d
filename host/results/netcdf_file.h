// Writing netCDF files in the classic formats, so that they can be read during a run and survive
// a kill, and reading them back.
#ifndef KD_RESULTS_NETCDF_FILE_H
#define KD_RESULTS_NETCDF_FILE_H

#include "base/files.h"

#include <netcdf.h>

enum { KD_RESULTS_FORMAT = 1, KD_NAME_SIZE = 64 };

// What every file says of its run.
typedef struct {
  const char *title, *case_text, *device, *precision;
} kd_provenance;

// After a failure every further call does nothing, and kd_nc_status tells of the first.
typedef struct {
  int id;
  bool open, writing;
  int code;
  char doing[KD_NAME_SIZE];
  size_t records; // that are complete
  char path[KD_PATH_SIZE], partial[KD_PATH_SIZE];
} kd_nc;

// Makes the call unless an earlier one failed.
#define KD_NC(file, call) ((file)->code = (file)->code == NC_NOERR ? (call) : (file)->code)

kd_status kd_nc_status(const kd_nc *file, kd_error *error);

// The file gets its name only with kd_nc_publish.
void kd_nc_create(kd_nc *file, const char *folder, const char *name, bool huge,
                  const kd_provenance *provenance);
int kd_nc_dimension(kd_nc *file, const char *name, size_t length);
// `dimensions` are names with spaces between them. `unit` may be NULL.
int kd_nc_variable(kd_nc *file, const char *name, nc_type type, const char *dimensions,
                   const char *unit, const char *about);
void kd_nc_text(kd_nc *file, int variable, const char *name, const char *text);
void kd_nc_end_definitions(kd_nc *file);
// A dimension, and a variable of the same name that labels it.
void kd_nc_define_names(kd_nc *file, const char *name, size_t count, const char *about);
void kd_nc_put_name(kd_nc *file, const char *variable, size_t index, const char *name);
kd_status kd_nc_publish(kd_nc *file, kd_error *error);

// Opens a file to write on after its first `records` records, and drops the rest.
kd_status kd_nc_continue(kd_nc *file, const char *folder, const char *name, size_t records,
                         const kd_provenance *provenance, kd_error *error);
// Writes `count` items of the variable from `first` on, in one record or, if that is SIZE_MAX, in
// none.
void kd_nc_put(kd_nc *file, const char *name, size_t record, size_t first, size_t count,
               const double *values);
// Makes the records so far visible to readers.
kd_status kd_nc_commit(kd_nc *file, size_t records, kd_error *error);
// Waits until they are on disk.
kd_status kd_nc_settle(kd_nc *file, kd_error *error);
void kd_nc_close(kd_nc *file);

// `folder` may be NULL if `name` is a whole path. Close the file even when this fails.
kd_status kd_nc_open(kd_nc *file, const char *folder, const char *name, kd_error *error);
bool kd_nc_has(const kd_nc *file, const char *variable);
// 0 if there is no such dimension.
size_t kd_nc_length(const kd_nc *file, const char *dimension);
// The counterpart of kd_nc_put.
void kd_nc_get(kd_nc *file, const char *name, size_t record, size_t first, size_t count,
               double *values);
// The values for each item of the variable, which is one past the dimensions given.
size_t kd_nc_width(kd_nc *file, const char *name, int leading);
// Reads the first `count` items along the variable's first dimension.
kd_status kd_nc_read(kd_nc *file, kd_arena *arena, const char *name, size_t count, double **values,
                     kd_error *error);
// An attribute of a variable, or of the file if that is NULL; empty if absent, NULL on failure.
char *kd_nc_attribute(const kd_nc *file, kd_arena *arena, const char *variable, const char *name,
                      kd_error *error);
// Whether that attribute is this text.
bool kd_nc_says(const kd_nc *file, const char *variable, const char *name, const char *text);
void kd_nc_get_name(kd_nc *file, const char *variable, size_t index, char name[KD_NAME_SIZE]);

#endif
