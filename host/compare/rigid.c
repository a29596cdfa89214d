// Checks the solver of contact dynamics. Its forces are not unique, but the friction of the
// contacts that slide is. And a back end that calls its forces settled must have a residual to
// match.
#include "compare/trial.h"
#include "reference/reference.h"

// The largest ratio of tangential to normal force, among the contacts that bear more than a little.
// The subject's forces are taken where the particles were when it solved for them.
static kd_status find_friction(kd_trial *trial, kd_outcome *outcome, double *friction) {
  const kd_comparison *c = trial->comparison;
  kd_state state = c->state;
  state.contacts = outcome->after.contacts;
  state.contact_count = outcome->after.contact_count;
  kd_contact_load *loads;
  size_t count;
  KD_TRY(kd_contact_loads(&outcome->subject.model, &state, kd_run_stage_step(c->leader),
                          &trial->arena, &loads, &count, c->error));
  double largest = 0;
  for (size_t n = 0; n < count; n++) {
    largest = fmax(largest, vec_length(loads[n].force));
  }
  *friction = 0;
  for (size_t n = 0; n < count; n++) {
    const vec normal = vec_unit(loads[n].branch);
    const double pressing = fabs(vec_dot(loads[n].force, normal));
    if (pressing > 1e-3 * largest) {
      *friction = fmax(*friction, vec_length(vec_cross(loads[n].force, normal)) / pressing);
    }
  }
  return KD_OK;
}

kd_status kd_check_rigid_forces(kd_trial *trial) {
  double frictions[KD_SUBJECTS];
  kd_finding friction = {0};
  kd_gap residual = {0};
  for (int k = 0; k < KD_SUBJECTS; k++) {
    const kd_counters *counters = &trial->outcomes[k].subject.backend->counters;
    KD_TRY(find_friction(trial, &trial->outcomes[k], &frictions[k]));
    kd_gap_add(&residual, vec_zero(),
               vec_make(counters->unconverged ? 0 : counters->residual, 0, 0), 0);
  }
  kd_finding_add_numbers(&friction, frictions);
  kd_add_check(trial->comparison->result, trial->checks, "find_largest_residual", "residual", "1",
               residual, 1.001 * trial->model->spec->solver.tolerance);
  kd_judge(trial, "iterate_tiles", "friction in use", "1", friction,
           0.05 * friction.gap.scale + 1e-3);
  return KD_OK;
}
