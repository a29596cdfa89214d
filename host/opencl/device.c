// Asks the drivers what devices there are.
#include "opencl/device.h"

#include "base/text.h"

#include <string.h>

#define ASK(what, field) clGetDeviceInfo(id, CL_DEVICE_##what, sizeof(field), &(field), NULL)

// The text is "OpenCL C 1.2", and then whatever the vendor likes.
static unsigned language_of(cl_device_id id) {
  char text[256] = "";
  clGetDeviceInfo(id, CL_DEVICE_OPENCL_C_VERSION, sizeof text - 1, text, NULL);
  const char *major = text + strcspn(text, "0123456789");
  return *major && major[1] == '.' && kd_is_digit(major[2])
             ? (unsigned)(100 * (*major - '0') + 10 * (major[2] - '0'))
             : 100;
}

static kd_device describe(cl_platform_id platform, cl_device_id id) {
  kd_device device = {.id = id, .language = language_of(id)};
  cl_bool unified = CL_FALSE;
  cl_bool available = CL_TRUE;
  cl_bool compiles = CL_TRUE;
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
  ASK(MAX_CLOCK_FREQUENCY, device.megahertz);
  ASK(VENDOR_ID, device.vendor);
  ASK(HOST_UNIFIED_MEMORY, unified);
  ASK(AVAILABLE, available);
  ASK(COMPILER_AVAILABLE, compiles);
  ASK(NATIVE_VECTOR_WIDTH_FLOAT, device.float_width);
  ASK(NATIVE_VECTOR_WIDTH_DOUBLE, device.double_width);
  // Some CPU devices set further bits, the one for GPUs among them.
  device.cpu = (type & CL_DEVICE_TYPE_CPU) != 0;
  device.gpu = (type & CL_DEVICE_TYPE_GPU) != 0 && !device.cpu;
  device.integrated = unified;
  device.available = available && compiles;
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
