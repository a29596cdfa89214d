// The OpenCL devices of this machine.
#ifndef KD_OPENCL_DEVICE_H
#define KD_OPENCL_DEVICE_H

#include "base/error.h"

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

enum { KD_MOST_DEVICES = 32 };

typedef struct {
  cl_device_id id;
  char name[192], platform[128], driver[128], version[128];
  uint64_t memory, largest_buffer, local_memory;
  size_t largest_group;
  unsigned compute_units, float_width, double_width;
  bool gpu, cpu, fp64;
} kd_device;

// Returns how many there are. Platforms without devices are passed over.
size_t kd_devices_list(kd_device devices[KD_MOST_DEVICES]);
// `name` is auto, gpu, cpu, an index or part of a name.
kd_status kd_device_find(const char *name, kd_device *device, kd_error *error);

#endif
