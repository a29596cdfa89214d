// Compares what two back ends have done to the shells and the freeboard's gas.
#ifndef KD_COMPARE_ENCLOSURE_H
#define KD_COMPARE_ENCLOSURE_H

#include "compare/compare.h"

// An enclosure as a back end has it at one moment.
typedef struct {
  double *shells; // K of each WallNode
  double zones[KD_MOST_RINGS];
  double totals[KD_ENCLOSURE_FIGURES];
  double released[RELEASES];
} kd_enclosure_reading;

kd_status kd_read_enclosure(const kd_backend *backend, kd_arena *arena,
                            kd_enclosure_reading *reading, kd_error *error);

// Both have started from the model's `shell_start`. `when` begins the name of each check.
kd_status kd_check_enclosures(const kd_comparison *comparison, json_t *checks,
                              const kd_model *model, const kd_enclosure_reading *const both[2],
                              const char *when);

#endif
