// frames.nc: the particles at chosen times, in the AMBER convention.
#ifndef KD_RESULTS_FRAMES_H
#define KD_RESULTS_FRAMES_H

#include "base/limits.h"
#include "results/frame_variables.h"
#include "results/netcdf_file.h"

// All of a frame but its particles.
typedef struct {
  double time;
  double wall_origin[KD_MOST_NAMES][3], wall_axes[KD_MOST_NAMES][9], wall_enabled[KD_MOST_NAMES];
  double panel_temperature[KD_MOST_PANELS]; // of the shells
} kd_frame_head;

kd_status kd_frames_create(kd_nc *file, const char *folder, const kd_scene *scene,
                           const kd_provenance *provenance, kd_error *error);
kd_status kd_frames_continue(kd_nc *file, const char *folder, const kd_scene *scene, size_t records,
                             const kd_provenance *provenance, kd_error *error);
// Every frame of a file has room for as many particles. This writes the file anew, with more room,
// if a frame of `count` would not fit.
kd_status kd_frames_make_room(kd_nc *file, const char *folder, const kd_scene *scene, size_t count,
                              const kd_provenance *provenance, kd_error *error);
kd_status kd_frames_append(kd_nc *file, const kd_scene *scene, const kd_frame_head *head,
                           const kd_snapshot *snapshot, kd_error *error);

// One frame as read back. Zero it to start; it can be read into again.
typedef struct {
  kd_arena arena;
  kd_frame_head head;
  size_t count, walls, panels;
  double *values[KD_FRAME_VARIABLES]; // NULL for those that the file lacks
} kd_frame;

kd_status kd_frame_read(kd_nc *file, size_t record, kd_frame *frame, kd_error *error);
// Where a point of a wall's own frame is in this frame.
vec kd_frame_wall_point(const kd_frame *frame, size_t wall, const double *local);

#endif
