// What a replayed stage records: how long its window is, and where its slices begin.
#ifndef KD_MODEL_WINDOW_H
#define KD_MODEL_WINDOW_H

#include "model/model.h"

// For a model whose particles move. It refuses a stage that cannot be replayed, with the reason.
kd_status kd_plan_window(const kd_model *model, kd_window *window, kd_warnings *warnings,
                         kd_error *error);

// Moment k begins slice k, and the moment after the last slice ends the window. This gives its
// step.
static inline uint64_t kd_moment_step(kd_window window, size_t moment) {
  return (uint64_t)round((double)window.steps * (double)moment / (double)window.slices);
}

static inline double kd_window_seconds(const kd_model *model) {
  return (double)model->window.steps * model->time_step;
}

// The memory that a replay needs for each particle, in mixed precision.
typedef struct {
  double recording; // on the host, and in a checkpoint
  double links;     // on the device, or on the host where that has no room
} kd_replay_bytes;

kd_replay_bytes kd_replay_bytes_each(const kd_model *model);

#endif
