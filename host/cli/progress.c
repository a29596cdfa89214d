// Drives a run, and shows how far it is.
#include "cli/cli.h"

#include <unistd.h>

// How far a run is at one moment.
typedef struct {
  double clock, time, work;
  double prepared; // see kd_run_prepared_share
} reading;

static reading read_run(const kd_run *run) {
  return (reading){kd_clock(), kd_time(run), kd_run_particle_steps(run),
                   kd_run_prepared_share(run)};
}

// The pace of the work at hand says nothing of a later replay, or of the recording before that.
static double end_at_this_pace(const kd_run *run) {
  const kd_model *model = kd_run_model(run);
  double end = kd_run_end_time(run);
  bool other_pace = false;
  for (size_t stage = model->stage + 1; stage < model->spec->stage_count; stage++) {
    other_pace =
        other_pace || model->replays || model->spec->stages[stage].particles == KD_REPLAYED;
    end -= other_pace ? model->scene->durations[stage] : 0;
  }
  return end;
}

static kd_status show(kd_run *run, reading since, bool terminal, kd_error *error) {
  const reading now = read_run(run);
  const double seconds = now.clock - since.clock;
  const double end = end_at_this_pace(run);
  const char *name = kd_model_stage(kd_run_model(run))->name;
  const bool prepares = !isnan(now.prepared);
  char left[32];
  char line[256];
  KD_TRY(kd_run_measure(run, error));
  kd_format(line, sizeof line, "%.12s%s", name ? name : "", name ? ": " : "");
  if (kd_run_model(run)->is_trial) {
    kd_append(line, sizeof line, "trial %zu of the gas profile, %.0f %%", kd_run_trials(run),
              100 * now.prepared);
  } else if (prepares) {
    kd_append(line, sizeof line, "recording, %.0f %%", 100 * now.prepared);
  } else {
    kd_append(line, sizeof line, "t = %.4g of %.4g s", now.time, kd_run_end_time(run));
  }
  if (kd_run_model(run)->replays && !prepares) {
    kd_append(line, sizeof line, ", replaying %.3g s a second", (now.time - since.time) / seconds);
  } else if (!kd_run_model(run)->replays) {
    kd_append(line, sizeof line, ", %.3g M particle-steps/s",
              (now.work - since.work) / seconds / 1e6);
  }
  kd_format_span(left, sizeof left,
                 seconds * (prepares
                                ? (1 - now.prepared) / fmax(now.prepared - since.prepared, TINY)
                                : (end - now.time) / fmax(now.time - since.time, TINY)));
  kd_append(line, sizeof line, ", %.2f K, %s left%s", kd_run_row(run)->mean_temperature, left,
            prepares || end < kd_run_end_time(run) ? " of this part" : "");
  (void)fprintf(stderr, terminal ? "\r\033[K%s" : "%s\n", line);
  return KD_OK;
}

// Counts the stages, with the recording, the replay and each journey of one apart.
static size_t part_of(const kd_run *run) {
  return kd_run_model(run)->stage +
         KD_MOST_STAGES * (kd_run_model(run)->replays + kd_run_trials(run));
}

kd_status kd_drive(kd_run *run, size_t stages, bool quiet, kd_error *error) {
  const bool terminal = isatty(STDERR_FILENO);
  const double start = kd_clock();
  reading since = read_run(run);
  double shown = start;
  for (size_t part = SIZE_MAX;
       !kd_signal && !kd_finished(run) && kd_run_model(run)->stage + kd_stage_over(run) < stages;) {
    const bool sets_up = part != part_of(run); // which says nothing of the pace to come
    if (sets_up) {
      kd_catch_signals();
      part = part_of(run);
      since = read_run(run);
    }
    KD_TRY(kd_run_proceed(run, INFINITY, error));
    // A log gets lines more and more seldom.
    const double interval = terminal ? 0.5 : fmin(fmax((shown - start) / 4, 2), 300);
    if (!quiet && part == part_of(run) &&
        ((!sets_up && kd_clock() - shown > interval) || (kd_finished(run) && !terminal))) {
      KD_TRY(show(run, since, terminal, error));
      shown = kd_clock();
    }
    since = sets_up ? read_run(run) : since;
  }
  (void)fputs(terminal && !quiet ? "\r\033[K" : "", stderr);
  return KD_OK;
}
