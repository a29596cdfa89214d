// Keeps the rows of the heat accounts.
#include "solver/accounts.h"

static size_t row_size(const kd_accounts *accounts) {
  return accounts->columns * kd_total_size(accounts->compute);
}

void kd_accounts_open(kd_accounts *accounts, kd_compute *compute, size_t columns) {
  *accounts = (kd_accounts){.compute = compute, .columns = columns};
  kd_reserve(compute, &accounts->rows, row_size(accounts));
}

void kd_accounts_close(kd_accounts *accounts) {
  KD_FREE_BUFFERS(accounts->compute, &accounts->rows);
}

void kd_accounts_reserve(kd_accounts *accounts, size_t groups) {
  const size_t bytes = groups * row_size(accounts);
  if (bytes > accounts->rows.used) {
    kd_buffer_reserve(accounts->compute->queue, &accounts->rows, bytes, 0, accounts->rows.used);
  }
}

void kd_accounts_sum(kd_accounts *accounts, kd_buffer to, size_t offset) {
  if (accounts->columns > 0) {
    const kd_rows rows = {accounts->rows, accounts->rows.used / row_size(accounts),
                          accounts->columns};
    kd_reduce(accounts->compute, rows, rows.columns, to, offset);
  }
}

kd_status kd_accounts_archive(kd_accounts *accounts, kd_archive *archive, kd_error *error) {
  return kd_archive_buffer(accounts->compute, archive, "heat_accounts",
                           "rows that add up to the J of this stage's steps from each wall, then "
                           "by each mechanism; each as a word and its remainder",
                           &accounts->rows, error);
}
