// What the host and the kernels agree on about particles. It compiles as C and as OpenCL C.
#ifndef KD_PARTICLES_LAYOUT_H
#define KD_PARTICLES_LAYOUT_H

#include "common/algebra.h"
#include "common/sort_item.h"
#include "particles/fields.h"

// The units of position: see space.h. The fourth number of each is there for vector loads.
typedef struct {
  real span[4], span_low[4]; // m, and what rounding took from it
  real inverse_span[4];
  real periodic_spans[4]; // in a periodic length; 0 along other axes
} Space;

#define AS_ARRAY_INDEX(name, ...) ARRAY_##name,
enum { PARTICLE_FIELDS(AS_ARRAY_INDEX, SKIP_ROW, AS_ARRAY_INDEX) ARRAY_COUNT };

// The arrays of each storage follow each other in one buffer. So a kernel takes two buffers and
// this, however many fields there are.
typedef struct {
  unsigned count;              // of particles
  unsigned arrays;             // a bit for each array that is there
  unsigned start[ARRAY_COUNT]; // within its buffer, in records of four reals
} ParticleLayout;

#endif
