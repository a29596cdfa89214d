// Binds a kernel's arguments by name, and launches it.
#include "opencl/program.h"

#include <ctype.h>
#include <string.h>

static const kd_binding *binding_before(const char *end, const kd_binding *bindings, size_t count) {
  const char *start = end;
  while (isalnum((unsigned char)start[-1]) || start[-1] == '_') {
    start--;
  }
  for (size_t i = 0; i < count; i++) {
    if (strncmp(bindings[i].name, start, (size_t)(end - start)) == 0 &&
        !bindings[i].name[end - start]) {
      return &bindings[i];
    }
  }
  return NULL;
}

kd_status kd_kernel_make(kd_queue *queue, kd_kernel *kernel, const kd_program *program,
                         const char *name, const kd_binding *bindings, size_t binding_count,
                         kd_error *error) {
  *kernel = (kd_kernel){.name = name};
  char head[64];
  kd_format(head, sizeof head, "kernel void %s(", name);
  for (const char *at = strstr(program->source, head); at && *at != ')';) {
    at += 1 + strcspn(at + 1, ",)");
    const kd_binding *binding = binding_before(at, bindings, binding_count);
    if (!binding || kernel->argument_count == KD_MOST_ARGUMENTS) {
      return KD_FAIL(error, KD_FAILED,
                     "argument %zu of the kernel %s has a name that the host does not know",
                     kernel->argument_count, name);
    }
    kernel->bindings[kernel->argument_count++] = binding;
  }
  cl_int code;
  kernel->handle = clCreateKernel(program->handle, name, &code);
  if (kd_queue_check(queue, code, "making a kernel")) {
    clGetKernelWorkGroupInfo(kernel->handle, queue->device.id, CL_KERNEL_WORK_GROUP_SIZE,
                             sizeof kernel->largest_group, &kernel->largest_group, NULL);
  }
  return kd_queue_status(queue, error);
}

void kd_kernel_release(kd_kernel *kernel) {
  if (kernel->handle) {
    clReleaseKernel(kernel->handle);
  }
  kernel->handle = NULL;
}

static size_t current_bits(const kd_binding *binding, uint64_t *bits) {
  const float single = binding->kind == KD_ARG_FLOAT ? (float)*(const double *)binding->value : 0;
  const size_t size = binding->kind == KD_ARG_BUFFER   ? sizeof(cl_mem)
                      : binding->kind == KD_ARG_DOUBLE ? sizeof(double)
                                                       : sizeof(float);
  *bits = 0;
  memcpy(bits, binding->kind == KD_ARG_FLOAT ? &single : binding->value, size);
  return size;
}

void kd_kernel_launch(kd_queue *queue, kd_kernel *kernel, size_t items, size_t group_size,
                      size_t bytes) {
  // A new buffer can have the handle of one that was freed.
  const bool trusted = kernel->primed && kernel->generation == queue->frees;
  for (size_t i = 0; i < kernel->argument_count && kd_queue_well(queue); i++) {
    uint64_t bits;
    const size_t size = current_bits(kernel->bindings[i], &bits);
    if (!trusted || bits != kernel->last[i]) {
      kernel->last[i] = bits;
      kd_queue_check(queue, clSetKernelArg(kernel->handle, (cl_uint)i, size, &bits),
                     kernel->bindings[i]->name);
    }
  }
  kernel->primed = true;
  kernel->generation = queue->frees;
  const size_t global = (items + group_size - 1) / group_size * group_size;
  if (kd_queue_well(queue) && global > 0) {
    queue->launches++;
    queue->traffic += bytes;
    kd_queue_check(queue,
                   clEnqueueNDRangeKernel(queue->commands, kernel->handle, 1, NULL, &global,
                                          &group_size, 0, NULL,
                                          kd_profile_event(queue->profile, kernel->name, bytes)),
                   "launching a kernel");
  }
}
