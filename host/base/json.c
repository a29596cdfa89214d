// Small helpers around Jansson.
#include "base/json.h"

json_t *kd_json_number(double value) {
  return isfinite(value) ? json_real(value) : json_null();
}

json_t *kd_json_text(const char *text) {
  json_t *value = text ? json_string(text) : json_null();
  if (!value) {
    char plain[2048];
    kd_format(plain, sizeof plain, "%s", text);
    for (char *c = plain; *c; c++) {
      *c = (char)((unsigned char)*c < 128 ? *c : '?');
    }
    value = json_string(plain);
  }
  return value;
}

json_t *kd_json_vec(vec v) {
  return json_pack("[ooo]", kd_json_number(v.x), kd_json_number(v.y), kd_json_number(v.z));
}

kd_status kd_json_print(json_t *value, FILE *stream, kd_error *error) {
  const size_t layout =
      json_array_size(json_object_get(value, "traceEvents")) ? JSON_COMPACT : JSON_INDENT(2U);
  const bool done = value && json_dumpf(value, stream, layout | JSON_REAL_PRECISION(15U)) == 0 &&
                    fputc('\n', stream) != EOF;
  json_decref(value);
  return done || ferror(stream)
             ? KD_OK
             : KD_FAIL(error, KD_FAILED, "out of host memory while writing JSON");
}

kd_status kd_json_save(json_t *value, const char *folder, const char *name, kd_error *error) {
  char path[KD_PATH_SIZE];
  kd_draft draft;
  kd_path_join(path, folder, name);
  if (kd_draft_open(&draft, path, error) != KD_OK) {
    json_decref(value);
    return error->status;
  }
  return kd_draft_close(&draft, kd_json_print(value, draft.stream, error), error);
}

json_t *kd_json_load(const char *folder, const char *name) {
  char path[KD_PATH_SIZE];
  kd_path_join(path, folder, name);
  return json_load_file(path, 0, NULL);
}

json_t *kd_json_warnings(const kd_warnings *warnings) {
  json_t *list = json_array();
  for (size_t i = 0; i < warnings->count; i++) {
    json_array_append_new(list, kd_json_text(warnings->text[i]));
  }
  return list;
}
