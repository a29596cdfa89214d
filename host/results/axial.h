// axial.nc: the profiles along a kiln.
#ifndef KD_RESULTS_AXIAL_H
#define KD_RESULTS_AXIAL_H

#include "base/limits.h"
#include "results/netcdf_file.h"

// Name, unit and meaning. A value that is not defined at some place is 0 there.
#define KD_AXIAL(X)                                                                                \
  X(position, "m", "from the end at which the solids enter")                                       \
  X(bed_temperature, "K", "mean of the particles, weighted by heat capacity")                      \
  X(gas_temperature, "K", "of the freeboard")                                                      \
  X(wall_temperature, "K", "mean of the hot face around the wall")                                 \
  X(shell_temperature, "K", "mean of the outside around the wall")                                 \
  X(moisture, "1", "water over dry mass")                                                          \
  X(conversion, "1", "share of the reacting materials that has reacted")                           \
  X(gas_to_bed, "W m-1", "heat flow, for a travelling slice")                                      \
  X(gas_to_wall, "W m-1", "heat flow, for a travelling slice")                                     \
  X(wall_to_bed, "W m-1", "heat flow, for a travelling slice")                                     \
  X(heater, "W m-1", "heat flow into the shell, for a travelling slice")                           \
  X(shell_loss, "W m-1", "heat flow to the outside, for a travelling slice")

#define KD_AS_AXIAL_COLUMN(name, unit, about) double name[KD_MOST_RINGS];
typedef struct {
  size_t count; // of places
  KD_AXIAL(KD_AS_AXIAL_COLUMN)
} kd_axial;

typedef struct {
  const char *name, *unit, *about;
  size_t offset;
} kd_axial_variable;

// Ends with a NULL name.
extern const kd_axial_variable kd_axial_variables[];

static inline const double *kd_axial_column(const kd_axial *axial,
                                            const kd_axial_variable *variable) {
  return (const double *)((const char *)axial + variable->offset);
}

kd_status kd_axial_write(const char *folder, const kd_axial *axial, const kd_provenance *provenance,
                         kd_error *error);
// A run without the file gives no places.
kd_status kd_axial_read(const char *folder, kd_axial *axial, kd_error *error);

#endif
