// Expands the table of particle fields for the OpenCL back end.
#include "solver/arrays.h"

#include "laws/gear.h"

_Static_assert(ARRAY_COUNT <= 30,
               "a ParticleLayout has a bit for each array, and is a kernel's argument");

// The words of an element: for each kind of field, and for each type of working array.
enum {
  WORDS_SCALAR = 1,
  WORDS_WHOLE = 1,
  WORDS_INDEX = 1,
  WORDS_VECTOR = 4,
  WORDS_POSITION = 4,
  WORDS_ANGLE = 4
};
enum {
  WORDS_real = 1,
  WORDS_whole = 1,
  WORDS_real2 = 2,
  WORDS_real4 = 4,
  WORDS_whole4 = 4,
  WORDS_GearRecords = 8 * GEAR_TERMS
};

#define FIELD_ARRAY(name, kind, storage, condition, frame_name, unit, about)                       \
  {#name, #kind, about, WORDS_##kind, storage, condition},
#define WORKING_ARRAY(name, type, storage, condition, about)                                       \
  {#name, #type, about, WORDS_##type, storage, condition},
const kd_array kd_arrays[ARRAY_COUNT] = {PARTICLE_FIELDS(FIELD_ARRAY, SKIP_ROW, WORKING_ARRAY)};

#define OWN_HOME(name, ...) {ARRAY_##name, 0},
#define PACKED_HOME(name, kind, array, ...) {ARRAY_##array, 3},
const kd_field_home kd_field_homes[KD_FIELD_COUNT] = {
    PARTICLE_FIELDS(OWN_HOME, PACKED_HOME, SKIP_ROW)};

unsigned kd_arrays_for(unsigned features) {
  unsigned bits = 0;
  for (int array = 0; array < ARRAY_COUNT; array++) {
    bits |= kd_condition_holds(kd_arrays[array].condition, features) ? kd_array_bit(array) : 0;
  }
  return bits;
}

unsigned kd_arrays_in(int storage) {
  unsigned bits = 0;
  for (int array = 0; array < ARRAY_COUNT; array++) {
    bits |= kd_arrays[array].storage == storage ? kd_array_bit(array) : 0;
  }
  return bits;
}

ParticleLayout kd_lay_out(unsigned arrays, size_t count, size_t room, size_t words[STORAGES]) {
  ParticleLayout layout = {.count = (unsigned)count, .arrays = arrays};
  words[STEPPED] = words[IN_PLACE] = 0;
  for (int array = 0; array < ARRAY_COUNT; array++) {
    if (kd_has_array(&layout, array)) {
      size_t *taken = &words[kd_arrays[array].storage];
      layout.start[array] = (unsigned)(*taken / 4);
      *taken += (room * kd_arrays[array].words + 3) / 4 * 4;
    }
  }
  return layout;
}
