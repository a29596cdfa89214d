// kilndem devices
#include "cli/cli.h"

json_t *kd_describe_device(const kd_device *device) {
  return json_pack("{so ss so so so sb sI sI si si}", "name", kd_json_text(device->name), "type",
                   device->gpu   ? "gpu"
                   : device->cpu ? "cpu"
                                 : "other",
                   "platform", kd_json_text(device->platform), "driver",
                   kd_json_text(device->driver), "version", kd_json_text(device->version), "fp64",
                   device->fp64, "memory_bytes", (json_int_t)device->memory, "largest_buffer_bytes",
                   (json_int_t)device->largest_buffer, "compute_units", (int)device->compute_units,
                   "lanes", (int)kd_solver_lanes(device, (kd_solver_options){0}));
}

// Its place in the order of choice, from 1; 0 if it is never chosen.
static size_t rank_of(const kd_device *device, const kd_device_choice *choice) {
  size_t rank = choice->count;
  while (rank > 0 && choice->devices[rank - 1].id != device->id) {
    rank--;
  }
  return rank;
}

static void print_device(const kd_device *device, size_t index, size_t rank, const char *reason) {
  printf("%zu  %s%s\n   %s %s; %u compute units, %.1f GB; %s\n", index, device->name,
         rank == 1 ? "  (the default)" : "", device->platform, device->driver,
         device->compute_units, (double)device->memory / 1e9,
         !device->fp64                 ? "mixed precision only"
         : kd_doubles_are_slow(device) ? "mixed precision, and double slowly"
                                       : "mixed and double precision");
  if (rank > 0) {
    printf("   choice %zu: %s\n", rank, reason);
  } else {
    printf("   never chosen: %s\n", reason);
  }
}

kd_status kd_command_devices(const kd_arguments *arguments, kd_error *error) {
  kd_device devices[KD_MOST_DEVICES];
  kd_device_choice choice;
  const size_t count = kd_devices_list(devices);
  const kd_status status = kd_devices_choose("auto", &choice, error);
  json_t *list = json_array();
  for (size_t i = 0; i < count; i++) {
    const size_t rank = rank_of(&devices[i], &choice);
    char standing[128];
    kd_device_standing(&devices[i], standing, sizeof standing);
    const char *reason = rank > 0 ? standing : kd_device_flaw(&devices[i]);
    json_t *entry = kd_describe_device(&devices[i]);
    json_object_update_new(
        entry, json_pack("{si sb so ss?}", "index", (int)i, "default", rank == 1, "rank",
                         rank ? json_integer((json_int_t)rank) : json_null(), "reason", reason));
    json_array_append_new(list, entry);
    if (!arguments->json.count) {
      print_device(&devices[i], i, rank, reason ? reason : "");
    }
  }
  if (arguments->json.count) {
    KD_TRY(kd_json_print(list, stdout, error));
  } else {
    json_decref(list);
  }
  return status;
}
