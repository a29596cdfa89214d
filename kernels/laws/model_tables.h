// The constants of a stage's model, as the one buffer of reals that kernels read them from: a
// header, a Group for each group, the pair laws, and the tables of tables.h.
#ifndef KD_LAWS_MODEL_TABLES_H
#define KD_LAWS_MODEL_TABLES_H

#include "laws/touch.h"

typedef struct {
  real gravity[3];
  real gap_ratio; // bodies act on each other up to a gap of this times the smaller radius
  real material_count, wall_count, beam_count;
  real first_pair_law, first_table; // counted in reals from the start of the buffer
} ModelHeader;

#ifdef __OPENCL_VERSION__
typedef struct {
  point gravity;
  real gap_ratio;
  int material_count, wall_count, beam_count;
  global const Group *groups;
  global const real *pair_laws; // for each material: against each material, then against each wall
  global const real *tables;
} Model;

INLINE Model model_in(global const real *buffer) {
  global const ModelHeader *header = (global const ModelHeader *)buffer;
  const Model model = {point_at(header->gravity),
                       header->gap_ratio,
                       (int)header->material_count,
                       (int)header->wall_count,
                       (int)header->beam_count,
                       (global const Group *)(header + 1),
                       buffer + (int)header->first_pair_law,
                       buffer + (int)header->first_table};
  return model;
}
#endif

#endif
