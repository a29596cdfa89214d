// Takes one step on each back end from one state, and has every kernel's results checked.
#include "compare/trial.h"

void kd_finding_add(kd_finding *finding, const vec values[KD_SUBJECTS], int32_t id) {
  for (int k = KD_SECOND; k < KD_SUBJECTS; k++) {
    kd_gap_add(k == KD_SECOND ? &finding->gap : &finding->rounding, values[KD_FIRST],
               vec_sub(values[k], values[KD_FIRST]), id);
  }
}

void kd_finding_add_numbers(kd_finding *finding, const double values[KD_SUBJECTS]) {
  vec vectors[KD_SUBJECTS];
  for (int k = 0; k < KD_SUBJECTS; k++) {
    vectors[k] = vec_make(values[k], 0, 0);
  }
  kd_finding_add(finding, vectors, 0);
}

void kd_judge(const kd_trial *trial, const char *kernel, const char *name, const char *unit,
              kd_finding finding, double floor) {
  kd_add_check(trial->comparison->result, trial->checks, kernel, name, unit, finding.gap,
               200 * trial->comparison->epsilon * finding.gap.scale + 3 * finding.rounding.largest +
                   floor);
}

bool kd_trial_samples(const kd_trial *trial) {
  return trial->comparison->epsilon > 1e-10 &&
         (trial->model->network.gaps ||
          kd_ray_count(trial->model, trial->comparison->state.count) > 0);
}

static kd_status observe(const kd_trial *trial, kd_outcome *outcome) {
  const kd_comparison *c = trial->comparison;
  kd_backend *backend = outcome->subject.backend;
  KD_TRY(kd_backend_snapshot(backend, &outcome->before, c->error));
  return kd_subject_measure(&outcome->subject, &outcome->totals_before, c->error);
}

// This comes last, since it changes the powers.
static kd_status look_out(const kd_trial *trial, kd_outcome *outcome) {
  const kd_backend *backend = outcome->subject.backend;
  const kd_heat_clock *clock = &backend->heat_clock;
  return trial->model->on.network
             ? clock->calls->assess(clock->network,
                                    kd_model_time(trial->model, backend->counters.step),
                                    &outcome->outlook, trial->comparison->error)
             : KD_OK;
}

static kd_status step(const kd_trial *trial, kd_outcome *outcome) {
  const kd_comparison *c = trial->comparison;
  kd_backend *backend = outcome->subject.backend;
  KD_TRY(backend->calls->advance(backend, 1, c->error));
  KD_TRY(backend->calls->save(backend, &outcome->after, c->error));
  if (outcome->before.count != c->state.count || outcome->after.count != c->state.count) {
    return KD_FAIL(c->error, KD_FAILED,
                   "a back end has lost particles: the kernels bin_particles, sort_scatter and "
                   "gather_particles keep them");
  }
  KD_TRY(kd_read_enclosure(backend, &outcome->subject.arena, &outcome->enclosure, c->error));
  return kd_subject_measure(&outcome->subject, &outcome->totals_after, c->error);
}

static kd_status hold(kd_trial *trial, kd_comparison *c) {
  static const double nudges[KD_SUBJECTS] = {0, 0, -1, 1};
  for (int k = 0; k < KD_SUBJECTS; k++) {
    KD_TRY(kd_subject_start(&trial->outcomes[k].subject, c->leader, &c->engines[k == KD_SECOND],
                            &c->state, nudges[k] * c->epsilon, c->error));
  }
  trial->model = &trial->outcomes[KD_FIRST].subject.model;
  KD_TRY(kd_check_pair_set(trial));
  KD_TRY(kd_check_fields(trial));
  for (kd_outcome *outcome = trial->outcomes; outcome < trial->outcomes + KD_SUBJECTS; outcome++) {
    KD_TRY(observe(trial, outcome));
    KD_TRY(step(trial, outcome));
    KD_TRY(look_out(trial, outcome));
  }
  KD_TRY(kd_check_rates(trial));
  kd_check_totals(trial);
  KD_TRY(kd_model_iterates(trial->model) ? kd_check_rigid_forces(trial) : KD_OK);
  kd_check_histories(trial);
  KD_TRY(kd_check_integration(trial));
  kd_check_accounts(trial);
  const kd_enclosure_reading *const enclosures[] = {&trial->outcomes[KD_FIRST].enclosure,
                                                    &trial->outcomes[KD_SECOND].enclosure};
  KD_TRY(kd_check_enclosures(c, trial->checks, trial->model, enclosures, ""));
  KD_TRY(kd_check_selection(trial));
  KD_TRY(kd_check_lone_particle(trial));
  return kd_check_fault(trial);
}

kd_status kd_compare_kernels(kd_comparison *comparison, json_t *checks) {
  kd_trial trial = {comparison, .checks = checks};
  KD_NEW(&trial.arena, trial.outcomes, KD_SUBJECTS, comparison->error);
  const kd_status status = hold(&trial, comparison);
  for (kd_outcome *outcome = trial.outcomes; outcome < trial.outcomes + KD_SUBJECTS; outcome++) {
    kd_subject_release(&outcome->subject);
    kd_snapshot_release(&outcome->before);
    kd_state_release(&outcome->after);
  }
  kd_arena_release(&trial.arena);
  return status;
}
