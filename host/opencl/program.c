// Puts a program's source together, builds it, and keeps the binary for the next run.
#include "opencl/program.h"

#include "base/embedded.h"
#include "base/files.h"
#include "base/random.h"

#include <stdlib.h>

// No fast math: it would delete compensated sums and the checks for NaN.
static const char options[] = "-cl-std=CL1.2 -cl-kernel-arg-info -w";

typedef struct {
  kd_arena *arena;
  kd_bytes text;
  char seen[4096];
  kd_error *error;
} assembly;

static kd_status add_text(assembly *a, const char *text, size_t length) {
  KD_RESERVE(a->arena, a->text.bytes, a->text.size + length + 1, a->error);
  memcpy(a->text.bytes + a->text.size, text, length);
  a->text.size += length;
  return KD_OK;
}

// KILNDEM_KERNELS names a folder to take the files from instead, to try a change without a rebuild.
static kd_status find_file(assembly *a, const char *name, const char **text) {
  const char *folder = getenv("KILNDEM_KERNELS");
  char path[KD_PATH_SIZE];
  kd_path_join(path, folder ? folder : "kernels", name);
  kd_bytes file = {0};
  KD_TRY(folder ? kd_file_read(a->arena, path, (size_t)1 << 20U, &file, a->error) : KD_OK);
  *text = folder ? file.bytes : kd_embedded(path);
  return *text ? KD_OK : KD_FAIL(a->error, KD_FAILED, "the kernel file %s is not embedded", name);
}

static kd_status add_file(assembly *a, const char *name) {
  static const char include[] = "#include \"";
  char mark[160];
  kd_format(mark, sizeof mark, "<%s>", name);
  if (strstr(a->seen, mark)) {
    return KD_OK;
  }
  kd_append(a->seen, sizeof a->seen, "%s", mark);
  const char *line;
  KD_TRY(find_file(a, name, &line));
  bool placed = false;
  for (int number = 1; *line; number++) {
    const size_t length = strcspn(line, "\n");
    if (strncmp(line, include, strlen(include)) == 0) {
      char inner[128];
      kd_format(inner, sizeof inner, "%.*s", (int)strcspn(line + strlen(include), "\""),
                line + strlen(include));
      KD_TRY(add_file(a, inner));
      placed = false;
    } else {
      kd_format(mark, sizeof mark, "#line %d \"%s\"\n", number, name);
      KD_TRY(add_text(a, mark, placed ? 0 : strlen(mark)));
      KD_TRY(add_text(a, line, length));
      KD_TRY(add_text(a, "\n", 1));
      placed = true;
    }
    line += length + (line[length] != 0);
  }
  return KD_OK;
}

// PoCL keeps a cache of its own, and asking it for a binary compiles every kernel once more.
// Oclgrind needs the source to name a line.
static bool cache_path(const kd_device *device, const char *source, char path[KD_PATH_SIZE]) {
  const char *cache = getenv("XDG_CACHE_HOME");
  const char *home = getenv("HOME");
  if (strstr(device->platform, "Portable") || strstr(device->platform, "Oclgrind") ||
      (!cache && !home)) {
    return false;
  }
  uint64_t hash = kd_hash(kd_hash(KD_HASH_START, options, sizeof options), source, strlen(source));
  hash = kd_hash(kd_hash(hash, device->name, strlen(device->name)), device->driver,
                 strlen(device->driver));
  kd_format(path, KD_PATH_SIZE, "%s%s/kilndem", cache ? cache : home, cache ? "" : "/.cache");
  kd_error ignored;
  const bool made = kd_folder_make(path, &ignored) == KD_OK;
  kd_append(path, KD_PATH_SIZE, "/%016llx.bin", (unsigned long long)hash);
  return made;
}

// A cached binary follows its hash. One that cannot be used is built again.
static cl_program load_binary(const kd_queue *queue, kd_arena *arena, const char *path) {
  kd_bytes file;
  kd_error ignored;
  uint64_t hash;
  if (kd_file_read(arena, path, (size_t)1 << 28U, &file, &ignored) != KD_OK ||
      file.size <= sizeof hash) {
    return NULL;
  }
  const unsigned char *binary = (const unsigned char *)file.bytes + sizeof hash;
  const size_t size = file.size - sizeof hash;
  memcpy(&hash, file.bytes, sizeof hash);
  cl_program handle = hash == kd_hash(KD_HASH_START, binary, size)
                          ? clCreateProgramWithBinary(queue->context, 1, &queue->device.id, &size,
                                                      &binary, NULL, NULL)
                          : NULL;
  if (handle && clBuildProgram(handle, 1, &queue->device.id, options, NULL, NULL) != CL_SUCCESS) {
    clReleaseProgram(handle);
    return NULL;
  }
  return handle;
}

static void store_binary(cl_program handle, kd_arena *arena, const char *path) {
  kd_error ignored;
  size_t size = 0;
  clGetProgramInfo(handle, CL_PROGRAM_BINARY_SIZES, sizeof size, &size, NULL);
  uint64_t *file = size ? kd_arena_reserve(arena, NULL, size + sizeof *file, 1, &ignored) : NULL;
  unsigned char *binary = file ? (unsigned char *)(file + 1) : NULL;
  if (file && clGetProgramInfo(handle, CL_PROGRAM_BINARIES, sizeof binary, (void *)&binary, NULL) ==
                  CL_SUCCESS) {
    *file = kd_hash(KD_HASH_START, binary, size);
    (void)kd_file_write(path, file, size + sizeof *file, &ignored);
  }
}

// KILNDEM_SAVE_KERNELS names a folder for each program's whole source, to give to other compilers.
static kd_status save_source(const char *source, kd_error *error) {
  const char *folder = getenv("KILNDEM_SAVE_KERNELS");
  if (!folder) {
    return KD_OK;
  }
  char path[KD_PATH_SIZE];
  kd_format(path, sizeof path, "%s/%016llx.cl", folder,
            (unsigned long long)kd_hash(KD_HASH_START, source, strlen(source)));
  return kd_file_write(path, source, strlen(source), error);
}

static kd_status build(kd_queue *queue, kd_program *program, kd_error *error) {
  char path[KD_PATH_SIZE];
  const bool cached = cache_path(&queue->device, program->source, path);
  KD_TRY(save_source(program->source, error));
  program->handle = cached ? load_binary(queue, &program->arena, path) : NULL;
  if (program->handle) {
    return KD_OK;
  }
  cl_int code;
  program->handle =
      clCreateProgramWithSource(queue->context, 1, (const char **)&program->source, NULL, &code);
  if (!kd_queue_check(queue, code, "reading its kernels")) {
    return kd_queue_status(queue, error);
  }
  code = clBuildProgram(program->handle, 1, &queue->device.id, options, NULL, NULL);
  if (code != CL_SUCCESS) {
    size_t size = 0;
    char *log;
    clGetProgramBuildInfo(program->handle, queue->device.id, CL_PROGRAM_BUILD_LOG, 0, NULL, &size);
    KD_NEW(&program->arena, log, size + 1, error);
    clGetProgramBuildInfo(program->handle, queue->device.id, CL_PROGRAM_BUILD_LOG, size, log, NULL);
    return KD_FAIL(error, KD_NO_DEVICE, "%s cannot build the kernels (OpenCL error %d): %s",
                   queue->device.name, code, log);
  }
  if (cached) {
    store_binary(program->handle, &program->arena, path);
  }
  return KD_OK;
}

static kd_status assemble(kd_arena *arena, const char *const *files, const char *defines,
                          char **source, kd_error *error) {
  assembly a = {.arena = arena, .error = error};
  KD_TRY(add_text(&a, defines, strlen(defines)));
  for (; *files; files++) {
    KD_TRY(add_file(&a, *files));
  }
  *source = a.text.bytes;
  return KD_OK;
}

kd_status kd_program_get(kd_queue *queue, const char *const *files, const char *defines,
                         const kd_program **program, kd_error *error) {
  kd_arena arena = {0};
  kd_program *fresh = kd_arena_reserve(&arena, NULL, 1, sizeof *fresh, error);
  const kd_status status =
      fresh ? assemble(&arena, files, defines, &fresh->source, error) : KD_FAILED;
  *program = queue->programs;
  while (status == KD_OK && *program && strcmp((*program)->source, fresh->source) != 0) {
    *program = (*program)->next;
  }
  if (status != KD_OK || *program) {
    kd_arena_release(&arena);
    return status;
  }
  fresh->arena = arena;
  fresh->next = queue->programs;
  *program = queue->programs = fresh;
  return build(queue, fresh, error);
}

void kd_programs_release(kd_queue *queue) {
  while (queue->programs) {
    kd_program *program = queue->programs;
    queue->programs = program->next;
    if (program->handle) {
      clReleaseProgram(program->handle);
    }
    kd_arena_release(&program->arena);
  }
}
