// Pictures and exports, made from a folder of results.
#ifndef KD_REPORT_REPORT_H
#define KD_REPORT_REPORT_H

#include "base/json.h"
#include "scene/scene.h"

// report.html, from whatever the folder holds so far.
kd_status kd_report_write(const char *folder, kd_error *error);
// Writes one of the embedded pages with its data, which it takes over.
kd_status kd_page_write(const char *folder, const char *script, const char *title, json_t *data,
                        kd_error *error);
// Adds the bed's frames to a report's data.
kd_status kd_player_data(const char *folder, json_t *data, kd_error *error);
// These add nothing unless the folder has fields.nc, or enough particles that left since that time.
kd_status kd_field_data(const char *folder, json_t *data, kd_error *error);
kd_status kd_residence_data(const char *folder, double since, json_t *data, kd_error *error);
// At most `most` of a column's rows, evenly spaced, with the first and last.
json_t *kd_thinned_column(const double *values, size_t rows, size_t width, size_t part,
                          size_t most);

// Into the subfolders vtk and csv.
kd_status kd_export_vtk(const char *folder, kd_error *error);
kd_status kd_export_csv(const char *folder, kd_error *error);

// The walls and particles as a case starts.
kd_status kd_picture_write(const kd_scene *scene, const char *path, kd_error *error);

void kd_write_base64(FILE *stream, const void *bytes, size_t size);

#endif
