// Drives a run, and shows how far it is.
#include "cli/cli.h"

#include <unistd.h>

static void format_span(char *text, size_t size, double seconds) {
  const long whole = (long)fmin(seconds + 0.5, 1e9);
  if (whole >= 3600) {
    kd_format(text, size, "%ld h %02ld min", whole / 3600, whole / 60 % 60);
  } else if (whole >= 60) {
    kd_format(text, size, "%ld min %02ld s", whole / 60, whole % 60);
  } else {
    kd_format(text, size, "%ld s", whole);
  }
}

// The clock, the simulated time and the particle-steps at one moment.
typedef struct {
  double clock, time, work;
} reading;

static reading read_run(const kd_run *run) {
  return (reading){kd_clock(), kd_time(run), kd_run_particle_steps(run)};
}

static kd_status show(kd_run *run, reading since, bool terminal, kd_error *error) {
  const reading now = read_run(run);
  const double end = kd_run_end_time(run);
  const char *name = kd_model_stage(kd_run_model(run))->name;
  char left[32];
  char line[256];
  KD_TRY(kd_run_measure(run, error));
  format_span(left, sizeof left,
              (end - now.time) * (now.clock - since.clock) / fmax(now.time - since.time, TINY));
  kd_format(line, sizeof line,
            "%.12s%st = %.4g of %.4g s, %.3g M particle-steps/s, %.2f K, %s left", name ? name : "",
            name ? ": " : "", now.time, end,
            (now.work - since.work) / (now.clock - since.clock) / 1e6,
            kd_run_row(run)->mean_temperature, left);
  (void)fprintf(stderr, terminal ? "\r\033[K%s" : "%s\n", line);
  return KD_OK;
}

kd_status kd_drive(kd_run *run, size_t stages, bool quiet, kd_error *error) {
  const bool terminal = isatty(STDERR_FILENO);
  const double start = kd_clock();
  reading since = read_run(run);
  double shown = start;
  for (size_t stage = SIZE_MAX;
       !kd_signal && !kd_finished(run) && kd_run_model(run)->stage + kd_stage_over(run) < stages;) {
    if (stage != kd_run_model(run)->stage) {
      kd_catch_signals();
      stage = kd_run_model(run)->stage;
      since = read_run(run);
    }
    KD_TRY(kd_run_proceed(run, INFINITY, error));
    // A log gets lines more and more seldom.
    const double interval = terminal ? 0.5 : fmin(fmax((shown - start) / 4, 2), 300);
    if (!quiet && stage == kd_run_model(run)->stage &&
        (kd_clock() - shown > interval || (kd_finished(run) && !terminal))) {
      KD_TRY(show(run, since, terminal, error));
      shown = kd_clock();
    }
  }
  (void)fputs(terminal && !quiet ? "\r\033[K" : "", stderr);
  return KD_OK;
}
