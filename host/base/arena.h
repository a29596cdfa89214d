// Memory that is owned as a whole and released in one call.
#ifndef KD_BASE_ARENA_H
#define KD_BASE_ARENA_H

#include "base/error.h"

// A zeroed arena is empty and ready for use. It may be moved by assignment.
typedef struct {
  struct kd_block *last;
} kd_arena;

// Returns `items` (which may be NULL) with room for `count` items, moved if need be. Room that
// was not there before is zeroed. On failure returns NULL, fills the error and keeps `items`.
void *kd_arena_reserve(kd_arena *arena, void *items, size_t count, size_t size, kd_error *error);

char *kd_arena_text(kd_arena *arena, const char *text, size_t length, kd_error *error);
char *kd_arena_format(kd_arena *arena, kd_error *error, const char *format, ...) KD_PRINTF(3, 4);
void kd_arena_release(kd_arena *arena);

// These return from the calling function when memory runs out.
#define KD_RESERVE(arena, items, count, error)                                                     \
  do {                                                                                             \
    void *room_ = kd_arena_reserve(arena, (void *)(items), count, sizeof *(items), error);         \
    if (!room_) {                                                                                  \
      return KD_FAILED;                                                                            \
    }                                                                                              \
    (items) = room_;                                                                               \
  } while (0)

#define KD_NEW(arena, items, count, error)                                                         \
  do {                                                                                             \
    (items) = NULL;                                                                                \
    KD_RESERVE(arena, items, count, error);                                                        \
  } while (0)

#define KD_PUSH(arena, items, count, value, error)                                                 \
  do {                                                                                             \
    KD_RESERVE(arena, items, (count) + 1, error);                                                  \
    (items)[count] = value;                                                                        \
    (count)++;                                                                                     \
  } while (0)

// For calls that return NULL after filling the error.
#define KD_NEED(pointer) KD_TRY((pointer) ? KD_OK : KD_FAILED)

#endif
