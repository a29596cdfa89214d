// Moves the whole state to and from the device: in the form that suits any back end, or exactly.

#include "laws/gear.h"
#include "solver/parts.h"

// The old lists, as the first rebuild expects to find them.
typedef struct {
  kd_arena arena;
  char *shear, *roll, *springs, *cells;
  uint32_t *partners, *site_start;
  Site *sites;
  size_t stashed, site_count;
} memory;

static size_t site_records(const kd_solver *s) {
  return s->plan.wall_slots * s->plan.site_records;
}

static kd_status stash_pair(kd_solver *s, memory *m, const kd_contact_history *contact,
                            size_t first, size_t second, kd_error *error) {
  const size_t n = m->stashed++;
  KD_RESERVE(&m->arena, m->shear, m->stashed * kd_record(s), error);
  KD_RESERVE(&m->arena, m->roll, m->stashed * kd_record(s), error);
  KD_RESERVE(&m->arena, m->partners, m->stashed, error);
  kd_put_vec(s, m->shear, n, contact->vectors[0], 0);
  kd_put_whole(s, m->shear, 4 * n + 3, (int64_t)first);
  kd_put_vec(s, m->roll, n, contact->vectors[1], 0);
  m->partners[n] = (uint32_t)second | (contact->sliding && s->model->on.two_frictions ? SLIDES : 0);
  return KD_OK;
}

// A site's `end_candidate` counts its slots here.
static kd_status stash_wall(kd_solver *s, memory *m, const kd_contact_history *contact,
                            size_t particle, kd_error *error) {
  const Site site = {(uint32_t)particle, (uint32_t)(-1 - contact->second), 0, 0};
  if (!m->site_count || m->sites[m->site_count - 1].particle != site.particle ||
      m->sites[m->site_count - 1].wall != site.wall) {
    KD_PUSH(&m->arena, m->sites, m->site_count, site, error);
    KD_RESERVE(&m->arena, m->springs, m->site_count * site_records(s) * kd_record(s), error);
    m->site_start[particle + 1]++;
  }
  const size_t slot = m->sites[m->site_count - 1].end_candidate++;
  const size_t at = (m->site_count - 1) * site_records(s) + slot * s->plan.site_records;
  if (slot < s->plan.wall_slots) {
    kd_put_vec(s, m->springs, at + RECORD_SHEAR, contact->vectors[0],
               contact->sliding && s->model->on.two_frictions ? -s->now.generation
                                                              : s->now.generation);
    kd_put_vec(s, m->springs, at + RECORD_NORMAL, contact->normal, 0);
    if (s->with.rolls) {
      kd_put_vec(s, m->springs, at + RECORD_ROLL, contact->vectors[1], 0);
    }
  }
  return KD_OK;
}

static void upload(kd_solver *s, int buffer, const void *bytes, size_t size) {
  kd_reserve(s, buffer, size);
  kd_buffer_write(s->queue, &s->buffer[buffer], 0, size, bytes);
}

static kd_status load_contacts(kd_solver *s, const kd_state *state, memory *m, kd_error *error) {
  const bool springs = s->model->on.tangential == TANGENTIAL_SPRING || s->with.rolls;
  KD_NEW(&m->arena, m->site_start, state->count + 1, error);
  for (size_t i = 0; i < state->contact_count; i++) {
    const kd_contact_history *contact = &state->contacts[i];
    const size_t first = kd_particle_index(state->particles, state->count, contact->first);
    const size_t second = contact->second < 0
                              ? 0
                              : kd_particle_index(state->particles, state->count, contact->second);
    if (first < state->count && second < state->count && (contact->second < 0 || springs)) {
      KD_TRY(contact->second < 0 ? stash_wall(s, m, contact, first, error)
                                 : stash_pair(s, m, contact, first, second, error));
    }
  }
  for (size_t i = 0; i < state->count; i++) {
    m->site_start[i + 1] += m->site_start[i];
  }
  upload(s, B_stash_shear, m->shear, m->stashed * kd_record(s));
  upload(s, B_stash_roll, m->roll, s->with.rolls * m->stashed * kd_record(s));
  upload(s, B_stash_partner, m->partners, m->stashed * sizeof *m->partners);
  upload(s, B_site_start, m->site_start,
         s->model->wall_count ? (state->count + 1) * sizeof *m->site_start : 0);
  upload(s, B_sites, m->sites, m->site_count * sizeof *m->sites);
  upload(s, B_site_springs, m->springs, m->site_count * site_records(s) * kd_record(s));
  s->with.stash_count = (uint32_t)m->stashed;
  s->stash_loaded = true;
  s->now.listed = (uint32_t)state->count;
  return kd_queue_wait(s->queue, error);
}

enum { GEAR_RECORDS = 2 * GEAR_TERMS };

static kd_status load_gear(kd_solver *s, const kd_state *state, memory *m, kd_error *error) {
  const size_t count = s->model->on.gear ? state->gear_count * GEAR_RECORDS : 0;
  char *records;
  KD_NEW(&m->arena, records, count * kd_record(s), error);
  for (size_t k = 0; k < count; k++) {
    kd_put_vec(s, records, k,
               state->gear[k / GEAR_RECORDS].terms[k / GEAR_TERMS % 2].term[k % GEAR_TERMS], 0);
  }
  kd_buffer_write(s->queue, &BUFFER(gear), 0, count * kd_record(s), records);
  return kd_queue_wait(s->queue, error);
}

static kd_status save_gear(kd_solver *s, kd_state *state, memory *m, kd_error *error) {
  const char *records;
  KD_TRY(kd_download(s, &m->arena, B_gear, (void *)&records, error));
  state->gear_count = s->model->on.gear ? state->count : 0;
  KD_NEW(&state->arena, state->gear, state->gear_count, error);
  for (size_t k = 0; k < state->gear_count * GEAR_RECORDS; k++) {
    kd_gear_history *history = &state->gear[k / GEAR_RECORDS];
    history->id = state->particles[k / GEAR_RECORDS].id;
    history->terms[k / GEAR_TERMS % 2].term[k % GEAR_TERMS] = kd_get_vec(s, records, k);
  }
  return KD_OK;
}

kd_status kd_solver_load(kd_backend *backend, const kd_state *state, kd_error *error) {
  kd_solver *s = (kd_solver *)backend;
  backend->counters.last_step = state->last_step;
  s->now.built_at = backend->counters.step;
  KD_TRY(kd_solver_append(backend, state->particles, state->count, error));
  memory m = {0};
  kd_status status = load_gear(s, state, &m, error);
  status = status == KD_OK ? load_contacts(s, state, &m, error) : status;
  kd_arena_release(&m.arena);
  KD_TRY(status);
  return kd_ensure_lists(s, error);
}

static int32_t id_at(const kd_solver *s, const memory *m, size_t index) {
  return (int32_t)kd_get_whole(s, m->cells, 4 * index + 3);
}

static kd_status save_contacts(kd_solver *s, kd_state *state, memory *m, kd_error *error) {
  KD_TRY(kd_fill_stash(s, error));
  KD_TRY(kd_download(s, &m->arena, B_stash_shear, (void *)&m->shear, error));
  KD_TRY(kd_download(s, &m->arena, B_stash_roll, (void *)&m->roll, error));
  KD_TRY(kd_download(s, &m->arena, B_stash_partner, (void *)&m->partners, error));
  KD_TRY(kd_download(s, &m->arena, B_sites, (void *)&m->sites, error));
  KD_TRY(kd_download(s, &m->arena, B_site_springs, (void *)&m->springs, error));
  for (size_t n = 0; n < s->with.stash_count; n++) {
    const kd_contact_history contact = {
        id_at(s, m, (size_t)kd_get_whole(s, m->shear, 4 * n + 3)),
        id_at(s, m, m->partners[n] & ~SLIDES),
        (m->partners[n] & SLIDES) != 0,
        {kd_get_vec(s, m->shear, n), s->with.rolls ? kd_get_vec(s, m->roll, n) : vec_zero()},
        vec_zero()};
    KD_TRY(kd_state_add_history(state, contact, error));
  }
  for (size_t slot = 0; slot < s->now.site_count * s->plan.wall_slots; slot++) {
    const Site site = m->sites[slot / s->plan.wall_slots];
    const size_t at = slot * s->plan.site_records;
    const double mark = kd_get_real(s, m->springs, 4 * (at + RECORD_SHEAR) + 3);
    if (fabs(mark) == s->now.generation && site.first_candidate < site.end_candidate) {
      const kd_contact_history contact = {
          id_at(s, m, site.particle),
          -1 - (int32_t)site.wall,
          mark < 0,
          {kd_get_vec(s, m->springs, at + RECORD_SHEAR),
           s->with.rolls ? kd_get_vec(s, m->springs, at + RECORD_ROLL) : vec_zero()},
          kd_get_vec(s, m->springs, at + RECORD_NORMAL)};
      KD_TRY(kd_state_add_history(state, contact, error));
    }
  }
  return KD_OK;
}

static kd_status save(kd_solver *s, kd_state *state, kd_copy *copy, memory *m, kd_error *error) {
  KD_TRY(kd_ensure_lists(s, error));
  KD_TRY(kd_copy_read(s, copy, KD_PICKED, error));
  KD_TRY(kd_queue_wait(s->queue, error));
  KD_NEW(&state->arena, state->particles, copy->count, error);
  for (state->count = 0; state->count < copy->count; state->count++) {
    state->particles[state->count] = kd_decode_particle(s, copy, state->count);
  }
  m->cells = copy->records[B_whole_spans];
  state->last_step = s->base.counters.last_step;
  KD_TRY(save_gear(s, state, m, error));
  return save_contacts(s, state, m, error);
}

kd_status kd_solver_save(kd_backend *backend, kd_state *state, kd_error *error) {
  kd_copy copy = {0};
  memory m = {0};
  const kd_status status = save((kd_solver *)backend, state, &copy, &m, error);
  kd_arena_release(&copy.arena);
  kd_arena_release(&m.arena);
  kd_state_sort(state);
  return status;
}

static kd_status move_buffer(kd_solver *s, int buffer, kd_archive *archive, kd_arena *scratch,
                             kd_error *error) {
  const kd_block_label label = {kd_buffer_kinds[buffer].name, "1", "a buffer of the device", false};
  const bool loading = archive->pass == KD_ARCHIVE_LOAD;
  const size_t size = loading ? archive->stored_size(archive, label.name)
                      : kd_buffer_serves(s, buffer, KD_EACH) ? s->now.held * kd_record(s)
                      : buffer == B_gear && s->model->on.gear
                          ? kd_record(s) * 2 * GEAR_TERMS * s->now.held
                          : s->buffer[buffer].used;
  char *bytes;
  KD_NEW(scratch, bytes, size, error);
  kd_buffer_read(s->queue, &s->buffer[buffer], 0, archive->pass == KD_ARCHIVE_SAVE ? size : 0,
                 bytes);
  KD_TRY(kd_queue_wait(s->queue, error));
  KD_TRY(archive->transfer(archive, label, bytes, size, error));
  if (loading && !kd_buffer_serves(s, buffer, KD_EACH) && buffer != B_gear) {
    kd_buffer_reserve(s->queue, &s->buffer[buffer], size, 0, 0);
  }
  kd_buffer_write(s->queue, &s->buffer[buffer], 0, loading ? size : 0, bytes);
  return kd_queue_wait(s->queue, error);
}

kd_status kd_solver_archive(kd_backend *backend, kd_archive *archive, kd_error *error) {
  kd_solver *s = (kd_solver *)backend;
  const bool loading = archive->pass == KD_ARCHIVE_LOAD;
  kd_ledger ledger = s->now;
  KD_TRY(archive->transfer(archive, (kd_block_label){"ledger", "1", "the host's counts", false},
                           &ledger, sizeof ledger, error));
  if (loading) {
    kd_reserve_particles(s, ledger.held);
    s->now = ledger;
    backend->count = ledger.live;
  }
  for (int b = 0; b < KD_BUFFER_COUNT; b++) {
    kd_arena scratch = {0};
    const kd_status status =
        kd_buffer_serves(s, b, KD_KEPT) ? move_buffer(s, b, archive, &scratch, error) : KD_OK;
    kd_arena_release(&scratch);
    KD_TRY(status);
  }
  KD_TRY(loading ? kd_upload_grid(s, error) : KD_OK);
  return loading ? kd_read_drives(s, error) : KD_OK;
}
