// Moves the columns of a table to and from a file, a few thousand items at a time.
#include "results/columns.h"

#include <math.h>

enum { CHUNK = 4096 };

static void variable_name(const kd_table *table, const kd_table_column *column,
                          char name[KD_NAME_SIZE]) {
  kd_format(name, KD_NAME_SIZE, "%s_%s", table->dimension, column->name);
}

void kd_table_define(kd_nc *file, const kd_table *table) {
  if (table->item_count == 0) {
    return;
  }
  kd_nc_dimension(file, table->dimension, table->item_count);
  for (size_t c = 0; c < table->column_count; c++) {
    const kd_table_column *column = &table->columns[c];
    char name[KD_NAME_SIZE];
    char dimensions[KD_NAME_SIZE];
    variable_name(table, column, name);
    kd_format(dimensions, sizeof dimensions, "%s%s", table->dimension,
              column->width == 3 ? " spatial" : "");
    kd_nc_variable(file, name, column->type, dimensions, column->unit, column->about);
  }
}

static double get_member(const kd_table_column *column, const char *item, size_t part) {
  const void *member = item + column->offset;
  return column->type == NC_DOUBLE ? ((const double *)member)[part]
         : column->type == NC_INT  ? *(const int32_t *)member
                                   : *(const bool *)member;
}

static void set_member(const kd_table_column *column, char *item, size_t part, double value) {
  void *member = item + column->offset;
  if (column->type == NC_DOUBLE) {
    ((double *)member)[part] = value;
  } else if (column->type == NC_INT) {
    *(int32_t *)member = fabs(value) <= INT32_MAX ? (int32_t)value : 0;
  } else {
    *(bool *)member = value != 0;
  }
}

static void move_column(kd_nc *file, const kd_table *table, const kd_table_column *column,
                        bool writing) {
  const size_t width = column->width;
  double values[3 * CHUNK] = {0};
  char name[KD_NAME_SIZE];
  variable_name(table, column, name);
  if (!kd_nc_has(file, name)) {
    return;
  }
  KD_NC(file, kd_nc_width(file, name, 1) == width ? NC_NOERR : NC_EEDGE);
  for (size_t first = 0; first < table->item_count && file->code == NC_NOERR; first += CHUNK) {
    const size_t count = table->item_count - first < CHUNK ? table->item_count - first : CHUNK;
    char *items = table->items + first * table->item_size;
    if (writing) {
      for (size_t k = 0; k < count * width; k++) {
        values[k] = get_member(column, items + k / width * table->item_size, k % width);
      }
      kd_nc_put(file, name, SIZE_MAX, first, count, values);
    } else {
      kd_nc_get(file, name, SIZE_MAX, first, count, values);
      for (size_t k = 0; k < count * width; k++) {
        set_member(column, items + k / width * table->item_size, k % width, values[k]);
      }
    }
  }
}

void kd_table_write(kd_nc *file, const kd_table *table) {
  for (size_t c = 0; c < table->column_count; c++) {
    move_column(file, table, &table->columns[c], true);
  }
}

void kd_table_read(kd_nc *file, const kd_table *table) {
  for (size_t c = 0; c < table->column_count; c++) {
    move_column(file, table, &table->columns[c], false);
  }
}
