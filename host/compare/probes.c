// Checks what a step of the case itself may never show, by setting it up on purpose.
#include "compare/trial.h"

#include <string.h>

enum { LONE_STEPS = 8 };

// Adds to `gap` the particles that are on the wrong side of x = face: in the run, or `found`.
static void add_strays(const kd_state *state, double face, double side, double rounding,
                       kd_gap *gap) {
  for (size_t i = 0; i < state->count; i++) {
    const kd_particle *particle = &state->particles[i];
    gap->largest += side * (particle->position.x - face) > rounding;
    gap->worst = side * (particle->position.x - face) > rounding ? particle->id : gap->worst;
  }
}

static kd_status take_half(kd_trial *trial, kd_backend *backend, kd_state *taken, kd_state *left,
                           kd_gap *gap) {
  const kd_state *state = &trial->comparison->state;
  kd_error *error = trial->comparison->error;
  double face = 0;
  for (size_t i = 0; i < state->count; i++) {
    face += state->particles[i].position.x / (double)state->count;
  }
  const Region half = {{-1e9, -1e9, -1e9}, {face, 1e9, 1e9}, .radius = 1e10, .half_length = 1e10};
  const double rounding =
      1e-6 * (fabs(face) + vec_length(kd_bounds_size(trial->model->scene->bounds)));
  KD_TRY(backend->calls->select(backend, &half, true, taken, error));
  KD_TRY(backend->calls->save(backend, left, error));
  add_strays(taken, face, 1, rounding, gap);
  add_strays(left, face, -1, rounding, gap);
  gap->largest += fabs((double)(taken->count + left->count) - (double)state->count);
  return KD_OK;
}

// Takes out half of the bed, as an outlet would.
kd_status kd_check_selection(kd_trial *trial) {
  kd_gap gap = {0};
  if (!KD_GIVEN(trial->model->spec->domain.outflow) || !trial->model->particles_move) {
    return KD_OK;
  }
  for (int k = KD_FIRST; k <= KD_SECOND; k++) {
    kd_state taken = {0};
    kd_state left = {0};
    const kd_status status =
        take_half(trial, trial->outcomes[k].subject.backend, &taken, &left, &gap);
    kd_state_release(&taken);
    kd_state_release(&left);
    KD_TRY(status);
  }
  kd_add_check(trial->comparison->result, trial->checks, "flag_in_region", "outflow", "1", gap, 0);
  return KD_OK;
}

// A particle that is halved in size touches nothing. Gravity is set so that a step adds a fifth of
// what a float resolves to its speed, which only a compensated sum keeps.
kd_status kd_check_lone_particle(kd_trial *trial) {
  kd_comparison *c = trial->comparison;
  if (!trial->model->particles_move || c->state.count == 0) {
    return KD_OK;
  }
  const double step = trial->model->time_step;
  kd_particle lone = c->state.particles[0];
  lone.radius /= 2;
  lone.velocity = vec_make(1e-3 * lone.radius / step, 0, 0);
  const double gain = 0.1 * 0x1p-23 * lone.velocity.x;
  double gains[2];
  for (int k = KD_FIRST; k <= KD_SECOND; k++) {
    kd_outcome *outcome = &trial->outcomes[k];
    KD_TRY(kd_subject_follow(&outcome->subject, c->leader, c->error));
    outcome->subject.model.gravity = vec_make(gain / step, 0, 0);
    KD_TRY(kd_subject_load(&outcome->subject, c->leader, &c->engines[k],
                           &(kd_state){.particles = &lone, .count = 1}, 0, c->error));
    kd_backend *backend = outcome->subject.backend;
    kd_state_release(&outcome->after);
    KD_TRY(backend->calls->advance(backend, LONE_STEPS, c->error));
    KD_TRY(backend->calls->save(backend, &outcome->after, c->error));
    gains[k] =
        outcome->after.count ? outcome->after.particles[0].velocity.x - lone.velocity.x : NAN;
  }
  kd_gap gap = {0};
  kd_gap_add(&gap, vec_make(gains[0], 0, 0), vec_make(gains[1] - gains[0], 0, 0), lone.id);
  kd_add_check(c->result, trial->checks, "compensated sums", "speed in a slow fall", "m/s", gap,
               0.01 * gap.scale);
  return KD_OK;
}

// The particle that is pressed hardest is given a speed of ten radii a step. Both must stop.
kd_status kd_check_fault(kd_trial *trial) {
  kd_comparison *c = trial->comparison;
  const kd_snapshot *before = &trial->outcomes[KD_FIRST].before;
  size_t fast = 0;
  for (size_t i = 0; i < before->count; i++) {
    fast = before->samples[i].contact_force > before->samples[fast].contact_force ? i : fast;
  }
  if (!trial->model->particles_move || kd_model_iterates(trial->model) || before->count == 0 ||
      before->samples[fast].contact_force == 0) {
    return KD_OK;
  }
  kd_state state = c->state;
  KD_NEW(&trial->arena, state.particles, state.count, c->error);
  memcpy(state.particles, c->state.particles, state.count * sizeof *state.particles);
  state.particles[fast].velocity =
      vec_make(10 * state.particles[fast].radius / trial->model->time_step, 0, 0);
  kd_gap gap = {.worst = state.particles[fast].id};
  for (int k = KD_FIRST; k <= KD_SECOND; k++) {
    kd_subject *subject = &trial->outcomes[k].subject;
    KD_TRY(kd_subject_start(subject, c->leader, &c->engines[k], &state, 0, c->error));
    gap.largest += subject->backend->calls->advance(subject->backend, 1, &(kd_error){0}) == KD_OK;
  }
  kd_add_check(c->result, trial->checks, "step_tiles (faults)", "faults not reported", "1", gap, 0);
  return KD_OK;
}
