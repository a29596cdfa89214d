// What both back ends share.
#include "backend/backend.h"

kd_status kd_backend_fault(const kd_backend *backend, int fault, const kd_particle *particle,
                           kd_error *error) {
  const kd_model *model = backend->model;
  const char *wall = model->wall_count ? model->scene->walls[fault / FAULT_KINDS].name : "";
  const size_t room = sizeof error->message;
  kd_error_set(error, KD_FAILED,
               "stage %zu, step %llu, t = %.6g s: particle %d at (%.5g, %.5g, %.5g) m ",
               model->stage, (unsigned long long)backend->counters.step + 1,
               kd_model_time(model, backend->counters.step), particle->id, particle->position.x,
               particle->position.y, particle->position.z);
  switch (fault % FAULT_KINDS) {
  case FAULT_TOO_FAST:
    kd_append(error->message, room,
              "would move over %g of its radius in one step, and could pass through a wall or a "
              "neighbour. The run is unstable or the particle very fast: lower the time step (now "
              "%g s), or look for particles that start deep in each other",
              MOST_TRAVEL, model->time_step);
    break;
  case FAULT_THERMAL_STEP:
    kd_append(error->message, room,
              "would overshoot in temperature: the time step of %g s is above its heat capacity "
              "over its conductances. Lower the time step or the speedup",
              model->time_step);
    break;
  case FAULT_THROUGH_WALL:
    kd_append(error->message, room,
              "has been pushed through the wall '%s'. The contact is too soft for the load or the "
              "speed: raise the stiffness or lower the time step, and check that no particle is "
              "crushed between walls",
              wall);
    break;
  default:
    kd_append(error->message, room,
              "touches the wall '%s' at more places than the %d that are kept. The wall has detail "
              "much finer than the particle; simplify it",
              wall, model->scene->walls[fault / FAULT_KINDS].most_contacts);
  }
  return KD_FAILED;
}

static kd_status visit_blocks(void *holder, kd_archive *archive, kd_error *error) {
  kd_backend *backend = holder;
  KD_TRY(backend->calls->archive(backend, archive, error));
  return kd_heat_clock_archive(&backend->heat_clock, archive, error);
}

kd_exact_state kd_backend_exact_state(kd_backend *backend) {
  return (kd_exact_state){backend->layout, visit_blocks, backend};
}

kd_status kd_backend_update_heat(kd_backend *backend, kd_error *error) {
  return backend->model->replays
             ? KD_OK
             : kd_heat_clock_update(&backend->heat_clock, backend->counters.step, error);
}

kd_status kd_backend_soak(kd_backend *backend, uint64_t steps, kd_error *error) {
  for (; steps > 0; steps--, backend->counters.step++) {
    KD_TRY(kd_heat_clock_take_step(&backend->heat_clock, backend->counters.step, error));
  }
  return KD_OK;
}

kd_status kd_backend_snapshot(kd_backend *backend, kd_snapshot *snapshot, kd_error *error) {
  KD_TRY(backend->calls->capture(backend, 0, error));
  return backend->calls->collect(backend, 0, snapshot, error);
}
