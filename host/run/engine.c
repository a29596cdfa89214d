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

// Returns false if there is none left.
static bool take_next_device(kd_engine *engine) {
  while (engine->tried < engine->choice.count) {
    const kd_device *device = &engine->choice.devices[engine->tried++];
    if (device->fp64 || !engine->options.double_precision) {
      engine->device = *device;
      engine->options.lanes = engine->given_lanes;
      engine->options.lanes = kd_solver_lanes(device, engine->options);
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
  KD_TRY(kd_devices_choose(bare, &engine->choice, error));
  engine->given_lanes = engine->options.lanes;
  if (!take_next_device(engine)) {
    return KD_FAIL(error, KD_NO_DEVICE,
                   "%s has no double precision; use --precision mixed, or another device",
                   engine->choice.devices[0].name);
  }
  engine->name = engine->device.name;
  engine->precision = engine->options.double_precision ? "double" : "mixed";
  return KD_OK;
}

// Says what has gone wrong, if there is another device to try.
static bool gives_way(kd_engine *engine, kd_status status, const kd_error *error) {
  const size_t failed = engine->tried;
  if (status != KD_NO_DEVICE || engine->settled || !take_next_device(engine)) {
    return false;
  }
  kd_warn(engine->warnings, "choice %zu of device cannot be used, so %s is tried: %.*s", failed,
          engine->device.name, (int)strcspn(error->message, "\n"), error->message);
  return true;
}

static kd_status open_queue(kd_engine *engine, kd_error *error) {
  kd_status status;
  do {
    kd_queue_close(&engine->queue);
    status = kd_queue_open(&engine->queue, &engine->device, engine->profile, error);
  } while (gives_way(engine, status, error));
  return status;
}

kd_status kd_engine_open(kd_engine *engine, kd_profile *profile, kd_warnings *warnings,
                         kd_error *error) {
  engine->profile = profile;
  engine->warnings = warnings;
  return engine->reference ? KD_OK : open_queue(engine, error);
}

static void warn_of_slow_doubles(const kd_engine *engine) {
  const kd_device *best = engine->choice.devices;
  if (engine->options.double_precision && !best->fp64) {
    kd_warn(engine->warnings, "%s has no double precision: %s is used", best->name, engine->name);
  }
  if (engine->options.double_precision && kd_doubles_are_slow(&engine->device)) {
    kd_warn(engine->warnings,
            "double precision is slow on %s: cards of its kind do such arithmetic at 1/16 to 1/64 "
            "of their rate. Mixed precision gives the same bulk results",
            engine->name);
  }
}

kd_status kd_engine_backend(kd_engine *engine, kd_model *model, kd_backend **backend,
                            kd_error *error) {
  if (engine->reference) {
    return kd_reference_open(backend, model, error);
  }
  kd_status status = kd_solver_open(backend, &engine->queue, engine->options, model, error);
  while (gives_way(engine, status, error)) {
    (*backend)->calls->release(*backend);
    *backend = NULL;
    KD_TRY(open_queue(engine, error));
    status = kd_solver_open(backend, &engine->queue, engine->options, model, error);
  }
  if (status == KD_OK && !engine->settled) {
    warn_of_slow_doubles(engine);
    engine->settled = true;
  }
  return status;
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
