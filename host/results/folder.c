// Guards a folder of results.
#include "results/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

// The checkpoint comes first, so that it never outlives the files that it counts the records of.
const char *const kd_result_names[] = {
    "checkpoint.nc", "summary.json",  "frames.nc", "series.nc", "walls.nc",
    "contacts.nc",   "outflow.csv",   "axial.nc",  "fields.nc", "report.html",
    "profile.json",  "timeline.json", NULL};

bool kd_folder_holds(const char *folder, const char *name) {
  char path[KD_PATH_SIZE];
  kd_path_join(path, folder, name);
  return kd_file_exists(path);
}

kd_status kd_folder_lock(const char *folder, bool wait, int *handle, kd_error *error) {
  KD_TRY(kd_folder_make(folder, error));
  char path[KD_PATH_SIZE];
  kd_path_join(path, folder, ".lock");
  *handle = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (*handle < 0) {
    return KD_FAIL(error, KD_FAILED, "cannot write to the folder %s: %s", folder, strerror(errno));
  }
  // Some network file systems have no locks. A run there goes on without one.
  if (flock(*handle, wait ? LOCK_EX : (unsigned)LOCK_EX | (unsigned)LOCK_NB) != 0 &&
      (errno == EWOULDBLOCK || errno == EINTR)) {
    return KD_FAIL(
        error, KD_BAD_INPUT,
        "%s: another run is writing to this folder; wait for it, or choose another with -o",
        folder);
  }
  return KD_OK;
}

static bool holds(const char *bytes, size_t size, const char *text, size_t length) {
  for (size_t i = 0; i + length <= size; i++) {
    if (memcmp(bytes + i, text, length) == 0) {
      return true;
    }
  }
  return false;
}

// Each of kilndem's files names it near the start, but for two tables with known headers. In netCDF
// that is the attribute `program`, which follows the dimensions.
static bool is_ours(const char *path) {
  static const char attribute[] = "program\0\0\0\0\2\0\0\0\7kilndem";
  static const char wide_attribute[] = "program\0\0\0\0\2\0\0\0\0\0\0\0\7kilndem";
  char start[16384] = {0};
  FILE *stream = fopen(path, "rbe");
  const size_t size = stream ? fread(start, 1, sizeof start - 1, stream) : 0;
  if (stream) {
    (void)fclose(stream);
  }
  if (strcmp(strrchr(path, '.'), ".nc") == 0) {
    return holds(start, size, attribute, sizeof attribute - 1) ||
           holds(start, size, wide_attribute, sizeof wide_attribute - 1);
  }
  if (holds(start, size < 2048 ? size : 2048, "kilndem", strlen("kilndem"))) {
    return true;
  }
  return stream && (strncmp(start, KD_OUTFLOW_HEADER, size < 24 ? size : 24) == 0 ||
                    strncmp(start, "point,status,", 13) == 0);
}

kd_status kd_folder_check(const char *folder, const char *const *names, bool overwrite,
                          kd_error *error) {
  for (; *names; names++) {
    char path[KD_PATH_SIZE];
    kd_path_join(path, folder, *names);
    if (kd_file_exists(path) && !overwrite) {
      return KD_FAIL(error, KD_BAD_INPUT,
                     "%s: there are results here already; give --resume to go on with them, "
                     "--force to replace them, or another folder with -o",
                     path);
    }
    if (kd_file_exists(path) && !is_ours(path)) {
      return KD_FAIL(error, KD_BAD_INPUT,
                     "%s: kilndem did not write this file, or its start is damaged, and will not "
                     "replace it; move it, or choose another folder with -o",
                     path);
    }
  }
  return KD_OK;
}

static bool is_partial(const char *entry, const char *name) {
  const size_t length = strlen(name);
  if (strncmp(entry, name, length) != 0 || entry[length] != '.') {
    return false;
  }
  const size_t digits = strspn(entry + length + 1, "0123456789");
  return digits > 0 && strcmp(entry + length + 1 + digits, ".partial") == 0;
}

void kd_folder_clear(const char *folder, const char *const *names, bool only_partial) {
  DIR *listing = opendir(folder);
  for (const char *const *name = names; listing && *name && !only_partial; name++) {
    unlinkat(dirfd(listing), *name, 0);
  }
  for (const struct dirent *entry; listing && (entry = readdir(listing));) {
    for (const char *const *name = names; *name; name++) {
      if (is_partial(entry->d_name, *name)) {
        unlinkat(dirfd(listing), entry->d_name, 0);
      }
    }
  }
  if (listing) {
    closedir(listing);
  }
}
