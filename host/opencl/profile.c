// Sums event times by name.
#include "opencl/profile.h"

#include "base/files.h"

#include <string.h>

static size_t row_named(kd_profile *profile, const char *name) {
  size_t row = 0;
  while (row < profile->row_count && strcmp(profile->rows[row].name, name) != 0) {
    row++;
  }
  if (row == profile->row_count) {
    profile->rows[profile->row_count++] = (kd_profile_row){0};
    kd_format(profile->rows[row].name, sizeof profile->rows[row].name, "%s", name);
  }
  return row;
}

cl_event *kd_profile_event(kd_profile *profile, const char *name, size_t bytes) {
  if (!profile) {
    return NULL;
  }
  if (profile->pending_count == KD_PROFILE_PENDING) {
    kd_profile_gather(profile);
  }
  const size_t row = row_named(profile, name);
  profile->rows[row].calls++;
  profile->rows[row].bytes += (double)bytes;
  profile->pending[profile->pending_count].row = row;
  profile->pending[profile->pending_count].event = NULL;
  return &profile->pending[profile->pending_count++].event;
}

void kd_profile_discount(kd_profile *profile, const char *name, double bytes) {
  if (profile) {
    profile->rows[row_named(profile, name)].bytes -= bytes;
  }
}

void kd_profile_gather(kd_profile *profile) {
  for (size_t i = 0; profile && i < profile->pending_count; i++) {
    cl_event event = profile->pending[i].event;
    cl_ulong start = 0;
    cl_ulong end = 0;
    if (!event) {
      continue;
    }
    clWaitForEvents(1, &event);
    clGetEventProfilingInfo(event, CL_PROFILING_COMMAND_START, sizeof start, &start, NULL);
    clGetEventProfilingInfo(event, CL_PROFILING_COMMAND_END, sizeof end, &end, NULL);
    clReleaseEvent(event);
    profile->rows[profile->pending[i].row].seconds +=
        end > start ? 1e-9 * (double)(end - start) : 0;
    if (profile->span_count < KD_TIMELINE_SPANS && end >= start) {
      profile->timeline[profile->span_count].start = start;
      profile->timeline[profile->span_count].end = end;
      profile->timeline[profile->span_count++].row = profile->pending[i].row;
    }
  }
  if (profile) {
    profile->pending_count = 0;
  }
}

void kd_profile_wait(kd_profile *profile, double start) {
  if (profile) {
    profile->waits++;
    profile->wait_seconds += kd_clock() - start;
    kd_profile_gather(profile);
  }
}

void kd_profile_restart(kd_profile *profile) {
  if (profile) {
    kd_profile_gather(profile);
    profile->row_count = profile->span_count = profile->waits = 0;
    profile->wait_seconds = 0;
  }
}
