// A hashed grid of cells for finding near points on the host.
#ifndef KD_GEOMETRY_POINT_GRID_H
#define KD_GEOMETRY_POINT_GRID_H

#include "base/arena.h"
#include "geometry/period.h"

typedef struct {
  kd_period period;
  vec density;      // cells a metre; 0 along z in 2-D
  int64_t cells[3]; // along a periodic axis; 0 otherwise
  int32_t *head, *next;
  size_t buckets;
} kd_point_grid;

// A walk over the points in the cells near a place. It meets each point at most once unless
// two of those cells share a bucket, and may meet points that are further away.
typedef struct {
  const kd_point_grid *grid;
  int64_t first[3], count[3], at[3];
  size_t bucket; // when the walk goes through all buckets
  bool everywhere;
  int32_t point;
} kd_grid_walk;

kd_status kd_grid_make(kd_point_grid *grid, kd_arena *arena, size_t capacity, double cell_size,
                       const kd_period *period, int dimensions, kd_error *error);
void kd_grid_clear(kd_point_grid *grid);
void kd_grid_insert(kd_point_grid *grid, size_t index, vec position);
kd_grid_walk kd_grid_near(const kd_point_grid *grid, vec position, double reach);
bool kd_grid_next(kd_grid_walk *walk, size_t *index);

#endif
