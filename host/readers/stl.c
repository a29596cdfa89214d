// The two forms of STL. Stored normals are ignored: walls have two sides.
#include "readers/stl.h"

#include "base/gzip.h"
#include "base/limits.h"
#include "base/text.h"

#include <string.h>
#include <strings.h>

enum { HEADER = 84, RECORD = 50 };

typedef struct {
  kd_shape *shape;
  kd_origin origin;
  double scale;
  kd_error *error;
  const char *next; // in an ASCII file
} mesh;

static uint32_t little_endian(const char *bytes) {
  const unsigned char *b = (const unsigned char *)bytes;
  return b[0] | (uint32_t)b[1] << 8U | (uint32_t)b[2] << 16U | (uint32_t)b[3] << 24U;
}

static kd_status add(mesh *m, double *corners) {
  for (int k = 0; k < 9; k++) {
    corners[k] *= m->scale;
    if (!(fabs(corners[k]) < 1e12)) {
      return KD_REFUSE(m->error, m->origin, "triangle %zu has a corner that is not a usable number",
                       m->shape->facet_count + 1);
    }
  }
  const kd_status status = kd_shape_add_triangle(m->shape, point_at(corners), point_at(corners + 3),
                                                 point_at(corners + 6), m->error);
  if (status == KD_BAD_INPUT) {
    kd_error_locate(m->error, m->origin, "the mesh is too fine");
  }
  return status;
}

static kd_status parse_binary(mesh *m, kd_bytes file, size_t count) {
  for (size_t i = 0; i < count; i++) {
    double corners[9];
    for (size_t k = 0; k < 9; k++) {
      const uint32_t bits = little_endian(file.bytes + HEADER + i * RECORD + 12 + 4 * k);
      float value;
      memcpy(&value, &bits, sizeof value);
      corners[k] = value;
    }
    KD_TRY(add(m, corners));
  }
  return KD_OK;
}

static void skip_space(mesh *m) {
  for (; kd_is_space(*m->next); m->next++) {
    m->origin.line += *m->next == '\n';
  }
}

static bool take(mesh *m, const char *word) {
  skip_space(m);
  const bool found = strncasecmp(m->next, word, strlen(word)) == 0;
  m->next += found ? strlen(word) : 0;
  return found;
}

static kd_status unexpected(const mesh *m, const char *wanted) {
  if (!*m->next) {
    return KD_REFUSE(m->error, m->origin, "the file ends where %s should follow; it is cut short",
                     wanted);
  }
  const size_t length = strcspn(m->next, "\n");
  return KD_REFUSE(m->error, m->origin, "expected %s, not '%.*s'", wanted,
                   length < 40 ? (int)length : 40, m->next);
}

static kd_status parse_facet(mesh *m) {
  while (!take(m, "outer")) { // past the normal, which some programs write as nan
    if (!*m->next || strncasecmp(m->next, "vertex", 6) == 0) {
      return unexpected(m, "'outer loop'");
    }
    m->next++;
  }
  if (!take(m, "loop")) {
    return unexpected(m, "'outer loop'");
  }
  double corners[9];
  for (int k = 0; k < 9; k++) {
    if (k % 3 == 0 && !take(m, "vertex")) {
      return unexpected(m, "'vertex'");
    }
    skip_space(m);
    // Some programs write the decimal comma of their locale. STL has no other use for a comma.
    const char *start = m->next;
    const char decimal = start[strspn(start, "+-0123456789")] == ',' ? ',' : '.';
    if (!kd_text_typed_number(&m->next, decimal, &corners[k]) ||
        (*m->next && !kd_is_space(*m->next))) {
      m->next = start;
      return unexpected(m, "a coordinate");
    }
  }
  if (!take(m, "endloop") || !take(m, "endfacet")) {
    return unexpected(m, "'endloop' and 'endfacet' after three vertices");
  }
  return add(m, corners);
}

static kd_status parse_ascii(mesh *m, kd_arena *scratch, kd_bytes file) {
  KD_TRY(kd_text_decode(scratch, m->origin.file, &file, m->error));
  m->next = file.bytes;
  m->origin.line = 1;
  do {
    if (!take(m, "solid")) {
      return unexpected(m, "an STL mesh, which starts with 'solid'");
    }
    m->next += strcspn(m->next, "\n");
    while (take(m, "facet")) {
      KD_TRY(parse_facet(m));
    }
    if (!take(m, "endsolid")) {
      return unexpected(m, "'facet' or 'endsolid'");
    }
    m->next += strcspn(m->next, "\n");
    skip_space(m);
  } while (*m->next);
  return KD_OK;
}

// Some programs fill a file up to a whole block, with one byte.
static bool is_padding(kd_bytes file, size_t from) {
  return memcmp(file.bytes + from, file.bytes + from + 1, file.size - from - 1) == 0;
}

// A binary header may start with "solid" too, so the size tells the two apart. No text has the
// zero top byte that any workable count has, unless it is UTF-16 or UTF-32.
static kd_status parse(mesh *m, kd_arena *scratch, kd_bytes file) {
  KD_TRY(kd_unpack(scratch, m->origin.file, KD_MOST_STL_BYTES, &file, m->error));
  const size_t count = file.size >= HEADER ? little_endian(file.bytes + HEADER - 4) : 0;
  const bool marked =
      file.size >= 2 && (unsigned char)file.bytes[0] + (unsigned char)file.bytes[1] == 0x1fd;
  const bool wide_text =
      marked ||
      (file.size >= 4 && (!memcmp(file.bytes, "s\0o\0", 4) || !memcmp(file.bytes, "\0s\0o", 4)));
  if (file.size < HEADER || count >> 24U || (wide_text && file.size != HEADER + count * RECORD)) {
    return parse_ascii(m, scratch, file);
  }
  const size_t held = (file.size - HEADER) / RECORD;
  if (held < count || (held > count && !is_padding(file, HEADER + count * RECORD))) {
    return KD_REFUSE(m->error, m->origin,
                     "the header promises %zu triangles but the file holds %zu; it is %s", count,
                     held, held < count ? "cut short" : "damaged, or two files joined");
  }
  return parse_binary(m, file, count);
}

kd_status kd_stl_parse(kd_shape *shape, const char *name, kd_bytes file, double scale,
                       kd_error *error) {
  mesh m = {.shape = shape, .origin = {.file = name}, .scale = scale, .error = error};
  if (file.size == 0) {
    return KD_REFUSE(error, m.origin, "the file is empty");
  }
  kd_arena scratch = {0};
  const kd_status status = parse(&m, &scratch, file);
  kd_arena_release(&scratch);
  KD_TRY(status);
  if (shape->facet_count == 0) {
    return KD_REFUSE(error, ((kd_origin){.file = name}),
                     "the mesh is empty: it has no triangle with an area");
  }
  return KD_OK;
}
