// Checks the neighbour lists.
#include "compare/trial.h"

#include <stdlib.h>

static int by_ids(const void *left, const void *right) {
  const kd_pair *a = left;
  const kd_pair *b = right;
  return a->first != b->first ? a->first - b->first : a->second - b->second;
}

static double gap_of(const kd_trial *trial, kd_pair pair) {
  const kd_state *state = &trial->comparison->state;
  const size_t i = kd_particle_index(state->particles, state->count, pair.first);
  const size_t j = kd_particle_index(state->particles, state->count, pair.second);
  if (i == state->count || j == state->count || i == j) {
    return INFINITY;
  }
  const kd_particle *a = &state->particles[i];
  const kd_particle *b = &state->particles[j];
  const kd_model *model = trial->model;
  return vec_length(kd_separation(&model->scene->period, a->position, b->position)) - a->radius -
         b->radius - model->gap_ratio * fmin(a->radius, b->radius);
}

// The two may have different skins. Within the thinner one their lists must be the same, and
// neither may go beyond its own.
kd_status kd_check_pair_set(kd_trial *trial) {
  kd_gap gap = {0};
  kd_pair *pairs[2];
  size_t counts[2];
  double skins[2];
  for (int k = 0; k < 2; k++) {
    kd_backend *backend = trial->outcomes[k].subject.backend;
    KD_TRY(backend->calls->pairs(backend, &trial->arena, &pairs[k], &counts[k], &skins[k],
                                 trial->comparison->error));
    if (counts[k] > 0) {
      qsort(pairs[k], counts[k], sizeof(kd_pair), by_ids);
    }
  }
  const double rounding = 1e-5 * trial->model->scene->largest_radius;
  for (int k = 0; k < 2; k++) {
    for (size_t i = 0; i < counts[k]; i++) {
      const double apart = gap_of(trial, pairs[k][i]);
      const bool missed = apart < fmin(skins[0], skins[1]) - rounding &&
                          (!counts[1 - k] || !bsearch(&pairs[k][i], pairs[1 - k], counts[1 - k],
                                                      sizeof(kd_pair), by_ids));
      if (missed || apart > skins[k] + rounding) {
        gap.largest = ++gap.squares;
        gap.worst = pairs[k][i].first;
      }
      gap.count++;
    }
  }
  kd_add_check(trial->comparison->result, trial->checks, "find_pairs", "pair set", "pairs", gap, 0);
  return KD_OK;
}
