// Errors, tolerances and verdicts.
#include "compare/compare.h"

#include <stdlib.h>

void kd_gap_add(kd_gap *gap, vec first, vec difference, int32_t id) {
  const double size = isfinite(vec_length(difference)) ? vec_length(difference) : INFINITY;
  gap->worst = size > gap->largest ? id : gap->worst;
  gap->largest = fmax(gap->largest, size);
  gap->scale = fmax(gap->scale, vec_length(first));
  gap->squares += size * size;
  gap->count++;
}

static int falling(const void *a, const void *b) {
  return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

void kd_gap_excuse_few(kd_gap *gap, double (*errors)[2], size_t count, size_t rays) {
  const size_t likely = 3 + count / 200 + rays / 50000;
  const size_t excused = likely < count / 5 ? likely : count / 5;
  if (excused > 0 && isfinite(gap->largest)) {
    qsort(errors, count, sizeof *errors, falling);
    gap->largest = errors[excused][0];
    gap->worst = (int32_t)errors[excused][1];
  }
}

static void settle(json_t *result, json_t *checks, json_t *check, bool agree) {
  json_object_set_new(check, "agree", json_boolean(agree));
  json_array_append_new(checks, check);
  if (!agree) {
    json_object_set_new(result, "agree", json_false());
  }
}

void kd_add_check(json_t *result, json_t *checks, const char *kernel, const char *name,
                  const char *unit, kd_gap gap, double tolerance) {
  settle(result, checks,
         json_pack("{ss ss ss so so so so}", "name", name, "kernel", kernel, "unit", unit,
                   "max_error", kd_json_number(gap.largest), "rms_error",
                   kd_json_number(kd_gap_rms(gap)), "tolerance", kd_json_number(tolerance),
                   "worst_particle", gap.worst ? json_integer(gap.worst) : json_null()),
         gap.largest <= tolerance && isfinite(gap.largest));
}

// While the trajectories are together, so must the figures be. Once they have parted, two runs are
// two samples of one flow, and agree as well as the number of particles allows.
void kd_add_bulk_checks(json_t *result, json_t *checks, const kd_bulk bulk[2], double separation,
                        double size) {
  static const char *const names[KD_BULKS][2] = {
      {"particle count", "1"},   {"kinetic energy", "J"},    {"coordination number", "1"},
      {"centre of mass x", "m"}, {"centre of mass y", "m"},  {"centre of mass z", "m"},
      {"temperature rise", "K"}, {"temperature spread", "K"}};
  const double *a = bulk[0].means;
  const double *b = bulk[1].means;
  const double chance =
      separation < 1e-3 ? 0.005 : fmin(0.02 + 2 / sqrt(fmax(a[KD_BULK_COUNT], 1)), 0.25);
  for (int k = 0; k < KD_BULKS; k++) {
    const double floors[KD_BULKS] = {0,        0.02 * bulk[0].peak_energy, 1, size / 2, size / 2,
                                     size / 2, 0.1 * a[KD_BULK_SPREAD],    0};
    const double own = k >= KD_BULK_X && k <= KD_BULK_Z
                           ? 0
                           : fmax(fabs(a[k]), fabs(b[k])) * (k == KD_BULK_KINETIC ? 2 : 1);
    const double tolerance = chance * (own + floors[k]) +
                             (k >= KD_BULK_RISE ? 1e-6 * bulk[0].temperature : 0) +
                             (k == KD_BULK_CONTACTS ? 2 * bulk[0].grazing : 0);
    settle(result, checks,
           json_pack("{ss ss so so so}", "name", names[k][0], "unit", names[k][1], "first",
                     kd_json_number(a[k]), "second", kd_json_number(b[k]), "tolerance",
                     kd_json_number(tolerance)),
           fabs(a[k] - b[k]) <= tolerance);
  }
}
