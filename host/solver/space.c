// Chooses the spans and the origin of positions.
#include "solver/space.h"

#include "particles/layout.h"

double kd_cell_size(const kd_model *model, double radius) {
  return (2 + model->gap_ratio) * radius + 0.5 * fmin(kd_usual_radius(model->scene), radius);
}

// No pair may be listed with two periodic images.
static double choose_widest_skin(const kd_model *model) {
  const kd_scene *scene = model->scene;
  const double given = model->spec->solver.skin;
  double skin = isnan(given) ? kd_usual_radius(scene) : fmin(given, 4 * scene->largest_radius);
  for (int axis = 0; axis < 3; axis++) {
    const double length = vec_get(scene->period.length, axis);
    skin = length > 0 ? fmin(skin, 0.99 * (length / 2 - kd_model_range(model))) : skin;
  }
  return skin;
}

static void choose_axis(kd_device_space *space, const kd_model *model, int axis) {
  const kd_scene *scene = model->scene;
  const double length = vec_get(scene->period.length, axis);
  // A listed pair must stay within half a span, and may part by another skin.
  const double least = 2 * (kd_model_range(model) + 2 * space->widest_skin) * 1.01;
  const double cell = kd_cell_size(model, kd_radius_bound(scene->largest_radius));
  if (length > 0) {
    const double most = fmin(fmax(floor(length / fmax(least, 3 * cell)), 1), 1e8);
    // The grid's periods divide the number of cells, so a long axis needs many factors of two. With
    // at most four significant bits, the count is also exact as a float.
    const double step = exp2(fmax(floor(log2(most)) - 3, 0));
    space->periodic_spans[axis] = floor(most / step) * step;
    space->span[axis] = length / space->periodic_spans[axis];
    space->origin[axis] = vec_get(scene->period.low, axis);
  } else {
    const double middle = vec_get(scene->middle, axis);
    space->span[axis] = ceil(least / cell) * cell;
    space->origin[axis] = fabs(middle) > 1e4 * kd_usual_radius(scene) ? middle : 0;
  }
}

static kd_status upload(kd_device_space *space, kd_compute *compute, kd_error *error) {
  Space table = {.span[3] = 1};
  for (int axis = 0; axis < 3; axis++) {
    table.span[axis] = space->span[axis];
    table.inverse_span[axis] = 1 / space->span[axis];
    table.periodic_spans[axis] = space->periodic_spans[axis];
  }
  kd_split(compute->plan.word, table.span, table.span_low, 4);
  return kd_upload_reals(compute, &space->table, &table, sizeof table, error);
}

kd_status kd_device_space_open(kd_device_space *space, kd_compute *compute, const kd_model *model,
                               kd_error *error) {
  space->widest_skin = choose_widest_skin(model);
  for (int axis = 0; axis < 3; axis++) {
    choose_axis(space, model, axis);
  }
  return upload(space, compute, error);
}

kd_status kd_device_space_archive(kd_device_space *space, kd_compute *compute, kd_archive *archive,
                                  kd_error *error) {
  KD_TRY(
      kd_archive_doubles(archive, "span", "m",
                         "along each axis, a position is origin + span * (whole spans + fraction)",
                         space->span, 3, error));
  KD_TRY(kd_archive_doubles(archive, "origin", "m", "of positions", space->origin, 3, error));
  KD_TRY(kd_archive_doubles(archive, "periodic_spans", "1", "spans in a periodic length, or 0",
                            space->periodic_spans, 3, error));
  KD_TRY(kd_archive_doubles(archive, "widest_skin", "m", "the most that these spans allow",
                            &space->widest_skin, 1, error));
  return archive->pass == KD_ARCHIVE_LOAD ? upload(space, compute, error) : KD_OK;
}

void kd_device_space_close(kd_device_space *space, kd_compute *compute) {
  kd_buffer_free(compute->queue, &space->table);
}
