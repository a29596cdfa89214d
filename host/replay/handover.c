// Turns a replay back into a bed that can move.
//
// The particles only fit together at the sizes that were recorded, so each traveller takes that of
// its path. This changes the enthalpy of a group a little. It is put right by moving all the
// group's particles the same small share of the way to its hottest or coldest, so none leaves that
// range.
#include "replay/internal.h"

// In J/kg.
static double specific_enthalpy(const kd_model *model, const kd_particle *particle) {
  return kd_particle_enthalpy(model, particle) / kd_particle_mass(model->scene, particle);
}

typedef struct {
  double mass, enthalpy;
} stock;

typedef struct {
  stock before, after;
  double lowest, highest; // J/kg
} group_change;

static void add_to_stock(const kd_model *model, const kd_particle *particle, stock *to) {
  to->mass += kd_particle_mass(model->scene, particle);
  to->enthalpy += kd_particle_enthalpy(model, particle);
}

static void restore_enthalpy(const kd_model *model, const group_change *change,
                             kd_particle *particle) {
  const double wanted = change->before.enthalpy / change->before.mass;
  const double found = change->after.enthalpy / change->after.mass;
  const double bound = wanted > found ? change->highest : change->lowest;
  const double share = fmin(fmax((wanted - found) / (bound - found), 0), 1);
  kd_add_enthalpy(model, particle,
                  share * (bound - specific_enthalpy(model, particle)) *
                      kd_particle_mass(model->scene, particle));
}

static kd_status hand_over(const kd_replay *replay, kd_company *company, kd_state *state,
                           kd_error *error) {
  const kd_model *model = replay->base.model;
  group_change changes[KD_MOST_NAMES];
  for (size_t g = 0; g < KD_MOST_NAMES; g++) {
    changes[g] = (group_change){.lowest = INFINITY};
  }
  KD_TRY(kd_read_company(replay, company, error));
  KD_NEW(&state->arena, state->particles, company->count, error);
  for (state->count = 0; state->count < company->count; state->count++) {
    const size_t k = state->count;
    kd_particle particle = kd_traveller_particle(replay, company->paths[k], company->travellers[k]);
    group_change *change = &changes[particle.group];
    change->lowest = fmin(change->lowest, specific_enthalpy(model, &particle));
    change->highest = fmax(change->highest, specific_enthalpy(model, &particle));
    add_to_stock(model, &particle, &change->before);
    particle.radius = replay->recording->paths[company->paths[k]].radius;
    particle.aspect = replay->recording->paths[company->paths[k]].aspect;
    add_to_stock(model, &particle, &change->after);
    state->particles[k] = kd_particle_at(particle, company->places[k]);
  }
  for (kd_particle *p = state->particles; p < state->particles + state->count; p++) {
    restore_enthalpy(model, &changes[p->group], p);
  }
  kd_state_sort(state);
  return KD_OK;
}

kd_status kd_replay_save(kd_backend *backend, kd_state *state, kd_error *error) {
  kd_company company = {0};
  const kd_status status = hand_over((kd_replay *)backend, &company, state, error);
  kd_arena_release(&company.arena);
  return status;
}
