// The exact part of release 1.0 is the variable `exact`, in pages of 4096 bytes. Each block of it
// follows a page that holds its name and size. All of this file describes that release, and must
// not follow today's structs.
#include "results/release_1.h"

#include <string.h>

enum { PAGE = 4096, NAME_SIZE = 64, VECTORS = 8 };

typedef struct {
  unsigned char *bytes;
  uint64_t size;
} block;

static void read_pages(kd_nc *file, size_t first, size_t count, unsigned char *bytes) {
  int variable = 0;
  KD_NC(file, nc_inq_varid(file->id, "exact", &variable));
  KD_NC(file, kd_nc_width(file, "exact", 1) == PAGE ? NC_NOERR : NC_EEDGE);
  KD_NC(file, count ? nc_get_vara_uchar(file->id, variable, (size_t[]){first, 0},
                                        (size_t[]){count, PAGE}, bytes)
                    : NC_NOERR);
}

// A block that is not there comes back empty.
static kd_status find_block(kd_nc *file, const char *name, kd_arena *arena, block *found,
                            kd_error *error) {
  *found = (block){0};
  for (size_t page = 0; page < file->records && file->code == NC_NOERR;) {
    unsigned char title[PAGE] = {0};
    uint64_t size;
    read_pages(file, page++, 1, title);
    memcpy(&size, title + NAME_SIZE, sizeof size);
    KD_NC(file, size <= (file->records - page) * PAGE ? NC_NOERR : NC_EEDGE);
    const size_t pages = (size + PAGE - 1) / PAGE;
    if (file->code == NC_NOERR && strncmp((const char *)title, name, NAME_SIZE) == 0) {
      KD_NEW(arena, found->bytes, pages * PAGE, error);
      read_pages(file, page, pages, found->bytes);
      found->size = size;
      break;
    }
    page += pages;
  }
  return kd_nc_status(file, error);
}

// Where a back end kept each particle's id and its eight vectors, in bytes.
typedef struct {
  const char *id_block, *gear_block;
  size_t id_stride, id_offset, id_size;
  size_t gear_stride, gear_offset, vector_stride, real_size;
} storage;

static const storage reference = {"bodies", "bodies", 328, 104, 4, 328, 112, 24, 8};
static const storage opencl_mixed = {"cell", "gear", 16, 12, 4, 128, 0, 16, 4};
static const storage opencl_double = {"cell", "gear", 32, 24, 8, 256, 0, 32, 8};

static kd_gear_history history_at(const storage *at, block ids, block gear, size_t i) {
  union {
    int32_t short_id;
    int64_t long_id;
    float floats[3];
    double doubles[3];
  } value = {.doubles = {0}};
  memcpy(&value, ids.bytes + i * at->id_stride + at->id_offset, at->id_size);
  kd_gear_history history = {.id = at->id_size == 4 ? value.short_id : (int32_t)value.long_id};
  for (size_t k = 0; k < VECTORS; k++) {
    memcpy(&value, gear.bytes + i * at->gear_stride + at->gear_offset + k * at->vector_stride,
           3 * at->real_size);
    history.terms[k / GEAR_TERMS].term[k % GEAR_TERMS] =
        at->real_size == 8 ? point_at(value.doubles)
                           : vec_make(value.floats[0], value.floats[1], value.floats[2]);
  }
  return history;
}

static kd_status read_gear(kd_nc *file, kd_state *state, kd_arena *scratch, kd_error *error) {
  const char *layout = kd_nc_attribute(file, scratch, NULL, "layout", error);
  const char *precision = kd_nc_attribute(file, scratch, NULL, "precision", error);
  KD_NEED(layout && precision);
  const storage *at = strstr(layout, "reference 1,") == layout ? &reference
                      : strcmp(precision, "double") == 0       ? &opencl_double
                                                               : &opencl_mixed;
  block ids;
  block gear;
  KD_TRY(find_block(file, at->id_block, scratch, &ids, error));
  KD_TRY(find_block(file, at->gear_block, scratch, &gear, error));
  if (!ids.bytes || !gear.bytes || ids.size != state->count * at->id_stride ||
      gear.size != state->count * at->gear_stride) {
    return KD_OK;
  }
  KD_NEW(&state->arena, state->gear, state->count, error);
  for (state->gear_count = 0; state->gear_count < state->count; state->gear_count++) {
    state->gear[state->gear_count] = history_at(at, ids, gear, state->gear_count);
  }
  kd_state_sort_gear(state);
  return KD_OK;
}

kd_status kd_release_1_gear(kd_nc *file, kd_state *state, kd_error *error) {
  kd_arena scratch = {0};
  const kd_status status =
      kd_nc_has(file, "exact") ? read_gear(file, state, &scratch, error) : KD_OK;
  kd_arena_release(&scratch);
  return status;
}
