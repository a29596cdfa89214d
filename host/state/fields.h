// A particle on the host, and the fields of kernels/particles/fields.h as a table to walk.
#ifndef KD_STATE_FIELDS_H
#define KD_STATE_FIELDS_H

#include "base/vec.h"
#include "particles/fields.h"

#include <stddef.h>
#include <stdint.h>

#define KD_TYPE_SCALAR double
#define KD_TYPE_VECTOR vec
#define KD_TYPE_POSITION vec
#define KD_TYPE_ANGLE double
#define KD_TYPE_WHOLE int32_t
#define KD_TYPE_INDEX int32_t
#define KD_AS_MEMBER(name, kind, ...) KD_TYPE_##kind name;

// A sphere has an aspect of 1 and an angle of 0.
typedef struct {
  PARTICLE_FIELDS(KD_AS_MEMBER, KD_AS_MEMBER, SKIP_ROW)
} kd_particle;

#define KD_AS_FIELD_INDEX(name, ...) KD_FIELD_##name,
enum { PARTICLE_FIELDS(KD_AS_FIELD_INDEX, KD_AS_FIELD_INDEX, SKIP_ROW) KD_FIELD_COUNT };

typedef enum {
  KD_KIND_SCALAR,
  KD_KIND_VECTOR,
  KD_KIND_POSITION,
  KD_KIND_ANGLE,
  KD_KIND_WHOLE,
  KD_KIND_INDEX
} kd_field_kind;

typedef struct {
  const char *name;
  kd_field_kind kind;
  unsigned condition;
  const char *frame_name, *unit, *about;
  size_t offset; // in kd_particle
} kd_field;

extern const kd_field kd_fields[KD_FIELD_COUNT];

// `features` has the WITH_ bit of each thing that the run has.
static inline bool kd_condition_holds(unsigned condition, unsigned features) {
  return (condition & features) == condition;
}

static inline size_t kd_field_width(const kd_field *field) {
  return field->kind == KD_KIND_VECTOR || field->kind == KD_KIND_POSITION ? 3 : 1;
}

static inline bool kd_field_is_whole(const kd_field *field) {
  return field->kind == KD_KIND_WHOLE || field->kind == KD_KIND_INDEX;
}

// `part` is 0, or the axis of a vector.
static inline double kd_field_get(const kd_field *field, const kd_particle *particle, size_t part) {
  const void *member = (const char *)particle + field->offset;
  return kd_field_is_whole(field) ? *(const int32_t *)member : ((const double *)member)[part];
}

static inline void kd_field_set(const kd_field *field, kd_particle *particle, size_t part,
                                double value) {
  void *member = (char *)particle + field->offset;
  if (kd_field_is_whole(field)) {
    *(int32_t *)member = (int32_t)value;
  } else {
    ((double *)member)[part] = value;
  }
}

// The values of fields that are off, or that an older file lacks.
static inline kd_particle kd_blank_particle(void) {
  return (kd_particle){.aspect = 1};
}

#endif
