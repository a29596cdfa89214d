// Sizes the buffers, and launches kernels over them.
#include "laws/gear.h"
#include "solver/parts.h"

#include <string.h>

#define AS_KIND(name, uses) {#name, uses},
const kd_buffer_kind kd_buffer_kinds[KD_BUFFER_COUNT] = {KD_BUFFERS(AS_KIND)};

bool kd_buffer_serves(const kd_solver *s, int buffer, unsigned use) {
  const bool idle =
      ((buffer == B_shape || buffer == B_shape_next) && !s->model->on.ellipses) ||
      ((buffer == B_trial_motion || buffer == B_trial_spin) && s->model->on.normal != NORMAL_RIGID);
  return !idle && (kd_buffer_kinds[buffer].uses & use);
}

void kd_reserve_particles(kd_solver *s, size_t count) {
  // All get the same room, because they trade places. Kernels go up to a lane past the end.
  const double spare = s->now.held ? 0.25 : 0;
  for (int b = 0; b < KD_BUFFER_COUNT; b++) {
    if (kd_buffer_serves(s, b, KD_EACH)) {
      kd_buffer_reserve(s->queue, &s->buffer[b], (count + s->plan.lanes) * kd_record(s), spare,
                        s->now.held * kd_record(s));
    }
  }
  for (int b = B_gear; b <= B_gear_next && s->model->on.gear; b++) {
    const size_t row = kd_record(s) * 2 * GEAR_TERMS;
    kd_buffer_reserve(s->queue, &s->buffer[b], (count + s->plan.lanes) * row, spare,
                      s->now.held * row);
  }
}

void kd_reserve(kd_solver *s, int buffer, size_t bytes) {
  kd_buffer_reserve(s->queue, &s->buffer[buffer], bytes, bytes > ((size_t)64 << 20U) ? 0.03 : 0.1,
                    0);
}

kd_status kd_upload_reals(kd_solver *s, int buffer, const void *doubles, size_t bytes,
                          kd_error *error) {
  kd_arena scratch = {0};
  const size_t size = bytes / sizeof(double) * s->plan.real;
  char *reals;
  KD_NEW(&scratch, reals, size, error);
  kd_put_reals(s, reals, doubles, bytes);
  kd_reserve(s, buffer, size);
  kd_buffer_write(s->queue, &s->buffer[buffer], 0, size, reals);
  const kd_status status = kd_queue_wait(s->queue, error);
  kd_arena_release(&scratch);
  return status;
}

kd_status kd_download(kd_solver *s, kd_arena *arena, int buffer, void *to, kd_error *error) {
  char *bytes;
  KD_NEW(arena, bytes, s->buffer[buffer].used, error);
  memcpy(to, (void *)&bytes, sizeof bytes);
  kd_buffer_read(s->queue, &s->buffer[buffer], 0, s->buffer[buffer].used, bytes);
  return kd_queue_wait(s->queue, error);
}

void kd_launch(kd_solver *s, int kernel, size_t items, size_t bytes) {
  kd_kernel_launch(s->queue, &s->kernel[kernel], items, s->plan.group_size, bytes);
}

// No count of work-items depends on the number of cores, so neither do the bits of any sum.
static size_t items_for(const kd_solver *s, size_t count) {
  return s->plan.lanes == 1 ? count : count < 1024 ? count > 0 : 2 * kd_divide_up(count, 8192);
}

void kd_launch_over(kd_solver *s, int kernel, size_t count, size_t bytes) {
  kd_launch(s, kernel, items_for(s, count), bytes);
}

static void scan_level(kd_solver *s, kd_buffer values, size_t count, size_t level) {
  const size_t chunks = kd_divide_up(count, s->plan.scan_chunk);
  kd_buffer *sums = &s->scan_sums[level];
  kd_buffer_reserve(s->queue, sums, chunks * sizeof(uint32_t), 0.5, 0);
  for (int kernel = chunks > 1 ? K_scan_sums : K_scan_chunks; kernel <= K_scan_chunks; kernel++) {
    BUFFER(values) = values;
    BUFFER(sums) = *sums;
    s->with.count = (uint32_t)count;
    kd_launch(s, kernel, chunks, count * (kernel == K_scan_sums ? 4 : 8));
    if (kernel == K_scan_sums) {
      scan_level(s, *sums, chunks, level + 1);
    }
  }
}

void kd_scan(kd_solver *s, kd_buffer values, size_t count) {
  scan_level(s, values, count, 0);
}

size_t kd_reserve_rows(kd_solver *s, size_t count, size_t columns, size_t most) {
  const size_t items = items_for(s, count ? count : 1);
  const size_t rows =
      kd_divide_up(items < most ? items : most, s->plan.group_size) * s->plan.group_size;
  kd_reserve(s, B_rows, rows * columns * 2 * s->plan.real);
  return rows;
}

void kd_reduce(kd_solver *s, kd_buffer from, size_t rows, size_t columns, size_t sums, kd_buffer to,
               size_t offset) {
  const size_t row = columns * 2 * s->plan.real;
  s->with.columns = (uint32_t)columns;
  s->with.sum_count = (uint32_t)sums;
  for (bool last = false; !last; rows = kd_divide_up(rows, KD_REDUCE_WIDTH)) {
    last = rows <= KD_REDUCE_WIDTH;
    // Rounds go back and forth between two buffers, and leave `from` alone unless it is `rows`.
    const int between = from.memory == BUFFER(partial_rows).memory ? B_rows : B_partial_rows;
    if (!last) {
      kd_reserve(s, between, kd_divide_up(rows, KD_REDUCE_WIDTH) * row);
    }
    BUFFER(from) = from;
    BUFFER(to) = from = last ? to : s->buffer[between];
    s->with.count = (uint32_t)rows;
    s->with.to_offset = last ? (uint32_t)offset : 0;
    kd_launch_over(s, K_reduce_rows, kd_divide_up(rows, KD_REDUCE_WIDTH) * columns, rows * row);
  }
}
