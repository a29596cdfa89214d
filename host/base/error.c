// Formats error messages.
#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void append_list(char *buffer, size_t size, const char *format, va_list arguments) {
  const size_t used = strlen(buffer);
  (void)vsnprintf(buffer + used, size - used, format, arguments);
}

void kd_format(char *buffer, size_t size, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  buffer[0] = '\0';
  append_list(buffer, size, format, arguments);
  va_end(arguments);
}

void kd_append(char *buffer, size_t size, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  append_list(buffer, size, format, arguments);
  va_end(arguments);
}

void kd_error_set(kd_error *error, kd_status status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  error->status = status;
  error->message[0] = '\0';
  append_list(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
}

void kd_error_at(kd_error *error, kd_origin origin, const char *format, ...) {
  kd_error_set(error, KD_BAD_INPUT, "%s:", origin.file ? origin.file : "input");
  if (origin.line > 0) {
    kd_append(error->message, sizeof error->message, "%d:", origin.line);
  }
  if (origin.line > 0 && origin.column > 0) {
    kd_append(error->message, sizeof error->message, "%d:", origin.column);
  }
  kd_append(error->message, sizeof error->message, " ");
  va_list arguments;
  va_start(arguments, format);
  append_list(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
}

void kd_error_locate(kd_error *error, kd_origin origin, const char *subject) {
  const kd_error cause = *error;
  kd_error_at(error, origin, "%s: %s", subject, cause.message);
  error->status = cause.status;
}
