// The exact part of a checkpoint: named blocks that a back end needs to go on with the same bits.
//
// Each block is stored with a statement of what it means. A back end takes the exact part only if
// it finds every statement as it would make it itself, so a block whose meaning has changed is
// never misread. Sizes and units that a heuristic chose are blocks too, and are not chosen again.
#ifndef KD_STATE_ARCHIVE_H
#define KD_STATE_ARCHIVE_H

#include "base/error.h"

// A back end names its blocks in one function, which is called once for each pass.
typedef enum {
  KD_ARCHIVE_DECLARE, // before saving: only sizes are looked at
  KD_ARCHIVE_SAVE,
  KD_ARCHIVE_CHECK, // before loading: only the statements are looked at
  KD_ARCHIVE_LOAD
} kd_archive_pass;

typedef struct {
  const char *name, *unit, *meaning;
  bool doubles; // stored as numbers that any reader shows; otherwise as bytes
} kd_block_label;

typedef struct kd_archive {
  kd_archive_pass pass;
  // Does what the pass asks with one block of `size` bytes. Loading fails if the size differs.
  kd_status (*transfer)(struct kd_archive *archive, kd_block_label label, void *data, size_t size,
                        kd_error *error);
  // While loading: the bytes that a block has.
  size_t (*stored_size)(struct kd_archive *archive, const char *name);
} kd_archive;

static inline kd_status kd_archive_doubles(kd_archive *archive, const char *name, const char *unit,
                                           const char *meaning, double *values, size_t count,
                                           kd_error *error) {
  return archive->transfer(archive, (kd_block_label){name, unit, meaning, true}, values,
                           count * sizeof *values, error);
}

// For a count. A damaged one is loaded as 0.
static inline kd_status kd_archive_count(kd_archive *archive, const char *name, const char *meaning,
                                         size_t *count, kd_error *error) {
  double value = (double)*count;
  KD_TRY(kd_archive_doubles(archive, name, "1", meaning, &value, 1, error));
  *count = value >= 0 && value < (double)SIZE_MAX ? (size_t)value : 0;
  return KD_OK;
}

// Whoever holds exact state. `layout` names all else that decides what the bytes mean, such as the
// precision, and must be the same to load.
typedef struct {
  const char *layout;
  kd_status (*visit)(void *holder, kd_archive *archive, kd_error *error);
  void *holder;
} kd_exact_state;

#endif
