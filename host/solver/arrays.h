// The arrays of kernels/particles/fields.h as a table to walk, and where they lie in their buffers.
#ifndef KD_SOLVER_ARRAYS_H
#define KD_SOLVER_ARRAYS_H

#include "particles/layout.h"
#include "state/fields.h"

typedef struct {
  const char *name, *kind, *about;
  size_t words; // for each particle
  int storage;
  unsigned condition;
} kd_array;

extern const kd_array kd_arrays[ARRAY_COUNT];

// Where the device keeps a field: in which array, and from which of a particle's words there.
typedef struct {
  int array;
  size_t word;
} kd_field_home;

extern const kd_field_home kd_field_homes[KD_FIELD_COUNT];

static inline unsigned kd_array_bit(int array) {
  return 1U << (unsigned)array;
}

// A bit for each array that is on, and for each that is of one storage.
unsigned kd_arrays_for(unsigned features);
unsigned kd_arrays_in(int storage);

// Lays these arrays out with room for `room` particles, and gives the words in each buffer.
ParticleLayout kd_lay_out(unsigned arrays, size_t count, size_t room, size_t words[STORAGES]);

// The index of a particle's first word in an array, within the array's buffer.
static inline size_t kd_word_index(const ParticleLayout *layout, int array, size_t particle) {
  return 4 * (size_t)layout->start[array] + particle * kd_arrays[array].words;
}

static inline bool kd_has_array(const ParticleLayout *layout, int array) {
  return layout->arrays & kd_array_bit(array);
}

#endif
