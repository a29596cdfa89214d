// Turns the rows of a group's file into its particles.
#include "scene/sources.h"

static void take(double *to, double value) {
  *to = isnan(value) ? *to : value;
}

// What the row leaves out comes from the group's own keys.
static kd_status add_row(void *context, const kd_file_row *row) {
  kd_batch *batch = context;
  const double *values = row->values;
  kd_particle particle = kd_group_particle(batch->scene, batch->group, batch->count);
  for (int axis = 0; axis < 3; axis++) {
    take(vec_at(&particle.position, axis), values[KD_X + axis]);
    take(vec_at(&particle.velocity, axis), values[KD_VX + axis]);
    take(vec_at(&particle.spin, axis), values[KD_WX + axis]);
  }
  take(&particle.radius, values[KD_DIAMETER] / 2);
  take(&particle.radius, values[KD_RADIUS]);
  if (!isnan(values[KD_SEMI_A])) {
    kd_set_semi_axes(&particle, values[KD_SEMI_A], values[KD_SEMI_B],
                     isnan(values[KD_TILT]) ? 0 : values[KD_TILT]);
  }
  take(&particle.temperature, values[KD_KELVIN]);
  return kd_batch_add(batch, particle, row->line);
}

kd_particle_file kd_batch_file(kd_batch *batch) {
  return (kd_particle_file){batch->scene->spec, kd_batch_spec(batch), add_row,     batch,
                            batch->arena,       batch->warnings,      batch->error};
}

kd_status kd_load_particle_file(kd_batch *batch) {
  const kd_group_spec *spec = kd_batch_spec(batch);
  const kd_particle_file source = kd_batch_file(batch);
  KD_TRY(kd_read_particle_file(&source));
  if (batch->count == 0) {
    return KD_REFUSE(batch->error, ((kd_origin){spec->file.path, 1, 0}),
                     "the file holds no particles%s", spec->file.type > 0 ? " of that type" : "");
  }
  return KD_OK;
}
