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

kd_status kd_command_devices(const kd_arguments *arguments, kd_error *error) {
  kd_device devices[KD_MOST_DEVICES];
  kd_device chosen = {0};
  const size_t count = kd_devices_list(devices);
  const kd_status status = kd_device_find("auto", &chosen, error);
  json_t *list = json_array();
  for (size_t i = 0; i < count; i++) {
    const kd_device *device = &devices[i];
    json_t *entry = kd_describe_device(device);
    json_object_update_new(
        entry, json_pack("{si sb}", "index", (int)i, "default", device->id == chosen.id));
    json_array_append_new(list, entry);
    if (!arguments->json.count) {
      printf("%zu  %s%s\n   %s; %s %s; %u compute units, %.1f GB; %s\n", i, device->name,
             device->id == chosen.id ? "  (the default)" : "", kd_member_text(entry, "type"),
             device->platform, device->driver, device->compute_units, (double)device->memory / 1e9,
             device->fp64 ? "mixed and double precision" : "mixed precision only");
    }
  }
  if (arguments->json.count) {
    KD_TRY(kd_json_print(list, stdout, error));
  } else {
    json_decref(list);
  }
  return status;
}
