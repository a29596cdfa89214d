// One step on each back end from one state, and the checks of all that their kernels wrote.
#ifndef KD_COMPARE_TRIAL_H
#define KD_COMPARE_TRIAL_H

#include "compare/enclosure.h"
#include "compare/subject.h"

// The twins are the first back end again, with radii and temperatures that are off by a rounding
// error, one each way.
enum { KD_FIRST, KD_SECOND, KD_SMALLER_TWIN, KD_LARGER_TWIN, KD_SUBJECTS };

typedef struct {
  kd_subject subject;
  kd_snapshot before;
  kd_state after;
  kd_totals totals_before, totals_after;
  kd_heat_outlook outlook;        // after
  kd_enclosure_reading enclosure; // after
} kd_outcome;

typedef struct {
  kd_comparison *comparison;
  const kd_model *model;
  kd_arena arena;
  kd_outcome *outcomes; // of each subject
  json_t *checks;
} kd_trial;

// How far the second back end lies from the first, and how far the twins do.
typedef struct {
  kd_gap gap, rounding;
} kd_finding;

void kd_finding_add(kd_finding *finding, const vec values[KD_SUBJECTS], int32_t id);
void kd_finding_add_numbers(kd_finding *finding, const double values[KD_SUBJECTS]);

// The tolerance is 200 rounding errors of the quantity's size, three times what the twins show, and
// `floor`. So stiff contacts, where a rounding error does much, are judged fairly.
void kd_judge(const kd_trial *trial, const char *kernel, const char *name, const char *unit,
              kd_finding finding, double floor);

// Whether rounding can turn a ray, or a sounding of a pore, from one body to another.
bool kd_trial_samples(const kd_trial *trial);

// Each adds its checks. A later one can inherit the fault of an earlier one, but not the reverse.
kd_status kd_check_pair_set(kd_trial *trial);
kd_status kd_check_rates(kd_trial *trial);
void kd_check_totals(const kd_trial *trial);
kd_status kd_check_rigid_forces(kd_trial *trial);
void kd_check_histories(const kd_trial *trial);
kd_status kd_check_integration(kd_trial *trial);
void kd_check_accounts(const kd_trial *trial);
kd_status kd_check_fields(kd_trial *trial);
kd_status kd_check_selection(kd_trial *trial);
kd_status kd_check_lone_particle(kd_trial *trial);
kd_status kd_check_fault(kd_trial *trial);

#endif
