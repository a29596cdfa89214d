// The observing phase: looks at the state without changing it, for the series and for frames.
#ifndef KD_SOLVER_OBSERVER_H
#define KD_SOLVER_OBSERVER_H

#include "solver/accounts.h"
#include "solver/contacts.h"

// A frame on its way from the device.
typedef struct {
  kd_particle_copy particles;
  kd_mapped memory[STORAGES]; // that holds them
  kd_mapped observations;
  double lag; // s: of the stored velocities behind the positions
  cl_event arrived;
} kd_capture;

typedef struct {
  kd_compute *compute;
  const kd_contact_inputs *inputs;
  kd_accounts *accounts;
  const kd_counters *counters;
  // Borrowed for as long as the state stays as it was observed, and empty otherwise.
  kd_buffer observations, wall_loads;
  kd_capture captures[KD_CAPTURE_SLOTS];
  kd_kernel *observe_tiles, *group_statistics, *sum_wall_loads;
} kd_observer;

kd_status kd_observer_open(kd_observer *observer, const kd_contact_inputs *inputs,
                           kd_accounts *accounts, const kd_counters *counters, kd_error *error);
void kd_observer_close(kd_observer *observer);

// Call this before the state changes.
void kd_observer_forget(kd_observer *observer);

// These are the calls of kd_backend. The first two need valid lists.
kd_status kd_observer_measure(kd_observer *observer, kd_measures *measures, kd_error *error);
kd_status kd_observer_capture(kd_observer *observer, int slot, kd_error *error);
kd_status kd_observer_collect(kd_observer *observer, int slot, kd_snapshot *snapshot,
                              kd_error *error);

#endif
