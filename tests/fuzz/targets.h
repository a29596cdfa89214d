// Each reader as a function of bytes, for libFuzzer and for the mutation test.
#ifndef KD_TESTS_TARGETS_H
#define KD_TESTS_TARGETS_H

#include "base/error.h"

typedef kd_status input_target(const uint8_t *bytes, size_t size, kd_error *error);
input_target feed_case, feed_models, feed_table, feed_lammps, feed_svg, feed_stl, feed_checkpoint;

#endif
