// Launches a kernel with the arguments that the caller lists.
//
// Each argument is given with its name in the kernel. The first launch checks the list against the
// kernel's own, so two arguments that have changed places are an error and not a wrong result.
#ifndef KD_OPENCL_KERNEL_H
#define KD_OPENCL_KERNEL_H

#include "opencl/program.h"

// A kernel that needs more has more than one job.
enum { KD_MOST_ARGUMENTS = 31 };
enum { KD_MOST_ARGUMENT_BYTES = 384 };

typedef struct {
  const char *name;
  size_t size;
  bool is_local; // it asks for `size` bytes of local memory, and has no value
  unsigned char value[KD_MOST_ARGUMENT_BYTES];
} kd_argument;

// A number or a struct, as the device lays it out.
kd_argument kd_value_argument(const char *name, const void *value, size_t size);
kd_argument kd_buffer_argument(const char *name, kd_buffer buffer);
kd_argument kd_uint_argument(const char *name, size_t value);
kd_argument kd_local_argument(const char *name, size_t bytes);

typedef struct {
  const char *name;
  cl_kernel handle;
  size_t group_size;
  // What the driver holds from the last launch, and need not be told again.
  kd_argument held[KD_MOST_ARGUMENTS];
  uint64_t held_since_frees; // the queue's count of freed buffers
  bool launched;
} kd_kernel;

// `group_size` is a power of two. It is halved until the device allows it for this kernel.
kd_status kd_kernel_make(kd_queue *queue, kd_kernel *kernel, const kd_program *program,
                         const char *name, size_t group_size, kd_error *error);
void kd_kernel_release(kd_kernel *kernel);

// How much one launch does.
typedef struct {
  size_t items; // work-items; they are rounded up to whole groups
  size_t bytes; // that it reads and writes, for the profile
} kd_workload;

void kd_kernel_launch(kd_queue *queue, kd_kernel *kernel, kd_workload work,
                      const kd_argument *arguments, size_t count);

#endif
