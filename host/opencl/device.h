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
  unsigned compute_units, megahertz, float_width, double_width;
  unsigned vendor;   // its PCI number
  unsigned language; // the version of OpenCL C, as 120 for 1.2
  bool gpu, cpu, fp64;
  bool integrated; // it shares the host's memory
  bool available;  // and has a compiler
} kd_device;

// Returns how many there are. Platforms without devices are passed over.
size_t kd_devices_list(kd_device devices[KD_MOST_DEVICES]);

// choice.c

// Why the kernels cannot run on it; NULL if they can.
const char *kd_device_flaw(const kd_device *device);
// What decides its place in the order, in a few words.
void kd_device_standing(const kd_device *device, char *text, size_t size);
// Whether double precision takes it more than a few times as long as single.
bool kd_doubles_are_slow(const kd_device *device);

// The devices that a user may mean, the best first. `name` is auto, gpu, cpu, an index or part of a
// name. There is at least one unless this fails.
typedef struct {
  kd_device devices[KD_MOST_DEVICES];
  size_t count;
} kd_device_choice;

kd_status kd_devices_choose(const char *name, kd_device_choice *choice, kd_error *error);

#endif
