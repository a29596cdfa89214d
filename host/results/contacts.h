// contacts.nc: the contacts of every frame, one after another.
#ifndef KD_RESULTS_CONTACTS_H
#define KD_RESULTS_CONTACTS_H

#include "results/netcdf_file.h"
#include "state/snapshot.h"

kd_status kd_contacts_create(kd_nc *file, const char *folder, const kd_provenance *provenance,
                             kd_error *error);
kd_status kd_contacts_append(kd_nc *file, size_t frame, const kd_contact_load *loads, size_t count,
                             kd_error *error);
// Replaces *loads by the contacts of one frame.
kd_status kd_contacts_read(kd_nc *file, size_t frame, kd_arena *arena, kd_contact_load **loads,
                           size_t *count, kd_error *error);

#endif
