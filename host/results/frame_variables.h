// The variables that frames have for each particle: its fields, and some that follow from them.
#ifndef KD_RESULTS_FRAME_VARIABLES_H
#define KD_RESULTS_FRAME_VARIABLES_H

#include "scene/scene.h"
#include "state/snapshot.h"

// The variables below KD_FIELD_COUNT are the fields, with the indices KD_FIELD_name.
enum {
  KD_FRAME_TYPE = KD_FIELD_COUNT,
  KD_FRAME_FORCE,
  KD_FRAME_SEMI_AXES,
  KD_FRAME_SHAPE,
  KD_FRAME_ORIENTATION,
  KD_FRAME_VARIABLES
};

typedef struct {
  const char *name; // NULL for a field that frames leave out
  size_t width;
  const char *unit, *about;
  bool whole;
  unsigned condition; // as in particles/fields.h
} kd_frame_variable;

kd_frame_variable kd_frame_variable_at(size_t variable);
// Whether this scene's frames.nc has the variable.
bool kd_frames_hold(const kd_scene *scene, size_t variable);

// Fills `values` with the variable's width for each sample.
void kd_frame_values(const kd_scene *scene, size_t variable, const kd_sample *samples, size_t count,
                     double *values);

#endif
