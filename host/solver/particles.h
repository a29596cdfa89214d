// The particles on the device: their arrays, and the ways in which particles come, go and are
// sorted.
#ifndef KD_SOLVER_PARTICLES_H
#define KD_SOLVER_PARTICLES_H

#include "solver/particle_copy.h"

typedef struct {
  kd_compute *compute;
  const kd_model *model;
  const kd_device_space *space;
  ParticleLayout layout; // its count includes those that have left, until they are sorted out
  size_t left;           // how many those are
  size_t room;
  kd_buffer buffers[STORAGES];
  kd_kernel *gather_particles, *flag_in_region, *list_flagged, *mark_as_left;
} kd_particles;

#define KD_PARTICLE_ARGUMENTS(particles)                                                           \
  KD_BUFFER(stepped, (particles)->buffers[STEPPED]),                                               \
      KD_BUFFER(in_place, (particles)->buffers[IN_PLACE]), KD_STRUCT(layout, (particles)->layout)

kd_status kd_particles_open(kd_particles *particles, kd_compute *compute, const kd_model *model,
                            const kd_device_space *space, kd_error *error);
void kd_particles_close(kd_particles *particles);
kd_status kd_particles_archive(kd_particles *particles, kd_archive *archive, kd_error *error);

// Those that are in the run.
static inline size_t kd_particles_present(const kd_particles *particles) {
  return particles->layout.count - particles->left;
}

// `gear` has one for each, or is NULL.
kd_status kd_particles_append(kd_particles *particles, const kd_particle *added,
                              const kd_gear_history *gear, size_t count, kd_error *error);
// A second copy of one storage's arrays, to write new values into. Swap it with the particles' own
// buffer once they are complete, and give back whichever is then left over.
kd_buffer kd_particles_borrow_copy(kd_particles *particles, int storage);
// Takes the order of a list of SortItems, in which those that have left come last, and drops those.
void kd_particles_reorder(kd_particles *particles, kd_buffer sorted);

// Starts reading all particles, which have arrived after the next wait.
kd_status kd_particles_read(const kd_particles *particles, bool with_gear, kd_particle_copy *copy,
                            kd_error *error);
// The same without Gear's terms, for a copy that lies in `memory` and needs no release.
kd_status kd_particles_read_mapped(const kd_particles *particles, kd_mapped memory[STORAGES],
                                   kd_particle_copy *copy, kd_error *error);
kd_particle kd_particles_decode(const kd_particles *particles, const kd_particle_copy *copy,
                                size_t index);

// select.c: adds the particles within a region to `found`, and marks them as having left if asked.
kd_status kd_particles_select(kd_particles *particles, const Region *region, bool remove,
                              kd_state *found, kd_error *error);
// Copies the particles of a list of SortItems, for the arrays of one storage that `layout` has.
void kd_particles_gather(kd_particles *particles, kd_buffer order, int storage, kd_buffer to,
                         ParticleLayout layout);

#endif
