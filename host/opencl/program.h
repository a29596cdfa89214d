// Programs built from the embedded kernel files.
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

#endif
