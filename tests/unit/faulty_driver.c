// Preloaded in front of the OpenCL loader, to imitate a device that fails. With KD_LOSE_AFTER=N
// the device is lost after N waits; with KD_EXHAUST_AFTER=N it has no memory after N buffers. With
// KD_MEMORY=N it has N bytes.
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

#include <dlfcn.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static bool has_struck(const char *name, long *calls) {
  const char *limit = getenv(name);
  return limit && ++*calls > strtol(limit, NULL, 10);
}

static void find_real(const char *name, void *function) {
  void *address = dlsym(dlopen("libOpenCL.so.1", RTLD_LAZY), name);
  memcpy(function, (void *)&address, sizeof address);
}

cl_int clFinish(cl_command_queue command_queue) {
  static long calls;
  cl_int (*real)(cl_command_queue);
  find_real("clFinish", (void *)&real);
  const cl_int code = real(command_queue);
  return has_struck("KD_LOSE_AFTER", &calls) ? CL_OUT_OF_RESOURCES : code;
}

cl_mem clCreateBuffer(cl_context context, cl_mem_flags flags, size_t size, void *host_ptr,
                      cl_int *errcode_ret) {
  static long calls;
  cl_mem (*real)(cl_context, cl_mem_flags, size_t, void *, cl_int *);
  find_real("clCreateBuffer", (void *)&real);
  if (has_struck("KD_EXHAUST_AFTER", &calls)) {
    *errcode_ret = CL_MEM_OBJECT_ALLOCATION_FAILURE;
    return NULL;
  }
  return real(context, flags, size, host_ptr, errcode_ret);
}

cl_int clGetDeviceInfo(cl_device_id device, cl_device_info param_name, size_t param_value_size,
                       void *param_value, size_t *param_value_size_ret) {
  cl_int (*real)(cl_device_id, cl_device_info, size_t, void *, size_t *);
  find_real("clGetDeviceInfo", (void *)&real);
  const cl_int code = real(device, param_name, param_value_size, param_value, param_value_size_ret);
  const char *memory = getenv("KD_MEMORY");
  if (memory && param_value && param_name == CL_DEVICE_GLOBAL_MEM_SIZE) {
    *(cl_ulong *)param_value = strtoull(memory, NULL, 10);
  }
  return code;
}
