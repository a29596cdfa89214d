// A checksum at the end of a file. netCDF does not look past its own data.
#include "results/checkpoint.h"

#include <errno.h>
#include <string.h>

enum { WORD = 8, TRAILER = 2 * WORD };
static const char mark[WORD] = {'k', 'i', 'l', 'n', 's', 'u', 'm', '1'};

static uint64_t word_at(const unsigned char *bytes) {
  uint64_t word = 0;
  for (unsigned k = 0; k < WORD; k++) {
    word |= (uint64_t)bytes[k] << 8 * k;
  }
  return word;
}

// Each round is one-to-one in the word, so any damage within one word changes the sum.
static bool make_trailer(FILE *stream, long length, unsigned char trailer[TRAILER]) {
  unsigned char block[65536 + WORD];
  uint64_t sum = (uint64_t)length;
  bool whole = length >= 0 && fseek(stream, 0, SEEK_SET) == 0;
  for (size_t left = (size_t)length, size; whole && left > 0; left -= size) {
    size = left < sizeof block - WORD ? left : sizeof block - WORD;
    whole = fread(block, 1, size, stream) == size;
    memset(block + size, 0, WORD);
    for (size_t at = 0; whole && at < size; at += WORD) {
      sum = (sum ^ word_at(block + at)) * 0x9e3779b97f4a7c15U;
      sum ^= sum >> 29U;
    }
  }
  memcpy(trailer, mark, WORD);
  for (unsigned k = 0; k < WORD; k++) {
    trailer[WORD + k] = (unsigned char)(sum >> 8 * k);
  }
  return whole;
}

static long length_of(FILE *stream) {
  return fseek(stream, 0, SEEK_END) == 0 ? ftell(stream) : -1;
}

kd_status kd_append_checksum(const char *path, kd_error *error) {
  unsigned char trailer[TRAILER];
  FILE *stream = fopen(path, "r+be");
  bool done = stream && make_trailer(stream, length_of(stream), trailer) &&
              length_of(stream) >= 0 && fwrite(trailer, 1, TRAILER, stream) == TRAILER;
  done = stream && fclose(stream) == 0 && done;
  return done ? KD_OK : KD_FAIL(error, KD_FAILED, "cannot write %s: %s", path, strerror(errno));
}

static kd_status verify_checksum(const char *path, kd_error *error) {
  unsigned char expected[TRAILER];
  unsigned char found[TRAILER];
  FILE *stream = fopen(path, "rbe");
  if (!stream) {
    return KD_FAIL(error, KD_BAD_INPUT, "%s: cannot open the file: %s", path, strerror(errno));
  }
  const bool sound = make_trailer(stream, length_of(stream) - TRAILER, expected) &&
                     fread(found, 1, TRAILER, stream) == TRAILER &&
                     memcmp(expected, found, TRAILER) == 0;
  (void)fclose(stream);
  return sound ? KD_OK
               : KD_FAIL(error, KD_BAD_INPUT,
                         "%s: the checkpoint is truncated or damaged: its checksum does not match. "
                         "Restore it from a copy, or start again with --force",
                         path);
}

kd_status kd_publish_with_checksum(kd_nc *file, kd_error *error) {
  KD_NC(file, nc_close(file->id));
  file->open = false;
  KD_TRY(kd_nc_status(file, error));
  KD_TRY(kd_append_checksum(file->partial, error));
  return kd_file_publish(file->partial, file->path, error);
}

kd_status kd_open_with_checksum(kd_nc *file, const char *folder, const char *name,
                                kd_error *error) {
  *file = (kd_nc){0};
  kd_path_join(file->path, folder, name);
  KD_TRY(verify_checksum(file->path, error));
  return kd_nc_open(file, folder, name, error);
}
