// kilndem run
#include "cli/cli.h"
#include "run/advice.h"

static void print_profile(const json_t *profile) {
  const json_t *kernels = json_object_get(profile, "kernels");
  const double copy = kd_member(profile, "copy_bytes_per_second");
  const double steps = kd_member(profile, "steps");
  printf("\n%-18s %9s %10s %7s %8s %8s\n", "kernel or transfer", "calls", "seconds", "share",
         "GB/s", "of copy");
  for (size_t i = 0; i < json_array_size(kernels); i++) {
    const json_t *row = json_array_get(kernels, i);
    const double rate = fmax(kd_member(row, "bytes_per_second"), 0);
    printf("%-18s %9.0f %10.4f %6.1f%% %8.2f %7.0f%%\n", kd_member_text(row, "name"),
           kd_member(row, "calls"), kd_member(row, "seconds"),
           100 * fmax(kd_member(row, "share"), 0), rate / 1e9, 100 * rate / copy);
  }
  printf("\ncopy bandwidth      %.2f GB/s\n", copy / 1e9);
  printf("device busy         %.3f s of %.3f s\n", kd_member(profile, "device_seconds"),
         kd_member(profile, "stepping_seconds"));
  printf("host waits          %.0f (%.3f a step), %.3f s\n", kd_member(profile, "host_waits"),
         kd_member(profile, "host_waits") / fmax(steps, 1),
         kd_member(profile, "host_wait_seconds"));
  printf("rebuild interval    %.1f steps\n", fmax(kd_member(profile, "rebuild_interval"), 0));
  printf("pairs per particle  %.2f\n", fmax(kd_member(profile, "pairs_per_particle"), 0));
}

static void print_outcome(const char *folder, bool profiled) {
  json_t *summary = kd_json_load(folder, "summary.json");
  printf("%.0f particles, %.0f steps to t = %g s in %.3g s: %.3g million particle-steps/s on %s\n",
         kd_member(summary, "particles"), kd_member(summary, "steps"),
         kd_member(summary, "simulated_seconds"), kd_member(summary, "stepping_seconds"),
         kd_member(summary, "particle_steps_per_second") / 1e6, kd_member_text(summary, "device"));
  const json_t *replay = json_object_get(summary, "replay");
  if (json_is_object(replay)) {
    printf("%g s recorded, and %g s replayed in %.3g s; drift %.2g\n",
           kd_member(replay, "stepped_seconds"), kd_member(replay, "replayed_seconds"),
           kd_member(replay, "replay_wall_seconds"), kd_member(replay, "drift"));
  }
  printf("mean temperature %.2f K\nreport: %s/report.html\n",
         kd_member(summary, "mean_temperature"), folder);
  json_decref(summary);
  json_t *profile = profiled ? kd_json_load(folder, "profile.json") : NULL;
  if (profile) {
    print_profile(profile);
    printf("timeline            %s/timeline.json, for Perfetto\n", folder);
  }
  json_decref(profile);
}

kd_status kd_command_run(const kd_arguments *arguments, kd_error *error) {
  kd_options options;
  char folder[KD_PATH_SIZE];
  KD_TRY(kd_read_options(arguments, &options, error));
  kd_output_folder(arguments, folder);
  options.output = folder;
  const bool quiet = arguments->quiet.count > 0;
  kd_run *run;
  KD_TRY(kd_open(&run, arguments->plain.items[0], &options, error));
  kd_catch_signals();
  if (!quiet) {
    kd_say("%zu particles on %s%s, %s precision%s", kd_particle_count(run),
           kd_run_engine(run)->name, kd_run_engine(run)->device.cpu ? " (a CPU)" : "",
           kd_run_engine(run)->precision,
           !options.resume    ? ""
           : kd_finished(run) ? "; this run has finished already"
           : kd_time(run) > 0 ? "; resuming"
                              : "; there is no checkpoint yet, so starting at t = 0");
  }
  kd_warnings notes = {.callback = kd_finished(run) ? NULL : kd_print_note};
  kd_status status = kd_note_long_stages(kd_run_model(run)->scene, &notes, error);
  status = status == KD_OK ? kd_drive(run, SIZE_MAX, quiet, error) : status;
  const bool finished = kd_finished(run);
  KD_TRY(kd_run_close_after(run, status, error));
  if (!finished) {
    kd_say("stopped by signal %d; the checkpoint is written, and --resume goes on from it",
           kd_signal);
  } else if (!quiet || options.profile) {
    print_outcome(folder, options.profile);
  }
  kd_signal = finished ? 0 : kd_signal;
  return KD_OK;
}
