// kilndem bench
#include "run/bench.h"
#include "cli/cli.h"

#include <string.h>

enum { MOST_SIZES = 32, MOST_WITH_NETWORK = 1000000 };

static kd_status read_sizes(const char *text, double *sizes, size_t *count, kd_error *error) {
  for (*count = 0; text && *count < MOST_SIZES; ++*count) {
    char word[64];
    kd_format(word, sizeof word, "%.*s", (int)strcspn(text, ","), text);
    KD_TRY(kd_read_count("--particles", word, 100, KD_MOST_PARTICLES, &sizes[*count], error));
    text = strchr(text, ',') ? strchr(text, ',') + 1 : NULL;
  }
  return text ? KD_FAIL(error, KD_BAD_INPUT, "--particles takes at most %d sizes", MOST_SIZES)
              : KD_OK;
}

static kd_status describe_machine(const kd_options *options, json_t **result, kd_error *error) {
  kd_engine engine;
  double bandwidth = NAN;
  KD_TRY(kd_engine_choose(&engine, options->device, options->double_precision, error));
  kd_status status = kd_engine_open(&engine, NULL, NULL, error);
  status = status == KD_OK && !engine.reference
               ? kd_copy_bandwidth(&engine.queue, &bandwidth, error)
               : status;
  *result = json_pack(
      "{ss ss so ss si so s[]}", "program", "kilndem", "version", kd_version(), "device",
      engine.reference ? json_pack("{ss ss}", "name", engine.name, "type", "cpu")
                       : kd_describe_device(&engine.device),
      "precision", engine.precision, "lanes", engine.reference ? 1 : (int)engine.options.lanes,
      "copy_bytes_per_second", kd_json_number(bandwidth), "results");
  kd_engine_close(&engine);
  return status;
}

// The network takes three times the memory, so it is left out of the largest beds.
static kd_status run_size(kd_bench *bench, const kd_options *options, double size, json_t *results,
                          bool table, kd_error *error) {
  json_t *row = NULL;
  json_t *heated = NULL;
  (void)fflush(stdout);
  KD_TRY(kd_bench_size(bench, options, size, false, &row, error));
  json_array_append_new(results, row);
  KD_TRY(size <= MOST_WITH_NETWORK ? kd_bench_size(bench, options, size, true, &heated, error)
                                   : KD_OK);
  json_object_set_new(row, "with_heat_network", heated ? heated : json_null());
  if (table) {
    char rate[24];
    kd_format(rate, sizeof rate, "%.2f", kd_member(heated, "particle_steps_per_second") / 1e6);
    printf("%10.0f %20.2f %19s %16.0f %18.1f\n", kd_member(row, "particles"),
           kd_member(row, "particle_steps_per_second") / 1e6, heated ? rate : "-",
           kd_member(row, "bytes_per_particle"), kd_member(row, "rebuild_interval"));
  }
  return KD_OK;
}

static kd_status run_sizes(const kd_arguments *arguments, kd_bench *bench, json_t **result,
                           kd_error *error) {
  kd_options options;
  double sizes[MOST_SIZES];
  size_t count;
  const bool table = !arguments->json.count;
  KD_TRY(kd_read_options(arguments, &options, error));
  options.on_warning = NULL;
  KD_TRY(read_sizes(arguments->particles.count ? kd_word(&arguments->particles)
                                               : "20000,100000,1000000",
                    sizes, &count, error));
  KD_TRY(describe_machine(&options, result, error));
  if (table) {
    const json_t *device = json_object_get(*result, "device");
    printf("A flowing heated drum on %s (%s), %s precision\n\n%10s %20s %19s %16s %18s\n",
           kd_member_text(device, "name"), kd_member_text(device, "type"),
           kd_member_text(*result, "precision"), "particles", "M particle-steps/s",
           "with gas and rays", "bytes/particle", "rebuild interval");
  }
  for (size_t i = 0; i < count; i++) {
    KD_TRY(run_size(bench, &options, sizes[i], json_object_get(*result, "results"), table, error));
  }
  json_t *replay = NULL;
  KD_TRY(kd_bench_replay(bench, &replay, error));
  json_object_set_new(*result, "replay", replay);
  if (table) {
    printf("\nA replay of %.0f particles with gas and rays heats for %.3g s in a second.\n",
           kd_member(replay, "particles"),
           kd_member(replay, "replayed_seconds") / kd_member(replay, "seconds"));
  }
  return table ? KD_OK : kd_json_print(json_incref(*result), stdout, error);
}

kd_status kd_command_bench(const kd_arguments *arguments, kd_error *error) {
  kd_bench bench = {0};
  json_t *result = NULL;
  const kd_status status = run_sizes(arguments, &bench, &result, error);
  json_decref(result);
  kd_bench_release(&bench);
  return status;
}
