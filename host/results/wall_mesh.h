// walls.nc: every wall as triangles in its own frame, for pictures and exports.
#ifndef KD_RESULTS_WALL_MESH_H
#define KD_RESULTS_WALL_MESH_H

#include "results/netcdf_file.h"
#include "scene/scene.h"

typedef struct {
  kd_arena arena;
  double *corners; // nine for each triangle
  double *walls;   // the index of each triangle's wall
  double *panels;  // and of its panel, or -1 without a shell; NULL from release 1.0
  size_t count;
} kd_mesh;

// Endless shapes are cut off around the scene. Release the arena even when these fail.
kd_status kd_mesh_build(kd_mesh *mesh, const kd_scene *scene, kd_error *error);
// A run without walls gives an empty mesh.
kd_status kd_mesh_read(kd_mesh *mesh, const char *folder, kd_error *error);
kd_status kd_mesh_write(const char *folder, const kd_scene *scene, const kd_provenance *provenance,
                        kd_error *error);

// Where a triangle crosses the plane on which the coordinate along `axis` is `level`.
bool kd_slice_triangle(const vec corners[3], int axis, double level, vec ends[2]);

#endif
