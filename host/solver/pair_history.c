// Saves and restores the histories of pairs, and converts them for the host.
#include "solver/pair_history.h"

// A saved contact starts with its two indices.
enum { INDEX_BYTES = 2 * sizeof(uint32_t) };

static size_t saved_size(const kd_pair_list *list) {
  return INDEX_BYTES + 3 * list->history_vectors * list->compute->plan.word;
}

// What a pass over the whole list reads.
static size_t list_bytes(const kd_pair_list *list) {
  return kd_pair_list_size(list) * (sizeof(uint32_t) + kd_record_size(list->compute));
}

void kd_saved_histories_release(kd_saved_histories *saved, kd_compute *compute) {
  kd_give_back(compute, &saved->tile_start);
  kd_give_back(compute, &saved->contacts);
  saved->count = 0;
}

size_t kd_count_histories(kd_pair_list *list, double generation, kd_saved_histories *saved,
                          kd_tally *tally) {
  kd_compute *compute = list->compute;
  const size_t tiles = list->tiling.tile_count;
  if (list->history_vectors > 0 && tiles > 0) {
    saved->tile_start = kd_borrow(compute, (tiles + 1) * sizeof(uint32_t));
    KD_LAUNCH(compute, list->count_histories, kd_one_each(tiles + 1, list_bytes(list)),
              KD_PAIR_LIST_ARGUMENTS(list), KD_BUFFER(saved_start, saved->tile_start),
              KD_REAL(generation, compute, generation));
    *tally = (kd_tally){saved->tile_start, tiles, &saved->count};
    return 1;
  }
  return 0;
}

void kd_save_histories(kd_pair_list *list, double generation, kd_saved_histories *saved) {
  kd_compute *compute = list->compute;
  if (saved->count > 0) {
    saved->contacts = kd_borrow(compute, saved->count * saved_size(list));
    KD_LAUNCH(compute, list->save_histories,
              kd_one_each(list->tiling.tile_count, list_bytes(list) + saved->contacts.used),
              KD_PAIR_LIST_ARGUMENTS(list), KD_BUFFER(saved_start, saved->tile_start),
              KD_BUFFER(saved, saved->contacts), KD_REAL(generation, compute, generation));
  }
  kd_give_back(compute, &saved->tile_start);
}

void kd_restore_histories(kd_pair_list *list, const kd_saved_histories *saved, kd_buffer new_index,
                          kd_buffer first_pair, double generation) {
  kd_compute *compute = list->compute;
  list->touching = saved->count;
  if (saved->count > 0) {
    KD_LAUNCH(compute, list->restore_histories,
              kd_shared_out(compute, saved->count, saved->count * (2 * saved_size(list) + 24)),
              KD_PAIR_LIST_ARGUMENTS(list), KD_BUFFER(first_pair, first_pair),
              KD_BUFFER(new_index, new_index), KD_BUFFER(saved, saved->contacts),
              KD_UINT(saved_count, saved->count), KD_REAL(generation, compute, generation));
  }
}

// Returns false for a contact with a wall, or with a particle that has left.
static bool encode(const kd_pair_list *list, const kd_state *state,
                   const kd_contact_history *contact, char *to) {
  const size_t first = kd_particle_index(state->particles, state->count, contact->first);
  const size_t second = kd_particle_index(state->particles, state->count, contact->second);
  const bool slides = contact->sliding && list->grid->particles->model->on.two_frictions;
  uint32_t *indices = (uint32_t *)to;
  indices[0] = (uint32_t)first;
  indices[1] = (uint32_t)second | (slides ? SAVED_AS_SLIDING : 0);
  for (size_t v = 0; v < list->history_vectors; v++) {
    kd_put_vec(list->compute->plan.word, to + INDEX_BYTES, 3 * v, contact->vectors[v]);
  }
  return first < state->count && second < state->count;
}

static kd_contact_history decode(const kd_pair_list *list, const kd_particle_copy *copy,
                                 const char *from) {
  const uint32_t *indices = (const uint32_t *)from;
  kd_contact_history contact = {kd_decode_id(copy, indices[0]),
                                kd_decode_id(copy, indices[1] & ~SAVED_AS_SLIDING),
                                .sliding = indices[1] & SAVED_AS_SLIDING};
  for (size_t v = 0; v < list->history_vectors; v++) {
    contact.vectors[v] = kd_get_vec(list->compute->plan.word, from + INDEX_BYTES, 3 * v);
  }
  return contact;
}

kd_status kd_upload_pair_histories(kd_pair_list *list, const kd_state *state,
                                   kd_saved_histories *saved, kd_error *error) {
  kd_arena scratch = {0};
  char *bytes;
  KD_NEW(&scratch, bytes, state->contact_count * saved_size(list), error);
  for (size_t i = 0; i < state->contact_count && list->history_vectors > 0; i++) {
    saved->count +=
        encode(list, state, &state->contacts[i], bytes + saved->count * saved_size(list));
  }
  saved->contacts = kd_borrow(list->compute, saved->count * saved_size(list));
  const kd_status status =
      kd_upload(list->compute, &saved->contacts, bytes, saved->contacts.used, error);
  kd_arena_release(&scratch);
  return status;
}

static kd_status download(kd_pair_list *list, double generation, const kd_particle_copy *copy,
                          kd_saved_histories *saved, kd_arena *scratch, kd_state *state,
                          kd_error *error) {
  kd_tally tally;
  kd_scan_together(list->compute, &tally, kd_count_histories(list, generation, saved, &tally));
  KD_TRY(kd_queue_wait(list->compute->queue, error));
  kd_save_histories(list, generation, saved);
  const char *bytes = kd_download(list->compute, scratch, &saved->contacts, error);
  KD_NEED(bytes);
  for (size_t n = 0; n < saved->count; n++) {
    KD_TRY(kd_state_add_history(state, decode(list, copy, bytes + n * saved_size(list)), error));
  }
  return KD_OK;
}

kd_status kd_download_pair_histories(kd_pair_list *list, double generation,
                                     const kd_particle_copy *copy, kd_state *state,
                                     kd_error *error) {
  kd_saved_histories saved = {0};
  kd_arena scratch = {0};
  const kd_status status = download(list, generation, copy, &saved, &scratch, state, error);
  kd_arena_release(&scratch);
  kd_saved_histories_release(&saved, list->compute);
  return status;
}
