// kilndem bench
#include "run/bench.h"
#include "cli/cli.h"

#include <string.h>

enum { MOST_SIZES = 32 };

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
    printf("A flowing heated drum on %s (%s), %s precision\n\n%10s %22s %16s %18s\n",
           kd_member_text(device, "name"), kd_member_text(device, "type"),
           kd_member_text(*result, "precision"), "particles", "M particle-steps/s",
           "bytes/particle", "rebuild interval");
  }
  for (size_t i = 0; i < count; i++) {
    json_t *row = NULL;
    (void)fflush(stdout);
    KD_TRY(kd_bench_size(bench, &options, sizes[i], &row, error));
    json_array_append_new(json_object_get(*result, "results"), row);
    if (table) {
      printf("%10.0f %22.2f %16.0f %18.1f\n", kd_member(row, "particles"),
             kd_member(row, "particle_steps_per_second") / 1e6,
             kd_member(row, "bytes_per_particle"), kd_member(row, "rebuild_interval"));
    }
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
