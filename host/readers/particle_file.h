// What the readers of particle files share: the columns they know, and one way to add a row.
#ifndef KD_READERS_PARTICLE_FILE_H
#define KD_READERS_PARTICLE_FILE_H

#include "scene/sources.h"

typedef enum {
  KD_X,
  KD_Y,
  KD_Z,
  KD_VX,
  KD_VY,
  KD_VZ,
  KD_WX,
  KD_WY,
  KD_WZ,
  KD_RADIUS,
  KD_DIAMETER,
  KD_SEMI_A,
  KD_SEMI_B,
  KD_TILT,
  KD_KELVIN,
  KD_TYPE,
  KD_ID,
  KD_COLUMNS
} kd_column;

// In SI units; NAN where the file says nothing.
typedef struct {
  double values[KD_COLUMNS];
  int line;
} kd_file_row;

kd_file_row kd_empty_row(int line);

// By any of its usual names, in any case; KD_COLUMNS if unknown.
kd_column kd_column_named(const char *name);
kd_quantity kd_column_quantity(kd_column column);

// Refuses a set of columns, one bit each, that cannot place and size particles.
kd_status kd_check_columns(const kd_batch *batch, unsigned found, int line);

// Skips a row of a type that was not asked for.
kd_status kd_add_row(kd_batch *batch, const kd_file_row *row);

// These take decoded text and change it. `length_unit` is for lengths that name none.
kd_status kd_read_table(kd_batch *batch, char *text, kd_units *units, double length_unit);
kd_status kd_read_lammps_data(kd_batch *batch, char *text, double length_unit);
kd_status kd_read_lammps_dump(kd_batch *batch, char *text, double length_unit);

kd_status kd_read_frames(kd_batch *batch);

// Tells the kind of a text file from its content, and reads it.
kd_status kd_read_particle_text(kd_batch *batch, kd_bytes bytes, kd_units *units);

#endif
