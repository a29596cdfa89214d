// Compares two back ends kernel by kernel, from one state.
//
// A tolerance is a share of the quantity's size, plus a multiple of what one rounding error in the
// radii and temperatures does to it. So stiff contacts, where that is much, are judged fairly.
#include "compare/compare.h"

#include <stdlib.h>

enum { FORCE, TORQUE, HEAT, POSITION, VELOCITY, SPIN, TEMPERATURE, QUANTITIES };

typedef struct {
  kd_arena arena;
  kd_backend *const *backends;
  const kd_state *state;
  kd_snapshot before[3];
  kd_state after[3];
  kd_error *error;
} trial;

static int by_ids(const void *left, const void *right) {
  const kd_pair *a = left;
  const kd_pair *b = right;
  return a->first != b->first ? a->first - b->first : a->second - b->second;
}

static double gap_of(const trial *t, kd_pair pair) {
  const kd_state *state = t->state;
  const size_t i = kd_particle_index(state->particles, state->count, pair.first);
  const size_t j = kd_particle_index(state->particles, state->count, pair.second);
  if (i == state->count || j == state->count || i == j) {
    return INFINITY;
  }
  const kd_particle *a = &state->particles[i];
  const kd_particle *b = &state->particles[j];
  const kd_model *model = t->backends[0]->model;
  return vec_length(kd_separation(&model->scene->period, a->position, b->position)) - a->radius -
         b->radius - model->gap_ratio * fmin(a->radius, b->radius);
}

// The two may have different skins. Within the thinner one their lists must be the same, and
// neither may go beyond its own.
static kd_status compare_pairs(trial *t, kd_gap *gap) {
  kd_pair *pairs[2];
  size_t counts[2];
  double skins[2];
  for (int k = 0; k < 2; k++) {
    KD_TRY(t->backends[k]->calls->pairs(t->backends[k], &t->arena, &pairs[k], &counts[k], &skins[k],
                                        t->error));
    if (counts[k] > 0) {
      qsort(pairs[k], counts[k], sizeof(kd_pair), by_ids);
    }
  }
  const double rounding = 1e-5 * t->backends[0]->model->scene->largest_radius;
  for (int k = 0; k < 2; k++) {
    for (size_t i = 0; i < counts[k]; i++) {
      const double apart = gap_of(t, pairs[k][i]);
      const bool missed = apart < fmin(skins[0], skins[1]) - rounding &&
                          (!counts[1 - k] || !bsearch(&pairs[k][i], pairs[1 - k], counts[1 - k],
                                                      sizeof(kd_pair), by_ids));
      if (missed || apart > skins[k] + rounding) {
        gap->largest = ++gap->squares;
        gap->worst = pairs[k][i].first;
      }
      gap->count++;
    }
  }
  return KD_OK;
}

static void quantities_of(const trial *t, int backend, size_t i, vec values[QUANTITIES]) {
  const kd_model *model = t->backends[0]->model;
  const kd_sample *sample = &t->before[backend].samples[i];
  const kd_particle *start = &t->state->particles[i];
  const kd_particle *end = &t->after[backend].particles[i];
  const double mass = kd_particle_mass(model->scene, start);
  const double specific_heat =
      kd_curve_at(model->materials[(size_t)model->groups[start->group].material]->specific_heat,
                  start->temperature);
  values[FORCE] = vec_scale(sample->acceleration, mass);
  values[TORQUE] =
      vec_scale(sample->angular_acceleration, mass * GYRATION_OF(start->radius, start->aspect));
  values[HEAT] = vec_make(sample->heating * mass * specific_heat, 0, 0);
  values[POSITION] = kd_separation(&model->scene->period, end->position, start->position);
  values[VELOCITY] = vec_sub(end->velocity, start->velocity);
  values[SPIN] = vec_sub(end->spin, start->spin);
  values[TEMPERATURE] = vec_make(end->temperature - start->temperature, 0, 0);
}

static kd_status evaluate(trial *t) {
  for (int k = 0; k < 3; k++) {
    kd_backend *backend = t->backends[k];
    KD_TRY(kd_backend_snapshot(backend, &t->before[k], t->error));
    KD_TRY(backend->calls->advance(backend, 2, t->error));
    KD_TRY(backend->calls->save(backend, &t->after[k], t->error));
    if (t->before[k].count != t->state->count || t->after[k].count != t->state->count) {
      return KD_FAIL(
          t->error, KD_FAILED,
          "a back end has lost particles: the kernels bin, sort_scatter and reorder keep them");
    }
  }
  return KD_OK;
}

// What rounding the stored values does by itself, even where nothing acts.
static void find_floors(const trial *t, const kd_gap *gaps, double epsilon,
                        double floors[QUANTITIES]) {
  const kd_model *model = t->backends[0]->model;
  const double radius = model->scene->largest_radius;
  for (size_t i = 0; i < t->state->count; i++) {
    const kd_sample *sample = &t->before[0].samples[i];
    floors[FORCE] = fmax(floors[FORCE], 30 * epsilon * sample->contact_force);
    floors[VELOCITY] = fmax(floors[VELOCITY], 4 * epsilon * vec_length(sample->particle.velocity));
    floors[SPIN] = fmax(floors[SPIN], 4 * epsilon * vec_length(sample->particle.spin));
    floors[POSITION] = fmax(floors[POSITION],
                            0.1 * epsilon * radius + 2e-15 * vec_length(sample->particle.position));
    floors[TEMPERATURE] = fmax(floors[TEMPERATURE], 1e-14 * sample->particle.temperature);
  }
  floors[TORQUE] = floors[FORCE] * radius;
  floors[SPIN] += 30 * epsilon * gaps[VELOCITY].scale / model->scene->smallest_radius;
  if (kd_model_iterates(model)) {
    // The two sweep in different orders, and with friction the forces of a step are not unique.
    floors[VELOCITY] +=
        0.5 * (gaps[VELOCITY].scale + vec_length(model->gravity) * model->time_step);
    floors[SPIN] += 2.5 * floors[VELOCITY] / model->scene->smallest_radius;
    floors[POSITION] += 2 * floors[VELOCITY] * model->time_step;
    floors[TEMPERATURE] += gaps[TEMPERATURE].scale;
  }
}

static kd_status excuse_few(trial *t, int backend, int quantity, kd_gap *gap) {
  const size_t count = t->state->count;
  double(*errors)[2]; // with the id
  KD_NEW(&t->arena, errors, count, t->error);
  for (size_t i = 0; i < count; i++) {
    vec values[2][QUANTITIES];
    quantities_of(t, 0, i, values[0]);
    quantities_of(t, backend, i, values[1]);
    errors[i][0] = fabs(values[1][quantity].x - values[0][quantity].x);
    errors[i][1] = t->state->particles[i].id;
  }
  kd_gap_excuse_few(gap, errors, count, count * kd_ray_count(t->backends[0]->model, count));
  return KD_OK;
}

// The steps of fixed particles are long enough to spread the effect to all their temperatures.
static kd_status allow_for_sampling(trial *t, kd_gap *gaps, kd_gap *rounding, double *floors) {
  const kd_model *model = t->backends[0]->model;
  const size_t rays = kd_ray_count(model, t->state->count);
  const int sampled[] = {HEAT, TEMPERATURE};
  for (size_t k = 0; k < KD_COUNT(sampled) && (model->network.gaps || rays > 0); k++) {
    const int q = sampled[k];
    KD_TRY(excuse_few(t, 1, q, &gaps[q]));
    KD_TRY(excuse_few(t, 2, q, &rounding[q]));
    floors[q] += q == TEMPERATURE && !model->particles_move ? 1e-3 * gaps[q].scale : 0;
  }
  return KD_OK;
}

static const char *kernel_of(const kd_model *model, int quantity) {
  if (model->on.network && (quantity == HEAT || quantity == TEMPERATURE)) {
    return model->particles_move ? "step_tiles and the heat network" : "the heat network";
  }
  return quantity <= HEAT ? "step_tiles (contacts)" : "step_tiles (integration)";
}

static kd_status compare(trial *t, double epsilon, json_t *result, json_t *checks) {
  static const char *const names[QUANTITIES][2] = {{"force", "N"},
                                                   {"torque", "N m"},
                                                   {"heat flow", "W"},
                                                   {"integrated position", "m"},
                                                   {"integrated velocity", "m/s"},
                                                   {"integrated spin", "rad/s"},
                                                   {"integrated temperature", "K"}};
  kd_gap pairs = {0};
  KD_TRY(compare_pairs(t, &pairs));
  kd_add_check(result, checks, "find_pairs", "pair set", "pairs", pairs, 0);
  KD_TRY(evaluate(t));
  kd_gap gaps[QUANTITIES] = {{0}};
  kd_gap rounding[QUANTITIES] = {{0}};
  for (size_t i = 0; i < t->state->count; i++) {
    vec values[3][QUANTITIES];
    for (int k = 0; k < 3; k++) {
      quantities_of(t, k, i, values[k]);
    }
    for (int q = 0; q < QUANTITIES; q++) {
      kd_gap_add(&gaps[q], values[0][q], vec_sub(values[1][q], values[0][q]),
                 t->state->particles[i].id);
      kd_gap_add(&rounding[q], values[0][q], vec_sub(values[2][q], values[0][q]), 0);
    }
  }
  double floors[QUANTITIES] = {0};
  find_floors(t, gaps, epsilon, floors);
  KD_TRY(epsilon > 1e-10 ? allow_for_sampling(t, gaps, rounding, floors) : KD_OK);
  for (int q = 0; q < QUANTITIES; q++) {
    kd_add_check(result, checks, kernel_of(t->backends[0]->model, q), names[q][0], names[q][1],
                 gaps[q], 200 * epsilon * gaps[q].scale + 3 * rounding[q].largest + floors[q]);
  }
  return KD_OK;
}

kd_status kd_compare_kernels(kd_backend *const backends[3], const kd_state *state, double epsilon,
                             json_t *result, json_t *checks, kd_error *error) {
  trial t = {.backends = backends, .state = state, .error = error};
  const kd_status status = compare(&t, epsilon, result, checks);
  for (int k = 0; k < 3; k++) {
    kd_snapshot_release(&t.before[k]);
    kd_state_release(&t.after[k]);
  }
  kd_arena_release(&t.arena);
  return status;
}
