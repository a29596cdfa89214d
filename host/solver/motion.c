// Enqueues a batch of steps, and finds out afterwards how many of them ran.
#include "solver/motion.h"

// A driver may hold commands back until it is told to start on them.
enum { STEPS_TO_A_FLUSH = 8 };

// Whether the contacts with walls have a kernel of their own: see kernels/motion/step.cl.
static bool walls_apart(const kd_motion *motion) {
  return motion->compute->plan.tile == 1 && motion->inputs->model->wall_count > 0;
}

kd_status kd_motion_open(kd_motion *motion, const kd_contact_inputs *inputs, kd_accounts *accounts,
                         kd_backend *backend, kd_error *error) {
  kd_compute *compute = inputs->compute;
  *motion = (kd_motion){compute, inputs, accounts, .backend = backend};
  kd_reserve(compute, &motion->signals, sizeof(StepSignals));
  kd_reserve(compute, &motion->pushes, inputs->model->wall_count * kd_total_size(compute));
  const kd_kernel_request step[] = {KD_KERNEL(motion, step_wall_entries),
                                    KD_KERNEL(motion, step_tiles),
                                    KD_KERNEL(motion, move_driven_walls),
                                    {0}};
  const kd_kernel_request rigid[] = {KD_KERNEL(motion, iterate_tiles),
                                     KD_KERNEL(motion, try_driven_walls),
                                     KD_KERNEL(motion, find_largest_residual),
                                     {0}};
  KD_TRY(inputs->model->particles_move
             ? kd_build_contact_kernels(inputs, "motion/step.cl", true, step + !walls_apart(motion),
                                        error)
             : KD_OK);
  return kd_model_iterates(inputs->model)
             ? kd_build_contact_kernels(inputs, "motion/rigid.cl", true, rigid, error)
             : KD_OK;
}

void kd_motion_close(kd_motion *motion) {
  KD_FREE_BUFFERS(motion->compute, &motion->signals, &motion->fault_codes, &motion->pushes);
}

kd_rows kd_borrow_push_rows(kd_motion *motion, size_t groups) {
  const kd_model *model = motion->inputs->model;
  const size_t columns = model->on.drives ? model->wall_count : 0;
  return (kd_rows){kd_borrow(motion->compute, groups * columns * kd_total_size(motion->compute)),
                   groups, columns};
}

// Aims at the step that will use up the skin: launches after it are wasted, and so is a wait before
// it. A batch also stays short enough for the run to answer a signal soon.
static size_t batch_length(const kd_motion *motion, uint64_t most_steps) {
  const kd_contact_inputs *inputs = motion->inputs;
  const double particle_steps = motion->compute->plan.lanes == 1 ? 5e7 : 1e7;
  const double affordable = fmax(particle_steps / (inputs->particles->layout.count + 1), 1);
  const double length =
      fmin(fmin(kd_neighbours_steps_left(inputs->neighbours), affordable), (double)most_steps);
  return kd_model_iterates(inputs->model) ? 1 : (size_t)fmin(length, MOST_BATCH);
}

// What a batch borrows.
typedef struct {
  kd_buffer next_stepped, wall_sums;
  kd_rows push_rows;
} batch_room;

// With at least one work-group, which writes the pushes.
static kd_workload wall_workload(const kd_motion *motion) {
  const kd_wall_list *list = &motion->inputs->neighbours->wall_list;
  const size_t entries = kd_wall_entry_count(list);
  return kd_one_each(entries > 0 ? entries : 1, list->entries.used + 2 * list->history.used);
}

static batch_room borrow_room(kd_motion *motion) {
  const kd_contact_inputs *inputs = motion->inputs;
  const size_t tile_groups = kd_contact_groups(inputs, motion->step_tiles);
  const size_t entries = walls_apart(motion) ? wall_workload(motion).items : 0;
  const size_t wall_groups =
      entries ? kd_divide_up(entries, motion->step_wall_entries->group_size) : tile_groups;
  const size_t sums_size =
      RECORDS_OF_SUMS(inputs->model->on.dissipation) * kd_record_size(motion->compute);
  kd_accounts_reserve(motion->accounts, wall_groups > tile_groups ? wall_groups : tile_groups);
  return (batch_room){kd_particles_borrow_copy(inputs->particles, STEPPED),
                      kd_borrow(motion->compute, entries * sums_size),
                      kd_borrow_push_rows(motion, wall_groups)};
}

#define STEP_ARGUMENTS(kernel)                                                                     \
  KD_CONTACT_ARGUMENTS(inputs), KD_PARTICLE_ARGUMENTS(inputs->particles),                          \
      KD_BUFFER(wall_sums, room->wall_sums),                                                       \
      KD_LOCAL(heat_totals,                                                                        \
               kd_account_count(model) * (kernel)->group_size * kd_total_size(compute)),           \
      KD_BUFFER(heat_accounts, motion->accounts->rows),                                            \
      KD_PUSH_ARGUMENTS(motion, kernel, room->push_rows), KD_BUFFER(signals, motion->signals),     \
      KD_BUFFER(fault_codes, motion->fault_codes), KD_REALS(times, compute, times),                \
      KD_UINT(tick, tick),                                                                         \
      KD_REAL(generation, compute, inputs->neighbours->generation + (double)tick)

static void launch_step(kd_motion *motion, size_t tick, const batch_room *room) {
  kd_compute *compute = motion->compute;
  const kd_contact_inputs *inputs = motion->inputs;
  const kd_model *model = inputs->model;
  const kd_timing timing = kd_timing_at(model, &motion->backend->counters, tick);
  const StepTimes times = {timing.elapsed, timing.kick, timing.drift, timing.thermal};
  if (walls_apart(motion)) {
    KD_LAUNCH(compute, motion->step_wall_entries, wall_workload(motion),
              STEP_ARGUMENTS(motion->step_wall_entries),
              KD_UINT(entry_count, kd_wall_entry_count(&inputs->neighbours->wall_list)));
  }
  KD_LAUNCH(compute, motion->step_tiles, kd_contact_workload(inputs),
            STEP_ARGUMENTS(motion->step_tiles), KD_BUFFER(next_stepped, room->next_stepped),
            KD_REAL(skin, compute, inputs->neighbours->skin));
  if (model->on.drives) {
    kd_reduce(compute, room->push_rows, room->push_rows.columns, motion->pushes, 0);
    KD_LAUNCH(compute, motion->move_driven_walls, kd_one_each(model->wall_count, 0),
              KD_BUFFER(drives, inputs->walls->drives), KD_BUFFER(poses, inputs->walls->poses),
              KD_BUFFER(pushes, motion->pushes), KD_BUFFER(signals, motion->signals),
              KD_REALS(times, compute, times), KD_UINT(tick, tick),
              KD_UINT(wall_count, model->wall_count));
  }
}

// How a batch went. The step that meets a fault is taken back, so that its particle is seen as it
// was.
typedef struct {
  size_t ran, kept; // steps
  bool skin_used_up;
} outcome;

// Each step reads one copy of the stepped arrays and writes the other. Leaves the particles with
// the copy that the last kept step wrote.
static kd_status run_steps(kd_motion *motion, size_t batch, outcome *result, kd_error *error) {
  kd_compute *compute = motion->compute;
  kd_particles *particles = motion->inputs->particles;
  batch_room room = borrow_room(motion);
  for (size_t tick = 0; tick < batch; tick++) {
    launch_step(motion, tick, &room);
    kd_buffer_swap(&particles->buffers[STEPPED], &room.next_stepped);
    if (tick % STEPS_TO_A_FLUSH == 0) {
      kd_queue_flush(compute->queue);
    }
  }
  StepSignals signals = {0};
  kd_buffer_read(compute->queue, &motion->signals, 0, sizeof signals, &signals);
  const kd_status status = kd_queue_wait(compute->queue, error);
  size_t ran = 1;
  while (ran < batch && !signals.halted[ran]) {
    ran++;
  }
  *result = (outcome){ran, signals.faulted ? ran - 1 : ran, signals.halted[ran]};
  if ((batch - result->kept) % 2) {
    kd_buffer_swap(&particles->buffers[STEPPED], &room.next_stepped);
  }
  KD_GIVE_BACK(compute, &room.next_stepped, &room.wall_sums, &room.push_rows.buffer);
  return status;
}

// Names the faulty particle with the lowest id, as the reference back end would.
static kd_status report_fault(kd_motion *motion, kd_particle_copy *copy, kd_error *error) {
  const kd_particles *particles = motion->inputs->particles;
  KD_TRY(kd_particles_read(particles, false, copy, error));
  const uint16_t *codes = kd_download(motion->compute, &copy->arena, &motion->fault_codes, error);
  KD_NEED(codes);
  kd_particle first = {.id = INT32_MAX};
  int code = FAULT_TOO_FAST;
  for (size_t i = 0; i < copy->layout.count; i++) {
    if (codes[i] != FAULT_NONE && kd_decode_id(copy, i) < first.id) {
      first = kd_particles_decode(particles, copy, i);
      code = codes[i];
    }
  }
  return kd_backend_fault(motion->backend, code, &first, error);
}

kd_status kd_motion_take_batch(kd_motion *motion, uint64_t most_steps, kd_error *error) {
  kd_queue *queue = motion->compute->queue;
  const kd_contact_inputs *inputs = motion->inputs;
  kd_counters *counters = &motion->backend->counters;
  const size_t batch = batch_length(motion, most_steps);
  kd_walls_send_poses(inputs->walls, counters, batch);
  kd_reserve(motion->compute, &motion->fault_codes,
             inputs->particles->layout.count * sizeof(uint16_t));
  kd_buffer_clear(queue, &motion->signals, sizeof(StepSignals));
  KD_TRY(kd_model_iterates(inputs->model) ? kd_solve_rigid_forces(motion, error) : KD_OK);
  outcome result;
  KD_TRY(run_steps(motion, batch, &result, error));

  kd_queue_discount(queue, motion->step_tiles->name,
                    (batch - result.ran) * kd_contact_workload(inputs).bytes);
  kd_neighbours_note_steps(inputs->neighbours, result.ran, result.skin_used_up);
  counters->step += result.kept;
  counters->last_step = kd_timing_at(inputs->model, counters, 0).drift;
  if (result.kept < result.ran) {
    kd_particle_copy copy = {0};
    const kd_status status = report_fault(motion, &copy, error);
    kd_copy_release(&copy);
    return status;
  }
  return KD_OK;
}
