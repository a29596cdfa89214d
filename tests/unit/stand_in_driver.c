// Preloaded in front of the OpenCL loader, to list devices that this machine lacks. Whichever of
// them is opened runs on the first real device.
//
// KD_DEVICES has a line for each, with these fields and a | after each: name, platform, cpu or
// discrete or integrated, version of OpenCL C, vendor in hexadecimal, compute units, MHz, and a
// quirk. That is "none", "single" for no double precision, "closed", "broken" for failing builds,
// or "fast" for fast math.
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NAME, PLATFORM, KIND, LANGUAGE, VENDOR, UNITS, MEGAHERTZ, QUIRK, FIELDS, MOST_DEVICES = 8 };

// It is both a platform and that platform's one device.
typedef struct {
  char fields[FIELDS][64];
} stand_in;

static stand_in stand_ins[MOST_DEVICES];

static void find_real(const char *name, void *function) {
  void *address = dlsym(dlopen("libOpenCL.so.1", RTLD_LAZY), name);
  memcpy(function, (void *)&address, sizeof address);
}

// Declares `real` as the loader's own function.
#define REAL(function)                                                                             \
  __typeof__(function) *real;                                                                      \
  find_real(#function, (void *)&real)

static cl_device_id real_device(void) {
  cl_platform_id platform = NULL;
  cl_device_id device = NULL;
  {
    REAL(clGetPlatformIDs);
    real(1, &platform, NULL);
  }
  REAL(clGetDeviceIDs);
  real(platform, CL_DEVICE_TYPE_ALL, 1, &device, NULL);
  return device;
}

static bool is(const void *device, int field, const char *text) {
  return strcmp(((const stand_in *)device)->fields[field], text) == 0;
}

cl_int clGetPlatformIDs(cl_uint num_entries, cl_platform_id *platforms, cl_uint *num_platforms) {
  const char *next = getenv("KD_DEVICES");
  for (*num_platforms = 0; next && *next && *num_platforms < num_entries; ++*num_platforms) {
    for (int field = 0; field < FIELDS; field++) {
      const size_t length = strcspn(next, "|");
      (void)snprintf(stand_ins[*num_platforms].fields[field], 64, "%.*s", (int)length, next);
      next += length + 1;
    }
    next += *next == '\n';
    platforms[*num_platforms] = (cl_platform_id)(void *)&stand_ins[*num_platforms];
  }
  return CL_SUCCESS;
}

static cl_int give(const void *answer, size_t length, size_t room, void *to, size_t *given) {
  memcpy(to, answer, length < room ? length : room);
  if (given) {
    *given = length;
  }
  return CL_SUCCESS;
}

cl_int clGetPlatformInfo(cl_platform_id platform, cl_platform_info param_name,
                         size_t param_value_size, void *param_value, size_t *param_value_size_ret) {
  const char *name = ((const stand_in *)(void *)platform)->fields[PLATFORM];
  return param_name == CL_PLATFORM_NAME
             ? give(name, strlen(name) + 1, param_value_size, param_value, param_value_size_ret)
             : CL_INVALID_VALUE;
}

cl_int clGetDeviceIDs(cl_platform_id platform, cl_device_type device_type, cl_uint num_entries,
                      cl_device_id *devices, cl_uint *num_devices) {
  *devices = (cl_device_id)(void *)platform;
  *num_devices = device_type == CL_DEVICE_TYPE_ALL && num_entries > 0;
  return CL_SUCCESS;
}

cl_int clGetDeviceInfo(cl_device_id device, cl_device_info param_name, size_t param_value_size,
                       void *param_value, size_t *param_value_size_ret) {
  const stand_in *own = (const stand_in *)(void *)device;
  const struct {
    cl_device_info name;
    cl_ulong value;
  } numbers[] = {{CL_DEVICE_TYPE, is(own, KIND, "cpu") ? CL_DEVICE_TYPE_CPU : CL_DEVICE_TYPE_GPU},
                 {CL_DEVICE_HOST_UNIFIED_MEMORY, !is(own, KIND, "discrete")},
                 {CL_DEVICE_VENDOR_ID, strtoul(own->fields[VENDOR], NULL, 16)},
                 {CL_DEVICE_MAX_COMPUTE_UNITS, strtoul(own->fields[UNITS], NULL, 10)},
                 {CL_DEVICE_MAX_CLOCK_FREQUENCY, strtoul(own->fields[MEGAHERTZ], NULL, 10)},
                 {CL_DEVICE_DOUBLE_FP_CONFIG, is(own, QUIRK, "single") ? 0 : CL_FP_FMA}};
  for (size_t k = 0; k < sizeof numbers / sizeof *numbers; k++) {
    if (numbers[k].name == param_name) { // the low bytes come first
      return give(&numbers[k].value, sizeof(cl_ulong), param_value_size, param_value,
                  param_value_size_ret);
    }
  }
  if (param_name == CL_DEVICE_NAME || param_name == CL_DEVICE_OPENCL_C_VERSION) {
    const char *text = own->fields[param_name == CL_DEVICE_NAME ? NAME : LANGUAGE];
    return give(text, strlen(text) + 1, param_value_size, param_value, param_value_size_ret);
  }
  REAL(clGetDeviceInfo);
  return real(real_device(), param_name, param_value_size, param_value, param_value_size_ret);
}

cl_context clCreateContext(const cl_context_properties *properties, cl_uint num_devices,
                           const cl_device_id *devices,
                           void (*pfn_notify)(const char *, const void *, size_t, void *),
                           void *user_data, cl_int *errcode_ret) {
  REAL(clCreateContext);
  *errcode_ret = CL_DEVICE_NOT_AVAILABLE;
  return is(*devices, QUIRK, "closed")
             ? NULL
             : real(properties, num_devices, (cl_device_id[]){real_device()}, pfn_notify, user_data,
                    errcode_ret);
}

cl_command_queue clCreateCommandQueue(cl_context context, cl_device_id device,
                                      cl_command_queue_properties properties, cl_int *errcode_ret) {
  REAL(clCreateCommandQueue);
  return real(context, device ? real_device() : NULL, properties, errcode_ret);
}

cl_int clBuildProgram(cl_program program, cl_uint num_devices, const cl_device_id *device_list,
                      const char *options, void (*pfn_notify)(cl_program, void *),
                      void *user_data) {
  char all[256];
  REAL(clBuildProgram);
  (void)snprintf(all, sizeof all, "%s%s", options,
                 is(*device_list, QUIRK, "fast") ? " -cl-fast-relaxed-math" : "");
  return is(*device_list, QUIRK, "broken")
             ? CL_BUILD_PROGRAM_FAILURE
             : real(program, num_devices, (cl_device_id[]){real_device()}, all, pfn_notify,
                    user_data);
}

cl_int clGetProgramBuildInfo(cl_program program, cl_device_id device,
                             cl_program_build_info param_name, size_t param_value_size,
                             void *param_value, size_t *param_value_size_ret) {
  REAL(clGetProgramBuildInfo);
  return real(program, device ? real_device() : NULL, param_name, param_value_size, param_value,
              param_value_size_ret);
}

cl_int clGetKernelWorkGroupInfo(cl_kernel kernel, cl_device_id device,
                                cl_kernel_work_group_info param_name, size_t param_value_size,
                                void *param_value, size_t *param_value_size_ret) {
  REAL(clGetKernelWorkGroupInfo);
  return real(kernel, device ? real_device() : NULL, param_name, param_value_size, param_value,
              param_value_size_ret);
}
