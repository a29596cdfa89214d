// Periodic axes.
#ifndef KD_GEOMETRY_PERIOD_H
#define KD_GEOMETRY_PERIOD_H

#include "base/vec.h"

// Both are 0 along an axis that is not periodic.
typedef struct {
  vec low, length;
} kd_period;

static inline double kd_nearest_image(double offset, double length) {
  return length > 0 && 2 * fabs(offset) > length ? offset - length * round(offset / length)
                                                 : offset;
}

// a - b, by the shortest way.
static inline vec kd_separation(const kd_period *period, vec a, vec b) {
  return vec_make(kd_nearest_image(a.x - b.x, period->length.x),
                  kd_nearest_image(a.y - b.y, period->length.y),
                  kd_nearest_image(a.z - b.z, period->length.z));
}

static inline vec kd_wrap(const kd_period *period, vec position) {
  for (int axis = 0; axis < 3; axis++) {
    const double length = vec_get(period->length, axis);
    if (length > 0) {
      const double laps = floor((vec_get(position, axis) - vec_get(period->low, axis)) / length);
      *vec_at(&position, axis) -= length * laps;
    }
  }
  return position;
}

// Endless along the other axes, and flat along z in 2-D.
static inline kd_bounds kd_period_bounds(const kd_period *period, int dimensions) {
  kd_bounds bounds = kd_all_space();
  for (int axis = 0; axis < 3; axis++) {
    if (vec_get(period->length, axis) > 0 || axis == dimensions) {
      *vec_at(&bounds.low, axis) = vec_get(period->low, axis);
      *vec_at(&bounds.high, axis) = vec_get(period->low, axis) + vec_get(period->length, axis);
    }
  }
  return bounds;
}

#endif
