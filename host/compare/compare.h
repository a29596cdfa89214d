// Compares two back ends on one case, or two finished runs. docs/comparing.md gives the result's
// form.
#ifndef KD_COMPARE_COMPARE_H
#define KD_COMPARE_COMPARE_H

#include "base/json.h"
#include "run/run.h"

// `steps` is how far to run on; 0 for a number that suits the case. *result is set even on failure.
kd_status kd_compare_devices(const char *case_path, const kd_options *options,
                             const char *const devices[2], uint64_t steps, json_t **result,
                             kd_error *error);
kd_status kd_compare_folders(const char *const folders[2], json_t **result, kd_error *error);

// The rest is shared by those two.

// How far two sets of values lie apart.
typedef struct {
  double largest, squares, scale; // `scale` is the largest size of the first set
  size_t count;
  int32_t worst; // the particle's id
} kd_gap;

void kd_gap_add(kd_gap *gap, vec first, vec difference, int32_t id);
static inline double kd_gap_rms(kd_gap gap) {
  return gap.count ? sqrt(gap.squares / (double)gap.count) : 0;
}

// Rounding to floats can turn a grazing ray, or a sounding of a pore, from one body to another.
// That changes the heat of a few particles by far more than rounding does. So this takes the worst
// few out of the gap's largest error. It reorders the errors, which come with their ids.
void kd_gap_excuse_few(kd_gap *gap, double (*errors)[2], size_t count, size_t rays);

// Appends a check to `checks`, and clears the result's "agree" if it fails.
void kd_add_check(json_t *result, json_t *checks, const char *kernel, const char *name,
                  const char *unit, kd_gap gap, double tolerance);

// The figures of a bed as a whole over some time.
enum {
  KD_BULK_COUNT,
  KD_BULK_KINETIC,
  KD_BULK_CONTACTS,
  KD_BULK_X,
  KD_BULK_Y,
  KD_BULK_Z,
  KD_BULK_RISE,
  KD_BULK_SPREAD,
  KD_BULKS
};
typedef struct {
  double means[KD_BULKS];
  double peak_energy, temperature;
  double grazing; // contacts for each particle that rounding makes or breaks
} kd_bulk;

// `separation` is the RMS distance between the two runs' particles, in radii, and `size` that of
// the bed.
void kd_add_bulk_checks(json_t *result, json_t *checks, const kd_bulk bulk[2], double separation,
                        double size);

// Two back ends on one stage.
typedef struct {
  kd_run *leader; // develops the contacts, on the faster of the two
  kd_state state; // where it has got to
  kd_engine engines[2];
  double epsilon; // one rounding error of the coarser of the two
  uint64_t steps; // to run on for
  double grazing; // as in kd_bulk, once the kernels have been compared
  json_t *result;
  kd_error *error;
} kd_comparison;

// trial.c: checks all that the kernels write in one step.
kd_status kd_compare_kernels(kd_comparison *comparison, json_t *checks);
// divergence.c: runs on, and fills the stage's "divergence" and "bulk".
kd_status kd_compare_trajectories(kd_comparison *comparison, json_t *stage);
// replay.c: checks the two engines' replays of the recording that the leader is replaying.
kd_status kd_compare_replays(kd_comparison *comparison, json_t *checks);

#endif
