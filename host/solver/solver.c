// Opens the phases of the OpenCL back end, and passes each call of a run on to them.
#include "solver/solver.h"

#include "solver/field_sums.h"
#include "solver/motion.h"
#include "solver/network.h"
#include "solver/observer.h"
#include "solver/slices.h"
#include "solver/travellers.h"

// Each phase uses only those above it.
typedef struct {
  kd_backend base;
  kd_compute compute;
  kd_device_space space;
  kd_particles particles;
  kd_walls walls;
  kd_neighbours neighbours;
  kd_contact_inputs contacts;
  kd_network network;
  kd_accounts accounts;
  kd_motion motion;
  kd_observer observer;
  kd_field_sums field_sums;
  kd_slices slices;
  kd_travellers travellers;
} solver;

static kd_status update_lists(solver *s, kd_error *error) {
  const kd_status status = kd_neighbours_update(&s->neighbours, error);
  s->base.bytes = s->compute.queue->most_bytes;
  return status;
}

// Brings the lists and the network's powers up to the step at hand.
static kd_status update_step(solver *s, kd_error *error) {
  KD_TRY(update_lists(s, error));
  return kd_backend_update_heat(&s->base, error);
}

static void note_changed_particles(solver *s) {
  kd_heat_clock_interrupt(&s->base.heat_clock, s->base.counters.step);
  s->base.count = kd_particles_present(&s->particles);
  s->neighbours.particles_changed = true;
}

static kd_status load(kd_backend *backend, const kd_state *state, kd_error *error) {
  solver *s = (solver *)backend;
  backend->counters.last_step = state->last_step;
  KD_TRY(kd_particles_append(&s->particles, state->particles,
                             state->gear_count ? state->gear : NULL, state->count, error));
  note_changed_particles(s);
  return kd_neighbours_load(&s->neighbours, state, error);
}

// Brings all particles to the host, in the order of valid lists.
static kd_status fetch_particles(solver *s, kd_particle_copy *copy, kd_error *error) {
  KD_TRY(update_lists(s, error));
  KD_TRY(kd_particles_read(&s->particles, true, copy, error));
  return kd_queue_wait(s->compute.queue, error);
}

static kd_status fill_state(solver *s, kd_particle_copy *copy, kd_state *state, kd_error *error) {
  KD_TRY(fetch_particles(s, copy, error));
  KD_NEW(&state->arena, state->particles, copy->layout.count, error);
  for (state->count = 0; state->count < copy->layout.count; state->count++) {
    state->particles[state->count] = kd_particles_decode(&s->particles, copy, state->count);
  }
  for (size_t i = 0; kd_has_array(&copy->layout, ARRAY_gear) && i < state->count; i++) {
    KD_PUSH(&state->arena, state->gear, state->gear_count, kd_decode_gear(copy, i), error);
  }
  state->last_step = s->base.counters.last_step;
  return kd_neighbours_save(&s->neighbours, copy, state, error);
}

static kd_status save(kd_backend *backend, kd_state *state, kd_error *error) {
  kd_particle_copy copy = {0};
  const kd_status status = fill_state((solver *)backend, &copy, state, error);
  kd_copy_release(&copy);
  kd_state_sort(state);
  return status;
}

static kd_status archive(kd_backend *backend, kd_archive *blocks, kd_error *error) {
  solver *s = (solver *)backend;
  KD_TRY(kd_device_space_archive(&s->space, &s->compute, blocks, error));
  KD_TRY(kd_particles_archive(&s->particles, blocks, error));
  backend->count = kd_particles_present(&s->particles);
  KD_TRY(kd_walls_archive(&s->walls, blocks, error));
  KD_TRY(kd_neighbours_archive(&s->neighbours, blocks, error));
  return kd_accounts_archive(&s->accounts, blocks, error);
}

static kd_status advance(kd_backend *backend, uint64_t steps, kd_error *error) {
  solver *s = (solver *)backend;
  kd_observer_forget(&s->observer);
  if (!backend->model->particles_move) {
    KD_TRY(update_lists(s, error));
    return kd_backend_soak(backend, steps, error);
  }
  for (const uint64_t end = backend->counters.step + steps; backend->counters.step < end;) {
    KD_TRY(update_step(s, error));
    const uint64_t wanted = end - backend->counters.step;
    const uint64_t powered = kd_heat_clock_steps_left(&backend->heat_clock, backend->counters.step);
    KD_TRY(kd_motion_take_batch(&s->motion, wanted < powered ? wanted : powered, error));
  }
  return kd_walls_read_drives(&s->walls, error);
}

static kd_status measure(kd_backend *backend, kd_measures *measures, kd_error *error) {
  solver *s = (solver *)backend;
  KD_TRY(update_step(s, error));
  return kd_observer_measure(&s->observer, measures, error);
}

static kd_status capture(kd_backend *backend, int slot, kd_error *error) {
  solver *s = (solver *)backend;
  KD_TRY(update_step(s, error));
  return kd_observer_capture(&s->observer, slot, error);
}

static kd_status collect(kd_backend *backend, int slot, kd_snapshot *snapshot, kd_error *error) {
  return kd_observer_collect(&((solver *)backend)->observer, slot, snapshot, error);
}

static kd_status select_within(kd_backend *backend, const Region *region, bool remove,
                               kd_state *found, kd_error *error) {
  solver *s = (solver *)backend;
  kd_observer_forget(&s->observer);
  KD_TRY(kd_particles_select(&s->particles, region, remove, found, error));
  if (kd_particles_present(&s->particles) != backend->count) {
    note_changed_particles(s);
  }
  return KD_OK;
}

static kd_status append(kd_backend *backend, const kd_particle *particles, size_t count,
                        kd_error *error) {
  solver *s = (solver *)backend;
  kd_observer_forget(&s->observer);
  KD_TRY(kd_particles_append(&s->particles, particles, NULL, count, error));
  note_changed_particles(s);
  return KD_OK;
}

static kd_status list_pairs(kd_backend *backend, kd_arena *arena, kd_pair **pairs, size_t *count,
                            double *skin, kd_error *error) {
  solver *s = (solver *)backend;
  kd_particle_copy copy = {0};
  kd_status status = fetch_particles(s, &copy, error);
  status = status == KD_OK
               ? kd_pair_list_read(&s->neighbours.pair_list, &copy, arena, pairs, count, error)
               : status;
  kd_copy_release(&copy);
  *skin = s->neighbours.skin;
  return status;
}

static kd_status sum_fields(kd_backend *backend, FieldGrid grid, double *cells, kd_error *error) {
  solver *s = (solver *)backend;
  KD_TRY(update_lists(s, error));
  return kd_sum_fields(&s->field_sums, &s->particles, grid, cells, error);
}

static kd_status open_travellers(kd_backend *backend, size_t paths, const uint32_t *pairings,
                                 size_t count, size_t length, kd_error *error) {
  solver *s = (solver *)backend;
  return kd_travellers_open(&s->travellers, &s->contacts, paths, pairings, count, length, error);
}

static kd_status add_slice(kd_backend *backend, const kd_state *state, uint32_t draw,
                           kd_error *error) {
  solver *s = (solver *)backend;
  kd_observer_forget(&s->observer);
  s->particles.layout.count = 0;
  KD_TRY(load(backend, state, error));
  KD_TRY(kd_device_network.find_links(&s->network, draw, error));
  KD_TRY(kd_slices_keep(&s->slices, &s->network, error));
  backend->bytes = s->compute.queue->most_bytes;
  return KD_OK;
}

static kd_status enter_slice(kd_backend *backend, size_t slice, kd_error *error) {
  solver *s = (solver *)backend;
  kd_slices_enter(&s->slices, &s->network, slice);
  backend->bytes = s->compute.queue->most_bytes;
  return kd_queue_status(s->compute.queue, error);
}

static void seat(kd_backend *backend) {
  kd_travellers_seat(&((solver *)backend)->travellers);
}

static void take_powers(kd_backend *backend) {
  kd_travellers_take_powers(&((solver *)backend)->travellers);
}

static void warm(kd_backend *backend, double seconds) {
  kd_travellers_warm(&((solver *)backend)->travellers, seconds);
}

static void pair(kd_backend *backend, size_t pairing) {
  kd_travellers_pair(&((solver *)backend)->travellers, pairing);
}

static kd_status read_travellers(kd_backend *backend, const uint32_t *paths, size_t count,
                                 Traveller *travellers, kd_error *error) {
  return kd_travellers_read(&((solver *)backend)->travellers, paths, count, travellers, error);
}

static kd_status write_travellers(kd_backend *backend, size_t first_path, size_t count,
                                  const Traveller *travellers, kd_error *error) {
  return kd_travellers_write(&((solver *)backend)->travellers, first_path, count, travellers,
                             error);
}

// The solver lies in its own arena, which goes last.
static void release(kd_backend *backend) {
  solver *s = (solver *)backend;
  clFinish(s->compute.queue->commands);
  kd_travellers_close(&s->travellers);
  kd_slices_close(&s->slices, &s->network);
  kd_observer_close(&s->observer);
  kd_motion_close(&s->motion);
  kd_accounts_close(&s->accounts);
  kd_network_close(&s->network);
  kd_contact_inputs_close(&s->contacts);
  kd_neighbours_close(&s->neighbours);
  kd_walls_close(&s->walls);
  kd_particles_close(&s->particles);
  kd_device_space_close(&s->space, &s->compute);
  kd_compute_close(&s->compute);
}

// All that the blocks of the exact state depend on, and do not state themselves.
static void describe_layout(solver *s) {
  const kd_plan *plan = &s->compute.plan;
  const kd_model *model = s->base.model;
  const uint16_t one = 1;
  kd_format(
      s->base.layout, sizeof s->base.layout,
      "OpenCL: %zu-bit words, %s-endian; %zu lanes; tiles of up to %zu, %zu to a slice; %zu "
      "history vectors; %zu wall slots; facets %016llx; %zu heat accounts; gaps up to %.17g radii",
      8 * plan->word, *(const char *)&one ? "little" : "big", plan->lanes, plan->tile,
      plan->interleave, s->neighbours.pair_list.history_vectors, s->neighbours.wall_list.slots,
      (unsigned long long)s->walls.facet_hash, kd_account_count(model), model->gap_ratio);
}

// Of any kernel: the step, the statistics, or the heat network's accounts.
static size_t most_local_sums(const kd_model *model) {
  const size_t in_step = kd_account_count(model) + model->wall_count;
  return (size_t)fmax(fmax((double)in_step, STATS), (double)model->wall_count + MECHANISMS);
}

kd_status kd_solver_open(kd_backend **backend, kd_queue *queue, kd_solver_options options,
                         kd_model *model, kd_error *error) {
  static const kd_backend_calls calls = {load,    save,       archive,    advance,
                                         measure, capture,    collect,    select_within,
                                         append,  list_pairs, sum_fields, release};
  static const kd_slice_calls slice_calls = {
      open_travellers, add_slice,       enter_slice, seat, take_powers, warm, pair,
      read_travellers, write_travellers};
  kd_arena arena = {0};
  solver *s;
  KD_NEW(&arena, s, 1, error);
  s->base = (kd_backend){.calls = &calls, .slice_calls = &slice_calls, .model = model};
  s->base.heat_clock = (kd_heat_clock){model, &kd_device_network, &s->network, &kd_device_enclosure,
                                       .enclosure = &s->network.enclosure};
  s->compute.arena = arena;
  *backend = &s->base;
  kd_counters *counters = &s->base.counters;
  KD_TRY(kd_compute_open(&s->compute, queue, options.double_precision,
                         kd_solver_lanes(&queue->device, options), most_local_sums(model), error));
  KD_TRY(kd_test_arithmetic(&s->compute, error));
  KD_TRY(kd_device_space_open(&s->space, &s->compute, model, error));
  KD_TRY(kd_particles_open(&s->particles, &s->compute, model, &s->space, error));
  KD_TRY(kd_walls_open(&s->walls, &s->compute, model, &s->space, error));
  KD_TRY(kd_neighbours_open(&s->neighbours, &s->particles, &s->walls, counters, error));
  KD_TRY(kd_contact_inputs_open(&s->contacts, &s->neighbours, error));
  KD_TRY(kd_network_open(&s->network, &s->contacts, error));
  kd_accounts_open(&s->accounts, &s->compute, kd_account_count(model));
  KD_TRY(kd_motion_open(&s->motion, &s->contacts, &s->accounts, &s->base, error));
  KD_TRY(kd_observer_open(&s->observer, &s->contacts, &s->accounts, counters, error));
  describe_layout(s);
  return KD_OK;
}
