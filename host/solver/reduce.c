// Scans and reductions, as rounds of launches whose order does not depend on the device's timing.
#include "solver/compute.h"

void kd_scan(kd_compute *compute, kd_buffer values, size_t count) {
  const size_t chunks = kd_divide_up(count, compute->plan.scan_chunk);
  kd_buffer sums = kd_borrow(compute, chunks * sizeof(uint32_t));
  if (chunks > 1) {
    KD_LAUNCH(compute, compute->scan_sums, kd_one_each(chunks, 4 * count),
              KD_BUFFER(values, values), KD_BUFFER(sums, sums), KD_UINT(count, count));
    kd_scan(compute, sums, chunks);
  }
  KD_LAUNCH(compute, compute->scan_chunks, kd_one_each(chunks, 8 * count),
            KD_BUFFER(values, values), KD_BUFFER(sums, sums), KD_UINT(count, count));
  kd_give_back(compute, &sums);
}

void kd_scan_with_total(kd_compute *compute, kd_buffer values, size_t count, uint32_t *total) {
  kd_scan(compute, values, count + 1);
  kd_buffer_read(compute->queue, &values, count * sizeof *total, sizeof *total, total);
}

kd_rows kd_borrow_rows(kd_compute *compute, const kd_kernel *kernel, size_t things,
                       size_t columns) {
  const size_t count =
      kd_divide_up(kd_shared_out(compute, things ? things : 1, 0).items, kernel->group_size);
  return (kd_rows){kd_borrow(compute, count * columns * kd_total_size(compute)), count, columns};
}

void kd_reduce(kd_compute *compute, kd_rows rows, size_t sums, kd_buffer to, size_t offset) {
  const size_t row_size = rows.columns * kd_total_size(compute);
  kd_rows fewer = {to, kd_divide_up(rows.count, KD_REDUCE_WIDTH), rows.columns};
  const bool last = fewer.count <= 1;
  if (!last) {
    fewer.buffer = kd_borrow(compute, fewer.count * row_size);
  }
  KD_LAUNCH(compute, compute->reduce_rows,
            kd_shared_out(compute, fewer.count * rows.columns, rows.count * row_size),
            KD_BUFFER(from, rows.buffer), KD_BUFFER(to, fewer.buffer), KD_UINT(count, rows.count),
            KD_UINT(columns, rows.columns), KD_UINT(sum_count, sums),
            KD_UINT(to_offset, last ? offset : 0));
  if (!last) {
    kd_reduce(compute, fewer, sums, to, offset);
    kd_give_back(compute, &fewer.buffer);
  }
}
