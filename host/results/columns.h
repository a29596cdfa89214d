// Stores an array of structs in a netCDF file, as one variable for each member.
#ifndef KD_RESULTS_COLUMNS_H
#define KD_RESULTS_COLUMNS_H

#include "results/netcdf_file.h"

enum { KD_MOST_COLUMNS = 32 };

typedef struct {
  const char *name, *unit, *about;
  nc_type type; // of the member too: NC_DOUBLE, NC_INT for an int32_t, or NC_BYTE for a bool
  size_t offset;
  size_t width; // 1, or 3 for a vec
} kd_table_column;

// The variables are named DIMENSION_COLUMN. An empty table has neither dimension nor variables.
typedef struct {
  const char *dimension;
  char *items;
  size_t item_size, item_count;
  size_t column_count;
  kd_table_column columns[KD_MOST_COLUMNS];
} kd_table;

// The file must have the dimension `spatial`.
void kd_table_define(kd_nc *file, const kd_table *table);
void kd_table_write(kd_nc *file, const kd_table *table);
// A member whose variable the file lacks keeps its value.
void kd_table_read(kd_nc *file, const kd_table *table);

#endif
