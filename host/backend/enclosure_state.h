// Moves the temperatures of the shells and the gas between the host and a heat clock's back end.
#ifndef KD_BACKEND_ENCLOSURE_STATE_H
#define KD_BACKEND_ENCLOSURE_STATE_H

#include "backend/heat_clock.h"

// How many of the KD_ENCLOSURE_FIGURES the model has.
size_t kd_figure_count(const kd_model *model);

// Gives the back end the state with which the stage begins.
kd_status kd_write_first_enclosure(kd_heat_clock *clock, kd_error *error);
// The K of each WallNode and zone as they are now. It leaves them alone before the first heat step.
kd_status kd_read_enclosure_temperatures(const kd_heat_clock *clock, uint64_t step, double *shells,
                                         double *zones, kd_error *error);
// Moves the columns of each wall on by so many panels around it.
kd_status kd_turn_shells(kd_heat_clock *clock, uint64_t step, const size_t *turns, kd_error *error);
kd_status kd_archive_enclosure(kd_heat_clock *clock, kd_archive *archive, kd_error *error);

#endif
