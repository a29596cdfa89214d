// Hashes of the keys that have an effect on a stage, by which runs find what they have in common.
#ifndef KD_CASE_FINGERPRINT_H
#define KD_CASE_FINGERPRINT_H

#include "case/case.h"

#include <stdint.h>

// Adds all that decides the results of the stage, given those of the earlier ones.
uint64_t kd_hash_stage(uint64_t hash, const kd_case *the_case, size_t stage);
// Adds all that decides the motion up to this stage, whatever its heat and its duration.
uint64_t kd_hash_motion(uint64_t hash, const kd_case *the_case, size_t stage);

#endif
