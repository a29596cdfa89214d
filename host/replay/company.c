// Puts the travellers and the places of their slice together, for the series and for frames.
#include "replay/internal.h"

#include <stdlib.h>
#include <string.h>

kd_status kd_list_company(const kd_replay *replay, size_t slice, kd_company *company,
                          kd_error *error) {
  const kd_moment moment = kd_moment_of(replay->recording, slice);
  company->places =
      kd_arena_reserve(&company->arena, NULL, moment.count, sizeof(kd_place *), error);
  KD_NEED(company->places);
  KD_NEW(&company->arena, company->paths, moment.count, error);
  KD_NEW(&company->arena, company->travellers, moment.count, error);
  for (const kd_place *place = moment.places; place < moment.places + moment.count; place++) {
    if (replay->loop.departures[place->path] > slice) {
      company->places[company->count] = place;
      company->paths[company->count++] = (uint32_t)place->path;
    }
  }
  return KD_OK;
}

kd_status kd_read_company(const kd_replay *replay, kd_company *company, kd_error *error) {
  KD_TRY(kd_list_company(replay, replay->slice, company, error));
  return replay->inner->slice_calls->read(replay->inner, company->paths, company->count,
                                          company->travellers, error);
}

// The back end warms the travellers only when a heat step ends, so that looking has no effect.
kd_particle kd_traveller_particle(const kd_replay *replay, uint32_t path, Traveller traveller) {
  const kd_model *model = replay->base.model;
  const double seconds = (double)(replay->base.counters.step - replay->warmed_until) *
                         model->time_step * model->speedup;
  kd_particle particle = replay->recording->paths[path];
  particle.id = replay->ids[path];
  kd_take_on_traveller(&particle, &traveller);
  kd_warm_particle(model, &particle, traveller.power * seconds, traveller.contents.rate, seconds);
  return particle;
}

static kd_particle member_of(const kd_replay *replay, const kd_company *company, size_t k) {
  return kd_particle_at(kd_traveller_particle(replay, company->paths[k], company->travellers[k]),
                        company->places[k]);
}

static void add_recorded(const kd_replay *replay, kd_measures *measures) {
  const kd_model *model = replay->base.model;
  for (size_t g = 0; g < model->spec->group_count; g++) {
    const kd_group_contacts *recorded =
        &replay->recording->contacts[replay->slice * model->spec->group_count + g];
    measures->groups[g][STAT_CONTACTS] = recorded->contacts;
    measures->groups[g][STAT_UNLIKE_CONTACTS] = recorded->unlike_contacts;
    measures->groups[g][STAT_OVERLAP] = recorded->overlap;
    measures->groups[g][STAT_OVERLAP_RATIO] = recorded->overlap_ratio;
    measures->groups[g][STAT_BIOT] = replay->biot[g];
  }
  for (size_t w = 0; w < model->wall_count; w++) {
    const kd_wall_load *recorded = &replay->recording->loads[replay->slice * model->wall_count + w];
    memset(measures->walls[w], 0, sizeof measures->walls[w]);
    vec_store(recorded->force, measures->walls[w] + LOAD_FORCE);
    vec_store(recorded->torque, measures->walls[w] + LOAD_TORQUE);
  }
}

// All heat of a replay is the network's, which the clock keeps account of.
kd_status kd_replay_measure(kd_backend *backend, kd_measures *measures, kd_error *error) {
  const kd_replay *replay = (kd_replay *)backend;
  kd_company company = {0};
  const kd_status status = kd_read_company(replay, &company, error);
  kd_clear_statistics(backend->model, measures);
  for (size_t k = 0; k < company.count && status == KD_OK; k++) {
    const kd_particle particle = member_of(replay, &company, k);
    double own[STATS];
    kd_particle_statistics(backend->model, &particle, own);
    kd_join_statistics(measures->groups[particle.group], own);
  }
  kd_arena_release(&company.arena);
  add_recorded(replay, measures);
  memset(measures->accounts, 0, kd_account_count(backend->model) * sizeof(double));
  return status;
}

kd_status kd_replay_sum_fields(kd_backend *backend, FieldGrid grid, double *cells,
                               kd_error *error) {
  const kd_replay *replay = (kd_replay *)backend;
  kd_company company = {0};
  const kd_status status = kd_read_company(replay, &company, error);
  for (size_t k = 0; k < company.count && status == KD_OK; k++) {
    const kd_particle particle = member_of(replay, &company, k);
    kd_add_to_fields(grid, &particle, cells);
  }
  kd_arena_release(&company.arena);
  return status;
}

static int by_id(const void *left, const void *right) {
  const kd_sample *a = left;
  const kd_sample *b = right;
  return a->particle.id - b->particle.id;
}

static kd_status capture(kd_replay *replay, kd_company *company, kd_snapshot *snapshot,
                         kd_error *error) {
  const kd_model *model = replay->base.model;
  KD_TRY(kd_heat_clock_update(&replay->base.heat_clock, replay->base.counters.step, error));
  KD_TRY(kd_read_company(replay, company, error));
  KD_RESERVE(&snapshot->arena, snapshot->samples, company->count, error);
  for (snapshot->count = 0; snapshot->count < company->count; snapshot->count++) {
    const size_t k = snapshot->count;
    const kd_particle particle = member_of(replay, company, k);
    const double capacity = kd_particle_capacity(model, &particle);
    snapshot->samples[k] = (kd_sample){particle, .heating = company->travellers[k].power / capacity,
                                       .contact_force = company->places[k]->contact_force};
  }
  qsort(snapshot->samples, snapshot->count, sizeof *snapshot->samples, by_id);
  return KD_OK;
}

kd_status kd_replay_capture(kd_backend *backend, int slot, kd_error *error) {
  kd_replay *replay = (kd_replay *)backend;
  kd_company company = {0};
  const kd_status status = capture(replay, &company, &replay->captures[slot], error);
  kd_arena_release(&company.arena);
  return status;
}
