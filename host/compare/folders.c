// Compares the results of two runs of one case.
#include "compare/compare.h"
#include "results/frames.h"

#include <string.h>

enum { MOST_MARKS = 12 };

typedef struct {
  kd_series series[2];
  kd_nc files[2];
  kd_frame frames[2];
  kd_period period;
  double size, separation;
  json_t *result, *stage;
  kd_error *error;
} pair;

// Means over time, by the trapezoidal rule; the temperatures as they end.
static kd_bulk bulk_of(const kd_series *s) {
  const size_t last = s->rows - 1;
  kd_bulk bulk = {.temperature = s->mean_temperature[last]};
  for (size_t row = 0; row <= last; row++) {
    const double weight =
        s->time[last] > 0
            ? (s->time[row + (row < last)] - s->time[row - (row > 0)]) / 2 / s->time[last]
            : 1;
    const double *center = s->center_of_mass + 3 * row;
    const double now[] = {s->particle_count[row],
                          s->kinetic_energy[row],
                          s->coordination_number[row],
                          center[0],
                          center[1],
                          center[2]};
    for (size_t q = 0; q < KD_COUNT(now); q++) {
      bulk.means[q] += weight * now[q];
    }
    bulk.peak_energy = fmax(bulk.peak_energy, s->kinetic_energy[row]);
  }
  size_t first = 0;
  while (first < last && s->particle_count[first] == 0) {
    first++;
  }
  bulk.means[KD_BULK_RISE] = s->mean_temperature[last] - s->mean_temperature[first];
  bulk.means[KD_BULK_SPREAD] = s->temperature_std[last];
  return bulk;
}

static vec value_of(const kd_frame *frame, int variable, size_t i) {
  const double *values = frame->values[variable];
  return kd_frame_variable_at((size_t)variable).width == 3 ? point_at(values + 3 * i)
                                                           : vec_make(values[i], 0, 0);
}

// Over the particles that both frames have. With `in_radii`, as a share of each one's radius.
static kd_gap gap_of(const pair *p, int variable, bool in_radii) {
  const kd_frame *a = &p->frames[0];
  const kd_frame *b = &p->frames[1];
  kd_gap gap = {0};
  for (size_t i = 0, j = 0; i < a->count && j < b->count;) {
    const double order = a->values[KD_FIELD_id][i] - b->values[KD_FIELD_id][j];
    if (order == 0) {
      const vec first = value_of(a, variable, i);
      const vec difference =
          kd_separation(variable == KD_FIELD_position ? &p->period : &(kd_period){0}, first,
                        value_of(b, variable, j));
      kd_gap_add(&gap, first,
                 vec_scale(difference, in_radii ? 1 / a->values[KD_FIELD_radius][i] : 1),
                 (int32_t)a->values[KD_FIELD_id][i]);
    }
    i += !(order > 0);
    j += !(order < 0);
  }
  return gap;
}

static void check_start(pair *p) {
  static const int variables[] = {KD_FIELD_position, KD_FIELD_velocity, KD_FIELD_radius,
                                  KD_FIELD_temperature};
  json_t *checks = json_object_get(p->stage, "checks");
  const double apart = fabs((double)p->frames[0].count - (double)p->frames[1].count);
  const double ends[2] = {p->series[0].time[p->series[0].rows - 1],
                          p->series[1].time[p->series[1].rows - 1]};
  kd_add_check(p->result, checks, "first frame", "particle count", "1", (kd_gap){.largest = apart},
               0);
  for (size_t k = 0; k < KD_COUNT(variables); k++) {
    const kd_gap gap = gap_of(p, variables[k], false);
    kd_add_check(p->result, checks, "first frame", kd_frame_variable_at((size_t)variables[k]).name,
                 kd_frame_variable_at((size_t)variables[k]).unit, gap, 1e-6 * gap.scale + 1e-11);
  }
  // A stage that waits for rest may end at another time.
  const double slack = strstr(p->series[0].provenance.case_text, "until:") ? 0.25 : 1e-6;
  kd_add_check(p->result, checks, "last row", "time", "s",
               (kd_gap){.largest = fabs(ends[0] - ends[1])}, slack * ends[0]);
}

static void measure_size(pair *p) {
  kd_bounds bounds = kd_no_bounds();
  for (size_t i = 0; i < p->frames[0].count; i++) {
    bounds = kd_bounds_join(bounds, kd_ball_bounds(value_of(&p->frames[0], KD_FIELD_position, i),
                                                   p->frames[0].values[KD_FIELD_radius][i]));
  }
  p->size = p->frames[0].count ? fmax(p->size, vec_length(kd_bounds_size(bounds)) / 2) : p->size;
}

static kd_status compare_frames(pair *p, bool *identical) {
  const size_t common =
      p->files[0].records < p->files[1].records ? p->files[0].records : p->files[1].records;
  const size_t marks = common < MOST_MARKS ? common : MOST_MARKS;
  double lengths[3] = {0};
  kd_nc_get(&p->files[0], "cell_lengths", 0, 0, 3, lengths);
  p->period.length = point_at(lengths);
  for (size_t mark = 0; mark < marks; mark++) {
    for (int k = 0; k < 2; k++) {
      KD_TRY(kd_frame_read(&p->files[k], marks > 1 ? mark * (common - 1) / (marks - 1) : 0,
                           &p->frames[k], p->error));
    }
    if (mark == 0) {
      check_start(p);
    }
    const kd_gap gap = gap_of(p, KD_FIELD_position, true);
    const kd_gap warmth = gap_of(p, KD_FIELD_temperature, false);
    measure_size(p);
    p->separation = fmax(p->separation, kd_gap_rms(gap));
    *identical = *identical && gap.largest == 0 && warmth.largest == 0 &&
                 p->frames[0].count == p->frames[1].count;
    json_array_append_new(json_object_get(p->stage, "divergence"),
                          json_pack("{so so}", "time", kd_json_number(p->frames[0].head.time),
                                    "separation", kd_json_number(kd_gap_rms(gap))));
  }
  return kd_nc_status(&p->files[0], p->error);
}

static kd_status compare(pair *p, const char *const folders[2]) {
  for (int k = 0; k < 2; k++) {
    KD_TRY(kd_series_read(&p->series[k], folders[k], p->error));
    KD_TRY(kd_nc_open(&p->files[k], folders[k], "frames.nc", p->error));
    const kd_provenance *about = &p->series[k].provenance;
    json_array_append_new(json_object_get(p->result, "devices"),
                          json_pack("{so so}", "name", kd_json_text(about->device), "precision",
                                    kd_json_text(about->precision)));
  }
  p->stage = json_pack("{s[] s[] s[]}", "checks", "divergence", "bulk");
  json_array_append_new(json_object_get(p->result, "stages"), p->stage);
  const kd_bulk bulk[2] = {bulk_of(&p->series[0]), bulk_of(&p->series[1])};
  bool identical = true;
  for (int q = 0; q < KD_BULKS; q++) {
    identical = identical && bulk[0].means[q] == bulk[1].means[q];
  }
  KD_TRY(compare_frames(p, &identical));
  kd_add_bulk_checks(p->result, json_object_get(p->stage, "bulk"), bulk, p->separation, p->size);
  json_object_set_new(p->result, "identical", json_boolean(identical));
  json_object_set_new(p->result, "same_case",
                      json_boolean(strcmp(p->series[0].provenance.case_text,
                                          p->series[1].provenance.case_text) == 0));
  return KD_OK;
}

kd_status kd_compare_folders(const char *const folders[2], json_t **result, kd_error *error) {
  pair p = {.error = error};
  *result = p.result = json_pack("{sb s[] s[]}", "agree", true, "devices", "stages");
  const kd_status status = compare(&p, folders);
  for (int k = 0; k < 2; k++) {
    kd_nc_close(&p.files[k]);
    kd_arena_release(&p.frames[k].arena);
    kd_arena_release(&p.series[k].arena);
  }
  return status;
}
