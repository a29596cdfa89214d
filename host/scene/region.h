// The regions of a case, as the table that the kernels also read.
#ifndef KD_SCENE_REGION_H
#define KD_SCENE_REGION_H

#include "case/case.h"
#include "geometry/period.h"
#include "laws/regions.h"

Region kd_region_of_bounds(kd_bounds bounds);
Region kd_region_of_cylinder(const kd_cylinder_spec *cylinder, int dimensions);

// All of space if no shape is given. A wall stands for its shape if that is a box, cylinder or
// sphere.
Region kd_region_of(const kd_spec *spec, const kd_region_spec *region);

kd_bounds kd_region_bounds(const Region *region);

// The nearest place at which a sphere lies wholly inside, along the axes where the region is not
// the whole periodic length.
vec kd_region_keep(const Region *region, const kd_period *period, vec position, double radius);

#endif
