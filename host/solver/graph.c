// Reads back what the kernels of a heat step have summed.
#include "solver/graph.h"

kd_status kd_read_rows(kd_compute *compute, kd_rows *rows, size_t sums, double *totals,
                       kd_error *error) {
  double words[2 * KD_MOST_ACCOUNTS];
  kd_buffer joined = kd_borrow(compute, rows->columns * kd_total_size(compute));
  kd_reduce(compute, *rows, sums, joined, 0);
  kd_buffer_read(compute->queue, &joined, 0, joined.used, words);
  KD_GIVE_BACK(compute, &joined, &rows->buffer);
  KD_TRY(kd_queue_wait(compute->queue, error));
  kd_get_totals(compute->plan.word, (const char *)words, totals, rows->columns);
  return KD_OK;
}
