// Chooses the spans and cells of space, and the order in which cells are sorted.
#include "solver/parts.h"

#include <stdlib.h>

enum { SAMPLES = 512, MOST_PERIOD = 1 << 20 };

static double cell_size(const kd_solver *s, double radius) {
  return (2 + s->model->gap_ratio) * radius + 0.5 * fmin(s->usual_radius, radius);
}

// A level serves all sizes up to its own, until they would crowd its cells.
static void plan_levels(kd_solver *s) {
  const kd_scene *scene = s->model->scene;
  const double *samples = scene->radius_samples;
  double *radii = s->settings.level_radius;
  int count = 1;
  radii[0] = scene->largest_radius * (1 + 1e-6);
  for (size_t end = KD_SIZE_SAMPLES; count < MOST_LEVELS; count++) {
    double size = 0;
    for (size_t i = 0; i < end; i++) {
      size += pow(samples[i] / radii[count - 1], scene->dimensions) / (double)end;
    }
    while (end > 0 && samples[end - 1] > radii[count - 1] / 2) {
      end--;
    }
    if (size > 0.15 || end == 0) {
      break;
    }
    radii[count] = samples[end - 1] * (1 + 1e-6);
  }
  s->now.grid.level_count = count;
}

void kd_plan_space(kd_solver *s) {
  const kd_model *model = s->model;
  const kd_scene *scene = model->scene;
  Settings *settings = &s->settings;
  Grid *grid = &s->now.grid;
  for (size_t i = 0; i < KD_SIZE_SAMPLES; i++) {
    s->usual_radius += scene->radius_samples[i] / KD_SIZE_SAMPLES;
  }
  s->widest_skin = isnan(model->spec->solver.skin)
                       ? s->usual_radius
                       : fmin(model->spec->solver.skin, 4 * scene->largest_radius);
  plan_levels(s);
  for (int axis = 0; axis < 3; axis++) {
    const double length = vec_get(scene->period.length, axis);
    s->widest_skin = length > 0 ? fmin(s->widest_skin, 0.99 * (length / 2 - kd_model_range(model)))
                                : s->widest_skin;
  }
  for (int axis = 0; axis < 3; axis++) {
    const double length = vec_get(scene->period.length, axis);
    // A listed pair must stay within half a span, and may part by another skin.
    const double least = 2 * (kd_model_range(model) + 2 * s->widest_skin) * 1.01;
    const double cell = cell_size(s, settings->level_radius[0]);
    double spans = fmin(fmax(floor(length / fmax(least, 3 * cell)), 1), 1e8);
    // Periods divide the number of cells, so a long axis needs many factors of two.
    const double step = exp2(fmax(floor(log2(spans)) - 3, 0));
    spans = floor(spans / step) * step;
    grid->spans[axis] = length > 0 ? (int)spans : 0;
    settings->span[axis] = length > 0 ? length / spans : ceil(least / cell) * cell;
    settings->inverse_span[axis] = 1 / settings->span[axis];
    settings->gravity[axis] = vec_get(model->gravity, axis);
    const double middle = vec_get(scene->middle, axis);
    *vec_at(&s->origin, axis) = length > 0 ? vec_get(scene->period.low, axis)
                                : fabs(middle) > 1e4 * s->usual_radius ? middle
                                                                       : 0;
    for (int level = 0; level < grid->level_count; level++) {
      const double cells =
          floor(settings->span[axis] / cell_size(s, settings->level_radius[level]) + 0.25);
      grid->levels[level].cells[axis] =
          axis < scene->dimensions ? (int)fmin(fmax(cells, 1), 4096) : 1;
    }
  }
  settings->span[3] = 1;
  kd_split(s, settings->span, settings->span_low, 4);
  settings->gap_ratio = model->gap_ratio;
  // A wall's periodic copies reach only a little way, so nothing flies on clearance among them.
  settings->most_clearance = 1e5 * s->usual_radius;
  for (size_t w = 0; w < scene->wall_count; w++) {
    settings->most_clearance *= scene->walls[w].shape.facet_count == scene->walls[w].own_facets;
  }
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
      table[level->table[axis] + at] += (uint32_t)(at / covered[axis] % radix * keys);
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

static int rising(const void *a, const void *b) {
  return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

// How many spans the bulk of the particles covers along each axis. Strays do not count.
static kd_status sample_extents(kd_solver *s, double extents[3], kd_error *error) {
  int64_t records[4 * SAMPLES];
  int64_t spans[SAMPLES];
  const size_t count = s->now.held < SAMPLES ? s->now.held : SAMPLES;
  const size_t start[3] = {0};
  const size_t shape[3] = {kd_record(s), count, 1};
  if (count > 0 && kd_queue_well(s->queue)) {
    kd_queue_check(s->queue,
                   clEnqueueReadBufferRect(s->queue->commands, BUFFER(whole_spans).memory, CL_FALSE,
                                           start, start, shape, s->now.held / count * kd_record(s),
                                           0, kd_record(s), 0, records, 0, NULL, NULL),
                   "sampling the particles");
  }
  KD_TRY(kd_queue_wait(s->queue, error));
  for (size_t axis = 0; axis < 3; axis++) {
    for (size_t i = 0; i < count; i++) {
      spans[i] = kd_get_whole(s, records, 4 * i + axis);
    }
    qsort(spans, count, sizeof *spans, rising);
    const size_t outliers = count / 100;
    extents[axis] = count ? (double)(spans[count - 1 - outliers] - spans[outliers]) + 2 : 1;
  }
  return KD_OK;
}

kd_status kd_fit_grid(kd_solver *s, kd_error *error) {
  Grid *grid = &s->now.grid;
  double extents[3];
  KD_TRY(sample_extents(s, extents, error));
  const double budget = fmax(4096, (s->now.live < 2000000 ? 4.0 : 2.0) * s->now.live);
  int entries = 0;
  grid->key_count = 0;
  for (Level *level = grid->levels; level < grid->levels + grid->level_count; level++) {
    for (int axis = 0; axis < 3; axis++) {
      const double whole = (double)grid->spans[axis] * level->cells[axis];
      const double wanted = exp2(ceil(log2(extents[axis] * level->cells[axis])));
      const double period = whole > MOST_PERIOD ? (double)(grid->spans[axis] & -grid->spans[axis])
                            : whole > 0         ? whole
                                                : wanted;
      level->period[axis] = axis < s->model->scene->dimensions ? (int)fmin(period, MOST_PERIOD) : 1;
    }
    while (deal_digits(level, NULL) > budget && shorten_period(level)) {
    }
    for (int axis = 0; axis < 3; axis++) {
      level->table[axis] = entries;
      entries += level->period[axis];
    }
    level->table[3] = grid->key_count;
    grid->key_count += (int)deal_digits(level, NULL);
  }
  return kd_upload_grid(s, error);
}

kd_status kd_upload_grid(kd_solver *s, kd_error *error) {
  const Grid *grid = &s->now.grid;
  const Level *last = &grid->levels[grid->level_count - 1];
  const size_t entries = (size_t)last->table[2] + (size_t)last->period[2];
  kd_arena scratch = {0};
  uint32_t *table;
  KD_NEW(&scratch, table, entries, error);
  for (const Level *level = grid->levels; level <= last; level++) {
    deal_digits(level, table);
  }
  kd_reserve(s, B_grid, sizeof *grid);
  kd_reserve(s, B_key_table, entries * sizeof *table);
  kd_reserve(s, B_cell_start, ((size_t)grid->key_count + 1) * sizeof(uint32_t));
  kd_buffer_write(s->queue, &BUFFER(grid), 0, sizeof *grid, grid);
  kd_buffer_write(s->queue, &BUFFER(key_table), 0, entries * sizeof *table, table);
  const kd_status status = kd_queue_wait(s->queue, error);
  kd_arena_release(&scratch);
  return status;
}
