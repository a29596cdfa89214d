// The folder of a run: who may write to it, and which of its files are kilndem's.
#ifndef KD_RESULTS_FOLDER_H
#define KD_RESULTS_FOLDER_H

#include "base/files.h"

#define KD_OUTFLOW_HEADER                                                                          \
  "id,group,entered (s),left (s),residence_time (s),temperature (K),mass (kg),radius (m)"

// The names that a run writes. Ends with NULL.
extern const char *const kd_result_names[];

bool kd_folder_holds(const char *folder, const char *name);
// Makes the folder and holds it against other processes until the handle is closed.
kd_status kd_folder_lock(const char *folder, bool wait, int *handle, kd_error *error);
// Fails if there are results and `overwrite` is false, or if a file of one of these names is not
// kilndem's.
kd_status kd_folder_check(const char *folder, const char *const *names, bool overwrite,
                          kd_error *error);
// Removes the files of these names, or only what killed runs left half written.
void kd_folder_clear(const char *folder, const char *const *names, bool only_partial);

#endif
