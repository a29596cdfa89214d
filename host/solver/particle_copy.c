// Converts each kind of field between the host's form and the device's.
#include "solver/particle_copy.h"

#include <string.h>

kd_status kd_copy_reserve(kd_particle_copy *copy, size_t word, unsigned arrays, size_t count,
                          kd_error *error) {
  size_t words[STORAGES];
  copy->word = word;
  copy->layout = kd_lay_out(arrays, count, count, words);
  for (int storage = 0; storage < STORAGES; storage++) {
    KD_RESERVE(&copy->arena, copy->buffers[storage], words[storage] * word, error);
  }
  return KD_OK;
}

void kd_copy_release(kd_particle_copy *copy) {
  kd_arena_release(&copy->arena);
  *copy = (kd_particle_copy){0};
}

// A fraction of a span is a double, or 32 bits of fixed point.
static double nearest_fraction(size_t word, double fraction) {
  return word == sizeof(double) ? fraction : round(fraction * 0x1p32) * 0x1p-32;
}

static void put_fraction(size_t word, void *words, size_t axis, double fraction) {
  if (word == sizeof(double)) {
    kd_put_real(word, words, axis, fraction);
  } else {
    kd_put_whole(word, words, axis, (int64_t)(fraction * 0x1p32));
  }
}

static double get_fraction(size_t word, const void *words, size_t axis) {
  return word == sizeof(double) ? kd_get_real(word, words, axis)
                                : (double)((const uint32_t *)words)[axis] * 0x1p-32;
}

// The particle is at its anchor.
static void encode_position(kd_particle_copy *copy, const kd_device_space *space, size_t index,
                            vec position) {
  for (size_t axis = 0; axis < 3; axis++) {
    const double spans = (vec_get(position, (int)axis) - space->origin[axis]) / space->span[axis];
    const double rounded = nearest_fraction(copy->word, spans - floor(spans)); // may reach 1
    const double fraction = rounded - floor(rounded);
    kd_put_whole(copy->word, kd_copy_words(copy, ARRAY_whole_spans, index), axis,
                 (int64_t)(floor(spans) + floor(rounded)));
    put_fraction(copy->word, kd_copy_words(copy, ARRAY_position, index), axis, fraction);
    put_fraction(copy->word, kd_copy_words(copy, ARRAY_anchor, index), axis, fraction);
  }
}

static vec decode_position(const kd_particle_copy *copy, const kd_device_space *space,
                           size_t index) {
  double position[3];
  for (size_t axis = 0; axis < 3; axis++) {
    const double whole =
        (double)kd_get_whole(copy->word, kd_copy_words(copy, ARRAY_whole_spans, index), axis);
    const double anchor = get_fraction(copy->word, kd_copy_words(copy, ARRAY_anchor, index), axis);
    const double moved =
        get_fraction(copy->word, kd_copy_words(copy, ARRAY_position, index), axis) - anchor;
    const double shortest = fabs(moved) > 0.5 ? moved - round(moved) : moved;
    position[axis] = space->origin[axis] + (whole + anchor + shortest) * space->span[axis];
  }
  return point_at(position);
}

// Where the remainder of a real is kept. The array is ARRAY_COUNT if it has none.
static kd_field_home remainder_home(int array, size_t place) {
  switch (array) {
  case ARRAY_velocity:
    return (kd_field_home){ARRAY_velocity_low, place};
  case ARRAY_moisture:
  case ARRAY_conversion:
    return (kd_field_home){ARRAY_composition_low, array == ARRAY_conversion};
  default:
    return (kd_field_home){ARRAY_COUNT, 0};
  }
}

static void encode_real(kd_particle_copy *copy, size_t index, int array, size_t place,
                        double value) {
  const kd_field_home low = remainder_home(array, place);
  if (low.array < ARRAY_COUNT) {
    double remainder;
    kd_split(copy->word, &value, &remainder, 1);
    kd_put_real(copy->word, kd_copy_words(copy, low.array, index), low.word, remainder);
  }
  kd_put_real(copy->word, kd_copy_words(copy, array, index), place, value);
}

static double decode_real(const kd_particle_copy *copy, size_t index, int array, size_t place) {
  const kd_field_home low = remainder_home(array, place);
  const double value = kd_get_real(copy->word, kd_copy_words(copy, array, index), place);
  return low.array < ARRAY_COUNT
             ? value + kd_get_real(copy->word, kd_copy_words(copy, low.array, index), low.word)
             : value;
}

static void encode_field(kd_particle_copy *copy, const kd_device_space *space, size_t index,
                         const kd_particle *particle, size_t f) {
  const kd_field *field = &kd_fields[f];
  const kd_field_home home = kd_field_homes[f];
  char *words = kd_copy_words(copy, home.array, index);
  const double value = kd_field_get(field, particle, 0);
  switch (field->kind) {
  case KD_KIND_POSITION:
    encode_position(copy, space, index, particle->position);
    break;
  case KD_KIND_ANGLE:
    kd_put_vec(copy->word, words, 0, vec_make(cos(value), sin(value), 0));
    break;
  case KD_KIND_WHOLE:
    kd_put_whole(copy->word, words, home.word, (int64_t)value);
    break;
  default:
    for (size_t part = 0; part < kd_field_width(field); part++) {
      encode_real(copy, index, home.array, home.word + part, kd_field_get(field, particle, part));
    }
  }
}

static void decode_field(const kd_particle_copy *copy, const kd_device_space *space, size_t index,
                         kd_particle *particle, size_t f) {
  const kd_field *field = &kd_fields[f];
  const kd_field_home home = kd_field_homes[f];
  const char *words = kd_copy_words(copy, home.array, index);
  switch (field->kind) {
  case KD_KIND_POSITION:
    particle->position = decode_position(copy, space, index);
    break;
  case KD_KIND_ANGLE: {
    const vec stored = kd_get_vec(copy->word, words, 0);
    kd_field_set(field, particle, 0, atan2(stored.y, stored.x) + stored.z);
    break;
  }
  case KD_KIND_WHOLE:
    kd_field_set(field, particle, 0, (double)kd_get_whole(copy->word, words, home.word));
    break;
  default:
    for (size_t part = 0; part < kd_field_width(field); part++) {
      kd_field_set(field, particle, part, decode_real(copy, index, home.array, home.word + part));
    }
  }
}

void kd_encode_particle(kd_particle_copy *copy, const kd_device_space *space, size_t index,
                        const kd_particle *particle, const kd_gear_history *gear) {
  for (int array = 0; array < ARRAY_COUNT; array++) {
    if (kd_has_array(&copy->layout, array)) {
      memset(kd_copy_words(copy, array, index), 0, kd_arrays[array].words * copy->word);
    }
  }
  for (size_t f = 0; f < KD_FIELD_COUNT; f++) {
    if (kd_has_array(&copy->layout, kd_field_homes[f].array)) {
      encode_field(copy, space, index, particle, f);
    }
  }
  for (size_t k = 0; gear && kd_has_array(&copy->layout, ARRAY_gear) && k < 2 * GEAR_TERMS; k++) {
    kd_put_vec(copy->word, kd_copy_words(copy, ARRAY_gear, index), 4 * k,
               gear->terms[k / GEAR_TERMS].term[k % GEAR_TERMS]);
  }
}

kd_particle kd_decode_particle(const kd_particle_copy *copy, const kd_device_space *space,
                               const kd_period *period, size_t index) {
  kd_particle particle = kd_blank_particle();
  for (size_t f = 0; f < KD_FIELD_COUNT; f++) {
    if (kd_has_array(&copy->layout, kd_field_homes[f].array)) {
      decode_field(copy, space, index, &particle, f);
    }
  }
  particle.position = kd_wrap(period, particle.position);
  return particle;
}

kd_gear_history kd_decode_gear(const kd_particle_copy *copy, size_t index) {
  kd_gear_history gear = {.id = kd_decode_id(copy, index)};
  for (size_t k = 0; k < 2 * GEAR_TERMS; k++) {
    gear.terms[k / GEAR_TERMS].term[k % GEAR_TERMS] =
        kd_get_vec(copy->word, kd_copy_words(copy, ARRAY_gear, index), 4 * k);
  }
  return gear;
}

int32_t kd_decode_id(const kd_particle_copy *copy, size_t index) {
  const kd_field_home home = kd_field_homes[KD_FIELD_id];
  return (int32_t)kd_get_whole(copy->word, kd_copy_words(copy, home.array, index), home.word);
}
