// Reads STL meshes, ASCII or binary.
#ifndef KD_READERS_STL_H
#define KD_READERS_STL_H

#include "base/files.h"
#include "geometry/shape.h"

// Adds the triangles to the shape, their coordinates times `scale`. Changes the bytes.
kd_status kd_stl_parse(kd_shape *shape, const char *name, kd_bytes file, double scale,
                       kd_error *error);

#endif
