// Flattens fields.nc into one view for the report: along z, or along x if the bed flows across
// that.
#include "report/report.h"
#include "results/folder.h"
#include "results/netcdf_file.h"

enum { MOST_ACROSS = 160 };

typedef struct {
  kd_arena arena;
  kd_nc file;
  size_t counts[3];
  double *centres[3], *solid, *velocity, *temperature, *duration;
} grids;

static kd_status read_grids(grids *g, const char *folder, kd_error *error) {
  static const char *const axes[3] = {"x", "y", "z"};
  KD_TRY(kd_nc_open(&g->file, folder, "fields.nc", error));
  for (size_t axis = 0; axis < 3; axis++) {
    g->counts[axis] = kd_nc_length(&g->file, axes[axis]);
    KD_TRY(kd_nc_read(&g->file, &g->arena, axes[axis], g->counts[axis], &g->centres[axis], error));
  }
  const size_t layer = g->counts[0] * g->counts[1];
  const bool fits = layer * g->counts[2] > 0 &&
                    kd_nc_width(&g->file, "solid_fraction", 1) == layer &&
                    kd_nc_width(&g->file, "velocity", 1) == 3 * layer &&
                    kd_nc_width(&g->file, "temperature", 1) == layer;
  KD_NC(&g->file, fits ? NC_NOERR : NC_EEDGE);
  KD_TRY(kd_nc_status(&g->file, error));
  KD_TRY(kd_nc_read(&g->file, &g->arena, "solid_fraction", g->counts[2], &g->solid, error));
  KD_TRY(kd_nc_read(&g->file, &g->arena, "velocity", g->counts[2], &g->velocity, error));
  KD_TRY(kd_nc_read(&g->file, &g->arena, "temperature", g->counts[2], &g->temperature, error));
  return kd_nc_read(&g->file, &g->arena, "duration", 1, &g->duration, error);
}

// The axis that lies across the page: 0 for x, or 2 for z.
static size_t axis_across(const grids *g) {
  double flow[3] = {0};
  for (size_t k = 0; k < 3 * g->counts[0] * g->counts[1] * g->counts[2]; k++) {
    flow[k % 3] += g->solid[k / 3] * fabs(g->velocity[k]);
  }
  return g->counts[2] > 1 && flow[2] > 2 * flow[0] ? 2 : 0;
}

static double spacing(const grids *g, size_t axis, double otherwise) {
  return g->counts[axis] > 1 ? g->centres[axis][1] - g->centres[axis][0] : otherwise;
}

// A large grid is joined into square blocks of cells.
static kd_status add_view(grids *g, json_t *data, kd_error *error) {
  const size_t across = axis_across(g);
  const size_t block =
      (size_t)ceil(fmax((double)g->counts[across], (double)g->counts[1]) / MOST_ACROSS);
  const size_t columns = (g->counts[across] + block - 1) / block;
  const size_t rows = (g->counts[1] + block - 1) / block;
  enum { SOLID, ACROSS, UP, TEMPERATURE, SUMS };
  double *sums;
  KD_NEW(&g->arena, sums, columns * rows * SUMS, error);
  for (size_t k = 0; k < g->counts[0] * g->counts[1] * g->counts[2]; k++) {
    const size_t place[3] = {k % g->counts[0], k / g->counts[0] % g->counts[1],
                             k / g->counts[0] / g->counts[1]};
    double *sum = sums + (place[1] / block * columns + place[across] / block) * SUMS;
    const double share = g->solid[k] / (double)(block * block * g->counts[2 - across]);
    sum[SOLID] += share;
    sum[ACROSS] += share * g->velocity[3 * k + across];
    sum[UP] += share * g->velocity[3 * k + 1];
    sum[TEMPERATURE] += share * g->temperature[k];
  }
  const double height = spacing(g, 1, spacing(g, across, 1)) * (double)block;
  json_t *view = json_pack(
      "{si si so so so ss}", "columns", (int)columns, "rows", (int)rows, "width",
      kd_json_number(g->counts[across] > 1 ? spacing(g, across, 0) * (double)block : height),
      "height", kd_json_number(height), "duration", kd_json_number(*g->duration), "along",
      across == 0 ? "z" : "x");
  static const char *const names[SUMS] = {"solid", "across", "up", "temperature"};
  for (size_t part = 0; part < SUMS; part++) {
    json_object_set_new(view, names[part],
                        kd_thinned_column(sums, columns * rows, SUMS, part, columns * rows));
  }
  json_object_set_new(data, "fields", view);
  return KD_OK;
}

kd_status kd_field_data(const char *folder, json_t *data, kd_error *error) {
  if (!kd_folder_holds(folder, "fields.nc")) {
    return KD_OK;
  }
  grids g = {0};
  kd_status status = read_grids(&g, folder, error);
  status = status == KD_OK ? add_view(&g, data, error) : status;
  kd_nc_close(&g.file);
  kd_arena_release(&g.arena);
  return status;
}
