// Makes a wall rough by covering it with fixed spheres.
#ifndef KD_GEOMETRY_BEADS_H
#define KD_GEOMETRY_BEADS_H

#include "geometry/shape.h"

// Covers the part of the shape within `extent`, which is in the shape's frame and flat along z
// in 2-D. The smooth surface stays beneath, so nothing slips between the beads.
kd_status kd_shape_roughen(kd_shape *shape, double radius, double spacing, kd_bounds extent,
                           kd_error *error);

#endif
