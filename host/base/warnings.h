// Collects the warnings of a run, and hands each to the caller once.
#ifndef KD_BASE_WARNINGS_H
#define KD_BASE_WARNINGS_H

#include "base/error.h"

enum { KD_MOST_WARNINGS = 64, KD_WARNING_SIZE = 512 };

typedef struct {
  char text[KD_MOST_WARNINGS][KD_WARNING_SIZE];
  size_t count;
  kd_message_callback *callback;
  void *context;
} kd_warnings;

// Warnings that are the same up to their first colon and space count as one, so a warning
// starts with its place or subject, and figures come after it. `warnings` may be NULL.
void kd_warn(kd_warnings *warnings, const char *format, ...) KD_PRINTF(2, 3);
// The same, after a place in an input file.
void kd_warn_at(kd_warnings *warnings, kd_origin origin, const char *format, ...) KD_PRINTF(3, 4);

#endif
