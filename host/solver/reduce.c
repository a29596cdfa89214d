// Scans and reductions, as rounds of launches whose order does not depend on the device's timing.
#include "solver/compute.h"

// Each work-group adds up the sums of all chunks before its own, so there must be few.
static size_t chunks_for(const kd_plan *plan, size_t count) {
  const size_t chunks = kd_divide_up(count, plan->lanes == 1 ? 4096 : 32768);
  return chunks < 256 ? chunks : 256;
}

void kd_scan_together(kd_compute *compute, const kd_tally *tallies, size_t count) {
  cl_uint4 counts = {{0}};
  size_t longest = 0;
  size_t bytes = 0;
  if (count == 0) {
    return;
  }
  for (size_t k = 0; k < count; k++) {
    counts.s[k] = (cl_uint)tallies[k].count + 1;
    longest = counts.s[k] > longest ? counts.s[k] : longest;
    bytes += counts.s[k] * sizeof(uint32_t);
  }
  const size_t chunks = chunks_for(&compute->plan, longest);
  kd_buffer sums = kd_borrow(compute, count * chunks * sizeof(uint32_t));
  for (int pass = chunks > 1 ? 0 : 1; pass < 2; pass++) {
    kd_kernel *kernel = pass == 0 ? compute->scan_sums : compute->scan_chunks;
    KD_LAUNCH(compute, kernel, kd_in_groups(kernel, count * chunks, pass == 0 ? bytes : 2 * bytes),
              KD_BUFFER(first, tallies[0].values), KD_BUFFER(second, tallies[1 % count].values),
              KD_BUFFER(third, tallies[2 % count].values), KD_STRUCT(counts, counts),
              KD_UINT(chunks, chunks), KD_BUFFER(sums, sums));
  }
  kd_give_back(compute, &sums);
  for (const kd_tally *tally = tallies; tally < tallies + count; tally++) {
    kd_buffer_read(compute->queue, &tally->values, tally->count * sizeof(uint32_t),
                   sizeof(uint32_t), tally->total);
  }
}

size_t kd_row_count(const kd_compute *compute, const kd_kernel *kernel, size_t things) {
  return kd_divide_up(kd_shared_out(compute, things ? things : 1, 0).items, kernel->group_size);
}

kd_rows kd_borrow_so_many_rows(kd_compute *compute, size_t count, size_t columns) {
  return (kd_rows){kd_borrow(compute, count * columns * kd_total_size(compute)), count, columns};
}

kd_rows kd_borrow_rows(kd_compute *compute, const kd_kernel *kernel, size_t things,
                       size_t columns) {
  return kd_borrow_so_many_rows(compute, kd_row_count(compute, kernel, things), columns);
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
