// The steps' part of the heat balance: see kernels/heat/accounts.h.
#ifndef KD_SOLVER_ACCOUNTS_H
#define KD_SOLVER_ACCOUNTS_H

#include "solver/compute.h"

typedef struct {
  kd_compute *compute;
  size_t columns;
  kd_buffer rows; // J: totals for each work-group of the step kernel
} kd_accounts;

void kd_accounts_open(kd_accounts *accounts, kd_compute *compute, size_t columns);
void kd_accounts_close(kd_accounts *accounts);
kd_status kd_accounts_archive(kd_accounts *accounts, kd_archive *archive, kd_error *error);

// Makes sure of a row for each of this many work-groups. Rows are never taken away.
void kd_accounts_reserve(kd_accounts *accounts, size_t groups);
// Sums the rows into `to`, from total `offset` on.
void kd_accounts_sum(kd_accounts *accounts, kd_buffer to, size_t offset);

#endif
