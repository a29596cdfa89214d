// The device or the reference back end, as a user names it.
#ifndef KD_RUN_ENGINE_H
#define KD_RUN_ENGINE_H

#include "base/warnings.h"
#include "solver/solver.h"

typedef struct {
  bool reference;
  kd_solver_options options;
  kd_device device;
  kd_queue queue;
  const char *name, *precision;
  // Until a back end has been opened, a device that cannot run the kernels gives way to the next.
  kd_device_choice choice;
  size_t tried;
  unsigned given_lanes;
  bool settled;
  kd_profile *profile;
  kd_warnings *warnings;
} kd_engine;

// `name` is as for --device, and may end in ":double", ":mixed" or ":lanes=N". Nothing is opened
// yet.
kd_status kd_engine_choose(kd_engine *engine, const char *name, bool double_precision,
                           kd_error *error);
// `profile` and `warnings` may be NULL.
kd_status kd_engine_open(kd_engine *engine, kd_profile *profile, kd_warnings *warnings,
                         kd_error *error);
// Release the back end even when this fails.
kd_status kd_engine_backend(kd_engine *engine, kd_model *model, kd_backend **backend,
                            kd_error *error);
// The tightest of the limits on device and host memory.
kd_budget kd_engine_budget(const kd_engine *engine, const kd_spec *spec);
kd_budget kd_host_budget(void);
void kd_engine_close(kd_engine *engine);

#endif
