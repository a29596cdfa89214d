// Lets the points of a study that differ only in heat record one window between them.
#include "case/fingerprint.h"
#include "results/folder.h"
#include "results/recording_tables.h"
#include "run/internal.h"

#include <string.h>
#include <unistd.h>

// Covers all that decides the recording: the keys of motion up to this stage, the back end, and the
// bed at the first moment.
static uint64_t key_of(const kd_run *run) {
  const kd_recording *recording = &run->recording;
  const double figures[] = {run->model.start_time, run->model.time_step, run->at.inputs,
                            (double)run->model.window.steps, (double)run->model.window.slices};
  uint64_t hash = KD_HASH_START;
  for (size_t k = 0; k < KD_COUNT(figures); k++) {
    char text[32];
    kd_format(text, sizeof text, "%a ", figures[k]);
    hash = kd_hash(hash, text, strlen(text));
  }
  hash = kd_hash(hash, run->backend->layout, strlen(run->backend->layout));
  hash = kd_hash_motion(hash, &run->the_case, run->model.stage);
  for (const kd_place *place = recording->places;
       place < recording->places + recording->moments[0].place_count; place++) {
    // Heat in an earlier replay can have changed a particle's mass without moving it.
    const Composition composition = kd_composition_of(&recording->paths[place->path]);
    hash = kd_hash(hash, place, offsetof(kd_place, contact_force));
    hash = kd_hash(hash, &composition, sizeof composition);
  }
  return hash;
}

static void shared_folder(const kd_run *run, char folder[KD_PATH_SIZE]) {
  kd_format(folder, KD_PATH_SIZE, "%s/recorded-%016llx", run->recordings,
            (unsigned long long)key_of(run));
}

// Takes the other run's motion, and keeps this one's temperatures.
static kd_status adopt(kd_run *run, const char *folder, kd_recording *shared, kd_error *error) {
  kd_recording *own = &run->recording;
  KD_TRY(kd_recording_load(folder, &run->scene, shared, error));
  if (shared->moment_count != run->model.window.slices + 1 ||
      shared->moments[0].place_count != own->moments[0].place_count) {
    return KD_FAIL(error, KD_BAD_INPUT, "%s/recording.nc is of another case; remove it", folder);
  }
  for (size_t path = 0; path < shared->path_count; path++) {
    kd_particle *particle = &shared->paths[path];
    particle->temperature =
        path < own->path_count
            ? own->paths[path].temperature
            : kd_group_particle(&run->scene, (size_t)particle->group, 0).temperature;
  }
  const kd_recording first_moment = *own;
  *own = *shared;
  *shared = first_moment;
  return KD_OK;
}

// The first run to come holds the lock while it records. The others wait there, and find it done.
kd_status kd_borrow_recording(kd_run *run, kd_error *error) {
  if (!run->recordings) {
    return KD_OK;
  }
  char folder[KD_PATH_SIZE];
  shared_folder(run, folder);
  KD_TRY(kd_folder_lock(folder, true, &run->recording_lock, error));
  if (!kd_folder_holds(folder, "recording.nc")) {
    return KD_OK;
  }
  kd_unlock_recording(run);
  kd_recording shared = {0};
  const kd_status status = adopt(run, folder, &shared, error);
  kd_recording_release(&shared);
  return status;
}

kd_status kd_share_recording(kd_run *run, kd_error *error) {
  if (!run->recordings) {
    return KD_OK;
  }
  char folder[KD_PATH_SIZE];
  shared_folder(run, folder);
  const kd_provenance provenance = kd_run_provenance(run);
  kd_status status = kd_folder_make(folder, error);
  if (status == KD_OK && !kd_folder_holds(folder, "recording.nc")) {
    status = kd_recording_save(folder, &run->scene, &run->recording, &provenance, error);
  }
  kd_unlock_recording(run);
  return status;
}

void kd_unlock_recording(kd_run *run) {
  if (run->recording_lock >= 0) {
    close(run->recording_lock);
  }
  run->recording_lock = -1;
}
