// Preloaded in front of the OpenCL loader, to imitate a device that fails. With KD_LOSE_AFTER=N
// the device is lost after N waits; with KD_EXHAUST_AFTER=N it has no memory after N buffers. With
// KD_MEMORY=N it has N bytes. With KD_PLANTED=N every work-item has N as its second global id.
// KD_TRACE_FILES prints each rename and sync.
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

#include <dlfcn.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

cl_int clEnqueueNDRangeKernel(cl_command_queue command_queue, cl_kernel kernel, cl_uint work_dim,
                              const size_t *global_work_offset, const size_t *global_work_size,
                              const size_t *local_work_size, cl_uint num_events_in_wait_list,
                              const cl_event *event_wait_list, cl_event *event) {
  static cl_int (*real)(cl_command_queue, cl_kernel, cl_uint, const size_t *, const size_t *,
                        const size_t *, cl_uint, const cl_event *, cl_event *);
  if (!real) {
    find_real("clEnqueueNDRangeKernel", (void *)&real);
  }
  const char *planted = getenv("KD_PLANTED");
  if (!planted) {
    return real(command_queue, kernel, work_dim, global_work_offset, global_work_size,
                local_work_size, num_events_in_wait_list, event_wait_list, event);
  }
  return real(command_queue, kernel, 2, (size_t[]){0, strtoull(planted, NULL, 10)},
              (size_t[]){*global_work_size, 1}, (size_t[]){*local_work_size, 1},
              num_events_in_wait_list, event_wait_list, event);
}

static void trace(const char *call) {
  if (getenv("KD_TRACE_FILES")) {
    (void)fprintf(stderr, "\ntraced %s\n", call);
  }
}

int fsync(int fd) {
  struct stat facts;
  trace(fstat(fd, &facts) == 0 && S_ISDIR(facts.st_mode) ? "folder sync" : "file sync");
  return fdatasync(fd);
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the library's are reserved
int rename(const char *from, const char *to) {
  trace("rename");
  return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
