// Copies a back end's particles, and what only their contacts' history can tell.
#include "replay/recorder.h"

static kd_status record_contacts(kd_recording *recording, kd_backend *backend, kd_error *error) {
  const size_t groups = backend->model->spec->group_count;
  const size_t walls = backend->model->wall_count;
  const size_t moment = recording->moment_count;
  double stats[KD_MOST_NAMES][STATS];
  double loads[KD_MOST_NAMES][LOADS];
  double accounts[KD_MOST_ACCOUNTS];
  KD_TRY(backend->calls->measure(backend, &(kd_measures){stats, loads, accounts}, error));
  KD_RESERVE(&recording->arena, recording->contacts, (moment + 1) * groups, error);
  KD_RESERVE(&recording->arena, recording->loads, (moment + 1) * walls, error);
  for (size_t g = 0; g < groups; g++) {
    recording->contacts[moment * groups + g] =
        (kd_group_contacts){stats[g][STAT_CONTACTS], stats[g][STAT_UNLIKE_CONTACTS],
                            stats[g][STAT_OVERLAP], stats[g][STAT_OVERLAP_RATIO]};
  }
  for (size_t w = 0; w < walls; w++) {
    recording->loads[moment * walls + w] =
        (kd_wall_load){point_at(loads[w] + LOAD_FORCE), point_at(loads[w] + LOAD_TORQUE)};
  }
  return KD_OK;
}

// Both the samples and the paths are in order of id, and a new particle has the highest.
static kd_status record_places(kd_recording *recording, const kd_snapshot *snapshot, uint64_t step,
                               kd_error *error) {
  KD_RESERVE(&recording->arena, recording->places, recording->place_count + snapshot->count, error);
  size_t path = 0;
  for (size_t i = 0; i < snapshot->count; i++) {
    const kd_particle *particle = &snapshot->samples[i].particle;
    while (path < recording->path_count && recording->paths[path].id != particle->id) {
      path++;
    }
    if (path == recording->path_count) {
      KD_PUSH(&recording->arena, recording->paths, recording->path_count, *particle, error);
    }
    recording->places[recording->place_count++] = (kd_place){particle->position,
                                                             particle->velocity,
                                                             particle->spin,
                                                             particle->angle,
                                                             snapshot->samples[i].contact_force,
                                                             (int32_t)path};
  }
  const kd_moment_head head = {(double)step, (int32_t)snapshot->count};
  KD_PUSH(&recording->arena, recording->moments, recording->moment_count, head, error);
  return KD_OK;
}

kd_status kd_record_moment(kd_recording *recording, kd_backend *backend, kd_error *error) {
  KD_TRY(record_contacts(recording, backend, error));
  kd_snapshot snapshot = {0};
  kd_status status = kd_backend_snapshot(backend, &snapshot, error);
  status =
      status == KD_OK ? record_places(recording, &snapshot, backend->counters.step, error) : status;
  kd_snapshot_release(&snapshot);
  return status;
}
