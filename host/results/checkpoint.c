// Writes and reads checkpoints, from tables of their fields.
#include "results/checkpoint.h"

#include "results/recording_tables.h"

#include <string.h>

// One variable keeps the name that it has had since format 1.
#define STORED_NAME(name)                                                                          \
  (offsetof(kd_progress, name) == offsetof(kd_progress, earlier_heat) ? "booked" : #name)
#define AS_FIELD(name, room, about)                                                                \
  {STORED_NAME(name), about, offsetof(kd_progress, name), sizeof(((kd_progress *)0)->name)},
static const struct {
  const char *name, *about;
  size_t offset, bytes;
} fields[] = {KD_PROGRESS(AS_FIELD)};

static kd_table births_of(const kd_checkpoint *checkpoint) {
  return (kd_table){"birth",
                    (char *)checkpoint->births,
                    sizeof(kd_birth),
                    checkpoint->birth_count,
                    2,
                    {{"first_id", "1", "the first of the ids that were fed at this time", NC_DOUBLE,
                      offsetof(kd_birth, first_id), 1},
                     {"time", "s", "when they were fed", NC_DOUBLE, offsetof(kd_birth, time), 1}}};
}

// A table with one number in each row.
static kd_table list_of(const char *row, double *values, size_t count, const char *name,
                        const char *units, const char *about) {
  return (kd_table){
      row, (char *)values, sizeof(double), count, 1, {{name, units, about, NC_DOUBLE, 0, 1}}};
}

static kd_table shells_of(const kd_checkpoint *checkpoint) {
  return list_of("shell", checkpoint->shell_temperatures, checkpoint->shell_node_count,
                 "temperature", "K", "of each sublayer of each panel, from the hot face outwards");
}

static kd_table field_sums_of(const kd_checkpoint *checkpoint) {
  return list_of("cell", checkpoint->field_sums, checkpoint->field_sum_count, "sums", "1",
                 "for each cell of the fields: m3 s of particles, and that times velocity and K");
}

static kd_status fill(kd_nc *file, const kd_checkpoint *checkpoint, const kd_scene *scene,
                      const kd_state *state, kd_exact_state exact, kd_error *error) {
  const kd_table births = births_of(checkpoint);
  const kd_table shells = shells_of(checkpoint);
  const kd_table field_sums = field_sums_of(checkpoint);
  kd_nc_text(file, NC_GLOBAL, "warnings", checkpoint->warnings);
  kd_nc_dimension(file, "spatial", 3);
  for (size_t i = 0; i < KD_COUNT(fields); i++) {
    char dimension[KD_NAME_SIZE];
    kd_format(dimension, sizeof dimension, "values_%zu", fields[i].bytes / sizeof(double));
    if (!kd_nc_length(file, dimension)) {
      kd_nc_dimension(file, dimension, fields[i].bytes / sizeof(double));
    }
    kd_nc_variable(file, fields[i].name, NC_DOUBLE, dimension, "1", fields[i].about);
  }
  kd_table_define(file, &births);
  kd_table_define(file, &shells);
  kd_table_define(file, &field_sums);
  kd_portable_define(file, scene, state);
  kd_recording_define(file, scene, checkpoint->recording);
  KD_TRY(kd_exact_define(file, exact, error));
  kd_nc_end_definitions(file);
  for (size_t i = 0; i < KD_COUNT(fields); i++) {
    kd_nc_put(file, fields[i].name, SIZE_MAX, 0, fields[i].bytes / sizeof(double),
              (const double *)((const char *)checkpoint->progress + fields[i].offset));
  }
  kd_table_write(file, &births);
  kd_table_write(file, &shells);
  kd_table_write(file, &field_sums);
  kd_portable_write(file, scene, state);
  kd_recording_write(file, scene, checkpoint->recording);
  KD_TRY(kd_exact_write(file, exact, error));
  return kd_publish_with_checksum(file, error);
}

kd_status kd_checkpoint_write(const char *folder, const kd_checkpoint *checkpoint,
                              const kd_scene *scene, const kd_state *state, kd_exact_state exact,
                              const kd_provenance *provenance, kd_error *error) {
  kd_nc file;
  kd_nc_create(&file, folder, "checkpoint.nc", true, provenance);
  const kd_status status = fill(&file, checkpoint, scene, state, exact, error);
  kd_nc_close(&file);
  return status;
}

kd_status kd_checkpoint_open(kd_nc *file, const char *folder, kd_arena *arena,
                             kd_checkpoint *checkpoint, kd_error *error) {
  KD_TRY(kd_open_with_checksum(file, folder, "checkpoint.nc", error));
  for (size_t i = 0; i < KD_COUNT(fields); i++) {
    double *values = (double *)((char *)checkpoint->progress + fields[i].offset);
    if (kd_nc_has(file, fields[i].name)) {
      KD_NC(file, kd_nc_width(file, fields[i].name, 0) == fields[i].bytes / sizeof(double)
                      ? NC_NOERR
                      : NC_EEDGE);
      kd_nc_get(file, fields[i].name, SIZE_MAX, 0, fields[i].bytes / sizeof(double), values);
    }
    for (size_t k = 0; k < fields[i].bytes / sizeof(double); k++) {
      const bool counts = fields[i].offset < offsetof(kd_progress, start_energy);
      KD_TRY(fabs(values[k]) < 1e30 && (!counts || (values[k] >= 0 && values[k] < 1e18))
                 ? KD_OK
                 : kd_checkpoint_damaged(file, fields[i].name, error));
    }
  }
  checkpoint->birth_count = kd_nc_length(file, "birth");
  KD_NEW(arena, checkpoint->births, checkpoint->birth_count, error);
  const kd_table births = births_of(checkpoint);
  kd_table_read(file, &births);
  checkpoint->shell_node_count = kd_nc_length(file, "shell");
  KD_NEW(arena, checkpoint->shell_temperatures, checkpoint->shell_node_count, error);
  const kd_table shells = shells_of(checkpoint);
  kd_table_read(file, &shells);
  for (size_t k = 0; k < checkpoint->shell_node_count; k++) {
    const double kelvin = checkpoint->shell_temperatures[k];
    KD_TRY(kelvin > 0 && kelvin < 1e15 ? KD_OK : kd_checkpoint_damaged(file, "a shell", error));
  }
  checkpoint->field_sum_count = kd_nc_length(file, "cell");
  KD_NEW(arena, checkpoint->field_sums, checkpoint->field_sum_count, error);
  const kd_table field_sums = field_sums_of(checkpoint);
  kd_table_read(file, &field_sums);
  for (size_t k = 0; k < checkpoint->field_sum_count; k++) {
    KD_TRY(isfinite(checkpoint->field_sums[k]) ? KD_OK
                                               : kd_checkpoint_damaged(file, "a field", error));
  }
  checkpoint->case_text = kd_nc_attribute(file, arena, NULL, "case", error);
  checkpoint->warnings = kd_nc_attribute(file, arena, NULL, "warnings", error);
  KD_NEED(checkpoint->case_text && checkpoint->warnings);
  return kd_nc_status(file, error);
}
