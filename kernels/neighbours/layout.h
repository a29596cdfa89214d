// What the host and the kernels agree on about the neighbour lists. It compiles as C and as OpenCL
// C.
#ifndef KD_NEIGHBOURS_LAYOUT_H
#define KD_NEIGHBOURS_LAYOUT_H

#include "common/algebra.h"

enum {
  MOST_LEVELS = 6, // grids, each for a class of sizes
  ROW_BITS = 4     // 2^ROW_BITS cells in a row along x follow each other in the sort order
};

// The cells for one class of sizes. A cell's key is first_key plus one entry for each axis from the
// key table, which spreads the bits of its coordinates along a space-filling curve. Coordinates
// repeat after `period` cells, so the number of keys follows the number of particles and not the
// size of the scene. The fourth number of `cells` and `period` is there for vector loads.
typedef struct {
  int cells[4]; // in one span
  int period[4];
  int first_entry[3]; // of each axis in the key table
  int first_key;
} Level;

typedef struct {
  int level_count, key_count;
  Level levels[MOST_LEVELS];
} Grid;

// How far the searches look.
typedef struct {
  real level_radius[MOST_LEVELS]; // the largest in each level, falling
  real gap_ratio;      // bodies act on each other up to a gap of this times the smaller radius
  real most_clearance; // m: see clearance.h
} SearchRange;

// How the particles are dealt out to work-items: see pair_list.h.
typedef struct {
  unsigned particle_count, tile_size, tile_count;
} Tiling;

// A wall's part of the tree of boxes, and how far the wall may move before the next rebuild.
typedef struct {
  real first_node, end_node;
  real most_travel, most_turn; // m, and rad
} WallSearch;

// An entry of the wall list: a particle near a wall, and the facets that it could touch before the
// next rebuild.
typedef struct {
  unsigned particle, wall;
  unsigned first_facet, end_facet; // among the NearFacets
  real anchor[3];                  // where the particle then was, in the wall's frame
} WallNeighbour;

// The records of one slot of its history: see wall_list.h.
#define WALL_SLOT_RECORDS(history_vectors) ((history_vectors) > 1 ? (history_vectors) + 1 : 2)

// A flat facet or a bead lies wholly behind its tangent plane at the point nearest the anchor. So a
// particle that has since moved by m is at least distance + normal . m away from it, which spares
// most facets the exact test. Both are zero for a facet that is curved towards the particle.
typedef struct {
  real normal[3], distance;
  unsigned facet;
} NearFacet;

// While the pair list is rebuilt, the history of a touching pair waits as two indices, followed by
// three reals for each of its vectors. This bit of the second index is set while the pair slides.
#define SAVED_AS_SLIDING 0x80000000U

#endif
