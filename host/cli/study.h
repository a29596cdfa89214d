// The parts of kilndem study.
#ifndef KD_CLI_STUDY_H
#define KD_CLI_STUDY_H

#include "cli/cli.h"
#include "study/study.h"

typedef struct {
  const kd_arguments *arguments;
  kd_options options;
  kd_study study;
  char folder[KD_PATH_SIZE];
} kd_campaign;

// Runs or resumes one point in this process.
kd_status kd_run_point(const kd_campaign *campaign, size_t index, const char *device, bool quiet,
                       kd_error *error);
kd_status kd_submit_to_slurm(const kd_campaign *campaign, kd_error *error);

#endif
