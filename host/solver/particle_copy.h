// Particles on the host in the device's own form, on their way to it or from it.
#ifndef KD_SOLVER_PARTICLE_COPY_H
#define KD_SOLVER_PARTICLE_COPY_H

#include "solver/arrays.h"
#include "solver/space.h"

// Zero it to start. It can be reserved again and again.
typedef struct {
  kd_arena arena;
  size_t word;
  ParticleLayout layout;
  char *buffers[STORAGES];
} kd_particle_copy;

// Makes room for `count` particles in these arrays.
kd_status kd_copy_reserve(kd_particle_copy *copy, size_t word, unsigned arrays, size_t count,
                          kd_error *error);
void kd_copy_release(kd_particle_copy *copy);

// Where a particle's words in an array start.
static inline char *kd_copy_words(const kd_particle_copy *copy, int array, size_t index) {
  return copy->buffers[kd_arrays[array].storage] +
         kd_word_index(&copy->layout, array, index) * copy->word;
}

// `gear` may be NULL, for a history of zeros.
void kd_encode_particle(kd_particle_copy *copy, const kd_device_space *space, size_t index,
                        const kd_particle *particle, const kd_gear_history *gear);
kd_particle kd_decode_particle(const kd_particle_copy *copy, const kd_device_space *space,
                               const kd_period *period, size_t index);
kd_gear_history kd_decode_gear(const kd_particle_copy *copy, size_t index);
int32_t kd_decode_id(const kd_particle_copy *copy, size_t index);

#endif
