// The motion phase: takes batches of steps, with the iterations of contact dynamics before each.
#ifndef KD_SOLVER_MOTION_H
#define KD_SOLVER_MOTION_H

#include "motion/layout.h"
#include "solver/accounts.h"
#include "solver/contacts.h"

typedef struct {
  kd_compute *compute;
  const kd_contact_inputs *inputs;
  kd_accounts *accounts;
  kd_backend *backend;   // for its counters, and to report a fault
  kd_buffer signals;     // StepSignals
  kd_buffer fault_codes; // a uint16_t for each particle; all are zero until a fault ends the run
  kd_buffer pushes;      // N on each wall along its drive, as totals
  kd_kernel *step_wall_entries, *step_tiles, *move_driven_walls;
  kd_kernel *iterate_tiles, *try_driven_walls, *find_largest_residual; // of contact dynamics
} kd_motion;

kd_status kd_motion_open(kd_motion *motion, const kd_contact_inputs *inputs, kd_accounts *accounts,
                         kd_backend *backend, kd_error *error);
void kd_motion_close(kd_motion *motion);

// Takes at least one step and at most this many, on valid lists. It stops where they run out.
kd_status kd_motion_take_batch(kd_motion *motion, uint64_t most_steps, kd_error *error);

// The rest is shared with rigid.c.

// What a kernel needs to sum the particles' push on driven walls: a row for each of its
// work-groups, whose buffer is to be given back, and the arguments for it.
kd_rows kd_borrow_push_rows(kd_motion *motion, size_t groups);
#define KD_PUSH_ARGUMENTS(motion, kernel, rows)                                                    \
  KD_LOCAL(push_totals, (rows).columns *(kernel)->group_size *kd_total_size((motion)->compute)),   \
      KD_BUFFER(push_rows, (rows).buffer)

// Iterates until the forces of the step at hand have settled, or the limit is reached.
kd_status kd_solve_rigid_forces(kd_motion *motion, kd_error *error);

#endif
