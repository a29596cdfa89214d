// Runs two back ends on from one state, beside a twin that shows how a rounding error alone grows.
#include "compare/compare.h"
#include "compare/subject.h"

enum { MARKS = 8, ATTEMPTS = 3, TWIN = 2, START = -1 };

// The two may lie this many times as far apart as the twin does from its original.
#define MOST_OVER_ROUNDING 30.0

typedef struct {
  kd_comparison *comparison;
  kd_subject subjects[3]; // the first, the second, and a twin of the faster one
  kd_snapshot snapshots[3];
  kd_totals totals;
  kd_bulk bulk[2];
  double separation, tolerance; // at the mark where the first is largest against the second
} race;

// The RMS distance in radii between the particles of two subjects, or from the START.
static double distance(const race *r, int a, int b) {
  const kd_comparison *c = r->comparison;
  kd_gap gap = {0};
  for (size_t i = 0; i < r->snapshots[a].count && i < c->state.count; i++) {
    const kd_particle *own = &r->snapshots[a].samples[i].particle;
    const vec other =
        b == START ? c->state.particles[i].position : r->snapshots[b].samples[i].particle.position;
    kd_gap_add(
        &gap, vec_zero(),
        vec_scale(kd_separation(&kd_run_model(c->leader)->scene->period, own->position, other),
                  1 / own->radius),
        0);
  }
  return kd_gap_rms(gap);
}

// From the device's own statistics, so that those kernels are compared too.
static kd_status add_bulk(race *r, int k, double weight) {
  const kd_model *model = &r->subjects[k].model;
  kd_bulk *bulk = &r->bulk[k];
  double sum[STAT_SUMS] = {0};
  KD_TRY(kd_subject_measure(&r->subjects[k], &r->totals, r->comparison->error));
  for (size_t i = 0; i < model->spec->group_count * STAT_SUMS; i++) {
    sum[i % STAT_SUMS] += r->totals.groups[i / STAT_SUMS][i % STAT_SUMS];
  }
  const double mass = fmax(sum[STAT_MASS], TINY);
  const double mean = sum[STAT_WARMTH] / fmax(sum[STAT_CAPACITY], TINY);
  const double now[KD_BULKS] = {
      sum[STAT_COUNT],
      sum[STAT_KINETIC],
      sum[STAT_CONTACTS] / fmax(sum[STAT_COUNT], 1),
      sum[STAT_MOMENT_X] / mass,
      sum[STAT_MOMENT_Y] / mass,
      sum[STAT_MOMENT_Z] / mass,
      mean - kd_run_row(r->comparison->leader)->mean_temperature,
      sqrt(fmax(sum[STAT_WARMTH_SQUARED] / fmax(sum[STAT_CAPACITY], TINY) - mean * mean, 0))};
  for (int q = 0; q < KD_BULKS; q++) {
    bulk->means[q] += now[q] * weight;
  }
  // The energy of a fall through a radius sets the scale for a bed at rest.
  bulk->peak_energy = fmax(fmax(bulk->peak_energy, sum[STAT_KINETIC]),
                           mass * vec_length(model->gravity) * model->scene->smallest_radius);
  bulk->temperature = mean;
  return KD_OK;
}

// Even particles that touch nothing round their positions and speeds, which the twin does not show.
static json_t *note_mark(race *r, int original, uint64_t steps) {
  const double separation = distance(r, 0, 1);
  const double rounding = distance(r, original, TWIN);
  const double tolerance = MOST_OVER_ROUNDING * rounding +
                           r->comparison->epsilon * (200 * distance(r, 0, START) + (double)steps);
  if (!(separation * r->tolerance < r->separation * tolerance)) {
    r->separation = separation;
    r->tolerance = tolerance;
  }
  return json_pack(
      "{sI so so so}", "step", (json_int_t)steps, "time",
      kd_json_number(kd_model_time(&r->subjects[0].model, r->subjects[0].backend->counters.step)),
      "separation", kd_json_number(separation), "rounding_alone", kd_json_number(rounding));
}

static kd_status run_once(race *r, uint64_t steps, double nudge, json_t *marks) {
  kd_comparison *c = r->comparison;
  const int original = c->engines[1].reference ? 0 : 1;
  r->bulk[0] = r->bulk[1] = (kd_bulk){.grazing = c->grazing};
  r->separation = r->tolerance = 0;
  json_array_clear(marks);
  for (int k = 0; k < 3; k++) {
    KD_TRY(kd_subject_start(&r->subjects[k], c->leader, &c->engines[k == TWIN ? original : k],
                            &c->state, nudge - (k == TWIN) * c->epsilon, c->error));
  }
  for (uint64_t mark = 1; mark <= MARKS; mark++) {
    for (int k = 0; k < 3; k++) {
      kd_backend *backend = r->subjects[k].backend;
      KD_TRY(backend->calls->advance(backend, steps * mark / MARKS - steps * (mark - 1) / MARKS,
                                     c->error));
      KD_TRY(kd_backend_snapshot(backend, &r->snapshots[k], c->error));
      KD_TRY(r->snapshots[k].count == c->state.count
                 ? KD_OK
                 : KD_FAIL(c->error, KD_FAILED, "a back end has lost particles"));
      KD_TRY(k < TWIN ? add_bulk(r, k, 1.0 / MARKS) : KD_OK);
    }
    json_array_append_new(marks, note_mark(r, original, steps * mark / MARKS));
  }
  return KD_OK;
}

// A contact that closes a step earlier for one of the two parts them at once, as a fault would. But
// that is chance, and does not come again from a start that is nudged.
static kd_status run_race(race *r, json_t *stage) {
  kd_comparison *c = r->comparison;
  const kd_model *model = kd_run_model(c->leader);
  // The forces among rigid bodies are not unique, so two solvers differ before their paths do.
  const bool rigid = model->on.normal == NORMAL_RIGID;
  const uint64_t left = kd_model_steps(model) - kd_run_stage_step(c->leader);
  const uint64_t steps = (uint64_t)fmin((double)c->steps / (rigid ? 20 : 1), (double)left);
  int attempt = 0;
  do {
    KD_TRY(run_once(r, steps, -64 * attempt * c->epsilon, json_object_get(stage, "divergence")));
  } while (++attempt < ATTEMPTS && !rigid && r->separation > r->tolerance &&
           json_is_true(json_object_get(c->result, "agree")));
  if (!rigid && model->particles_move) {
    kd_add_check(c->result, json_object_get(stage, "checks"), "all steps", "trajectories", "radii",
                 (kd_gap){r->separation, r->separation * r->separation, .count = 1}, r->tolerance);
  }
  kd_add_bulk_checks(c->result, json_object_get(stage, "bulk"), r->bulk,
                     rigid ? INFINITY : distance(r, 0, 1),
                     vec_length(kd_bounds_size(model->scene->bounds)) / 4);
  return KD_OK;
}

kd_status kd_compare_trajectories(kd_comparison *comparison, json_t *stage) {
  race r = {.comparison = comparison};
  const kd_status status = run_race(&r, stage);
  for (int k = 0; k < 3; k++) {
    kd_subject_release(&r.subjects[k]);
    kd_snapshot_release(&r.snapshots[k]);
  }
  return status;
}
