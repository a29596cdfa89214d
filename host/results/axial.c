// Writes and reads the profiles along a kiln.
#include "results/axial.h"

#include "results/folder.h"

#define AS_VARIABLE(name, unit, about) {#name, unit, about, offsetof(kd_axial, name)},
const kd_axial_variable kd_axial_variables[] = {KD_AXIAL(AS_VARIABLE){0}};

kd_status kd_axial_write(const char *folder, const kd_axial *axial, const kd_provenance *provenance,
                         kd_error *error) {
  kd_nc file;
  kd_nc_create(&file, folder, "axial.nc", false, provenance);
  kd_nc_text(&file, NC_GLOBAL, "Conventions", "CF-1.8");
  kd_nc_dimension(&file, "position", axial->count);
  for (const kd_axial_variable *v = kd_axial_variables; v->name; v++) {
    kd_nc_variable(&file, v->name, NC_DOUBLE, "position", v->unit, v->about);
  }
  kd_nc_end_definitions(&file);
  for (const kd_axial_variable *v = kd_axial_variables; v->name; v++) {
    kd_nc_put(&file, v->name, SIZE_MAX, 0, axial->count, kd_axial_column(axial, v));
  }
  const kd_status status = kd_nc_publish(&file, error);
  kd_nc_close(&file);
  return status;
}

kd_status kd_axial_read(const char *folder, kd_axial *axial, kd_error *error) {
  *axial = (kd_axial){0};
  if (!kd_folder_holds(folder, "axial.nc")) {
    return KD_OK;
  }
  kd_nc file;
  kd_status status = kd_nc_open(&file, folder, "axial.nc", error);
  axial->count = kd_nc_length(&file, "position");
  KD_NC(&file, axial->count <= KD_MOST_RINGS ? NC_NOERR : NC_EEDGE);
  for (const kd_axial_variable *v = kd_axial_variables; v->name; v++) {
    if (kd_nc_has(&file, v->name)) {
      KD_NC(&file, kd_nc_width(&file, v->name, 1) == 1 ? NC_NOERR : NC_EEDGE);
      kd_nc_get(&file, v->name, SIZE_MAX, 0, axial->count, (double *)((char *)axial + v->offset));
    }
  }
  status = status == KD_OK ? kd_nc_status(&file, error) : status;
  kd_nc_close(&file);
  return status;
}
