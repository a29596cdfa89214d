// Opens results for an export.
#include "report/export.h"

kd_status kd_export_file(kd_export *export, const char *name, kd_export_part *write) {
  char path[KD_PATH_SIZE];
  kd_draft draft;
  kd_path_join(path, export->target, name);
  KD_TRY(kd_draft_open(&draft, path, export->error));
  return kd_draft_close(&draft, write(export, draft.stream), export->error);
}

kd_status kd_export_frame_file(kd_export *export, const char *stem, const char *suffix,
                               kd_export_part *write) {
  char name[64];
  kd_format(name, sizeof name, "%s_%06zu.%s", stem, export->record, suffix);
  return kd_export_file(export, name, write);
}

static kd_status open_results(kd_export *export) {
  KD_TRY(kd_nc_open(&export->file, export->folder, "frames.nc", export->error));
  KD_TRY(kd_series_read(&export->series, export->folder, export->error));
  KD_TRY(kd_mesh_read(&export->mesh, export->folder, export->error));
  return kd_folder_make(export->target, export->error);
}

kd_status kd_export_to(const char *folder, const char *subfolder,
                       kd_status (*body)(kd_export *export), kd_error *error) {
  kd_export export = {.folder = folder, .error = error};
  kd_path_join(export.target, folder, subfolder);
  kd_status status = open_results(&export);
  status = status == KD_OK ? body(&export) : status;
  kd_nc_close(&export.file);
  kd_arena_release(&export.frame.arena);
  kd_arena_release(&export.mesh.arena);
  kd_arena_release(&export.series.arena);
  kd_arena_release(&export.arena);
  return status;
}
