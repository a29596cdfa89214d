// Converts the histories of wall contacts between the wall list and a state.
#include "neighbours/generation.h"
#include "solver/wall_list.h"

#include <string.h>

// The host's copy of the list.
typedef struct {
  kd_arena arena;
  uint32_t *start;
  char *entries, *history;
  size_t entry_count;
} list_copy;

// The indices at the start of an entry, which are the same in both precisions.
enum { ENTRY_HEAD = offsetof(WallNeighbour, anchor) };

static size_t slot_size(const kd_wall_list *list) {
  return kd_wall_history_size(list) / list->slots;
}

static size_t normal_word(const kd_wall_list *list) {
  return 4 * (WALL_SLOT_RECORDS(list->history_vectors) - 1);
}

static void encode_slot(const kd_wall_list *list, const kd_contact_history *contact,
                        double generation, char *slot) {
  const size_t word = list->compute->plan.word;
  for (size_t v = 0; v < list->history_vectors; v++) {
    kd_put_vec(word, slot, 4 * v, contact->vectors[v]);
  }
  kd_put_real(word, slot, 3,
              HISTORY_TAG(generation, contact->sliding && list->walls->model->on.two_frictions));
  kd_put_vec(word, slot, normal_word(list), contact->normal);
}

static kd_status add_entry(const kd_wall_list *list, list_copy *copy, WallNeighbour entry,
                           kd_error *error) {
  KD_RESERVE(&copy->arena, copy->entries, (copy->entry_count + 1) * kd_wall_entry_size(list),
             error);
  KD_RESERVE(&copy->arena, copy->history, (copy->entry_count + 1) * kd_wall_history_size(list),
             error);
  memcpy(copy->entries + copy->entry_count++ * kd_wall_entry_size(list), &entry, ENTRY_HEAD);
  copy->start[entry.particle + 1]++;
  return KD_OK;
}

// The contacts of one particle with one wall follow each other in a state.
static kd_status upload(kd_wall_list *list, const kd_state *state, double generation,
                        list_copy *copy, kd_error *error) {
  const kd_contact_history *before = NULL;
  size_t slot = 0;
  KD_NEW(&copy->arena, copy->start, state->count + 1, error);
  for (size_t i = 0; i < state->contact_count; i++) {
    const kd_contact_history *contact = &state->contacts[i];
    const size_t particle = contact->second < 0
                                ? kd_particle_index(state->particles, state->count, contact->first)
                                : state->count;
    if (particle == state->count) {
      continue;
    }
    const bool same_entry =
        before && before->first == contact->first && before->second == contact->second;
    const WallNeighbour entry = {.particle = (unsigned)particle,
                                 .wall = (unsigned)(-1 - contact->second)};
    KD_TRY(same_entry ? KD_OK : add_entry(list, copy, entry, error));
    slot = same_entry ? slot + 1 : 0;
    if (slot < list->slots) {
      encode_slot(list, contact, generation,
                  copy->history + ((copy->entry_count - 1) * list->slots + slot) * slot_size(list));
    }
    before = contact;
  }
  for (size_t i = 0; i < state->count; i++) {
    copy->start[i + 1] += copy->start[i];
  }
  KD_TRY(kd_upload(list->compute, &list->start, copy->start,
                   (state->count + 1) * sizeof *copy->start, error));
  KD_TRY(kd_upload(list->compute, &list->entries, copy->entries,
                   copy->entry_count * kd_wall_entry_size(list), error));
  return kd_upload(list->compute, &list->history, copy->history,
                   copy->entry_count * kd_wall_history_size(list), error);
}

kd_status kd_upload_wall_histories(kd_wall_list *list, const kd_state *state, double generation,
                                   kd_error *error) {
  list_copy copy = {0};
  const kd_status status =
      list->walls->model->wall_count > 0 ? upload(list, state, generation, &copy, error) : KD_OK;
  kd_arena_release(&copy.arena);
  return status;
}

static kd_status download(kd_wall_list *list, double generation, const kd_particle_copy *particles,
                          kd_arena *scratch, kd_state *state, kd_error *error) {
  const size_t word = list->compute->plan.word;
  const char *entries = kd_download(list->compute, scratch, &list->entries, error);
  const char *history = kd_download(list->compute, scratch, &list->history, error);
  KD_NEED(entries && history);
  for (size_t n = 0; n < kd_wall_entry_count(list) * list->slots; n++) {
    const char *slot = history + n * slot_size(list);
    const double tag = kd_get_real(word, slot, 3);
    WallNeighbour entry = {0};
    memcpy(&entry, entries + n / list->slots * kd_wall_entry_size(list), ENTRY_HEAD);
    if (TAG_IS_OF(tag, generation) && entry.first_facet < entry.end_facet) {
      kd_contact_history contact = {kd_decode_id(particles, entry.particle),
                                    -1 - (int32_t)entry.wall, TAG_SLIDES(tag),
                                    .normal = kd_get_vec(word, slot, normal_word(list))};
      for (size_t v = 0; v < list->history_vectors; v++) {
        contact.vectors[v] = kd_get_vec(word, slot, 4 * v);
      }
      KD_TRY(kd_state_add_history(state, contact, error));
    }
  }
  return KD_OK;
}

kd_status kd_download_wall_histories(kd_wall_list *list, double generation,
                                     const kd_particle_copy *copy, kd_state *state,
                                     kd_error *error) {
  kd_arena scratch = {0};
  const kd_status status = download(list, generation, copy, &scratch, state, error);
  kd_arena_release(&scratch);
  return status;
}
