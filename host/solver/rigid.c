// Contact dynamics on the device: enqueues batches of iterations until the forces have settled.
#include "solver/motion.h"

// What one step's solve borrows. Each iteration reads `trials` and writes `next_trials`.
typedef struct {
  kd_buffer trials, next_trials;
  kd_buffer unsettled; // a word for each iteration of a batch, and one more
  kd_rows push_rows;
} solve;

// Iteration 0 only applies the forces of the last step.
static void launch_iteration(kd_motion *motion, const solve *work, size_t tick,
                             uint64_t iteration) {
  kd_compute *compute = motion->compute;
  const kd_contact_inputs *inputs = motion->inputs;
  const kd_model *model = inputs->model;
  // The last iteration that is allowed is judged by the plain tolerance.
  const bool is_last = iteration == (uint64_t)model->spec->solver.max_iterations;
  KD_LAUNCH(compute, motion->iterate_tiles, kd_contact_workload(inputs),
            KD_CONTACT_ARGUMENTS(inputs), KD_PARTICLE_ARGUMENTS(inputs->particles),
            KD_BUFFER(trials, work->trials), KD_BUFFER(next_trials, work->next_trials),
            KD_PUSH_ARGUMENTS(motion, motion->iterate_tiles, work->push_rows),
            KD_BUFFER(unsettled, work->unsettled), KD_BUFFER(signals, motion->signals),
            KD_BUFFER(fault_codes, motion->fault_codes), KD_UINT(tick, tick),
            KD_UINT(is_first, iteration == 0), KD_REAL(time_step, compute, model->time_step),
            KD_REAL(generation, compute, inputs->neighbours->generation),
            KD_REAL(momentum, compute, kd_momentum(iteration)),
            KD_REAL(tolerance, compute, kd_tolerance(model, is_last ? KD_CYCLE : iteration)));
  if (model->on.drives) {
    kd_reduce(compute, work->push_rows, work->push_rows.columns, motion->pushes, 0);
    KD_LAUNCH(compute, motion->try_driven_walls, kd_one_each(model->wall_count, 0),
              KD_BUFFER(drives, inputs->walls->drives), KD_BUFFER(poses, inputs->walls->poses),
              KD_BUFFER(pushes, motion->pushes), KD_BUFFER(unsettled, work->unsettled),
              KD_UINT(tick, tick), KD_UINT(wall_count, model->wall_count),
              KD_REAL(time_step, compute, model->time_step));
  }
}

// Adds the iterations that ran to *done, and leaves the newest trials in work->trials.
static kd_status run_iterations(kd_motion *motion, solve *work, size_t batch, uint64_t *done,
                                bool *settled, kd_error *error) {
  kd_queue *queue = motion->compute->queue;
  uint32_t unsettled[MOST_BATCH + 1];
  kd_buffer_clear(queue, &work->unsettled, sizeof unsettled);
  for (size_t tick = 0; tick < batch; tick++) {
    launch_iteration(motion, work, tick, *done + tick);
    kd_buffer_swap(&work->trials, &work->next_trials);
  }
  kd_buffer_read(queue, &work->unsettled, 0, sizeof unsettled, unsettled);
  KD_TRY(kd_queue_wait(queue, error));
  size_t ran = 1;
  while (ran < batch && unsettled[ran]) {
    ran++;
  }
  if ((batch - ran) % 2) {
    kd_buffer_swap(&work->trials, &work->next_trials);
  }
  *settled = !unsettled[ran];
  *done += ran;
  return KD_OK;
}

static kd_status read_residual(kd_motion *motion, kd_buffer trials, double *residual,
                               kd_error *error) {
  kd_compute *compute = motion->compute;
  const size_t count = motion->inputs->particles->layout.count;
  kd_rows rows = kd_borrow_rows(compute, motion->find_largest_residual, count, 1);
  kd_buffer largest = kd_borrow(compute, kd_total_size(compute));
  KD_LAUNCH(
      compute, motion->find_largest_residual,
      kd_in_groups(motion->find_largest_residual, rows.count, count * kd_record_size(compute)),
      KD_BUFFER(trials, trials), KD_ROW_ARGUMENTS(compute, motion->find_largest_residual, rows),
      KD_UINT(count, count));
  kd_reduce(compute, rows, 0, largest, 0);
  union {
    float as_float;
    double as_double;
  } word = {.as_double = 0};
  kd_buffer_read(compute->queue, &largest, 0, compute->plan.word, &word);
  kd_give_back(compute, &rows.buffer);
  kd_give_back(compute, &largest);
  KD_TRY(kd_queue_wait(compute->queue, error));
  *residual = kd_get_real(compute->plan.word, &word, 0);
  return KD_OK;
}

// A batch is half of what the last step needed, or of what this one has needed so far.
static kd_status iterate(kd_motion *motion, solve *work, kd_error *error) {
  kd_counters *counters = &motion->backend->counters;
  const uint64_t most = (uint64_t)motion->inputs->model->spec->solver.max_iterations + 1;
  uint64_t done = 0;
  bool settled = false;
  while (!settled && done < most) {
    const double likely = fmax((double)counters->iterations, (double)done) / 2 + 4;
    const size_t batch = (size_t)fmin(fmin(likely, MOST_BATCH), (double)(most - done));
    KD_TRY(run_iterations(motion, work, batch, &done, &settled, error));
  }
  counters->iterations = done - 1;
  counters->all_iterations += done - 1;
  counters->unconverged += !settled;
  return read_residual(motion, work->trials, &counters->residual, error);
}

kd_status kd_solve_rigid_forces(kd_motion *motion, kd_error *error) {
  kd_compute *compute = motion->compute;
  const size_t trial_bytes =
      motion->inputs->particles->room * TRIAL_RECORDS * kd_record_size(compute);
  solve work = {
      kd_borrow(compute, trial_bytes), kd_borrow(compute, trial_bytes),
      kd_borrow(compute, (MOST_BATCH + 1) * sizeof(uint32_t)),
      kd_borrow_push_rows(motion, kd_contact_groups(motion->inputs, motion->iterate_tiles))};
  const kd_status status = iterate(motion, &work, error);
  kd_give_back(compute, &work.trials);
  kd_give_back(compute, &work.next_trials);
  kd_give_back(compute, &work.unsettled);
  kd_give_back(compute, &work.push_rows.buffer);
  return status;
}
