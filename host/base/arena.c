// An arena is a linked list of heap blocks.
#include "base/arena.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct kd_block {
  alignas(max_align_t) struct kd_block *previous;
  struct kd_block *next;
  size_t used, room;
} block;

static void *out_of_memory(size_t count, size_t size, kd_error *error) {
  kd_error_set(error, KD_FAILED, "out of host memory: could not get %.0f bytes more",
               (double)count * (double)size);
  return NULL;
}

static block *grow(kd_arena *arena, block *old, size_t bytes) {
  if (!old) {
    block *fresh = calloc(1, sizeof(block) + bytes);
    if (fresh) {
      *fresh = (block){.previous = arena->last, .used = bytes, .room = bytes};
    }
    return fresh;
  }
  const size_t room = bytes > old->room + old->room / 2 ? bytes : old->room + old->room / 2;
  block *moved = realloc(old, sizeof(block) + room);
  if (moved) {
    moved->room = room;
  }
  return moved;
}

void *kd_arena_reserve(kd_arena *arena, void *items, size_t count, size_t size, kd_error *error) {
  if (size > 0 && count > (SIZE_MAX / 4) / size) {
    return out_of_memory(count, size, error);
  }
  const size_t bytes = count * size;
  block *held = items ? (block *)items - 1 : NULL;
  if (!held || bytes > held->room) {
    held = grow(arena, held, bytes);
    if (!held) {
      return out_of_memory(count, size, error);
    }
    if (held->previous) {
      held->previous->next = held;
    }
    *(held->next ? &held->next->previous : &arena->last) = held;
  }
  if (bytes > held->used) {
    memset((char *)(held + 1) + held->used, 0, bytes - held->used);
    held->used = bytes;
  }
  return held + 1;
}

char *kd_arena_text(kd_arena *arena, const char *text, size_t length, kd_error *error) {
  char *copy = kd_arena_reserve(arena, NULL, length + 1, 1, error);
  if (copy && length > 0) {
    memcpy(copy, text, length);
  }
  return copy;
}

char *kd_arena_format(kd_arena *arena, kd_error *error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
  va_end(arguments);
  char *text = kd_arena_reserve(arena, NULL, size, 1, error);
  if (text) {
    va_start(arguments, format);
    (void)vsnprintf(text, size, format, arguments);
    va_end(arguments);
  }
  return text;
}

void kd_arena_release(kd_arena *arena) {
  // The arena itself may live in one of its blocks.
  block *held = arena->last;
  arena->last = NULL;
  while (held) {
    block *previous = held->previous;
    free(held);
    held = previous;
  }
}
