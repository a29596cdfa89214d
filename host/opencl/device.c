// Lists devices, and finds the one that a user means.
#include "opencl/device.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define ASK(what, field) clGetDeviceInfo(id, CL_DEVICE_##what, sizeof(field), &(field), NULL)

static kd_device describe(cl_platform_id platform, cl_device_id id) {
  kd_device device = {.id = id};
  cl_device_type type = 0;
  cl_device_fp_config doubles = 0;
  clGetPlatformInfo(platform, CL_PLATFORM_NAME, sizeof device.platform - 1, device.platform, NULL);
  clGetDeviceInfo(id, CL_DRIVER_VERSION, sizeof device.driver - 1, device.driver, NULL);
  ASK(NAME, device.name);
  ASK(VERSION, device.version);
  ASK(TYPE, type);
  ASK(DOUBLE_FP_CONFIG, doubles);
  ASK(GLOBAL_MEM_SIZE, device.memory);
  ASK(MAX_MEM_ALLOC_SIZE, device.largest_buffer);
  ASK(LOCAL_MEM_SIZE, device.local_memory);
  ASK(MAX_WORK_GROUP_SIZE, device.largest_group);
  ASK(MAX_COMPUTE_UNITS, device.compute_units);
  ASK(NATIVE_VECTOR_WIDTH_FLOAT, device.float_width);
  ASK(NATIVE_VECTOR_WIDTH_DOUBLE, device.double_width);
  // Some CPU devices set further bits, the one for GPUs among them.
  device.cpu = (type & CL_DEVICE_TYPE_CPU) != 0;
  device.gpu = (type & CL_DEVICE_TYPE_GPU) != 0 && !device.cpu;
  device.fp64 = doubles != 0;
  return device;
}

size_t kd_devices_list(kd_device devices[KD_MOST_DEVICES]) {
  cl_platform_id platforms[KD_MOST_DEVICES];
  cl_uint platform_count = 0;
  size_t count = 0;
  if (clGetPlatformIDs(KD_MOST_DEVICES, platforms, &platform_count) != CL_SUCCESS) {
    return 0;
  }
  for (cl_uint p = 0; p < platform_count && p < KD_MOST_DEVICES; p++) {
    cl_device_id ids[KD_MOST_DEVICES];
    cl_uint found = 0;
    const cl_int code =
        clGetDeviceIDs(platforms[p], CL_DEVICE_TYPE_ALL, KD_MOST_DEVICES, ids, &found);
    for (cl_uint d = 0; code == CL_SUCCESS && d < found && count < KD_MOST_DEVICES; d++) {
      devices[count++] = describe(platforms[p], ids[d]);
    }
  }
  return count;
}

static kd_status no_device(kd_error *error) {
  return KD_FAIL(
      error, KD_NO_DEVICE,
      "there is no OpenCL device. Install your GPU's OpenCL driver, or PoCL to run on the CPU "
      "(apt-get install pocl-opencl-icd). '--device reference' runs without one, slowly");
}

static bool contains(const char *text, const char *part) {
  for (; *text; text++) {
    size_t i = 0;
    while (part[i] && tolower((unsigned char)text[i]) == tolower((unsigned char)part[i])) {
      i++;
    }
    if (!part[i]) {
      return true;
    }
  }
  return false;
}

static bool matches(const kd_device *device, size_t index, const char *name) {
  if (strcmp(name, "gpu") == 0 || strcmp(name, "cpu") == 0) {
    return *name == 'g' ? device->gpu : device->cpu;
  }
  if (*name && !name[strspn(name, "0123456789")] && strlen(name) < 3) {
    return strtoul(name, NULL, 10) == index;
  }
  return strcmp(name, "auto") == 0 || contains(device->name, name) ||
         contains(device->platform, name);
}

// Any GPU beats any CPU. Among CPU devices, those that use vector units are much faster.
static double merit(const kd_device *device) {
  return device->gpu ? 1e6 * device->compute_units
                     : (double)device->compute_units * device->float_width;
}

kd_status kd_device_find(const char *name, kd_device *device, kd_error *error) {
  kd_device devices[KD_MOST_DEVICES];
  const size_t count = kd_devices_list(devices);
  const kd_device *best = NULL;
  for (size_t i = 0; i < count; i++) {
    if (matches(&devices[i], i, name) && (!best || merit(&devices[i]) > merit(best))) {
      best = &devices[i];
    }
  }
  if (best) {
    *device = *best;
    return KD_OK;
  }
  if (count == 0) {
    return no_device(error);
  }
  kd_error_set(error, KD_NO_DEVICE, "no OpenCL device matches '%s'%s. These exist:", name,
               strcmp(name, "gpu") ? "" : "; install the GPU's OpenCL driver");
  for (size_t i = 0; i < count; i++) {
    kd_append(error->message, sizeof error->message, "%s %zu (%s)", i ? "," : "", i,
              devices[i].name);
  }
  return KD_NO_DEVICE;
}
