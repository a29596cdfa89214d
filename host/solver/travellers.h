// The travellers of a replay on the device. backend/slices.h says what each function does.
#ifndef KD_SOLVER_TRAVELLERS_H
#define KD_SOLVER_TRAVELLERS_H

#include "laws/traveller.h"
#include "solver/contacts.h"

typedef struct {
  kd_compute *compute;
  const kd_contact_inputs *inputs;
  kd_buffer by_path, pairings;
  size_t pairing_length;
  kd_kernel *seat_travellers, *take_powers, *warm_travellers, *gather_travellers;
} kd_travellers;

kd_status kd_travellers_open(kd_travellers *travellers, const kd_contact_inputs *inputs,
                             size_t paths, const uint32_t *pairings, size_t count, size_t length,
                             kd_error *error);
void kd_travellers_close(kd_travellers *travellers);

void kd_travellers_seat(kd_travellers *travellers);
void kd_travellers_take_powers(kd_travellers *travellers);
void kd_travellers_warm(kd_travellers *travellers, double seconds);
void kd_travellers_pair(kd_travellers *travellers, size_t pairing);
kd_status kd_travellers_read(kd_travellers *travellers, const uint32_t *paths, size_t count,
                             Traveller *to, kd_error *error);
kd_status kd_travellers_write(kd_travellers *travellers, size_t first_path, size_t count,
                              const Traveller *from, kd_error *error);

#endif
