// Enqueues batches of steps, and finds out afterwards how many of them ran.
#include "solver/parts.h"

void kd_upload_poses(kd_solver *s, size_t steps) {
  const kd_model *model = s->model;
  const size_t pose_size = sizeof(Pose) / sizeof(double) * s->plan.real;
  const size_t beam_size = sizeof(Beam) / sizeof(double) * s->plan.real;
  const size_t beams = (size_t)model->on.beams;
  for (size_t tick = 0; tick <= steps; tick++) {
    const double time = kd_model_time(model, s->base.counters.step + tick);
    const double lag =
        kd_model_timing(model, tick ? model->time_step : s->base.counters.last_step).lag;
    for (size_t w = 0; w < model->wall_count; w++) {
      kd_wall_motion given = model->walls[w];
      given.drive_travel = given.drive_speed = 0; // drives.cl adds these
      Pose pose = kd_pose_at(&given, time, lag);
      vec_store(vec_sub(point_at(pose.center), s->origin), pose.center);
      kd_split(s, pose.axes, pose.axes_low, 9);
      kd_split(s, pose.center, pose.center_low, 3);
      kd_put_reals(s, s->staged_poses + (tick * model->wall_count + w) * pose_size, &pose,
                   sizeof pose);
    }
    for (size_t b = 0; b < beams; b++) {
      Beam beam = kd_beam_at(model, b, time);
      vec_store(vec_sub(point_at(beam.origin), s->origin), beam.origin);
      kd_put_reals(s, s->staged_beams + (tick * beams + b) * beam_size, &beam, sizeof beam);
    }
  }
  kd_buffer_write(s->queue, &BUFFER(poses), 0, (steps + 1) * model->wall_count * pose_size,
                  s->staged_poses);
  kd_buffer_write(s->queue, &BUFFER(beams), 0, (steps + 1) * beams * beam_size, s->staged_beams);
  if (model->on.drives) {
    s->with.tick = 0;
    s->with.pass = PASS_OBSERVE;
    kd_launch(s, K_drive_walls, model->wall_count, 0);
  }
}

// What one step reads and writes, if every record is fetched once.
static size_t step_bytes(const kd_solver *s) {
  const size_t listed = s->base.counters.listed_pairs;
  const size_t springs = s->with.stash_count * (s->plan.tile > 1 ? 2U : 4U) * (1U + s->with.rolls);
  return kd_record(s) * (9 * (size_t)s->now.live + springs) + listed * (s->plan.tile > 1 ? 6 : 4);
}

void kd_launch_pass(kd_solver *s, int pass, size_t tick) {
  const kd_model *model = s->model;
  const kd_timing timing =
      kd_model_timing(model, tick ? model->time_step : s->base.counters.last_step);
  s->with.tick = (uint32_t)tick;
  s->with.pass = (uint32_t)pass;
  s->with.generation = s->now.generation + (double)tick;
  s->with.elapsed = timing.elapsed;
  s->with.kick = timing.kick;
  s->with.drift = timing.drift;
  s->with.thermal_step = timing.thermal;
  s->with.lag = timing.lag;
  if (model->on.beams && pass < PASS_SWEEP) {
    const size_t columns = (size_t)model->on.beams * BEAM_COLUMNS;
    const size_t rows = kd_reserve_rows(s, s->now.live, columns, 1024);
    kd_launch(s, K_find_beam_hits, rows, 3 * kd_record(s) * s->now.live);
    kd_reduce(s, BUFFER(rows), rows, columns, 0, BUFFER(beam_hits), 0);
  }
  const size_t groups = kd_divide_up(s->now.tile_count ? s->now.tile_count : 1, s->plan.group_size);
  if (model->on.drives) {
    kd_reserve(s, B_rows, groups * model->wall_count * 2 * s->plan.real);
  }
  kd_launch(s, K_step_tiles, groups * s->plan.group_size, step_bytes(s));
  if (model->on.drives && pass != PASS_OBSERVE) {
    kd_reduce(s, BUFFER(rows), groups, model->wall_count, model->wall_count, BUFFER(pushes), 0);
    kd_launch(s, K_drive_walls, model->wall_count, 0);
  }
}

static void swap_steps(kd_solver *s) {
  kd_swap(&BUFFER(place), &BUFFER(place_next));
  kd_swap(&BUFFER(motion), &BUFFER(motion_next));
  kd_swap(&BUFFER(spin), &BUFFER(spin_next));
  kd_swap(&BUFFER(shape), &BUFFER(shape_next));
}

static void swap_trials(kd_solver *s) {
  kd_swap(&BUFFER(trial_motion), &BUFFER(motion_next));
  kd_swap(&BUFFER(trial_spin), &BUFFER(spin_next));
}

static kd_status read_signals(kd_solver *s, kd_error *error) {
  kd_buffer_read(s->queue, &BUFFER(signals), 0, sizeof s->signals, s->signals);
  return kd_queue_wait(s->queue, error);
}

// Contact dynamics: sweeps until the forces of this step have settled.
static kd_status settle_forces(kd_solver *s, kd_error *error) {
  kd_counters *counters = &s->base.counters;
  const uint64_t most = (uint64_t)s->model->spec->solver.max_iterations + 1;
  uint64_t done = 0;
  bool unsettled = true;
  while (unsettled && done < most) {
    const size_t batch =
        (size_t)fmin(fmin(fmax((double)counters->iterations / 2, (double)done / 2) + 4, MOST_BATCH),
                     (double)(most - done));
    kd_buffer_clear(s->queue, &BUFFER(signals), sizeof s->signals);
    for (s->with.sweep = 0; s->with.sweep < batch; s->with.sweep++) {
      s->with.momentum = kd_momentum(done + s->with.sweep);
      s->with.tolerance =
          kd_tolerance(s->model, done + s->with.sweep + 1 < most ? done + s->with.sweep : KD_CYCLE);
      kd_launch_pass(s, done + s->with.sweep ? PASS_SWEEP : PASS_FIRST_SWEEP, 0);
      swap_trials(s);
    }
    KD_TRY(read_signals(s, error));
    size_t ran = 1;
    while (ran < batch && s->signals[SIGNAL_UNSETTLED + ran]) {
      ran++;
    }
    if ((batch - ran) % 2) {
      swap_trials(s);
    }
    unsettled = s->signals[SIGNAL_UNSETTLED + ran];
    done += ran;
  }
  counters->iterations = done - 1;
  counters->all_iterations += done - 1;
  counters->unconverged += unsettled;
  return KD_OK;
}

static kd_status find_fault(kd_solver *s, kd_copy *copy, kd_error *error) {
  KD_TRY(kd_copy_read(s, copy, KD_PICKED, error));
  KD_TRY(kd_queue_wait(s->queue, error));
  kd_particle first = {.id = INT32_MAX};
  int fault = FAULT_TOO_FAST;
  for (size_t i = 0; i < copy->count; i++) {
    const double mark = kd_get_real(s, copy->records[B_anchor], 4 * i + 3);
    if (mark < 0 && kd_get_whole(s, copy->records[B_whole_spans], 4 * i + 3) < first.id) {
      first = kd_decode_particle(s, copy, i);
      fault = (int)-mark;
    }
  }
  return kd_backend_fault(&s->base, fault, &first, error);
}

kd_status kd_read_drives(kd_solver *s, kd_error *error) {
  if (!s->model->on.drives) {
    return KD_OK;
  }
  kd_buffer_read(s->queue, &BUFFER(drives), 0, BUFFER(drives).used, s->staged_drives);
  KD_TRY(kd_queue_wait(s->queue, error));
  for (size_t w = 0; w < s->model->wall_count; w++) {
    const size_t at = (w * sizeof(Drive) + offsetof(Drive, speed)) / sizeof(double);
    s->model->walls[w].drive_speed = kd_get_real(s, s->staged_drives, at);
    s->model->walls[w].drive_travel =
        kd_get_real(s, s->staged_drives, at + 1) + kd_get_real(s, s->staged_drives, at + 2);
  }
  return KD_OK;
}

// Aims at the step that will use up the skin: launches after it are wasted, and so is a wait
// before.
static size_t batch_length(const kd_solver *s, uint64_t steps) {
  const kd_ledger *now = &s->now;
  const uint64_t step = s->base.counters.step;
  const double age = (double)(step - now->built_at);
  const double likely = fmax(1.1 * now->skin / 2 / now->pace - age + 1, age / 4 + 2);
  const double affordable = fmax((s->plan.lanes == 1 ? 5e7 : 1e7) / (now->live + 1), 1);
  const double length =
      fmin(fmin(likely, affordable), fmin((double)steps, (double)(now->deadline - step)));
  return s->model->on.normal == NORMAL_RIGID && s->model->particles_move
             ? 1
             : (size_t)fmin(length, MOST_BATCH);
}

static kd_status run_batch(kd_solver *s, size_t batch, kd_error *error) {
  kd_counters *counters = &s->base.counters;
  const bool solves = s->model->on.normal == NORMAL_RIGID && s->model->particles_move;
  kd_upload_poses(s, batch);
  KD_TRY(solves ? settle_forces(s, error) : KD_OK);
  kd_buffer_clear(s->queue, &BUFFER(signals), sizeof s->signals);
  for (size_t tick = 0; tick < batch; tick++) {
    kd_launch_pass(s, PASS_STEP, tick);
    swap_steps(s);
  }
  KD_TRY(read_signals(s, error));
  size_t ran = 1;
  while (ran < batch && !s->signals[SIGNAL_HALT + ran]) {
    ran++;
  }
  // After a fault the step that met it is taken back too, so that the particle is seen whole.
  const size_t kept = s->signals[SIGNAL_FAULT] ? ran - 1 : ran;
  if ((batch - kept) % 2) {
    swap_steps(s);
  }
  kd_profile_discount(s->queue->profile, s->kernel[K_step_tiles].name,
                      (double)((batch - ran) * step_bytes(s)));
  s->queue->traffic -= (batch - ran) * step_bytes(s);
  counters->step += kept;
  counters->last_step = kd_model_timing(s->model, 0).drift;
  s->now.generation += (double)ran;
  s->now.stale = s->now.halted = s->signals[SIGNAL_HALT + ran];
  s->observed = false;
  if (kept < ran) {
    kd_copy copy = {0};
    const kd_status status = find_fault(s, &copy, error);
    kd_arena_release(&copy.arena);
    return status;
  }
  return KD_OK;
}

kd_status kd_solver_advance(kd_backend *backend, uint64_t steps, kd_error *error) {
  kd_solver *s = (kd_solver *)backend;
  for (const uint64_t end = backend->counters.step + steps; backend->counters.step < end;) {
    KD_TRY(kd_ensure_lists(s, error));
    KD_TRY(run_batch(s, batch_length(s, end - backend->counters.step), error));
  }
  return kd_read_drives(s, error);
}
