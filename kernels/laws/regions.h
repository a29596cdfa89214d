// Simple parts of space, for fills, feeds and outflow.
#ifndef KD_LAWS_REGIONS_H
#define KD_LAWS_REGIONS_H

#include "common/algebra.h"

// The points that lie in a box, and within a radius of a line segment's line, and between the
// segment's ends. A sphere has an axis of zero; a plain box has a huge radius.
typedef struct {
  real low[3], high[3];
  real center[3], axis[3];
  real radius, half_length;
} Region;

INLINE bool region_holds(GLOBAL const Region *region, point p) {
  const point offset = point_sub(p, point_at(region->center));
  const real along = point_dot(offset, point_at(region->axis));
  const point across = point_madd(offset, point_at(region->axis), -along);
  return p.x >= region->low[0] && p.x <= region->high[0] && p.y >= region->low[1] &&
         p.y <= region->high[1] && p.z >= region->low[2] && p.z <= region->high[2] &&
         fabs(along) <= region->half_length && sqrt(point_dot(across, across)) <= region->radius;
}

#endif
