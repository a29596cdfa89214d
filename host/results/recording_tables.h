// A recording in a netCDF file: in a checkpoint, or in a file of its own that a study shares.
#ifndef KD_RESULTS_RECORDING_TABLES_H
#define KD_RESULTS_RECORDING_TABLES_H

#include "results/netcdf_file.h"
#include "scene/scene.h"
#include "state/recording.h"

// The file must have the dimension `spatial`. An empty recording adds nothing to it.
void kd_recording_define(kd_nc *file, const kd_scene *scene, const kd_recording *recording);
void kd_recording_write(kd_nc *file, const kd_scene *scene, const kd_recording *recording);
// Release the recording even when this fails.
kd_status kd_recording_read(kd_nc *file, const kd_scene *scene, kd_recording *recording,
                            kd_error *error);

// These two are for recording.nc in a folder.
kd_status kd_recording_save(const char *folder, const kd_scene *scene,
                            const kd_recording *recording, const kd_provenance *provenance,
                            kd_error *error);
kd_status kd_recording_load(const char *folder, const kd_scene *scene, kd_recording *recording,
                            kd_error *error);

#endif
