// Checks the sums of the particles on the grid of the fields.
#include "compare/trial.h"

// Rounding can put a particle in the next cell. So the grid is moved off any lattice, and the
// differences of all cells together may come to a few particles.
kd_status kd_check_fields(kd_trial *trial) {
  kd_error *error = trial->comparison->error;
  FieldGrid grid = kd_field_grid(trial->model->scene);
  const size_t cells = field_cell_count(grid);
  double *sums[2];
  if (cells == 0) {
    return KD_OK;
  }
  for (int axis = 0; axis < 3; axis++) {
    grid.low[axis] -= 0.0123 * grid.cell[axis];
  }
  for (int k = KD_FIRST; k <= KD_SECOND; k++) {
    kd_backend *backend = trial->outcomes[k].subject.backend;
    KD_NEW(&trial->arena, sums[k], cells * CELL_SUMS, error);
    KD_TRY(backend->calls->sum_fields(backend, grid, sums[k], error));
  }
  static const struct {
    const char *name, *unit;
    size_t first, end;
  } parts[] = {{"field of solid fraction", "m3", CELL_SIZE, CELL_VELOCITY},
               {"field of velocity", "m4/s", CELL_VELOCITY, CELL_TEMPERATURE},
               {"field of temperature", "m3 K", CELL_TEMPERATURE, CELL_SUMS}};
  const double share = 1e-4 + 4 / fmax((double)trial->comparison->state.count, 1);
  for (size_t p = 0; p < KD_COUNT(parts); p++) {
    double size = 0;
    double difference = 0;
    for (size_t k = 0; k < cells * CELL_SUMS; k++) {
      const bool counts = k % CELL_SUMS >= parts[p].first && k % CELL_SUMS < parts[p].end;
      size += counts ? fabs(sums[KD_FIRST][k]) : 0;
      difference += counts ? fabs(sums[KD_SECOND][k] - sums[KD_FIRST][k]) : 0;
    }
    kd_gap gap = {0};
    kd_gap_add(&gap, vec_make(size, 0, 0), vec_make(difference, 0, 0), 0);
    kd_add_check(trial->comparison->result, trial->checks, "sum_field_cells", parts[p].name,
                 parts[p].unit, gap, share * size);
  }
  return KD_OK;
}
