// Inflow and outflow, between batches of steps.
#include "base/text.h"
#include "model/feed.h"
#include "run/measure.h"

#include <errno.h>
#include <string.h>

bool kd_stage_flows(const kd_model *model) {
  bool flows = KD_GIVEN(model->spec->domain.outflow);
  for (size_t g = 0; g < model->spec->group_count; g++) {
    flows = flows || KD_GIVEN(model->spec->groups[g].inflow);
  }
  return flows && model->particles_move;
}

static double birth_time(const kd_run *run, int32_t id) {
  size_t low = 0;
  for (size_t high = run->birth_count; low < high;) {
    const size_t middle = (low + high) / 2;
    low = run->births[middle].first_id <= id ? middle + 1 : low;
    high = run->births[middle].first_id <= id ? high : middle;
  }
  return low ? run->births[low - 1].time : 0;
}

kd_status kd_book_departures(kd_run *run, const kd_state *left, kd_error *error) {
  kd_progress *at = &run->at;
  for (size_t i = 0; i < left->count; i++) {
    const kd_particle *p = &left->particles[i];
    const double mass = kd_particle_mass(&run->scene, p);
    const double entered = birth_time(run, p->id);
    at->outflow[KD_CARRIED_MASS] += mass;
    at->outflow[KD_CARRIED_HEAT] += kd_particle_enthalpy(&run->model, p);
    at->leavers[KD_LEAVER_MASS] += mass;
    at->leavers[KD_LEAVER_WARMTH] += mass * p->temperature;
    at->leavers[KD_LEAVER_STAY] += mass * (kd_time(run) - entered);
    kd_book_contents(run, p);
    if (run->outflow) {
      (void)fprintf(run->outflow, "%d,", p->id);
      kd_write_csv_text(run->outflow, run->model.spec->groups[p->group].at.name);
      kd_write_csv_numbers(run->outflow,
                           (double[]){entered, kd_time(run), kd_time(run) - entered, p->temperature,
                                      mass, p->radius, p->moisture, p->conversion},
                           run->model.on.composition ? 8 : 6, 9);
      (void)fputc('\n', run->outflow);
    }
  }
  if (run->outflow && left->count > 0 && (fflush(run->outflow) != 0 || ferror(run->outflow))) {
    return KD_FAIL(error, KD_FAILED, "cannot write %s/outflow.csv: %s", run->folder,
                   strerror(errno));
  }
  return KD_OK;
}

kd_status kd_book_arrivals(kd_run *run, const kd_particle *particles, size_t count,
                           kd_error *error) {
  kd_progress *at = &run->at;
  if (count > 0) {
    KD_PUSH(&run->arena, run->births, run->birth_count, ((kd_birth){particles[0].id, kd_time(run)}),
            error);
  }
  for (const kd_particle *p = particles; p < particles + count; p++) {
    at->last_id = p->id;
    at->inflow[KD_CARRIED_MASS] += kd_particle_mass(&run->scene, p);
    at->inflow[KD_CARRIED_HEAT] += kd_particle_enthalpy(&run->model, p);
  }
  return KD_OK;
}

// What comes and goes while a window is recorded is booked when that is replayed.
static kd_status let_out(kd_run *run, kd_state *left, kd_error *error) {
  const Region region = kd_region_of(run->model.spec, &run->model.spec->domain.outflow);
  KD_TRY(run->backend->calls->select(run->backend, &region, true, left, error));
  return kd_model_records(&run->model) ? KD_OK : kd_book_departures(run, left, error);
}

static kd_status let_in(kd_run *run, size_t group, kd_state *nearby, kd_error *error) {
  const bool records = kd_model_records(&run->model);
  const double time = kd_model_time(&run->model, run->backend->counters.step);
  double *counts = records ? run->at.recorder_feeds[group] : run->at.feeds[group];
  double *last_id = records ? &run->at.recorder_last_id : &run->at.last_id;
  kd_feed feed = {counts[KD_FED_COUNT], counts[KD_FED_MASS], counts[KD_FED_TRIES]};
  const kd_group_spec *spec = &run->model.spec->groups[group];
  const kd_particle next = kd_group_particle(&run->scene, group, (uint64_t)feed.count);
  const double due = kd_feed_due(spec, time);
  if (feed.mass + kd_particle_mass(&run->scene, &next) / 2 > due) {
    return KD_OK;
  }
  const Region region = kd_region_of_bounds(kd_feed_surroundings(&run->scene, group));
  KD_TRY(run->backend->calls->select(run->backend, &region, false, nearby, error));
  const size_t first = nearby->count;
  KD_TRY(kd_feed_place(&feed, &run->model, group, time, nearby, error));
  memcpy(counts, &feed, sizeof feed);
  if (feed.mass < 0.95 * due - 20 * kd_particle_mass(&run->scene, &next)) {
    kd_warn(&run->warnings,
            "the feed of '%s' is falling behind: %.4g kg of %.4g kg by t = %.4g s; its region is "
            "full, so enlarge it or give the particles a velocity",
            spec->at.name, feed.mass, due, time);
  }
  if (nearby->count == first) {
    return KD_OK;
  }
  if (*last_id + (double)(nearby->count - first) > INT32_MAX) {
    return KD_FAIL(error, KD_FAILED, "the feed of '%s' has used up all %d ids", spec->at.name,
                   INT32_MAX);
  }
  for (size_t i = first; i < nearby->count; i++) {
    nearby->particles[i].id = (int32_t)++ * last_id;
  }
  KD_TRY(records ? KD_OK
                 : kd_book_arrivals(run, nearby->particles + first, nearby->count - first, error));
  return run->backend->calls->append(run->backend, nearby->particles + first, nearby->count - first,
                                     error);
}

kd_status kd_exchange_particles(kd_run *run, kd_error *error) {
  const kd_spec *spec = run->model.spec;
  kd_state state = {0};
  kd_status status = KD_GIVEN(spec->domain.outflow) ? let_out(run, &state, error) : KD_OK;
  for (size_t g = 0; g < spec->group_count && status == KD_OK; g++) {
    kd_state_release(&state);
    status = KD_GIVEN(spec->groups[g].inflow) ? let_in(run, g, &state, error) : KD_OK;
  }
  kd_state_release(&state);
  return status;
}
