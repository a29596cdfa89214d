// Filling a kd_error, and passing failures up.
#ifndef KD_BASE_ERROR_H
#define KD_BASE_ERROR_H

#include "kilndem.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define KD_PRINTF(text, first) __attribute__((format(printf, text, first)))
#else
#define KD_PRINTF(text, first)
#endif

#define KD_COUNT(array) (sizeof(array) / sizeof((array)[0]))

// A place in an input file. A line or column of 0 is left out of messages.
typedef struct {
  const char *file;
  int line, column;
} kd_origin;

void kd_error_set(kd_error *error, kd_status status, const char *format, ...) KD_PRINTF(3, 4);
void kd_error_at(kd_error *error, kd_origin origin, const char *format, ...) KD_PRINTF(3, 4);

// Puts a place in front of a message that was written without one.
void kd_error_locate(kd_error *error, kd_origin origin, const char *subject);

// snprintf for text that may be cut short; kd_append adds to what the buffer holds.
void kd_format(char *buffer, size_t size, const char *format, ...) KD_PRINTF(3, 4);
void kd_append(char *buffer, size_t size, const char *format, ...) KD_PRINTF(3, 4);

#define KD_FAIL(error, status, ...) (kd_error_set(error, status, __VA_ARGS__), (status))
#define KD_REFUSE(error, origin, ...) (kd_error_at(error, origin, __VA_ARGS__), KD_BAD_INPUT)

#define KD_TRY(call)                                                                               \
  do {                                                                                             \
    const kd_status tried_ = (call);                                                               \
    if (tried_ != KD_OK) {                                                                         \
      return tried_;                                                                               \
    }                                                                                              \
  } while (0)

#endif
