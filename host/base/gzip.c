// Inflates gzip with zlib.
#include "base/gzip.h"

#include <string.h>
#include <zlib.h>

enum { CHUNK = 1 << 20, GZIP_WINDOW = 16 + MAX_WBITS };

static bool starts_with(kd_bytes file, const char *mark) {
  return file.size >= strlen(mark) && memcmp(file.bytes, mark, strlen(mark)) == 0;
}

// A file may hold several streams, as a dump does that was appended to.
static kd_status inflate_all(z_stream *stream, kd_arena *arena, kd_origin origin, size_t limit,
                             kd_bytes *out, kd_error *error) {
  for (int code = Z_OK; code != Z_STREAM_END || stream->avail_in > 0;) {
    KD_RESERVE(arena, out->bytes, out->size + CHUNK + 1, error);
    stream->next_out = (unsigned char *)out->bytes + out->size;
    stream->avail_out = CHUNK;
    code = code == Z_STREAM_END && inflateReset(stream) != Z_OK ? Z_DATA_ERROR
                                                                : inflate(stream, Z_NO_FLUSH);
    out->size += CHUNK - stream->avail_out;
    if (code != Z_OK && code != Z_STREAM_END) {
      return KD_REFUSE(error, origin,
                       "the file is compressed with gzip, and is cut short or damaged");
    }
    if (out->size > limit) {
      return KD_REFUSE(error, origin,
                       "unpacked, the file is larger than the limit of %zu MiB for its kind",
                       limit >> 20U);
    }
  }
  out->bytes[out->size] = '\0';
  return KD_OK;
}

kd_status kd_unpack(kd_arena *arena, const char *name, size_t limit, kd_bytes *file,
                    kd_error *error) {
  const kd_origin origin = {.file = name};
  const bool bzip2 =
      starts_with(*file, "BZh") && file->size > 10 && memcmp(file->bytes + 4, "1AY&SY", 6) == 0;
  if (bzip2 || starts_with(*file, "\3757zXZ") || starts_with(*file, "\x28\xb5\x2f\xfd")) {
    return KD_REFUSE(error, origin, "the file is compressed, and not with gzip; unpack it first");
  }
  if (!starts_with(*file, "\x1f\x8b\x08")) {
    return KD_OK;
  }
  z_stream stream = {.next_in = (unsigned char *)file->bytes, .avail_in = (unsigned)file->size};
  if (inflateInit2(&stream, GZIP_WINDOW) != Z_OK) {
    return KD_FAIL(error, KD_FAILED, "out of host memory");
  }
  *file = (kd_bytes){0};
  const kd_status status = inflate_all(&stream, arena, origin, limit, file, error);
  inflateEnd(&stream);
  return status;
}
