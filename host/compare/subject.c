// Starts, measures and releases a back end under comparison.
#include "compare/subject.h"

#include <string.h>

void kd_subject_release(kd_subject *subject) {
  if (subject->backend) {
    subject->backend->calls->release(subject->backend);
  }
  kd_model_release(&subject->model);
  kd_arena_release(&subject->arena);
  *subject = (kd_subject){0};
}

kd_status kd_subject_follow(kd_subject *subject, const kd_run *leader, kd_error *error) {
  const kd_model *led = kd_run_model(leader);
  kd_model *model = &subject->model;
  kd_subject_release(subject);
  KD_TRY(kd_model_build(model, led->scene, led->stage, led->start_time, NULL, NULL, error));
  memcpy(model->walls, led->walls, model->wall_count * sizeof *model->walls);
  model->time_step = led->time_step;
  model->shell_start = led->shell_start;
  return KD_OK;
}

kd_status kd_subject_load(kd_subject *subject, const kd_run *leader, kd_engine *engine,
                          const kd_state *state, double nudge, kd_error *error) {
  KD_TRY(kd_engine_backend(engine, &subject->model, &subject->backend, error));
  subject->backend->counters.step = kd_run_stage_step(leader);
  KD_NEW(&subject->arena, subject->start, state->count, error);
  for (size_t i = 0; i < state->count; i++) {
    subject->start[i] = state->particles[i];
    subject->start[i].radius *= 1 + nudge * (i % 3 ? 4 : 0.5);
    subject->start[i].temperature *= 1 + nudge * (i % 2 ? -2 : 2);
  }
  kd_state own = *state;
  own.particles = subject->start;
  return subject->backend->calls->load(subject->backend, &own, error);
}

kd_status kd_subject_start(kd_subject *subject, const kd_run *leader, kd_engine *engine,
                           const kd_state *state, double nudge, kd_error *error) {
  KD_TRY(kd_subject_follow(subject, leader, error));
  return kd_subject_load(subject, leader, engine, state, nudge, error);
}

kd_status kd_subject_measure(const kd_subject *subject, kd_totals *totals, kd_error *error) {
  kd_backend *backend = subject->backend;
  memset(totals->accounts, 0, sizeof totals->accounts);
  KD_TRY(backend->calls->measure(
      backend, &(kd_measures){totals->groups, totals->walls, totals->accounts}, error));
  kd_heat_clock_add_accounts(&backend->heat_clock, backend->counters.step, totals->accounts);
  return KD_OK;
}
