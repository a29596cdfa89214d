// kilndem study
#include "cli/study.h"
#include "results/folder.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

// Each point runs in a process of its own, so that one that crashes its driver spares the rest.
// This process never touches OpenCL, which does not survive a fork.
typedef struct {
  const char *device;
  pid_t process; // 0 while idle
  size_t point;
} worker;

static void announce(const kd_campaign *campaign, size_t index, const char *news) {
  char values[512] = "";
  for (size_t k = 0; k < campaign->study.key_count; k++) {
    kd_append(values, sizeof values, "%s%s", k ? "; " : "",
              campaign->study.points[index].labels[k]);
  }
  if (!campaign->arguments->quiet.count || strcmp(news, "failed") == 0) {
    kd_say("point %zu of 0 to %zu (%s): %s", index, campaign->study.point_count - 1, values, news);
  }
}

static kd_status start_point(const kd_campaign *campaign, worker *w, size_t index,
                             kd_error *error) {
  announce(campaign, index, "running");
  (void)fflush(NULL);
  w->point = index;
  w->process = fork();
  if (w->process == 0) {
    const kd_status status = kd_run_point(campaign, index, w->device, true, error);
    if (status != KD_OK) {
      kd_say("point %zu: %s", index, error->message);
    }
    _exit(status == KD_OK && kd_signal ? 128 + kd_signal : (int)status);
  }
  w->process = w->process < 0 ? 0 : w->process;
  return w->process ? KD_OK
                    : KD_FAIL(error, KD_FAILED, "cannot start a process: %s", strerror(errno));
}

// Returns whether the worker is still busy.
static bool tend(const kd_campaign *campaign, worker *w, bool *no_device) {
  int outcome = 0;
  if (w->process && kd_signal) {
    kill(w->process, SIGTERM);
  }
  if (w->process && waitpid(w->process, &outcome, WNOHANG) != 0) {
    w->process = 0;
    *no_device = *no_device || (WIFEXITED(outcome) && WEXITSTATUS(outcome) == KD_NO_DEVICE);
    announce(campaign, w->point, outcome == 0 ? "finished" : kd_signal ? "stopped" : "failed");
  }
  return w->process != 0;
}

static kd_status run_points(const kd_campaign *campaign, kd_error *error) {
  const kd_words *devices = &campaign->arguments->device;
  const size_t count = devices->count ? devices->count : 1;
  worker workers[KD_MOST_WORDS] = {{0}};
  kd_status status = KD_OK;
  bool no_device = false;
  size_t next = 0;
  for (bool busy = true; busy; nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL)) {
    busy = false;
    for (size_t k = 0; k < count; k++) {
      workers[k].device = devices->items[k];
      while (!tend(campaign, &workers[k], &no_device) && next < campaign->study.point_count &&
             !kd_signal && !no_device && status == KD_OK) {
        if (kd_point_finished(&campaign->study.points[next], campaign->folder)) {
          announce(campaign, next++, "finished earlier");
        } else {
          status = start_point(campaign, &workers[k], next++, error);
        }
      }
      busy = busy || workers[k].process;
    }
  }
  return no_device
             ? KD_FAIL(error, KD_NO_DEVICE, "the study has stopped, since a device cannot be used")
             : status;
}

static void clear_points(const kd_campaign *campaign) {
  DIR *listing = opendir(campaign->folder);
  for (const struct dirent *entry; listing && (entry = readdir(listing));) {
    char path[KD_PATH_SIZE];
    const bool settled = strncmp(entry->d_name, "settled-", strlen("settled-")) == 0;
    kd_format(path, sizeof path, "%s/%s%s", campaign->folder, entry->d_name, settled ? "/run" : "");
    if ((settled || strncmp(entry->d_name, "point-", strlen("point-")) == 0) &&
        kd_folder_check(path, kd_result_names, true, &(kd_error){0}) == KD_OK) {
      kd_folder_clear(path, kd_result_names, false);
    }
    static const char *const recording[] = {"recording.nc", NULL};
    if (strncmp(entry->d_name, "recorded-", strlen("recorded-")) == 0 &&
        kd_folder_check(path, recording, true, &(kd_error){0}) == KD_OK) {
      kd_folder_clear(path, recording, false);
    }
  }
  if (listing) {
    closedir(listing);
  }
}

static kd_status gather(const kd_campaign *campaign, kd_error *error) {
  size_t unfinished;
  json_t *matches = NULL;
  const kd_status status =
      kd_study_gather(&campaign->study, campaign->folder, &unfinished, &matches, error);
  for (size_t k = 0; k < json_array_size(matches); k++) {
    printf("%s\n", json_string_value(json_array_get(matches, k)));
  }
  json_decref(matches);
  KD_TRY(status);
  printf("%zu of %zu points finished\nreport: %s/report.html\n",
         campaign->study.point_count - unfinished, campaign->study.point_count, campaign->folder);
  return unfinished && !kd_signal ? KD_FAIL(error, KD_FAILED,
                                            "%zu points have not finished; the report says why, "
                                            "and the same command tries them again",
                                            unfinished)
                                  : KD_OK;
}

static kd_status conduct(kd_campaign *campaign, int *lock, kd_error *error) {
  const kd_arguments *arguments = campaign->arguments;
  if ((arguments->index.count > 0) + (arguments->slurm.count > 0) + (arguments->gather.count > 0) >
      1) {
    return KD_FAIL(error, KD_BAD_INPUT, "give only one of --index, --slurm and --gather");
  }
  const bool whole = !arguments->index.count && !arguments->gather.count;
  KD_TRY(kd_read_options(arguments, &campaign->options, error));
  KD_TRY(kd_study_read(&campaign->study, arguments->plain.items[0], error));
  double index = 0;
  KD_TRY(arguments->index.count
             ? kd_read_count("--index", kd_word(&arguments->index), 0,
                             (double)campaign->study.point_count - 1, &index, error)
             : KD_OK);
  KD_TRY(kd_study_check(&campaign->study, whole,
                        arguments->index.count ? (size_t)index : KD_ALL_POINTS, &campaign->options,
                        error));
  kd_output_folder(arguments, campaign->folder);
  kd_catch_signals();
  if (arguments->index.count) {
    return kd_run_point(campaign, (size_t)index, campaign->options.device,
                        arguments->quiet.count > 0, error);
  }
  if (kd_folder_holds(campaign->folder, "series.nc")) {
    return KD_FAIL(error, KD_BAD_INPUT,
                   "%s: this folder holds the results of a single run; choose another with -o",
                   campaign->folder);
  }
  KD_TRY(kd_folder_check(campaign->folder, kd_study_names, true, error));
  KD_TRY(kd_folder_lock(campaign->folder, false, lock, error));
  if (whole && campaign->options.force) {
    clear_points(campaign);
  }
  if (arguments->slurm.count) {
    close(*lock);
    *lock = -1;
    return kd_submit_to_slurm(campaign, error);
  }
  KD_TRY(whole ? run_points(campaign, error) : KD_OK);
  return gather(campaign, error);
}

kd_status kd_command_study(const kd_arguments *arguments, kd_error *error) {
  kd_campaign campaign = {.arguments = arguments};
  int lock = -1;
  const kd_status status = conduct(&campaign, &lock, error);
  if (lock >= 0) {
    close(lock);
  }
  kd_arena_release(&campaign.study.arena);
  return status;
}
