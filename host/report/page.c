// Puts a page together from its embedded parts and its data.
#include "base/embedded.h"
#include "report/report.h"

void kd_write_base64(FILE *stream, const void *bytes, size_t size) {
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const unsigned char *from = bytes;
  for (size_t i = 0; i < size; i += 3) {
    unsigned group = 0;
    for (size_t k = 0; k < 3; k++) {
      group = group << 8U | (i + k < size ? from[i + k] : 0U);
    }
    for (size_t k = 0; k < 4; k++) {
      (void)putc_unlocked(i + k <= size ? digits[group >> (18 - 6 * k) & 63U] : '=', stream);
    }
  }
}

json_t *kd_thinned_column(const double *values, size_t rows, size_t width, size_t part,
                          size_t most) {
  json_t *column = json_array();
  const size_t count = rows < most ? rows : most;
  for (size_t i = 0; i < count; i++) {
    json_array_append_new(
        column,
        kd_json_number(values[(count > 1 ? i * (rows - 1) / (count - 1) : 0) * width + part]));
  }
  return column;
}

// Without "<", no text in the data can end its script element or open a comment.
static int write_json_part(const char *text, size_t size, void *stream) {
  for (size_t i = 0; i < size; i++) {
    (void)(text[i] == '<' ? fputs("\\u003c", stream) : putc_unlocked(text[i], stream));
  }
  return 0;
}

static void write_html_text(FILE *stream, const char *text) {
  for (; *text; text++) {
    (void)(strchr("<>&\"'", *text) ? fprintf(stream, "&#%d;", *text) : fputc(*text, stream));
  }
}

// The template names what goes into it between double braces.
static void write_page(FILE *stream, const char *script, const char *title, const json_t *data) {
  const char *at = kd_embedded("host/report/page/page.html");
  for (const char *mark; (mark = strstr(at, "{{")); at = strstr(mark, "}}") + 2) {
    char name[64];
    char path[128];
    (void)fwrite(at, 1, (size_t)(mark - at), stream);
    kd_format(name, sizeof name, "%.*s", (int)strcspn(mark + 2, "}"), mark + 2);
    kd_format(path, sizeof path, "host/report/page/%s",
              strcmp(name, "script") == 0 ? script : name);
    if (strcmp(name, "title") == 0) {
      write_html_text(stream, title);
    } else if (strcmp(name, "data") == 0) {
      json_dump_callback(data, write_json_part, stream, JSON_COMPACT | JSON_REAL_PRECISION(10U));
    } else {
      (void)fputs(kd_embedded(path), stream);
    }
  }
  (void)fputs(at, stream);
}

kd_status kd_page_write(const char *folder, const char *script, const char *title, json_t *data,
                        kd_error *error) {
  char path[KD_PATH_SIZE];
  kd_draft draft;
  kd_path_join(path, folder, "report.html");
  kd_status status = data ? kd_draft_open(&draft, path, error)
                          : KD_FAIL(error, KD_FAILED, "out of host memory while making %s", path);
  if (status == KD_OK) {
    write_page(draft.stream, script, title, data);
    status = kd_draft_close(&draft, KD_OK, error);
  }
  json_decref(data);
  return status;
}
