// Chooses and opens a back end.
#include "run/engine.h"

#include "reference/reference.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

// Returns false if the word is not an option, and so belongs to the device's name.
static bool take_option(kd_solver_options *options, const char *word) {
  static const char *const words[] = {"mixed",   "double",  "lanes=1",
                                      "lanes=4", "lanes=8", "lanes=16"};
  for (size_t i = 0; i < KD_COUNT(words); i++) {
    if (strcmp(word, words[i]) == 0) {
      options->double_precision = i < 2 ? i == 1 : options->double_precision;
      options->lanes =
          i < 2 ? options->lanes : (unsigned)strtoul(word + strlen("lanes="), NULL, 10);
      return true;
    }
  }
  return false;
}

kd_status kd_engine_choose(kd_engine *engine, const char *name, bool double_precision,
                           kd_error *error) {
  char bare[256];
  kd_format(bare, sizeof bare, "%s", name ? name : "auto");
  *engine = (kd_engine){
      .options.double_precision = double_precision, .name = "reference", .precision = "double"};
  for (char *colon; (colon = strrchr(bare, ':')) && take_option(&engine->options, colon + 1);) {
    *colon = '\0';
  }
  engine->reference = strcmp(bare, "reference") == 0;
  if (engine->reference) {
    return KD_OK;
  }
  KD_TRY(kd_device_find(bare, &engine->device, error));
  if (engine->options.double_precision && !engine->device.fp64) {
    return KD_FAIL(error, KD_NO_DEVICE,
                   "%s has no double precision; use --precision mixed, or another device",
                   engine->device.name);
  }
  engine->options.lanes = kd_solver_lanes(&engine->device, engine->options);
  engine->name = engine->device.name;
  engine->precision = engine->options.double_precision ? "double" : "mixed";
  return KD_OK;
}

kd_status kd_engine_open(kd_engine *engine, kd_profile *profile, kd_error *error) {
  return engine->reference ? KD_OK : kd_queue_open(&engine->queue, &engine->device, profile, error);
}

kd_status kd_engine_backend(kd_engine *engine, kd_model *model, kd_backend **backend,
                            kd_error *error) {
  return engine->reference ? kd_reference_open(backend, model, error)
                           : kd_solver_open(backend, &engine->queue, engine->options, model, error);
}

kd_budget kd_host_budget(void) {
  struct rlimit limit = {RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &limit);
  const double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  return (kd_budget){"this computer", 400, fmin(memory, (double)limit.rlim_cur)};
}

kd_budget kd_engine_budget(const kd_engine *engine, const kd_spec *spec) {
  kd_budget host = kd_host_budget();
  if (engine->reference) {
    host.bytes_each = 4500;
    return host;
  }
  double in_largest;
  const double each = kd_solver_bytes_each(spec, engine->options, &in_largest);
  const kd_budget device = {engine->name, each,
                            fmin((double)engine->device.memory,
                                 (double)engine->device.largest_buffer * each / in_largest)};
  host.bytes_each += engine->device.cpu ? each : 0;
  return device.available / device.bytes_each <= host.available / host.bytes_each ? device : host;
}

void kd_engine_close(kd_engine *engine) {
  kd_queue_close(&engine->queue);
}
