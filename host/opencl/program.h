// Programs built from the embedded kernel files, and kernels whose arguments are bound by name.
#ifndef KD_OPENCL_PROGRAM_H
#define KD_OPENCL_PROGRAM_H

#include "base/arena.h"
#include "opencl/queue.h"

// The queue keeps its programs, so a later stage with the same laws builds nothing.
struct kd_program {
  kd_program *next;
  kd_arena arena;
  char *source; // the defines, then the files with their includes expanded
  cl_program handle;
};

// `files` ends with NULL. `defines` is OpenCL C that goes in front of them.
kd_status kd_program_get(kd_queue *queue, const char *const *files, const char *defines,
                         const kd_program **program, kd_error *error);
void kd_programs_release(kd_queue *queue);

typedef enum { KD_ARG_BUFFER, KD_ARG_UINT, KD_ARG_FLOAT, KD_ARG_DOUBLE } kd_argument_kind;

// The place that an argument of this name is taken from at each launch: a kd_buffer, a uint32_t,
// or a double for both kinds of real.
typedef struct {
  const char *name;
  kd_argument_kind kind;
  const void *value;
} kd_binding;

enum { KD_MOST_ARGUMENTS = 64 };

typedef struct {
  const char *name;
  cl_kernel handle;
  size_t largest_group;
  const kd_binding *bindings[KD_MOST_ARGUMENTS];
  uint64_t last[KD_MOST_ARGUMENTS]; // the bits that the kernel holds
  size_t argument_count;
  uint64_t generation;
  bool primed;
} kd_kernel;

// Reads the argument names from the kernel's source. The bindings must outlive the kernel.
kd_status kd_kernel_make(kd_queue *queue, kd_kernel *kernel, const kd_program *program,
                         const char *name, const kd_binding *bindings, size_t binding_count,
                         kd_error *error);
void kd_kernel_release(kd_kernel *kernel);
// `items` is rounded up to whole groups. `bytes` is what the launch moves, for the profile.
void kd_kernel_launch(kd_queue *queue, kd_kernel *kernel, size_t items, size_t group_size,
                      size_t bytes);

#endif
