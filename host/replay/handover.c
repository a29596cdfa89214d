// Turns a replay back into a bed that can move.
//
// The particles only fit together at the sizes that were recorded, so each traveller takes that of
// its path. This changes a group's water, reacted solid and enthalpy a little. Each is put right by
// moving all the group's particles the same small share of the way to its highest or lowest level,
// so none leaves that range.
#include "replay/internal.h"

// Enthalpy comes last, since it depends on the other two.
enum { WATER, REACTED, ENTHALPY, STOCKS };

static double *level_of(kd_particle *particle, int stock) {
  return stock == WATER     ? &particle->moisture
         : stock == REACTED ? &particle->conversion
                            : &particle->temperature;
}

// What the particle would hold at this level.
static double amount_at(const kd_model *model, kd_particle particle, int stock, double level) {
  *level_of(&particle, stock) = level;
  return stock == ENTHALPY ? kd_particle_enthalpy(model, &particle)
                           : kd_solid_mass(model->scene, &particle) * level;
}

// Of one group.
typedef struct {
  double solid;                   // kg
  double amount, lowest, highest; // the last two are levels
} tally;

static void count_stock(const kd_model *model, const kd_state *state, int stock, tally *tallies) {
  for (size_t g = 0; g < KD_MOST_NAMES; g++) {
    tallies[g] = (tally){.lowest = INFINITY};
  }
  for (kd_particle *p = state->particles; p < state->particles + state->count; p++) {
    tally *own = &tallies[p->group];
    const double level = *level_of(p, stock);
    *own = (tally){own->solid + kd_solid_mass(model->scene, p),
                   own->amount + amount_at(model, *p, stock, level), fmin(own->lowest, level),
                   fmax(own->highest, level)};
  }
}

static void restore_stock(const kd_model *model, kd_state *state, int stock, const tally *before) {
  tally now[KD_MOST_NAMES];
  double lack[KD_MOST_NAMES];
  double bound[KD_MOST_NAMES];
  double room[KD_MOST_NAMES];
  count_stock(model, state, stock, now);
  for (size_t g = 0; g < KD_MOST_NAMES; g++) {
    lack[g] = before[g].amount / before[g].solid * now[g].solid - now[g].amount;
    bound[g] = lack[g] > 0 ? now[g].highest : now[g].lowest;
    room[g] = -now[g].amount;
  }
  for (kd_particle *p = state->particles; p < state->particles + state->count; p++) {
    room[p->group] += amount_at(model, *p, stock, bound[p->group]);
  }
  for (kd_particle *p = state->particles; p < state->particles + state->count; p++) {
    const double share = fmin(fmax(lack[p->group] / room[p->group], 0), 1);
    double *level = level_of(p, stock);
    if (stock == ENTHALPY) {
      const double way =
          amount_at(model, *p, stock, bound[p->group]) - kd_particle_enthalpy(model, p);
      kd_warm_particle(model, p, share * way, (Composition){0, 0}, 0);
    } else {
      *level += share * (bound[p->group] - *level);
    }
  }
}

static kd_status hand_over(const kd_replay *replay, kd_company *company, kd_state *state,
                           kd_error *error) {
  const kd_model *model = replay->base.model;
  tally before[STOCKS][KD_MOST_NAMES];
  KD_TRY(kd_read_company(replay, company, error));
  KD_NEW(&state->arena, state->particles, company->count, error);
  for (state->count = 0; state->count < company->count; state->count++) {
    const size_t k = state->count;
    state->particles[k] =
        kd_particle_at(kd_traveller_particle(replay, company->paths[k], company->travellers[k]),
                       company->places[k]);
  }
  for (int stock = 0; stock < STOCKS; stock++) {
    count_stock(model, state, stock, before[stock]);
  }
  for (size_t k = 0; k < state->count; k++) {
    state->particles[k].radius = replay->recording->paths[company->paths[k]].radius;
    state->particles[k].aspect = replay->recording->paths[company->paths[k]].aspect;
  }
  for (int stock = 0; stock < STOCKS; stock++) {
    restore_stock(model, state, stock, before[stock]);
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
