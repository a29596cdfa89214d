// Sets a kernel's arguments, and enqueues it.
#include "opencl/kernel.h"

#include <string.h>

kd_argument kd_value_argument(const char *name, const void *value, size_t size) {
  kd_argument argument = {.name = name, .size = size};
  memcpy(argument.value, value, size);
  return argument;
}

kd_argument kd_buffer_argument(const char *name, kd_buffer buffer) {
  return kd_value_argument(name, (const void *)&buffer.memory, sizeof(cl_mem));
}

kd_argument kd_uint_argument(const char *name, size_t value) {
  return kd_value_argument(name, &(cl_uint){(cl_uint)value}, sizeof(cl_uint));
}

// OpenCL does not allow a size of zero.
kd_argument kd_local_argument(const char *name, size_t bytes) {
  return (kd_argument){.name = name, .size = bytes ? bytes : 16, .is_local = true};
}

kd_status kd_kernel_make(kd_queue *queue, kd_kernel *kernel, const kd_program *program,
                         const char *name, size_t group_size, kd_error *error) {
  cl_int code;
  size_t largest_group = group_size;
  *kernel = (kd_kernel){.name = name, .group_size = group_size};
  kernel->handle = clCreateKernel(program->handle, name, &code);
  if (kd_queue_check(queue, code, "making a kernel")) {
    clGetKernelWorkGroupInfo(kernel->handle, queue->device.id, CL_KERNEL_WORK_GROUP_SIZE,
                             sizeof largest_group, &largest_group, NULL);
  }
  while (kernel->group_size > 1 && kernel->group_size > largest_group) {
    kernel->group_size /= 2;
  }
  return kd_queue_status(queue, error);
}

void kd_kernel_release(kd_kernel *kernel) {
  if (kernel->handle) {
    clReleaseKernel(kernel->handle);
  }
  kernel->handle = NULL;
}

// A driver need not know the names in a program that it loaded as a binary.
static void check_arguments(kd_queue *queue, const kd_kernel *kernel, const kd_argument *arguments,
                            size_t count) {
  cl_uint expected = 0;
  clGetKernelInfo(kernel->handle, CL_KERNEL_NUM_ARGS, sizeof expected, &expected, NULL);
  if (expected != count) {
    kd_error_set(&queue->failure, KD_FAILED, "the kernel %s takes %u arguments, but is given %zu",
                 kernel->name, expected, count);
  }
  for (cl_uint i = 0; i < count && kd_queue_well(queue); i++) {
    char name[64] = "";
    clGetKernelArgInfo(kernel->handle, i, CL_KERNEL_ARG_NAME, sizeof name - 1, name, NULL);
    if (name[0] && strcmp(name, arguments[i].name) != 0) {
      kd_error_set(&queue->failure, KD_FAILED,
                   "argument %u of the kernel %s is '%s', but is given '%s'", i, kernel->name, name,
                   arguments[i].name);
    }
  }
}

static bool same_value(const kd_argument *a, const kd_argument *b) {
  return a->size == b->size && (a->is_local || memcmp(a->value, b->value, a->size) == 0);
}

static void set_arguments(kd_queue *queue, kd_kernel *kernel, const kd_argument *arguments,
                          size_t count) {
  // A new buffer can have the handle of one that was freed.
  const bool trusted = kernel->launched && kernel->held_since_frees == queue->frees;
  for (cl_uint i = 0; i < count && kd_queue_well(queue); i++) {
    const kd_argument *argument = &arguments[i];
    if (!trusted || !same_value(argument, &kernel->held[i])) {
      kernel->held[i] = *argument;
      kd_queue_check(queue,
                     clSetKernelArg(kernel->handle, i, argument->size,
                                    argument->is_local ? NULL : argument->value),
                     argument->name);
    }
  }
  kernel->launched = true;
  kernel->held_since_frees = queue->frees;
}

void kd_kernel_launch(kd_queue *queue, kd_kernel *kernel, kd_workload work,
                      const kd_argument *arguments, size_t count) {
  const size_t items =
      (work.items + kernel->group_size - 1) / kernel->group_size * kernel->group_size;
  if (items == 0 || !kd_queue_well(queue)) {
    return;
  }
  if (!kernel->launched) {
    check_arguments(queue, kernel, arguments, count);
  }
  set_arguments(queue, kernel, arguments, count);
  if (kd_queue_well(queue)) {
    queue->launches++;
    queue->traffic += work.bytes;
    kd_queue_check(queue,
                   clEnqueueNDRangeKernel(
                       queue->commands, kernel->handle, 1, NULL, &items, &kernel->group_size, 0,
                       NULL, kd_profile_event(queue->profile, kernel->name, work.bytes)),
                   "launching a kernel");
  }
}
