// Keeps warnings without repeats.
#include "base/warnings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void kd_warn(kd_warnings *warnings, const char *format, ...) {
  if (!warnings) {
    return;
  }
  char text[KD_WARNING_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);

  const char *colon = strstr(text, ": ");
  const size_t subject = colon ? (size_t)(colon - text) + 2 : sizeof text;
  for (size_t i = 0; i < warnings->count; i++) {
    if (strncmp(warnings->text[i], text, subject) == 0) {
      return;
    }
  }
  if (warnings->count == KD_MOST_WARNINGS) {
    return;
  }
  if (warnings->count == KD_MOST_WARNINGS - 1) {
    kd_format(text, sizeof text, "further warnings are left out");
  }
  kd_format(warnings->text[warnings->count++], KD_WARNING_SIZE, "%s", text);
  if (warnings->callback) {
    warnings->callback(text, warnings->context);
  }
}

void kd_warn_at(kd_warnings *warnings, kd_origin origin, const char *format, ...) {
  char text[KD_WARNING_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  kd_error placed;
  kd_error_at(&placed, origin, "%s", text);
  kd_warn(warnings, "%s", placed.message);
}
