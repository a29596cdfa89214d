// Says how long a case will run, from a brief trial of each stage.
#ifndef KD_RUN_FORECAST_H
#define KD_RUN_FORECAST_H

#include "run/run.h"

// In seconds of wall-clock time.
typedef struct {
  double stepping; // of motion, or of a fixed stage
  double replaying;
} kd_stage_forecast;

// `run` must write nothing, and is of no use afterwards. `stages` has room for
// each stage.
kd_status kd_forecast(kd_run *run, kd_stage_forecast *stages, kd_error *error);

#endif
