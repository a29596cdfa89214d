// Files compiled into the library: kernels and the parts of the report.
#ifndef KD_BASE_EMBEDDED_H
#define KD_BASE_EMBEDDED_H

#include <string.h>

typedef struct {
  const char *name; // the path in the source tree
  const char *text;
} kd_embedded_file;

// Ends with a NULL name.
extern const kd_embedded_file kd_embedded_files[];

static inline const char *kd_embedded(const char *name) {
  const kd_embedded_file *file = kd_embedded_files;
  while (file->name && strcmp(file->name, name) != 0) {
    file++;
  }
  return file->text;
}

#endif
