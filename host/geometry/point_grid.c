// Linked lists of points, one for each bucket of cells.
#include "geometry/point_grid.h"

#include <string.h>

kd_status kd_grid_make(kd_point_grid *grid, kd_arena *arena, size_t capacity, double cell_size,
                       const kd_period *period, int dimensions, kd_error *error) {
  *grid = (kd_point_grid){.period = *period, .buckets = 64};
  while (grid->buckets < 2 * capacity) {
    grid->buckets *= 2;
  }
  for (int axis = 0; axis < dimensions; axis++) {
    const double length = vec_get(period->length, axis);
    grid->cells[axis] = length > 0 ? (int64_t)fmin(fmax(floor(length / cell_size), 1), 1e15) : 0;
    *vec_at(&grid->density, axis) = length > 0 ? (double)grid->cells[axis] / length : 1 / cell_size;
  }
  KD_NEW(arena, grid->head, grid->buckets, error);
  KD_NEW(arena, grid->next, capacity, error);
  kd_grid_clear(grid);
  return KD_OK;
}

void kd_grid_clear(kd_point_grid *grid) {
  memset(grid->head, 0xff, grid->buckets * sizeof *grid->head);
}

static int64_t coordinate(const kd_point_grid *grid, vec position, int axis, double shift) {
  const double cells = (vec_get(position, axis) + shift - vec_get(grid->period.low, axis)) *
                       vec_get(grid->density, axis);
  return (int64_t)floor(greater(lesser(cells, 1e18), -1e18));
}

// Cells that follow each other along x have buckets that do, which is kind to the cache.
static size_t bucket_of(const kd_point_grid *grid, const int64_t *at) {
  static const uint64_t strides[3] = {1, 0x9e3779b1U, 0x85ebca6bU};
  uint64_t hash = 0;
  for (int axis = 0; axis < 3; axis++) {
    const int64_t cells = grid->cells[axis];
    const bool outside = cells > 0 && (at[axis] < 0 || at[axis] >= cells);
    hash += strides[axis] * (uint64_t)(outside ? (at[axis] % cells + cells) % cells : at[axis]);
  }
  return hash & (grid->buckets - 1);
}

void kd_grid_insert(kd_point_grid *grid, size_t index, vec position) {
  const int64_t at[3] = {coordinate(grid, position, 0, 0), coordinate(grid, position, 1, 0),
                         coordinate(grid, position, 2, 0)};
  int32_t *head = &grid->head[bucket_of(grid, at)];
  grid->next[index] = *head;
  *head = (int32_t)index;
}

kd_grid_walk kd_grid_near(const kd_point_grid *grid, vec position, double reach) {
  kd_grid_walk walk = {.grid = grid, .point = -1};
  double cells = 1;
  for (int axis = 0; axis < 3; axis++) {
    walk.first[axis] = walk.at[axis] = coordinate(grid, position, axis, -reach);
    walk.count[axis] = coordinate(grid, position, axis, reach) - walk.first[axis] + 1;
    if (grid->cells[axis] > 0 && walk.count[axis] > grid->cells[axis]) {
      walk.count[axis] = grid->cells[axis];
    }
    cells *= (double)walk.count[axis];
  }
  walk.everywhere = cells > (double)grid->buckets;
  return walk;
}

static bool next_cell(kd_grid_walk *walk) {
  if (walk->everywhere) {
    walk->point = walk->bucket < walk->grid->buckets ? walk->grid->head[walk->bucket] : -1;
    return walk->bucket++ < walk->grid->buckets;
  }
  if (walk->at[2] == walk->first[2] + walk->count[2]) {
    return false;
  }
  walk->point = walk->grid->head[bucket_of(walk->grid, walk->at)];
  for (int axis = 0; ++walk->at[axis] == walk->first[axis] + walk->count[axis] && axis < 2;
       axis++) {
    walk->at[axis] = walk->first[axis];
  }
  return true;
}

bool kd_grid_next(kd_grid_walk *walk, size_t *index) {
  while (walk->point < 0) {
    if (!next_cell(walk)) {
      return false;
    }
  }
  *index = (size_t)walk->point;
  walk->point = walk->grid->next[walk->point];
  return true;
}
