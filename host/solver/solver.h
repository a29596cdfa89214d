// The OpenCL back end.
#ifndef KD_SOLVER_SOLVER_H
#define KD_SOLVER_SOLVER_H

#include "backend/backend.h"
#include "opencl/queue.h"

typedef struct {
  bool double_precision;
  unsigned lanes; // 1 is the GPU path; 0 for what suits the device
} kd_solver_options;

// The queue and the model must outlive the back end. Release it even when this fails.
kd_status kd_solver_open(kd_backend **backend, kd_queue *queue, kd_solver_options options,
                         kd_model *model, kd_error *error);

unsigned kd_solver_lanes(const kd_device *device, kd_solver_options options);
// The device memory that a particle of a dense bed takes, in all and in the largest buffer.
double kd_solver_bytes_each(const kd_spec *spec, kd_solver_options options, double *in_largest);

#endif
