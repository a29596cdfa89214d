// Distributions of particle size.
#ifndef KD_SCENE_SIZES_H
#define KD_SCENE_SIZES_H

#include "base/random.h"
#include "case/case.h"

// The smallest and largest size that can be drawn. Refuses a distribution that cannot be.
kd_status kd_size_range(const kd_size_spec *size, double range[2], kd_error *error);

// A few large grains hold much of a sieve table's mass, and chance would miss their share. So its
// sizes follow from `rank`, and all others from `random`.
double kd_size_draw(const kd_size_spec *size, kd_random *random, double rank);

#endif
