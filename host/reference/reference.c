// The reference back end's side of the back-end interface.
#include "reference/world.h"

#include <string.h>

static kd_status append(kd_backend *backend, const kd_particle *particles, size_t count,
                        kd_error *error) {
  kd_world *world = (kd_world *)backend;
  for (size_t i = 0; i < count; i++) {
    KD_PUSH(&world->arena, world->bodies, backend->count, ((kd_body){.particle = particles[i]}),
            error);
  }
  KD_RESERVE(&world->arena, world->network_powers, backend->count, error);
  memset(world->network_powers, 0, backend->count * sizeof *world->network_powers);
  KD_RESERVE(&world->arena, world->rates, backend->count, error);
  memset(world->rates, 0, backend->count * sizeof *world->rates);
  kd_heat_clock_interrupt(&backend->heat_clock, backend->counters.step);
  world->listed = false;
  return KD_OK;
}

static kd_status load(kd_backend *backend, const kd_state *state, kd_error *error) {
  kd_world *world = (kd_world *)backend;
  backend->counters.last_step = state->last_step;
  for (size_t i = 0; i < state->contact_count; i++) {
    KD_PUSH(&world->arena, world->histories, world->history_count, state->contacts[i], error);
  }
  KD_TRY(append(backend, state->particles, state->count, error));
  for (size_t i = 0; i < state->gear_count; i++) {
    memcpy(world->bodies[i].gear, state->gear[i].terms, sizeof state->gear[i].terms);
  }
  return KD_OK;
}

static kd_status save(kd_backend *backend, kd_state *state, kd_error *error) {
  const kd_world *world = (kd_world *)backend;
  state->last_step = backend->counters.last_step;
  for (size_t i = 0; i < backend->count; i++) {
    const kd_body *body = &world->bodies[i];
    KD_PUSH(&state->arena, state->particles, state->count, body->particle, error);
    if (world->model->on.gear) {
      const kd_gear_history history = {body->particle.id, {body->gear[0], body->gear[1]}};
      KD_PUSH(&state->arena, state->gear, state->gear_count, history, error);
    }
  }
  for (size_t i = 0; i < world->history_count; i++) {
    KD_TRY(kd_state_add_history(state, world->histories[i], error));
  }
  return KD_OK;
}

// The portable state holds all the rest, in the same doubles.
static kd_status archive(kd_backend *backend, kd_archive *to, kd_error *error) {
  kd_world *world = (kd_world *)backend;
  if (world->model->on.network) {
    KD_TRY(kd_archive_doubles(to, "network_power", "W", "into each particle, in order of id",
                              world->network_powers, backend->count, error));
  }
  if (kd_model_converts(world->model)) {
    KD_TRY(kd_archive_doubles(to, "composition_rate", "1/s",
                              "of each particle's moisture and conversion, in order of id",
                              (double *)world->rates, 2 * backend->count, error));
  }
  return kd_archive_doubles(to, "heat_accounts", "J",
                            "heat of this stage's steps from each wall, then by each mechanism",
                            world->accounts, KD_COUNT(world->accounts), error);
}

static kd_status observe(kd_world *world, kd_error *error) {
  KD_TRY(kd_backend_update_heat(&world->base, error));
  KD_TRY(kd_find_contacts(world, error));
  kd_sum_forces(world);
  const size_t bytes = world->base.count * (sizeof(kd_body) + sizeof(kd_sums)) +
                       world->contact_count * (sizeof(kd_contact) + sizeof(kd_contact_history)) +
                       world->link_count * sizeof(kd_link);
  world->base.bytes = bytes > world->base.bytes ? bytes : world->base.bytes;
  return KD_OK;
}

static kd_sample sample_of(const kd_world *world, size_t i) {
  const kd_sums *sums = &world->sums[i];
  kd_sample sample = {world->bodies[i].particle,
                      vec_madd(world->model->gravity, sums->force, 1 / kd_mass_of(world, i)),
                      vec_scale(sums->torque, 1 / kd_inertia_of(world, i)),
                      sums->heat / kd_capacity_of(world, i), sums->contact_force};
  kd_sample_catch_up(&sample, world->timing.lag);
  return sample;
}

static void add_statistics(const kd_world *world, size_t i, double *stats) {
  const kd_particle p = sample_of(world, i).particle;
  const kd_sums *sums = &world->sums[i];
  double own[STATS];
  kd_particle_statistics(world->model, &p, own);
  own[STAT_CONTACTS] = sums->contacts;
  own[STAT_UNLIKE_CONTACTS] = sums->unlike_contacts;
  own[STAT_OVERLAP] = sums->overlap;
  own[STAT_OVERLAP_RATIO] = sums->overlap / p.radius;
  own[STAT_BIOT] = sums->conductance / (p.radius * fmax(sums->contacts, 1));
  kd_join_statistics(stats, own);
}

static kd_status measure(kd_backend *backend, kd_measures *measures, kd_error *error) {
  kd_world *world = (kd_world *)backend;
  const kd_model *model = world->model;
  KD_TRY(observe(world, error));
  kd_clear_statistics(model, measures);
  for (size_t i = 0; i < backend->count; i++) {
    add_statistics(world, i, measures->groups[world->bodies[i].particle.group]);
  }
  memcpy(measures->walls, world->loads, model->wall_count * sizeof *world->loads);
  memcpy(measures->accounts, world->accounts, kd_account_count(model) * sizeof(double));
  return KD_OK;
}

static kd_status capture(kd_backend *backend, int slot, kd_error *error) {
  kd_world *world = (kd_world *)backend;
  kd_snapshot *snapshot = &world->captures[slot];
  KD_TRY(observe(world, error));
  KD_RESERVE(&snapshot->arena, snapshot->samples, backend->count, error);
  for (snapshot->count = 0; snapshot->count < backend->count; snapshot->count++) {
    snapshot->samples[snapshot->count] = sample_of(world, snapshot->count);
  }
  return KD_OK;
}

static kd_status collect(kd_backend *backend, int slot, kd_snapshot *snapshot, kd_error *error) {
  (void)error;
  kd_snapshot_swap(snapshot, &((kd_world *)backend)->captures[slot]);
  return KD_OK;
}

static kd_status select_within(kd_backend *backend, const Region *region, bool remove,
                               kd_state *found, kd_error *error) {
  kd_world *world = (kd_world *)backend;
  size_t left = 0;
  for (size_t i = 0; i < backend->count; i++) {
    const bool inside = region_holds(region, world->bodies[i].particle.position);
    if (inside) {
      KD_PUSH(&found->arena, found->particles, found->count, world->bodies[i].particle, error);
    }
    world->bodies[left] = world->bodies[i];
    left += !(inside && remove);
  }
  if (left < backend->count) {
    world->listed = false;
    kd_heat_clock_interrupt(&backend->heat_clock, backend->counters.step);
  }
  backend->count = left;
  return KD_OK;
}

static kd_status list_pairs(kd_backend *backend, kd_arena *arena, kd_pair **pairs, size_t *count,
                            double *skin, kd_error *error) {
  kd_world *world = (kd_world *)backend;
  KD_TRY(kd_update_neighbours(world, error));
  KD_NEW(arena, *pairs, world->neighbour_count, error);
  for (*count = 0; *count < world->neighbour_count; ++*count) {
    const kd_pair near = world->neighbours[*count];
    (*pairs)[*count] =
        (kd_pair){world->bodies[near.first].particle.id, world->bodies[near.second].particle.id};
  }
  *skin = world->skin;
  return KD_OK;
}

static kd_status sum_fields(kd_backend *backend, FieldGrid grid, double *cells, kd_error *error) {
  (void)error;
  for (size_t i = 0; i < backend->count; i++) {
    kd_add_to_fields(grid, &((kd_world *)backend)->bodies[i].particle, cells);
  }
  return KD_OK;
}

static void release(kd_backend *backend) {
  kd_world *world = (kd_world *)backend;
  for (int slot = 0; slot < KD_CAPTURE_SLOTS; slot++) {
    kd_snapshot_release(&world->captures[slot]);
  }
  kd_arena_release(&world->arena);
}

kd_status kd_reference_open(kd_backend **backend, kd_model *model, kd_error *error) {
  static const kd_backend_calls calls = {load,    save,       archive,    kd_reference_advance,
                                         measure, capture,    collect,    select_within,
                                         append,  list_pairs, sum_fields, release};
  kd_arena arena = {0};
  kd_world *world;
  KD_NEW(&arena, world, 1, error);
  world->base = (kd_backend){.calls = &calls,
                             .slice_calls = &kd_reference_slices,
                             .model = model,
                             .layout = "reference",
                             .exact_needs_load = true};
  world->base.heat_clock = (kd_heat_clock){model, &kd_reference_network, world,
                                           &kd_reference_enclosure, .enclosure = world};
  world->arena = arena;
  world->model = model;
  world->skin = isnan(model->spec->solver.skin)
                    ? 0.5 * kd_median_radius(model->scene)
                    : fmin(model->spec->solver.skin, 4 * model->scene->largest_radius);
  *backend = &world->base;
  return KD_OK;
}
