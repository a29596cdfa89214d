// Gives a kernel a pointer to each array of fields.h.
#ifndef KD_PARTICLES_PARTICLES_H
#define KD_PARTICLES_PARTICLES_H

#include "laws/composition.h"
#include "laws/gear.h"
#include "particles/space.h"

typedef struct {
  real4 terms[2 * GEAR_TERMS];
} GearRecords;

#define ELEMENT_SCALAR real
#define ELEMENT_VECTOR real4
#define ELEMENT_POSITION real4
#define ELEMENT_ANGLE real4
#define ELEMENT_WHOLE whole
#define ELEMENT_INDEX real

// Expands ARRAY(name, type of an element, storage) for each array.
#define FIELD_AS_ARRAY(name, kind, storage, ...) ARRAY(name, ELEMENT_##kind, storage)
#define WORKING_AS_ARRAY(name, type, storage, ...) ARRAY(name, type, storage)
#define EACH_ARRAY PARTICLE_FIELDS(FIELD_AS_ARRAY, SKIP_ROW, WORKING_AS_ARRAY)

// An array that is off has a pointer too, which must not be followed.
#define ARRAY(name, type, storage) global const type *name;
typedef struct {
  EACH_ARRAY
} Particles;
#undef ARRAY

#define ARRAY(name, type, storage) global type *name;
typedef struct {
  EACH_ARRAY
} WritableParticles;
#undef ARRAY

// The arguments of a kernel that only reads particles.
#define PARTICLE_ARGUMENTS                                                                         \
  global const real4 *restrict stepped, global const real4 *restrict in_place, ParticleLayout layout

#define ARRAY(name, type, storage)                                                                 \
  (global type *)((storage == STEPPED ? stepped : in_place) + layout.start[ARRAY_##name]),
INLINE Particles particles_in(global const real4 *stepped, global const real4 *in_place,
                              ParticleLayout layout) {
  const Particles particles = {EACH_ARRAY};
  return particles;
}

INLINE WritableParticles writable_particles_in(global real4 *stepped, global real4 *in_place,
                                               ParticleLayout layout) {
  const WritableParticles particles = {EACH_ARRAY};
  return particles;
}
#undef ARRAY

INLINE bool has_array(ParticleLayout layout, int array) {
  return layout.arrays >> array & 1;
}

// Defines radius_of, temperature_of and so on, for each packed field.
#define AS_GETTER(name, kind, array, ...)                                                          \
  INLINE ELEMENT_##kind name##_of(Particles particles, uint i) {                                   \
    return particles.array[i].w;                                                                   \
  }
PARTICLE_FIELDS(SKIP_ROW, AS_GETTER, SKIP_ROW)

INLINE fraction4 fraction_of(Particles particles, uint i) {
  return as_fraction4(particles.position[i]);
}

// An ellipse as the laws take it: the cosine and sine of its long axis, and its aspect.
INLINE point shape_of(Particles particles, uint i) {
  return particles.angle[i].xyw;
}

// These two need the arrays that come WITH_COMPOSITION.
INLINE Contents contents_of(Particles particles, uint i) {
  const real2 low = particles.composition_low[i];
  const real2 rate = particles.composition_rate[i];
  const Contents contents = {
      {particles.moisture[i], particles.conversion[i]}, {low.x, low.y}, {rate.x, rate.y}};
  return contents;
}

// It leaves the rates as they are.
INLINE void store_composition(WritableParticles particles, uint i, Contents contents) {
  particles.moisture[i] = contents.value.moisture;
  particles.conversion[i] = contents.value.conversion;
  particles.composition_low[i] = (real2)(contents.low.moisture, contents.low.conversion);
}

// These two serve any layout.
INLINE Contents contents_in(ParticleLayout layout, Particles particles, uint i) {
  return has_array(layout, ARRAY_moisture) ? contents_of(particles, i) : no_contents();
}

INLINE real aspect_in(ParticleLayout layout, Particles particles, uint i) {
  return has_array(layout, ARRAY_angle) ? aspect_of(particles, i) : 1;
}

// Of where the particle is now, within the periodic faces.
INLINE whole4 whole_spans_of(constant const Space *space, Particles particles, uint i) {
  return wrap_whole_spans(space, whole_spans_now(particles.whole_spans[i],
                                                 as_fraction4(particles.anchor[i]),
                                                 fraction4_normalised(fraction_of(particles, i))));
}

// Metres from the origin, within the periodic faces.
INLINE wide position_of(constant const Space *space, Particles particles, uint i) {
  return wide_position(space, whole_spans_of(space, particles, i),
                       fraction4_normalised(fraction_of(particles, i)));
}

#endif
