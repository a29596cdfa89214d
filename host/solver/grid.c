// Chooses the cells of the grid, and the order in which their keys run.
#include "solver/grid.h"

#include <stdlib.h>

enum { SAMPLES = 512, MOST_PERIOD = 1 << 20 };

// A level serves all sizes up to its own, until they would crowd its cells.
static void choose_levels(kd_cell_grid *grid, const kd_scene *scene) {
  const double *samples = scene->radius_samples;
  double *radii = grid->range.level_radius;
  int count = 1;
  radii[0] = kd_radius_bound(scene->largest_radius);
  for (size_t end = KD_SIZE_SAMPLES; count < MOST_LEVELS; count++) {
    double volume_share = 0; // of the mean particle, against the level's largest
    for (size_t i = 0; i < end; i++) {
      volume_share += pow(samples[i] / radii[count - 1], scene->dimensions) / (double)end;
    }
    while (end > 0 && samples[end - 1] > radii[count - 1] / 2) {
      end--;
    }
    if (volume_share > 0.15 || end == 0) {
      break;
    }
    radii[count] = kd_radius_bound(samples[end - 1]);
  }
  grid->shape.level_count = count;
}

static void choose_cells(kd_cell_grid *grid, const kd_model *model) {
  for (int level = 0; level < grid->shape.level_count; level++) {
    const double size = kd_cell_size(model, grid->range.level_radius[level]);
    for (int axis = 0; axis < 3; axis++) {
      const double cells = floor(grid->particles->space->span[axis] / size + 0.25);
      grid->shape.levels[level].cells[axis] =
          axis < model->scene->dimensions ? (int)fmin(fmax(cells, 1), 4096) : 1;
    }
  }
}

// A wall's periodic copies reach only a little way, so among them no particle gets a clearance.
static double most_clearance(const kd_scene *scene) {
  for (size_t w = 0; w < scene->wall_count; w++) {
    if (scene->walls[w].shape.facet_count > scene->walls[w].own_facets) {
      return 0;
    }
  }
  return 1e5 * kd_usual_radius(scene);
}

kd_status kd_cell_grid_open(kd_cell_grid *grid, kd_particles *particles, kd_error *error) {
  const kd_model *model = particles->model;
  *grid = (kd_cell_grid){
      particles->compute, particles,
      .range = {.gap_ratio = model->gap_ratio, .most_clearance = most_clearance(model->scene)}};
  choose_levels(grid, model->scene);
  choose_cells(grid, model);
  const kd_kernel_request kernels[] = {KD_KERNEL(grid, bin_particles), {0}};
  return kd_make_general_kernels(grid->compute, kernels, error);
}

void kd_cell_grid_close(kd_cell_grid *grid) {
  KD_FREE_BUFFERS(grid->compute, &grid->shape_table, &grid->range_table, &grid->key_table,
                  &grid->cell_start);
}

// Deals the digits of the three coordinates out in turn, which gives a curve like Morton's with
// little waste for any period. Fills the level's part of the table if given one, and returns the
// number of keys.
static double deal_digits(const Level *level, uint32_t *table) {
  int covered[3] = {1, 1, 1};
  double keys = 1;
  for (bool first = true;; first = false) {
    int axis = -1;
    for (int k = 0; k < 3; k++) {
      axis = covered[k] < level->period[k] && (axis < 0 || covered[k] < covered[axis]) ? k : axis;
    }
    if (axis < 0) {
      return keys;
    }
    const int left = (level->period[axis] + covered[axis] - 1) / covered[axis];
    const int usual = first && axis == 0 ? 1 << ROW_BITS : 2;
    const int radix = left <= usual || (left <= 5 && left % 2) ? left : usual;
    for (int at = 0; table && at < level->period[axis]; at++) {
      table[level->first_entry[axis] + at] += (uint32_t)(at / covered[axis] % radix * keys);
    }
    covered[axis] *= radix;
    keys *= radix;
  }
}

// Shortens the longest period that can be, so that far cells share keys. Returns whether any could.
static bool shorten_period(Level *level) {
  int axis = 0;
  for (int k = 1; k < 3; k++) {
    axis = level->period[k] > level->period[axis] ? k : axis;
  }
  int factor = 2;
  while (factor < level->period[axis] && level->period[axis] % factor) {
    factor++;
  }
  const bool could = level->period[axis] > 1;
  level->period[axis] /= could ? factor : 1;
  return could;
}

// Gives the keys to the levels' cells, and sends all tables.
static kd_status upload(kd_cell_grid *grid, kd_error *error) {
  Grid *shape = &grid->shape;
  int entries = 0;
  shape->key_count = 0;
  for (Level *level = shape->levels; level < shape->levels + shape->level_count; level++) {
    for (int axis = 0; axis < 3; axis++) {
      level->first_entry[axis] = entries;
      entries += level->period[axis];
    }
    level->first_key = shape->key_count;
    shape->key_count += (int)deal_digits(level, NULL);
  }
  kd_reserve(grid->compute, &grid->cell_start, ((size_t)shape->key_count + 1) * sizeof(uint32_t));
  KD_TRY(kd_upload(grid->compute, &grid->shape_table, shape, sizeof *shape, error));
  KD_TRY(
      kd_upload_reals(grid->compute, &grid->range_table, &grid->range, sizeof grid->range, error));
  kd_arena scratch = {0};
  uint32_t *table;
  KD_NEW(&scratch, table, (size_t)entries, error);
  for (int level = 0; level < shape->level_count; level++) {
    deal_digits(&shape->levels[level], table);
  }
  const kd_status status =
      kd_upload(grid->compute, &grid->key_table, table, (size_t)entries * sizeof *table, error);
  kd_arena_release(&scratch);
  return status;
}

static int rising(const void *a, const void *b) {
  return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

// How many spans the bulk of the particles covers along each axis. Strays do not count.
static kd_status sample_extents(const kd_cell_grid *grid, double extents[3], kd_error *error) {
  const kd_compute *compute = grid->compute;
  const ParticleLayout *layout = &grid->particles->layout;
  const size_t record = kd_record_size(compute);
  const size_t count = layout->count < SAMPLES ? layout->count : SAMPLES;
  int64_t records[4 * SAMPLES];
  int64_t spans[SAMPLES];
  if (count > 0) {
    kd_buffer_read_strided(compute->queue, &grid->particles->buffers[IN_PLACE],
                           kd_word_index(layout, ARRAY_whole_spans, 0) * compute->plan.word,
                           layout->count / count * record, record, count, records);
  }
  KD_TRY(kd_queue_wait(compute->queue, error));
  for (size_t axis = 0; axis < 3; axis++) {
    for (size_t i = 0; i < count; i++) {
      spans[i] = kd_get_whole(compute->plan.word, records, 4 * i + axis);
    }
    qsort(spans, count, sizeof *spans, rising);
    const size_t outliers = count / 100;
    extents[axis] = count ? (double)(spans[count - 1 - outliers] - spans[outliers]) + 2 : 1;
  }
  return KD_OK;
}

// Along a periodic axis the period must divide the cells in a periodic length.
static int period_for(double periodic_spans, int cells_in_span, double extent) {
  const double all_cells = periodic_spans * cells_in_span;
  const unsigned spans = (unsigned)periodic_spans;
  const double period = all_cells > MOST_PERIOD
                            ? (double)(spans & (0U - spans)) // its factors of two
                        : all_cells > 0 ? all_cells
                                        : exp2(ceil(log2(extent * cells_in_span)));
  return (int)fmin(period, MOST_PERIOD);
}

kd_status kd_cell_grid_fit(kd_cell_grid *grid, kd_error *error) {
  const kd_particles *particles = grid->particles;
  const double count = (double)kd_particles_present(particles);
  const double most_keys =
      fmax(4096, (count < 2e6 && grid->compute->plan.tile > 1 ? 4 : 2) * count);
  double extents[3];
  KD_TRY(sample_extents(grid, extents, error));
  for (Level *level = grid->shape.levels; level < grid->shape.levels + grid->shape.level_count;
       level++) {
    for (int axis = 0; axis < 3; axis++) {
      level->period[axis] = axis < particles->model->scene->dimensions
                                ? period_for(particles->space->periodic_spans[axis],
                                             level->cells[axis], extents[axis])
                                : 1;
    }
    while (deal_digits(level, NULL) > most_keys && shorten_period(level)) {
    }
  }
  return upload(grid, error);
}

kd_status kd_cell_grid_archive(kd_cell_grid *grid, kd_archive *archive, kd_error *error) {
  enum { AXES = 3 * MOST_LEVELS };
  Level *levels = grid->shape.levels;
  double cells[AXES];
  double periods[AXES];
  for (size_t k = 0; k < AXES; k++) {
    const Level *level = &levels[k / 3];
    cells[k] = level->cells[k % 3];
    periods[k] = level->period[k % 3];
  }
  KD_TRY(kd_archive_doubles(archive, "level_radius", "m",
                            "largest radius in each level of the grid; 0 past the last",
                            grid->range.level_radius, MOST_LEVELS, error));
  KD_TRY(kd_archive_doubles(archive, "level_cells", "1", "cells in a span, for each level and axis",
                            cells, AXES, error));
  KD_TRY(kd_archive_doubles(archive, "level_period", "1",
                            "cells after which keys repeat, for each level and axis", periods, AXES,
                            error));
  if (archive->pass != KD_ARCHIVE_LOAD) {
    return KD_OK;
  }
  grid->shape.level_count = 1;
  while (grid->shape.level_count < MOST_LEVELS &&
         grid->range.level_radius[grid->shape.level_count] > 0) {
    grid->shape.level_count++;
  }
  for (size_t k = 0; k < AXES; k++) {
    levels[k / 3].cells[k % 3] = (int)fmin(fmax(cells[k], 0), 4096);
    levels[k / 3].period[k % 3] = (int)fmin(fmax(periods[k], 0), MOST_PERIOD);
  }
  return upload(grid, error);
}

kd_buffer kd_sort_particles(kd_cell_grid *grid, kd_buffer *new_index) {
  kd_compute *compute = grid->compute;
  kd_particles *particles = grid->particles;
  const size_t count = particles->layout.count;
  kd_buffer items = kd_borrow(compute, count * sizeof(SortItem));
  KD_LAUNCH(compute, grid->bin_particles,
            kd_shared_out(compute, count, count * (5 * kd_record_size(compute) + sizeof(SortItem))),
            KD_GRID_ARGUMENTS(grid), KD_PARTICLE_ARGUMENTS(particles), KD_BUFFER(items, items));
  *new_index = kd_borrow(compute, count * sizeof(uint32_t));
  kd_sort(compute, &items, count, (size_t)grid->shape.key_count, new_index);
  kd_particles_reorder(particles, items);
  kd_index_keys(compute, items, count, (size_t)grid->shape.key_count, grid->cell_start);
  return items;
}
