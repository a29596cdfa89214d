// The neighbour phase: keeps both neighbour lists valid, and chooses their skin.
//
// The lists hold every pair whose gap is within the skin (Verlet, 1967). They last until a particle
// has moved half the skin from its anchor, which the step kernel notices, or a wall may have.
#ifndef KD_SOLVER_NEIGHBOURS_H
#define KD_SOLVER_NEIGHBOURS_H

#include "solver/pair_list.h"
#include "solver/wall_list.h"

typedef struct {
  kd_particles *particles;
  kd_walls *walls;
  kd_counters *counters;
  kd_cell_grid grid;
  kd_pair_list pair_list;
  kd_wall_list wall_list;
  double skin;            // m
  double travel_per_step; // m, of the fastest particle, as the last lists' lives suggest
  double generation;      // see kernels/neighbours/generation.h
  size_t built_at;        // the step of the last rebuild
  size_t walls_valid_to;  // the step by which a wall may have used up the skin
  bool skin_used_up;      // by a particle
  bool particles_changed; // some have come or gone
} kd_neighbours;

kd_status kd_neighbours_open(kd_neighbours *neighbours, kd_particles *particles, kd_walls *walls,
                             kd_counters *counters, kd_error *error);
void kd_neighbours_close(kd_neighbours *neighbours);
// The lists must be valid to be saved.
kd_status kd_neighbours_archive(kd_neighbours *neighbours, kd_archive *archive, kd_error *error);

// Builds the first lists, with the histories of a state whose particles have just been appended.
kd_status kd_neighbours_load(kd_neighbours *neighbours, const kd_state *state, kd_error *error);
// Rebuilds the lists unless they are valid. That sorts the particles.
kd_status kd_neighbours_update(kd_neighbours *neighbours, kd_error *error);
// Adds the histories of all contacts to a state. `copy` holds the particles.
kd_status kd_neighbours_save(kd_neighbours *neighbours, const kd_particle_copy *copy,
                             kd_state *state, kd_error *error);

// How many more steps the lists will probably last. It is never more than the walls allow.
double kd_neighbours_steps_left(const kd_neighbours *neighbours);
// Notes steps that have been taken, and whether the last of them used up the skin.
void kd_neighbours_note_steps(kd_neighbours *neighbours, size_t steps, bool skin_used_up);

#endif
