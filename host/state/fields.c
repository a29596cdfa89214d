// Expands the table of particle fields for the host.
#include "state/fields.h"

// A packed field is on whenever the array that holds it is.
#define FIELD_CONDITION(name, kind, storage, condition, ...) CONDITION_OF_##name = (condition),
#define WORKING_CONDITION(name, type, storage, condition, about) CONDITION_OF_##name = (condition),
enum { PARTICLE_FIELDS(FIELD_CONDITION, SKIP_ROW, WORKING_CONDITION) };

#define AS_FIELD(name, kind, storage, condition, frame_name, unit, about)                          \
  {#name, KD_KIND_##kind, condition, frame_name, unit, about, offsetof(kd_particle, name)},
#define AS_PACKED(name, kind, array, frame_name, unit, about)                                      \
  {#name, KD_KIND_##kind, CONDITION_OF_##array,       frame_name,                                  \
   unit,  about,          offsetof(kd_particle, name)},
const kd_field kd_fields[KD_FIELD_COUNT] = {PARTICLE_FIELDS(AS_FIELD, AS_PACKED, SKIP_ROW)};
