// What can be known of a case before it runs, without a device.
#ifndef KD_RUN_PLAN_H
#define KD_RUN_PLAN_H

#include "scene/scene.h"

// Builds the scene, and tries the model of every stage, so that a mistake in the last one shows
// before the first has run. Release the scene even when this fails.
kd_status kd_prepare_case(kd_scene *scene, const kd_case *the_case, kd_budget budget,
                          kd_warnings *warnings, kd_error *error);

// The starting particles, and the most that can be fed up to this time.
size_t kd_most_particles(const kd_scene *scene, double end_time);

// The particles that a run may hold at once. A kiln with an outflow is taken to hold what is fed in
// ten minutes, or in a tenth of the run if that is less: only the run can show how many it does.
size_t kd_likely_particles(const kd_scene *scene);

// The seconds between frames and between rows, where the case gives none.
void kd_default_intervals(const kd_scene *scene, double intervals[2]);
double kd_output_interval(const kd_spec *spec, const double defaults[2], bool frames);

#endif
