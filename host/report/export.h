// What the two exporters share: the open results, and a file for each frame.
#ifndef KD_REPORT_EXPORT_H
#define KD_REPORT_EXPORT_H

#include "report/report.h"
#include "results/frames.h"
#include "results/series.h"
#include "results/wall_mesh.h"

typedef struct {
  char target[KD_PATH_SIZE];
  const char *folder;
  kd_arena arena;
  kd_nc file;
  kd_frame frame;
  size_t record;
  kd_mesh mesh;
  kd_series series;
  kd_error *error;
} kd_export;

typedef kd_status kd_export_part(kd_export *export, FILE *stream);

// Opens the results, makes the subfolder and calls `body`.
kd_status kd_export_to(const char *folder, const char *subfolder,
                       kd_status (*body)(kd_export *export), kd_error *error);
kd_status kd_export_file(kd_export *export, const char *name, kd_export_part *write);
// Names the file after the frame at hand.
kd_status kd_export_frame_file(kd_export *export, const char *stem, const char *suffix,
                               kd_export_part *write);

#endif
