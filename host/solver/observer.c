// Has the forces worked out once, and then sums them or copies them to the host.
#include "solver/observer.h"

kd_status kd_observer_open(kd_observer *observer, const kd_contact_inputs *inputs,
                           kd_accounts *accounts, const kd_counters *counters, kd_error *error) {
  *observer = (kd_observer){inputs->compute, inputs, accounts, .counters = counters};
  const kd_kernel_request sums[] = {
      KD_KERNEL(observer, group_statistics), KD_KERNEL(observer, sum_wall_loads), {0}};
  const kd_kernel_request forces[] = {KD_KERNEL(observer, observe_tiles), {0}};
  KD_TRY(kd_make_general_kernels(inputs->compute, sums, error));
  return kd_build_contact_kernels(inputs, "observe/observe.cl", false, forces, error);
}

void kd_observer_close(kd_observer *observer) {
  KD_FREE_BUFFERS(observer->compute, &observer->observations, &observer->wall_loads);
  for (kd_capture *capture = observer->captures; capture < observer->captures + KD_CAPTURE_SLOTS;
       capture++) {
    if (capture->arrived) {
      clReleaseEvent(capture->arrived);
    }
    kd_mapped *const all[] = {&capture->memory[STEPPED], &capture->memory[IN_PLACE],
                              &capture->observations};
    for (size_t k = 0; k < KD_COUNT(all) && observer->compute; k++) {
      kd_mapped_free(observer->compute->queue, all[k]);
    }
  }
}

void kd_observer_forget(kd_observer *observer) {
  kd_give_back(observer->compute, &observer->observations);
  kd_give_back(observer->compute, &observer->wall_loads);
}

static kd_timing timing_now(const kd_observer *observer) {
  return kd_timing_at(observer->inputs->model, observer->counters, 0);
}

static void observe(kd_observer *observer) {
  kd_compute *compute = observer->compute;
  const kd_contact_inputs *inputs = observer->inputs;
  const size_t word = compute->plan.word;
  kd_observer_forget(observer);
  // With no room to spare, this is the size of the stepped arrays' second copy, which is idle now.
  observer->observations = kd_pool_borrow(
      &compute->pool, compute->queue,
      kd_device_size(word, inputs->particles->layout.count * sizeof(Observation)), 0);
  observer->wall_loads =
      kd_borrow(compute, kd_wall_entry_count(&inputs->neighbours->wall_list) * LOADS * word);
  kd_buffer_clear(compute->queue, &observer->observations, observer->observations.used);
  kd_buffer_clear(compute->queue, &observer->wall_loads, observer->wall_loads.used);
  kd_walls_send_poses(inputs->walls, observer->counters, 0);
  KD_LAUNCH(compute, observer->observe_tiles, kd_contact_workload(inputs),
            KD_CONTACT_ARGUMENTS(inputs), KD_PARTICLE_ARGUMENTS(inputs->particles),
            KD_BUFFER(observations, observer->observations),
            KD_BUFFER(wall_loads, observer->wall_loads),
            KD_REAL(elapsed, compute, timing_now(observer).elapsed),
            KD_REAL(generation, compute, inputs->neighbours->generation),
            KD_UINT(contacts_are_links, inputs->model->network.all_contacts));
}

static void sum_group(kd_observer *observer, size_t group, kd_buffer totals, size_t offset) {
  kd_compute *compute = observer->compute;
  const kd_particles *particles = observer->inputs->particles;
  kd_rows rows =
      kd_borrow_rows(compute, observer->group_statistics, particles->layout.count, STATS);
  KD_LAUNCH(compute, observer->group_statistics,
            kd_in_groups(observer->group_statistics, rows.count,
                         9 * kd_record_size(compute) * particles->layout.count),
            KD_BUFFER(space, particles->space->table),
            KD_BUFFER(model_tables, observer->inputs->model_tables),
            KD_PARTICLE_ARGUMENTS(particles), KD_BUFFER(observations, observer->observations),
            KD_ROW_ARGUMENTS(compute, observer->group_statistics, rows), KD_UINT(group, group),
            KD_REAL(lag, compute, timing_now(observer).lag));
  kd_reduce(compute, rows, STAT_SUMS, totals, offset);
  kd_give_back(compute, &rows.buffer);
}

static void sum_wall(kd_observer *observer, size_t wall, kd_buffer totals, size_t offset) {
  kd_compute *compute = observer->compute;
  const kd_wall_list *list = &observer->inputs->neighbours->wall_list;
  kd_rows rows =
      kd_borrow_rows(compute, observer->sum_wall_loads, kd_wall_entry_count(list), LOADS);
  KD_LAUNCH(compute, observer->sum_wall_loads,
            kd_in_groups(observer->sum_wall_loads, rows.count,
                         list->entries.used + observer->wall_loads.used),
            KD_BUFFER(wall_neighbours, list->entries), KD_BUFFER(wall_loads, observer->wall_loads),
            KD_ROW_ARGUMENTS(compute, observer->sum_wall_loads, rows),
            KD_UINT(entry_count, kd_wall_entry_count(list)), KD_UINT(wall, wall));
  kd_reduce(compute, rows, LOADS, totals, offset);
  kd_give_back(compute, &rows.buffer);
}

// The totals are the statistics of each group, the loads of each wall, and the heat accounts.
static void unpack_totals(const kd_observer *observer, const char *totals, kd_measures *measures) {
  const kd_model *model = observer->inputs->model;
  const size_t word = observer->compute->plan.word;
  for (size_t g = 0; g < model->spec->group_count; g++) {
    double *stats = measures->groups[g];
    totals = kd_get_totals(word, totals, stats, STATS);
    for (int axis = 0; axis < 3; axis++) {
      stats[STAT_MOMENT_X + axis] +=
          stats[STAT_MASS] * observer->inputs->particles->space->origin[axis];
    }
  }
  for (size_t w = 0; w < model->wall_count; w++) {
    totals = kd_get_totals(word, totals, measures->walls[w], LOADS);
  }
  kd_get_totals(word, totals, measures->accounts, kd_account_count(model));
}

kd_status kd_observer_measure(kd_observer *observer, kd_measures *measures, kd_error *error) {
  kd_compute *compute = observer->compute;
  const kd_model *model = observer->inputs->model;
  const size_t first_load = model->spec->group_count * STATS;
  const size_t first_account = first_load + model->wall_count * LOADS;
  observe(observer); // always anew, since a program may have set a wall's temperature
  kd_buffer totals =
      kd_borrow(compute, (first_account + kd_account_count(model)) * kd_total_size(compute));
  for (size_t g = 0; g < model->spec->group_count; g++) {
    sum_group(observer, g, totals, g * STATS);
  }
  for (size_t w = 0; w < model->wall_count; w++) {
    sum_wall(observer, w, totals, first_load + w * LOADS);
  }
  kd_accounts_sum(observer->accounts, totals, first_account);
  kd_arena scratch = {0};
  const char *copy = kd_download(compute, &scratch, &totals, error);
  const kd_status status = copy ? KD_OK : KD_FAILED;
  if (copy) {
    unpack_totals(observer, copy, measures);
  }
  kd_arena_release(&scratch);
  kd_give_back(compute, &totals);
  return status;
}

kd_status kd_observer_capture(kd_observer *observer, int slot, kd_error *error) {
  kd_queue *queue = observer->compute->queue;
  kd_capture *capture = &observer->captures[slot];
  if (!observer->observations.memory) {
    observe(observer);
    KD_TRY(kd_queue_wait(queue, error)); // so that the poses may be staged anew
  }
  capture->lag = timing_now(observer).lag;
  KD_TRY(kd_mapped_reserve(queue, &capture->observations, observer->observations.used, error));
  KD_TRY(kd_particles_read_mapped(observer->inputs->particles, capture->memory, &capture->particles,
                                  error));
  kd_buffer_read(queue, &observer->observations, 0, observer->observations.used,
                 capture->observations.bytes);
  capture->arrived = kd_queue_mark(queue);
  return kd_queue_status(queue, error);
}

// Gives each id its rank among the ids that are there, by counting.
static kd_status rank_ids(const kd_particle_copy *copy, kd_arena *scratch, uint32_t **ranks,
                          kd_error *error) {
  size_t most = 0;
  for (size_t i = 0; i < copy->layout.count; i++) {
    const size_t id = (size_t)kd_decode_id(copy, i);
    most = id > most ? id : most;
  }
  KD_NEW(scratch, *ranks, most + 2, error);
  for (size_t i = 0; i < copy->layout.count; i++) {
    (*ranks)[(size_t)kd_decode_id(copy, i) + 1] = 1;
  }
  for (size_t id = 1; id <= most; id++) {
    (*ranks)[id] += (*ranks)[id - 1];
  }
  return KD_OK;
}

static kd_sample sample_at(const kd_observer *observer, const kd_capture *capture, size_t i) {
  const size_t word = capture->particles.word;
  Observation seen;
  kd_get_reals(word, capture->observations.bytes + kd_device_size(word, i * sizeof seen), &seen,
               sizeof seen);
  kd_sample sample = {kd_particles_decode(observer->inputs->particles, &capture->particles, i),
                      point_at(seen.acceleration), point_at(seen.angular_acceleration),
                      seen.heating, seen.contact_force};
  kd_sample_catch_up(&sample, capture->lag);
  return sample;
}

// This runs on the writer's thread, so it touches only its capture and what never changes.
kd_status kd_observer_collect(kd_observer *observer, int slot, kd_snapshot *snapshot,
                              kd_error *error) {
  kd_capture *capture = &observer->captures[slot];
  const cl_int code = clWaitForEvents(1, &capture->arrived);
  clReleaseEvent(capture->arrived);
  capture->arrived = NULL;
  if (code != CL_SUCCESS) {
    return KD_FAIL(error, KD_FAILED,
                   "the device failed or was lost while a frame was read (OpenCL error %d)", code);
  }
  snapshot->count = capture->particles.layout.count;
  KD_RESERVE(&snapshot->arena, snapshot->samples, snapshot->count, error);
  kd_arena scratch = {0};
  uint32_t *ranks;
  KD_TRY(rank_ids(&capture->particles, &scratch, &ranks, error));
  for (size_t i = 0; i < snapshot->count; i++) {
    const kd_sample sample = sample_at(observer, capture, i);
    snapshot->samples[ranks[sample.particle.id]] = sample;
  }
  kd_arena_release(&scratch);
  return KD_OK;
}
