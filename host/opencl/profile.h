// Times of kernels and transfers, from OpenCL events.
#ifndef KD_OPENCL_PROFILE_H
#define KD_OPENCL_PROFILE_H

#include "opencl/device.h"

enum { KD_PROFILE_NAMES = 48, KD_PROFILE_PENDING = 4096, KD_TIMELINE_SPANS = 100000 };

typedef struct {
  char name[32];
  uint64_t calls;
  double seconds, bytes;
} kd_profile_row;

// Zero it to start. The timeline holds the first KD_TIMELINE_SPANS events.
typedef struct {
  kd_profile_row rows[KD_PROFILE_NAMES];
  size_t row_count;
  uint64_t waits;
  double wait_seconds;
  struct {
    cl_event event;
    size_t row;
  } pending[KD_PROFILE_PENDING];
  size_t pending_count;
  struct {
    uint64_t start, end;
    size_t row;
  } timeline[KD_TIMELINE_SPANS]; // ns
  size_t span_count;
} kd_profile;

// All of these do nothing for a NULL profile.

// Where an enqueue should put its event.
cl_event *kd_profile_event(kd_profile *profile, const char *name, size_t bytes);
// Takes back the bytes of launches that turned out to be halted.
void kd_profile_discount(kd_profile *profile, const char *name, double bytes);
// Reads the times of the events so far, waiting for them if need be.
void kd_profile_gather(kd_profile *profile);
// Counts a wait of the host that began at this reading of kd_clock.
void kd_profile_wait(kd_profile *profile, double start);
// Forgets all so far.
void kd_profile_restart(kd_profile *profile);

#endif
