// The grid is centred on the scene. Along a periodic axis its cells divide the period.
#include "scene/field_grid.h"

enum { MOST_CELLS = 4000000 };

FieldGrid kd_field_grid(const kd_scene *scene) {
  const struct kd_fields_spec *fields = &scene->spec->output.fields;
  FieldGrid grid = {.flat = scene->dimensions == 2};
  for (int axis = 0; axis < 3 && KD_GIVEN(*fields); axis++) {
    const double period = vec_get(scene->period.length, axis);
    const double size = axis < scene->dimensions ? vec_get(kd_bounds_size(scene->bounds), axis) : 0;
    const double middle =
        axis < scene->dimensions ? vec_get(scene->bounds.low, axis) + size / 2 : 0;
    grid.counts[axis] =
        fmax(period > 0 ? round(period / fields->cell) : ceil(size / fields->cell - 1e-6), 1);
    grid.cell[axis] = period > 0 ? period / grid.counts[axis] : fields->cell;
    grid.low[axis] = period > 0 ? vec_get(scene->period.low, axis)
                                : middle - grid.counts[axis] * fields->cell / 2;
  }
  return grid;
}

kd_status kd_check_field_grid(const kd_scene *scene, kd_warnings *warnings, kd_error *error) {
  const struct kd_fields_spec *fields = &scene->spec->output.fields;
  const FieldGrid grid = kd_field_grid(scene);
  const double cells = grid.counts[0] * grid.counts[1] * grid.counts[2];
  const double end = kd_whole_duration(scene);
  if (!(cells <= MOST_CELLS)) {
    return KD_REFUSE(error, KD_WHERE(*fields, "cell"),
                     "this cell makes a grid of %.3g cells, and the limit is %d; take a larger one",
                     cells, MOST_CELLS);
  }
  if (fields->start >= end) {
    kd_warn_at(warnings, KD_WHERE(*fields, "start"),
               "the run ends at %g s, before the fields start, so fields.nc will not be written",
               end);
  }
  return KD_OK;
}
