// summary.json, and the profile with its timeline.
#include "run/internal.h"

static double count_of(const kd_run *run, size_t index) {
  return run->at.earlier_counts[index] + run->at.counts[index];
}

static json_t *whole(double value) {
  return json_integer((json_int_t)value);
}

// Null for a run that has not come to a replayed stage.
static json_t *replay_summary(const kd_run *run) {
  const kd_progress *at = &run->at;
  const double begun =
      run->backend && kd_model_records(&run->model) ? at->stage_step * at->time_step : 0;
  return at->window_seconds > 0
             ? json_pack("{sf so sf sf sf sf sf}", "window", at->window_seconds, "slices",
                         whole(at->window[KD_WINDOW_SLICES]), "stepped_seconds",
                         at->recorded_seconds + begun, "replayed_seconds", kd_replayed_time(run),
                         "preparing_wall_seconds", at->replay_wall_seconds[KD_PREPARING],
                         "replay_wall_seconds", at->replay_wall_seconds[KD_REPLAYING], "drift",
                         at->drift)
             : json_null();
}

static json_t *run_summary(kd_run *run) {
  const kd_progress *at = &run->at;
  const kd_row *row = &run->row;
  if (run->backend) {
    kd_note_progress(run);
  }
  kd_series series = {0};
  kd_error ignored;
  const bool readable = run->folder && kd_writer_flush(&run->writer, &ignored) == KD_OK &&
                        kd_series_read(&series, run->folder, &ignored) == KD_OK;
  const kd_heating heating = readable ? kd_series_heating(&series) : (kd_heating){NAN, NAN};
  const double angle = readable ? kd_series_settled(&series, series.dynamic_angle_of_repose) : NAN;
  const double power = readable ? kd_series_settled(&series, series.drive_power) : NAN;
  kd_arena_release(&series.arena);
  const bool failed = run->failure.status != KD_OK;
  const double moving_seconds = at->stepping_seconds - at->replay_wall_seconds[KD_PREPARING] -
                                at->replay_wall_seconds[KD_REPLAYING];
  return json_pack(
      "{ss ss si so so ss sb so so so so so so so so so so so so so so so so so so so sf so so so "
      "so}",
      "program", "kilndem", "version", kd_version(), "format_version", KD_RESULTS_FORMAT, "title",
      kd_json_text(run->scene.spec->title), "device", kd_json_text(run->engine.name), "precision",
      run->engine.precision, "finished", !failed && kd_finished(run), "error",
      kd_json_text(failed ? run->failure.message : NULL), "particles", whole(row->particle_count),
      "steps", whole(kd_run_steps(run)), "simulated_seconds", kd_json_number(kd_time(run)),
      "time_step", kd_json_number(run->model.time_step), "stepping_seconds",
      kd_json_number(at->stepping_seconds), "particle_steps_per_second",
      kd_json_number(moving_seconds > 0 ? at->particle_steps / moving_seconds : 0), "device_bytes",
      whole((double)run->most_bytes), "rebuilds", whole(count_of(run, KD_REBUILDS)), "iterations",
      whole(count_of(run, KD_ITERATIONS)), "heat_steps", whole(at->heat_steps), "mean_temperature",
      kd_json_number(row->mean_temperature), "temperature_std",
      kd_json_number(row->temperature_std), "biot_number", kd_json_number(row->biot_number),
      "time_constant", kd_json_number(heating.time_constant), "heat_transfer_coefficient",
      kd_json_number(heating.coefficient), "replay", replay_summary(run), "kiln",
      kd_kiln_summary(run), "warnings", kd_json_warnings(&run->warnings), "coarse_graining",
      run->scene.spec->solver.coarse_graining, "mean_moisture", kd_json_number(row->mean_moisture),
      "mean_conversion", kd_json_number(row->mean_conversion), "dynamic_angle_of_repose",
      kd_json_number(angle), "drive_power", kd_json_number(power));
}

static json_t *run_profile(kd_run *run) {
  kd_profile *profile = run->profile;
  kd_error ignored;
  double bandwidth = NAN;
  double busy = 0;
  kd_profile_gather(profile);
  kd_note_progress(run);
  (void)kd_copy_bandwidth(&run->engine.queue, &bandwidth, &ignored);
  for (size_t i = 0; i < profile->row_count; i++) {
    busy += profile->rows[i].seconds;
  }
  json_t *rows = json_array();
  for (const kd_profile_row *row = profile->rows; row < profile->rows + profile->row_count; row++) {
    size_t rank = 0;
    while (rank < json_array_size(rows) &&
           json_number_value(json_object_get(json_array_get(rows, rank), "seconds")) >=
               row->seconds) {
      rank++;
    }
    json_array_insert_new(rows, rank,
                          json_pack("{ss so sf so sf so}", "name", row->name, "calls",
                                    whole((double)row->calls), "seconds", row->seconds, "share",
                                    kd_json_number(row->seconds / busy), "bytes", row->bytes,
                                    "bytes_per_second", kd_json_number(row->bytes / row->seconds)));
  }
  return json_pack(
      "{ss so so so sf sf so sf so so so}", "program", "kilndem", "device",
      kd_json_text(run->engine.name), "copy_bytes_per_second", kd_json_number(bandwidth), "steps",
      whole(kd_run_steps(run) - run->profile_start[0]), "device_seconds", busy, "stepping_seconds",
      run->at.stepping_seconds - run->profile_start[1], "host_waits", whole((double)profile->waits),
      "host_wait_seconds", profile->wait_seconds, "rebuild_interval",
      kd_json_number(kd_run_steps(run) / count_of(run, KD_REBUILDS)), "pairs_per_particle",
      kd_json_number(run->at.counts[KD_LISTED_PAIRS] / (double)kd_particle_count(run)), "kernels",
      rows);
}

// In the trace event format, which Perfetto and chrome://tracing open.
static json_t *timeline_of(const kd_profile *profile) {
  json_t *events = json_array();
  for (size_t i = 0; i < profile->span_count; i++) {
    const double start =
        1e-3 * (double)(int64_t)(profile->timeline[i].start - profile->timeline[0].start);
    json_array_append_new(
        events,
        json_pack("{ss ss si si sf sf}", "name", profile->rows[profile->timeline[i].row].name, "ph",
                  "X", "pid", 1, "tid", 1, "ts", start, "dur",
                  1e-3 * (double)(profile->timeline[i].end - profile->timeline[i].start)));
  }
  return json_pack("{s{ss} so}", "otherData", "program", "kilndem", "traceEvents", events);
}

kd_status kd_write_summary(kd_run *run, kd_error *error) {
  if (run->profile && run->failure.status == KD_OK) {
    KD_TRY(kd_json_save(run_profile(run), run->folder, "profile.json", error));
    KD_TRY(kd_json_save(timeline_of(run->profile), run->folder, "timeline.json", error));
  }
  return kd_json_save(run_summary(run), run->folder, "summary.json", error);
}

void kd_run_restart_profile(kd_run *run) {
  kd_profile_restart(run->profile);
  run->profile_start[0] = kd_run_steps(run);
  run->profile_start[1] = run->at.stepping_seconds;
}
