// Reads a file of particles into rows: tables, the files of LIGGGHTS and LAMMPS, and frames.nc.
#ifndef KD_READERS_PARTICLE_FILE_H
#define KD_READERS_PARTICLE_FILE_H

#include "case/case.h"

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

// The file of one group, and whoever takes its rows.
typedef struct {
  const kd_spec *spec;
  const kd_group_spec *group;
  kd_status (*take_row)(void *context, const kd_file_row *row);
  void *context;
  kd_arena *arena;
  kd_warnings *warnings;
  kd_error *error;
} kd_particle_file;

// Opens the group's file, whatever its kind, and hands over each row.
kd_status kd_read_particle_file(const kd_particle_file *source);

// The rest is shared by the readers of each kind of file.

kd_file_row kd_empty_row(int line);

// By any of its usual names, in any case; KD_COLUMNS if unknown.
kd_column kd_column_named(const char *name);
kd_quantity kd_column_quantity(kd_column column);

// Refuses a set of columns, one bit each, that cannot place and size particles.
kd_status kd_check_columns(const kd_particle_file *source, unsigned found, int line);

// Gathers the names of a header's columns that nothing reads. Start it with the header's place.
typedef struct {
  kd_origin origin;
  char names[320];
  size_t count;
} kd_unused_columns;

void kd_note_unused(const kd_particle_file *source, kd_unused_columns *unused, size_t index,
                    const char *name);
void kd_warn_of_unused(const kd_particle_file *source, kd_unused_columns *unused);

// Checks a row and hands it over, unless it is of a type that was not asked for.
kd_status kd_add_row(const kd_particle_file *source, const kd_file_row *row);

// These take decoded text and change it. `length_unit` is for lengths that name none.
kd_status kd_read_table(const kd_particle_file *source, char *text, kd_units *units,
                        double length_unit);
kd_status kd_read_lammps_data(const kd_particle_file *source, char *text, double length_unit);
kd_status kd_read_lammps_dump(const kd_particle_file *source, char *text, double length_unit);

kd_status kd_read_frames(const kd_particle_file *source);

// Tells the kind of a text file from its content, and reads it.
kd_status kd_read_particle_text(const kd_particle_file *source, kd_bytes bytes, kd_units *units);

#endif
