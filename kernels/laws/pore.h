// Shares the pore around a particle out among its neighbours.
//
// A particle's cell is the space that is nearer to it than to any neighbour, as in a Voronoi
// diagram. Its faces are the planes midway across each gap, and the walls. The cell is sounded in a
// fixed set of directions, each of which stands for a part of the first face that it meets.
#ifndef KD_LAWS_PORE_H
#define KD_LAWS_PORE_H

#include "common/algebra.h"

enum { PORE_DIRECTIONS = 64, NO_FACE = -1 };

// Bodies bound each other's cells up to a gap of this times the smaller radius.
#define PORE_REACH REAL(1.0)

// Unit vectors, evenly spread over the sphere.
typedef struct {
  real x[PORE_DIRECTIONS], y[PORE_DIRECTIONS], z[PORE_DIRECTIONS];
} Soundings;

// For each direction:
typedef struct {
  real nearness[PORE_DIRECTIONS]; // 1 / the distance to the first face
  real height[PORE_DIRECTIONS];   // of that face's plane above the centre
  int face[PORE_DIRECTIONS];      // the caller's number for it, or NO_FACE
} Cell;

// Where there is no neighbour the cell ends one radius from the surface. In 2-D it is a slab as
// thick as the particle.
INLINE void start_cell(Cell *cell, GLOBAL const Soundings *soundings, real radius, bool flat) {
  for (int d = 0; d < PORE_DIRECTIONS; d++) {
    cell->nearness[d] = greater(flat ? fabs(soundings->z[d]) : 0, REAL(0.5)) / radius;
    cell->height[d] = radius;
    cell->face[d] = NO_FACE;
  }
}

// `towards` is the unit normal of a plane that lies at `height` from the centre.
INLINE void cut_cell(Cell *cell, GLOBAL const Soundings *soundings, point towards, real height,
                     int face) {
  const point scaled = point_scale(towards, 1 / height);
  for (int d = 0; d < PORE_DIRECTIONS; d++) {
    const real nearness =
        soundings->x[d] * scaled.x + soundings->y[d] * scaled.y + soundings->z[d] * scaled.z;
    // All is read before any is written, or a compiler makes masked stores, which are slow.
    const real old_nearness = cell->nearness[d];
    const real old_height = cell->height[d];
    const int old_face = cell->face[d];
    cell->nearness[d] = greater(nearness, old_nearness);
    cell->height[d] = nearness > old_nearness ? height : old_height;
    cell->face[d] = nearness > old_nearness ? face : old_face;
  }
}

// The m2 of cell->face[d] that each direction d stands for.
INLINE void find_sounded_areas(const Cell *cell, real *areas) {
  for (int d = 0; d < PORE_DIRECTIONS; d++) {
    const real distance = 1 / cell->nearness[d];
    areas[d] = 4 * KD_PI / PORE_DIRECTIONS * distance * distance * (distance / cell->height[d]);
  }
}

// A pair's face is measured in one of the two cells: the smaller particle's, where it takes up more
// of the directions. Rounding must not decide between two of one size.
INLINE bool measures_face(real radius, int id, real other_radius, int other_id) {
  const bool alike = fabs(radius - other_radius) < REAL(1e-5) * (radius + other_radius);
  return alike ? id < other_id : radius < other_radius;
}

#endif
