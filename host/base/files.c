// POSIX file handling.
#include "base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static kd_status read_all(kd_arena *arena, int file, kd_origin origin, size_t limit, kd_bytes *out,
                          kd_error *error) {
  struct stat facts;
  if (fstat(file, &facts) != 0 || S_ISDIR(facts.st_mode)) {
    return KD_REFUSE(error, origin, "this is a folder; name a file");
  }
  *out = (kd_bytes){0};
  size_t room = (size_t)facts.st_size + 1;
  while (room <= limit + 1) {
    KD_RESERVE(arena, out->bytes, room + 1, error);
    const ssize_t got = read(file, out->bytes + out->size, room - out->size);
    if (got == 0) {
      return KD_OK;
    }
    if (got < 0 && errno != EINTR) {
      return KD_REFUSE(error, origin, "cannot read the file: %s", strerror(errno));
    }
    out->size += got > 0 ? (size_t)got : 0;
    if (out->size == room) { // a pipe, whose size is not known beforehand
      room = room > limit ? room + 1 : 2 * room > limit ? limit + 1 : 2 * room;
    }
  }
  return KD_REFUSE(error, origin, "the file is larger than the limit of %zu MiB for its kind",
                   limit >> 20U);
}

kd_status kd_file_read(kd_arena *arena, const char *path, size_t limit, kd_bytes *out,
                       kd_error *error) {
  const kd_origin origin = {.file = path};
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) {
    return KD_REFUSE(error, origin, "cannot open the file: %s", strerror(errno));
  }
  const kd_status status = read_all(arena, file, origin, limit, out, error);
  close(file);
  return status;
}

bool kd_file_exists(const char *path) {
  return access(path, F_OK) == 0;
}

kd_status kd_folder_make(const char *path, kd_error *error) {
  char part[KD_PATH_SIZE];
  const size_t length = strlen(path);
  for (size_t end = 1; end <= length; end++) {
    if (end < length && path[end] != '/') {
      continue;
    }
    kd_format(part, sizeof part, "%.*s", (int)end, path);
    if (mkdir(part, 0777) != 0 && errno != EEXIST) {
      return KD_FAIL(error, KD_FAILED, "cannot make the folder %s: %s", part, strerror(errno));
    }
  }
  struct stat facts;
  if (stat(path, &facts) != 0 || !S_ISDIR(facts.st_mode)) {
    return KD_FAIL(error, KD_BAD_INPUT, "'%s' is not a folder", path);
  }
  return KD_OK;
}

void kd_path_join(char path[KD_PATH_SIZE], const char *folder, const char *name) {
  kd_format(path, KD_PATH_SIZE, "%s/%s", folder, name);
}

static kd_status cannot_write(const char *path, kd_error *error) {
  return KD_FAIL(error, KD_FAILED, "cannot write %s: %s", path, strerror(errno));
}

kd_status kd_draft_open(kd_draft *draft, const char *path, kd_error *error) {
  kd_format(draft->path, sizeof draft->path, "%s", path);
  kd_format(draft->partial, sizeof draft->partial, "%s.%ld.partial", path, (long)getpid());
  draft->stream = fopen(draft->partial, "wbe");
  return draft->stream ? KD_OK : cannot_write(path, error);
}

// A rename is on disk only once its folder is. Some file systems cannot sync one, and need not.
static bool sync_folder_of(const char *path) {
  char folder[KD_PATH_SIZE];
  const char *slash = strrchr(path, '/');
  kd_format(folder, sizeof folder, "%.*s.", slash ? (int)(slash - path) + 1 : 0, path);
  const int handle = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  const bool done = handle < 0 || fsync(handle) == 0 || errno == EINVAL || errno == ENOTSUP;
  if (handle >= 0) {
    close(handle);
  }
  return done;
}

kd_status kd_file_publish(const char *partial, const char *path, kd_error *error) {
  const int file = open(partial, O_RDONLY | O_CLOEXEC);
  const bool done =
      file >= 0 && fsync(file) == 0 && rename(partial, path) == 0 && sync_folder_of(path);
  const kd_status status = done ? KD_OK : cannot_write(path, error);
  if (file >= 0) {
    close(file);
  }
  if (!done) {
    unlink(partial);
  }
  return status;
}

kd_status kd_draft_close(kd_draft *draft, kd_status status, kd_error *error) {
  const bool spoiled = ferror(draft->stream);
  if ((fclose(draft->stream) != 0 || spoiled) && status == KD_OK) {
    status = cannot_write(draft->path, error);
  }
  if (status != KD_OK) {
    unlink(draft->partial);
    return status;
  }
  return kd_file_publish(draft->partial, draft->path, error);
}

kd_status kd_file_write(const char *path, const void *bytes, size_t size, kd_error *error) {
  kd_draft draft;
  KD_TRY(kd_draft_open(&draft, path, error));
  (void)fwrite(bytes, 1, size, draft.stream); // kd_draft_close looks for errors
  return kd_draft_close(&draft, KD_OK, error);
}

double kd_clock(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
