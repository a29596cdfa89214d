// Keeps a state in order.
#include "state/snapshot.h"

#include <stdlib.h>

void kd_state_release(kd_state *state) {
  kd_arena_release(&state->arena);
  *state = (kd_state){0};
}

void kd_snapshot_release(kd_snapshot *snapshot) {
  kd_arena_release(&snapshot->arena);
  *snapshot = (kd_snapshot){0};
}

static int order(int32_t a, int32_t b) {
  return (a > b) - (a < b);
}

static int by_id(const void *a, const void *b) {
  return order(((const kd_particle *)a)->id, ((const kd_particle *)b)->id);
}

static int gear_by_id(const void *a, const void *b) {
  return order(((const kd_gear_history *)a)->id, ((const kd_gear_history *)b)->id);
}

static int by_ids(const void *left, const void *right) {
  const kd_contact_history *a = left;
  const kd_contact_history *b = right;
  return a->first != b->first ? order(a->first, b->first) : order(a->second, b->second);
}

void kd_state_sort_gear(kd_state *state) {
  if (state->gear_count > 0) {
    qsort(state->gear, state->gear_count, sizeof *state->gear, gear_by_id);
  }
}

void kd_state_sort(kd_state *state) {
  if (state->count > 0) {
    qsort(state->particles, state->count, sizeof *state->particles, by_id);
  }
  kd_state_sort_gear(state);
  if (state->contact_count > 0) {
    qsort(state->contacts, state->contact_count, sizeof *state->contacts, by_ids);
  }
}

size_t kd_particle_index(const kd_particle *particles, size_t count, int32_t id) {
  const kd_particle wanted = {.id = id};
  const kd_particle *found =
      count ? bsearch(&wanted, particles, count, sizeof wanted, by_id) : NULL;
  return found ? (size_t)(found - particles) : count;
}

kd_status kd_state_add_history(kd_state *state, kd_contact_history contact, kd_error *error) {
  if (contact.second > 0 && contact.second < contact.first) {
    contact =
        (kd_contact_history){contact.second,
                             contact.first,
                             contact.sliding,
                             {vec_scale(contact.vectors[0], -1), vec_scale(contact.vectors[1], -1)},
                             vec_zero()};
  }
  KD_PUSH(&state->arena, state->contacts, state->contact_count, contact, error);
  return KD_OK;
}
