// Whole files, folders, paths and the clock.
#ifndef KD_BASE_FILES_H
#define KD_BASE_FILES_H

#include "base/arena.h"

#include <stdio.h>

enum { KD_PATH_SIZE = 4096 };

// The bytes are followed by a zero that `size` does not count.
typedef struct {
  char *bytes;
  size_t size;
} kd_bytes;

// Refuses a file over `limit` bytes without reading it.
kd_status kd_file_read(kd_arena *arena, const char *path, size_t limit, kd_bytes *out,
                       kd_error *error);
bool kd_file_exists(const char *path);
kd_status kd_folder_make(const char *path, kd_error *error);
void kd_path_join(char path[KD_PATH_SIZE], const char *folder, const char *name);

// A file that takes the place of `path` all at once, when it is complete and on disk.
typedef struct {
  FILE *stream;
  char path[KD_PATH_SIZE], partial[KD_PATH_SIZE];
} kd_draft;

kd_status kd_draft_open(kd_draft *draft, const char *path, kd_error *error);
// Publishes the draft if `status` is KD_OK and all was written; removes it otherwise.
kd_status kd_draft_close(kd_draft *draft, kd_status status, kd_error *error);
// The last part of kd_draft_close, for a file that another library wrote.
kd_status kd_file_publish(const char *partial, const char *path, kd_error *error);
kd_status kd_file_write(const char *path, const void *bytes, size_t size, kd_error *error);

// Seconds on a clock that never goes back.
double kd_clock(void);

#endif
