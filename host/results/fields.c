// Writes the time averages as CF grids. A cell that no particle has been in holds 0.
#include "results/fields.h"

static const char *const axes[3] = {"x", "y", "z"};

static void define(kd_nc *file, FieldGrid grid) {
  kd_nc_text(file, NC_GLOBAL, "Conventions", "CF-1.8");
  kd_nc_define_names(file, "spatial", 3, "axis");
  for (int axis = 0; axis < 3; axis++) {
    kd_nc_dimension(file, axes[axis], (size_t)grid.counts[axis]);
    const int variable =
        kd_nc_variable(file, axes[axis], NC_DOUBLE, axes[axis], "m", "centre of the cell");
    kd_nc_text(file, variable, "axis", (char[]){(char)('X' + axis), 0});
  }
  kd_nc_variable(file, "time", NC_DOUBLE, "", "s", "at which the averaging ended");
  kd_nc_variable(file, "duration", NC_DOUBLE, "", "s", "of the averaging");
  const int means[] = {
      kd_nc_variable(file, "solid_fraction", NC_DOUBLE, "z y x", "1",
                     "volume of the particles whose centres are in the cell, over the cell's"),
      kd_nc_variable(file, "velocity", NC_DOUBLE, "z y x spatial", "m s-1",
                     "mean of those particles, by volume"),
      kd_nc_variable(file, "temperature", NC_DOUBLE, "z y x", "K",
                     "mean of those particles, by volume")};
  for (size_t k = 0; k < KD_COUNT(means); k++) {
    kd_nc_text(file, means[k], "cell_methods", "time: mean");
    kd_nc_text(file, means[k], "coordinates", "time");
  }
  KD_NC(file, nc_put_att_double(file->id, means[2], "_FillValue", NC_DOUBLE, 1, &(double){0}));
  kd_nc_end_definitions(file);
}

// Writes `width` of the sums, from `first` on, over the size of the particles.
static void put_mean(kd_nc *file, const char *name, FieldGrid grid, const double *sums,
                     size_t first, size_t width, double *values) {
  for (size_t k = 0; k < field_cell_count(grid) * width; k++) {
    const double *cell = sums + k / width * CELL_SUMS;
    values[k] = cell[CELL_SIZE] > 0 ? cell[first + k % width] / cell[CELL_SIZE] : 0;
  }
  kd_nc_put(file, name, SIZE_MAX, 0, (size_t)grid.counts[2], values);
}

kd_status kd_fields_write(const char *folder, FieldGrid grid, const double *sums, double seconds,
                          double time, const kd_provenance *provenance, kd_error *error) {
  const double cell_size = grid.cell[0] * grid.cell[1] * (grid.flat > 0 ? 1 : grid.cell[2]);
  kd_arena scratch = {0};
  double *values;
  KD_NEW(&scratch, values, 3 * (size_t)field_cell_count(grid), error);
  kd_nc file;
  kd_nc_create(&file, folder, "fields.nc", false, provenance);
  define(&file, grid);
  for (size_t axis = 0; axis < 3; axis++) {
    kd_nc_put_name(&file, "spatial", axis, axes[axis]);
    for (size_t k = 0; k < (size_t)grid.counts[axis]; k++) {
      values[k] = grid.low[axis] + ((double)k + 0.5) * grid.cell[axis];
    }
    kd_nc_put(&file, axes[axis], SIZE_MAX, 0, (size_t)grid.counts[axis], values);
  }
  kd_nc_put(&file, "time", SIZE_MAX, 0, 1, &time);
  kd_nc_put(&file, "duration", SIZE_MAX, 0, 1, &seconds);
  for (size_t cell = 0; cell < field_cell_count(grid); cell++) {
    values[cell] = sums[cell * CELL_SUMS + CELL_SIZE] / (seconds * cell_size);
  }
  kd_nc_put(&file, "solid_fraction", SIZE_MAX, 0, (size_t)grid.counts[2], values);
  put_mean(&file, "velocity", grid, sums, CELL_VELOCITY, 3, values);
  put_mean(&file, "temperature", grid, sums, CELL_TEMPERATURE, 1, values);
  const kd_status status = kd_nc_publish(&file, error);
  kd_nc_close(&file);
  kd_arena_release(&scratch);
  return status;
}
