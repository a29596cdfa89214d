// Runs one point of a study, from the settling that it shares with others if it can.
#include "cli/study.h"
#include "results/folder.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static kd_status run_stages(const kd_campaign *campaign, const kd_point *point, kd_options options,
                            bool adopt, size_t stages, bool quiet, kd_error *error) {
  kd_run *run;
  options.resume = true;
  options.force = false;
  KD_TRY(kd_run_open(&run, campaign->study.base, &options,
                     (kd_run_extras){point->tree, adopt, .recordings = campaign->folder}, error));
  return kd_run_close_after(run, kd_drive(run, stages, quiet, error), error);
}

static kd_status copy_file(const char *from_folder, const char *to_folder, const char *name,
                           kd_error *error) {
  char path[KD_PATH_SIZE];
  char block[65536];
  kd_draft draft;
  kd_path_join(path, to_folder, name);
  KD_TRY(kd_draft_open(&draft, path, error));
  kd_path_join(path, from_folder, name);
  FILE *from = fopen(path, "rbe");
  while (from && !feof(from) && !ferror(from)) {
    (void)fwrite(block, 1, fread(block, 1, sizeof block, from), draft.stream);
  }
  const kd_status status = from && !ferror(from) ? KD_OK
                                                 : KD_FAIL(error, KD_FAILED, "cannot read %s: %s",
                                                           path, strerror(errno));
  if (from) {
    (void)fclose(from);
  }
  return kd_draft_close(&draft, status, error);
}

// The first point to come settles; the others wait at the lock, and find it done. The checkpoint
// is copied last, so that a point that has one has the rest.
static kd_status fetch_settled(const kd_campaign *campaign, const kd_point *point,
                               kd_options options, bool quiet, int *lock, kd_error *error) {
  static const char *const names[] = {"frames.nc", "series.nc", "contacts.nc", "outflow.csv",
                                      "checkpoint.nc"};
  const char *own = options.output;
  char gate[KD_PATH_SIZE];
  char shared[KD_PATH_SIZE];
  kd_format(gate, sizeof gate, "%s/settled-%016llx", campaign->folder,
            (unsigned long long)point->shared_hash);
  kd_path_join(shared, gate, "run");
  options.output = shared;
  KD_TRY(kd_folder_lock(gate, true, lock, error));
  if (!kd_folder_holds(shared, "checkpoint.nc")) {
    kd_folder_clear(shared, kd_result_names, false);
  }
  KD_TRY(run_stages(campaign, point, options, true, point->shared_stages, quiet, error));
  for (size_t i = 0; i < KD_COUNT(names) && !kd_signal; i++) {
    KD_TRY(kd_folder_holds(shared, names[i]) ? copy_file(shared, own, names[i], error) : KD_OK);
  }
  return KD_OK;
}

static kd_status run_point(const kd_campaign *campaign, const kd_point *point, kd_options options,
                           bool quiet, kd_error *error) {
  char mark[KD_PATH_SIZE]; // stands while the checkpoint is still that of the shared settling
  kd_path_join(mark, options.output, "settled-elsewhere");
  KD_TRY(kd_folder_make(options.output, error));
  if (point->shared_stages > 0 && !kd_folder_holds(options.output, "checkpoint.nc")) {
    int lock = -1;
    KD_TRY(kd_file_write(mark, "", 0, error));
    const kd_status status = fetch_settled(campaign, point, options, quiet, &lock, error);
    if (lock >= 0) {
      close(lock);
    }
    if (status != KD_OK || kd_signal) {
      return status;
    }
  }
  if (kd_file_exists(mark)) {
    KD_TRY(run_stages(campaign, point, options, true, 0, true, error));
    unlink(mark);
  }
  return run_stages(campaign, point, options, false, SIZE_MAX, quiet, error);
}

kd_status kd_run_point(const kd_campaign *campaign, size_t index, const char *device, bool quiet,
                       kd_error *error) {
  const kd_point *point = &campaign->study.points[index];
  char folder[KD_PATH_SIZE];
  char reason[KD_PATH_SIZE];
  kd_path_join(folder, campaign->folder, point->folder);
  kd_path_join(reason, folder, "error.txt");
  kd_options options = campaign->options;
  options.output = folder;
  options.device = device;
  options.on_warning = quiet ? NULL : options.on_warning;
  unlink(reason);
  const kd_status status = kd_point_finished(point, campaign->folder)
                               ? KD_OK
                               : run_point(campaign, point, options, quiet, error);
  if (status != KD_OK) {
    (void)kd_file_write(reason, error->message, strlen(error->message), &(kd_error){0});
  }
  return status;
}
