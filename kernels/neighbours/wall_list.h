// How the neighbour list of particles and walls is laid out.
//
// A particle can touch one wall in several places, as in a groove, so each entry has WALL_SLOTS
// slots for history. A slot has a record for each vector of the history, and one at least for the
// tag of generation.h. Its last record is the contact's normal in the wall's frame, by which the
// next step knows the contact again.
#ifndef KD_NEIGHBOURS_WALL_LIST_H
#define KD_NEIGHBOURS_WALL_LIST_H

#include "neighbours/generation.h"
#include "neighbours/layout.h"

typedef struct {
  global const uint *start; // each particle's first entry
  global const WallNeighbour *entries;
  global const NearFacet *near_facets;
  global real4 *history;
} WallList;

#define WALL_LIST_ARGUMENTS                                                                        \
  global const uint *restrict wall_start, global const WallNeighbour *restrict wall_neighbours,    \
      global const NearFacet *restrict near_facets, global real4 *restrict wall_history
#define WALL_LIST                                                                                  \
  { wall_start, wall_neighbours, near_facets, wall_history }

#endif
