// The reference back end's side of backend/slices.h.
#include "reference/world.h"

#include <string.h>

static kd_status open_travellers(kd_backend *backend, size_t paths, const uint32_t *pairings,
                                 size_t count, size_t length, kd_error *error) {
  kd_world *world = (kd_world *)backend;
  kd_world_replay *replay = &world->replay;
  KD_NEW(&world->arena, replay->travellers, paths, error);
  KD_NEW(&world->arena, replay->paired, length, error);
  KD_NEW(&world->arena, replay->pairings, count * length, error);
  memcpy(replay->pairings, pairings, count * length * sizeof *pairings);
  replay->pairing_length = length;
  return KD_OK;
}

static kd_status add_slice(kd_backend *backend, const kd_state *state, uint32_t draw,
                           kd_error *error) {
  kd_world *world = (kd_world *)backend;
  world->bodies = NULL;
  world->links = NULL;
  backend->count = 0;
  KD_TRY(backend->calls->load(backend, state, error));
  KD_TRY(kd_reference_network.find_links(world, draw, error));
  const kd_world_slice slice = {world->bodies, backend->count, world->links, world->link_count};
  KD_PUSH(&world->arena, world->replay.slices, world->replay.slice_count, slice, error);
  backend->bytes += slice.count * sizeof(kd_body) + slice.link_count * sizeof(kd_link);
  return KD_OK;
}

static kd_status enter(kd_backend *backend, size_t index, kd_error *error) {
  (void)error;
  kd_world *world = (kd_world *)backend;
  const kd_world_slice *slice = &world->replay.slices[index];
  world->bodies = slice->bodies;
  backend->count = slice->count;
  world->links = slice->links;
  world->link_count = slice->link_count;
  return KD_OK;
}

static Traveller *traveller_of(const kd_world *world, size_t i) {
  return &world->replay.travellers[world->bodies[i].particle.id - 1];
}

static void seat(kd_backend *backend) {
  kd_world *world = (kd_world *)backend;
  for (size_t i = 0; i < backend->count; i++) {
    kd_take_on_traveller(&world->bodies[i].particle, traveller_of(world, i));
  }
}

static void take_powers(kd_backend *backend) {
  kd_world *world = (kd_world *)backend;
  for (size_t i = 0; i < backend->count; i++) {
    traveller_of(world, i)->power = world->network_powers[i];
    traveller_of(world, i)->contents.rate = world->rates[i];
  }
}

static void warm(kd_backend *backend, double seconds) {
  kd_world *world = (kd_world *)backend;
  seat(backend);
  for (size_t i = 0; i < backend->count; i++) {
    Traveller *traveller = traveller_of(world, i);
    kd_particle *particle = &world->bodies[i].particle;
    kd_warm_particle(world->model, particle, traveller->power * seconds, traveller->contents.rate,
                     seconds);
    traveller->temperature = particle->temperature;
    traveller->temperature_low = 0;
    traveller->contents = (Contents){kd_composition_of(particle), .rate = traveller->contents.rate};
  }
}

static void pair(kd_backend *backend, size_t pairing) {
  const kd_world_replay *replay = &((kd_world *)backend)->replay;
  const uint32_t *sources = replay->pairings + pairing * replay->pairing_length;
  for (size_t path = 0; path < replay->pairing_length; path++) {
    replay->paired[path] = replay->travellers[sources[path]];
  }
  memcpy(replay->travellers, replay->paired, replay->pairing_length * sizeof(Traveller));
}

static kd_status read_travellers(kd_backend *backend, const uint32_t *paths, size_t count,
                                 Traveller *travellers, kd_error *error) {
  (void)error;
  for (size_t k = 0; k < count; k++) {
    travellers[k] = ((kd_world *)backend)->replay.travellers[paths[k]];
  }
  return KD_OK;
}

static kd_status write_travellers(kd_backend *backend, size_t first_path, size_t count,
                                  const Traveller *travellers, kd_error *error) {
  (void)error;
  memcpy(((kd_world *)backend)->replay.travellers + first_path, travellers,
         count * sizeof *travellers);
  return KD_OK;
}

const kd_slice_calls kd_reference_slices = {open_travellers, add_slice, enter, seat,
                                            take_powers,     warm,      pair,  read_travellers,
                                            write_travellers};
