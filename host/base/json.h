// Writing JSON, through Jansson.
#ifndef KD_BASE_JSON_H
#define KD_BASE_JSON_H

#include "base/files.h"
#include "base/vec.h"
#include "base/warnings.h"

#include <jansson.h>

// null for a number that is not finite.
json_t *kd_json_number(double value);
// Bytes that are not UTF-8 become question marks; NULL becomes null.
json_t *kd_json_text(const char *text);
json_t *kd_json_warnings(const kd_warnings *warnings);
json_t *kd_json_vec(vec v);
// Both take the value over, and fail if it is NULL.
kd_status kd_json_save(json_t *value, const char *folder, const char *name, kd_error *error);
kd_status kd_json_print(json_t *value, FILE *stream, kd_error *error);
// NULL if the file is absent or not JSON.
json_t *kd_json_load(const char *folder, const char *name);

#endif
