// The plain C back end: double precision, one thread, and written to be obviously right.
#ifndef KD_REFERENCE_REFERENCE_H
#define KD_REFERENCE_REFERENCE_H

#include "backend/backend.h"

// The model must outlive the back end.
kd_status kd_reference_open(kd_backend **backend, kd_model *model, kd_error *error);

// Works out every contact of a state, at a step of the model's stage.
kd_status kd_contact_loads(kd_model *model, const kd_state *state, uint64_t step, kd_arena *arena,
                           kd_contact_load **loads, size_t *count, kd_error *error);

#endif
