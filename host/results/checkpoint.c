// Writes and reads checkpoints, from tables of their fields.
#include "results/checkpoint.h"

#include "results/columns.h"
#include "results/portable_state.h"

#include <string.h>

enum { CHUNK = 4096, PAGE = 4096 };

// One variable keeps the name that it has had since format 1.
#define STORED_NAME(name)                                                                          \
  (offsetof(kd_progress, name) == offsetof(kd_progress, earlier_heat) ? "booked" : #name)
#define AS_FIELD(name, room, about)                                                                \
  {STORED_NAME(name), about, offsetof(kd_progress, name), sizeof(((kd_progress *)0)->name)},
static const struct {
  const char *name, *about;
  size_t offset, bytes;
} fields[] = {KD_PROGRESS(AS_FIELD)};

static kd_table births_of(const kd_checkpoint *checkpoint) {
  return (kd_table){"birth",
                    (char *)checkpoint->births,
                    sizeof(kd_birth),
                    checkpoint->birth_count,
                    2,
                    {{"first_id", "1", "the first of the ids that were fed at this time", NC_DOUBLE,
                      offsetof(kd_birth, first_id), 1},
                     {"time", "s", "when they were fed", NC_DOUBLE, offsetof(kd_birth, time), 1}}};
}

// The exact blocks follow each other in the variable `exact`, each after a page that names it.
typedef struct {
  kd_archive base;
  kd_nc *file;
  int variable;
  size_t pages;
} paged_archive;

typedef union {
  struct {
    char name[KD_NAME_SIZE];
    uint64_t size;
  };
  unsigned char bytes[PAGE];
} title_page;

static void move_pages(paged_archive *a, size_t first, unsigned char *bytes, size_t size) {
  unsigned char last[PAGE] = {0};
  const size_t whole = size / PAGE;
  for (size_t done = 0, count; done < whole + (size % PAGE > 0); done += count) {
    unsigned char *at = done < whole ? bytes + done * PAGE : last;
    count = done == whole ? 1 : whole - done < CHUNK ? whole - done : CHUNK;
    const size_t start[] = {first + done, 0};
    const size_t shape[] = {count, PAGE};
    if (a->file->writing) {
      memcpy(last, bytes + whole * PAGE, size % PAGE);
      KD_NC(a->file, nc_put_vara_uchar(a->file->id, a->variable, start, shape, at));
    } else {
      KD_NC(a->file, nc_get_vara_uchar(a->file->id, a->variable, start, shape, at));
      memcpy(bytes + whole * PAGE, last, size % PAGE);
    }
  }
}

static kd_status put_block(kd_archive *archive, const char *name, void *bytes, size_t *size,
                           kd_error *error) {
  paged_archive *a = (paged_archive *)archive;
  title_page title = {.bytes = {0}};
  kd_format(title.name, sizeof title.name, "%s", name);
  title.size = *size;
  move_pages(a, a->pages, title.bytes, PAGE);
  move_pages(a, a->pages + 1, bytes, *size);
  a->pages += 1 + (*size + PAGE - 1) / PAGE;
  return kd_nc_status(a->file, error);
}

static kd_status get_block(kd_archive *archive, const char *name, void *bytes, size_t *size,
                           kd_error *error) {
  paged_archive *a = (paged_archive *)archive;
  title_page title = {.bytes = {0}};
  for (size_t page = 0; page < a->pages && a->file->code == NC_NOERR;
       page += 1 + (title.size + PAGE - 1) / PAGE) {
    move_pages(a, page, title.bytes, PAGE);
    if (title.size > (a->pages - page - 1) * PAGE) {
      break;
    }
    if (strncmp(title.name, name, sizeof title.name) == 0 && (!bytes || title.size == *size)) {
      *size = title.size;
      move_pages(a, page + 1, bytes, bytes ? *size : 0);
      return kd_nc_status(a->file, error);
    }
  }
  return KD_FAIL(error, KD_BAD_INPUT, "%s: the checkpoint is damaged: it has no sound block '%s'",
                 a->file->path, name);
}

static kd_status fill(kd_nc *file, const kd_checkpoint *checkpoint, kd_backend *backend,
                      const kd_state *state, kd_error *error) {
  const kd_table births = births_of(checkpoint);
  const kd_scene *scene = backend->model->scene;
  kd_nc_text(file, NC_GLOBAL, "layout", backend->layout);
  kd_nc_text(file, NC_GLOBAL, "warnings", checkpoint->warnings);
  kd_nc_dimension(file, "page", NC_UNLIMITED);
  kd_nc_dimension(file, "byte", PAGE);
  kd_nc_dimension(file, "spatial", 3);
  for (size_t i = 0; i < KD_COUNT(fields); i++) {
    char dimension[KD_NAME_SIZE];
    kd_format(dimension, sizeof dimension, "values_%zu", fields[i].bytes / sizeof(double));
    if (!kd_nc_length(file, dimension)) {
      kd_nc_dimension(file, dimension, fields[i].bytes / sizeof(double));
    }
    kd_nc_variable(file, fields[i].name, NC_DOUBLE, dimension, "1", fields[i].about);
  }
  kd_table_define(file, &births);
  kd_portable_define(file, scene, state);
  paged_archive archive = {
      {put_block},
      file,
      kd_nc_variable(file, "exact", NC_UBYTE, "page byte", "1", "the buffers of the back end"),
      0};
  kd_nc_end_definitions(file);
  for (size_t i = 0; i < KD_COUNT(fields); i++) {
    kd_nc_put(file, fields[i].name, SIZE_MAX, 0, fields[i].bytes / sizeof(double),
              (const double *)((const char *)checkpoint->progress + fields[i].offset));
  }
  kd_table_write(file, &births);
  kd_portable_write(file, scene, state);
  KD_TRY(backend->calls->archive(backend, &archive.base, error));
  KD_NC(file, nc_close(file->id));
  file->open = false;
  KD_TRY(kd_nc_status(file, error));
  KD_TRY(kd_append_checksum(file->partial, error));
  return kd_file_publish(file->partial, file->path, error);
}

kd_status kd_checkpoint_write(const char *folder, const kd_checkpoint *checkpoint,
                              kd_backend *backend, const kd_provenance *provenance,
                              kd_error *error) {
  kd_state state = {0};
  kd_nc file = {0};
  kd_status status = backend->calls->save(backend, &state, error);
  if (status == KD_OK) {
    kd_nc_create(&file, folder, "checkpoint.nc", true, provenance);
    status = fill(&file, checkpoint, backend, &state, error);
  }
  kd_nc_close(&file);
  kd_state_release(&state);
  return status;
}

kd_status kd_checkpoint_open(kd_nc *file, const char *folder, kd_arena *arena,
                             kd_checkpoint *checkpoint, kd_error *error) {
  *file = (kd_nc){0};
  kd_path_join(file->path, folder, "checkpoint.nc");
  KD_TRY(kd_verify_checksum(file->path, error));
  KD_TRY(kd_nc_open(file, folder, "checkpoint.nc", error));
  for (size_t i = 0; i < KD_COUNT(fields); i++) {
    double *values = (double *)((char *)checkpoint->progress + fields[i].offset);
    if (kd_nc_has(file, fields[i].name)) {
      KD_NC(file, kd_nc_width(file, fields[i].name, 0) == fields[i].bytes / sizeof(double)
                      ? NC_NOERR
                      : NC_EEDGE);
      kd_nc_get(file, fields[i].name, SIZE_MAX, 0, fields[i].bytes / sizeof(double), values);
    }
    for (size_t k = 0; k < fields[i].bytes / sizeof(double); k++) {
      const bool counts = fields[i].offset < offsetof(kd_progress, start_energy);
      KD_TRY(fabs(values[k]) < 1e30 && (!counts || (values[k] >= 0 && values[k] < 1e18))
                 ? KD_OK
                 : kd_checkpoint_damaged(file, fields[i].name, error));
    }
  }
  checkpoint->birth_count = kd_nc_length(file, "birth");
  KD_NEW(arena, checkpoint->births, checkpoint->birth_count, error);
  const kd_table births = births_of(checkpoint);
  kd_table_read(file, &births);
  checkpoint->case_text = kd_nc_attribute(file, arena, NULL, "case", error);
  checkpoint->layout = kd_nc_attribute(file, arena, NULL, "layout", error);
  checkpoint->warnings = kd_nc_attribute(file, arena, NULL, "warnings", error);
  KD_NEED(checkpoint->case_text && checkpoint->layout && checkpoint->warnings);
  return kd_nc_status(file, error);
}

kd_status kd_checkpoint_restore(kd_nc *file, kd_backend *backend, kd_error *error) {
  paged_archive archive = {{get_block}, file, 0, file->records};
  KD_NC(file, nc_inq_varid(file->id, "exact", &archive.variable));
  KD_NC(file, kd_nc_width(file, "exact", 1) == PAGE ? NC_NOERR : NC_EEDGE);
  KD_TRY(kd_nc_status(file, error));
  return backend->calls->restore(backend, &archive.base, error);
}
