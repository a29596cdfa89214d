// Writes and reads contacts. Each is one record.
#include "results/contacts.h"

enum { CHUNK = 128 };

static const struct {
  const char *name, *unit, *about;
  size_t width, offset; // 0 for the three that are not doubles in kd_contact_load
} columns[] = {
    {"frame", "1", "index of the frame in frames.nc, from 0", 1, 0},
    {"first", "1", "id of the first particle", 1, 0},
    {"second", "1", "id of the second particle, or -1 less the index of a wall", 1, 0},
    {"position", "m", "centre of the first particle", 3, offsetof(kd_contact_load, position)},
    {"branch", "m", "from there to the second particle's centre, or to the wall", 3,
     offsetof(kd_contact_load, branch)},
    {"force", "N", "force on the first particle", 3, offsetof(kd_contact_load, force)},
    {"heat_flow", "W", "heat flow into the first particle, without the speedup", 1,
     offsetof(kd_contact_load, heat)}};

kd_status kd_contacts_create(kd_nc *file, const char *folder, const kd_provenance *provenance,
                             kd_error *error) {
  kd_nc_create(file, folder, "contacts.nc", true, provenance);
  kd_nc_dimension(file, "contact", NC_UNLIMITED);
  kd_nc_dimension(file, "spatial", 3);
  for (size_t c = 0; c < KD_COUNT(columns); c++) {
    kd_nc_variable(file, columns[c].name, columns[c].offset ? NC_DOUBLE : NC_INT,
                   columns[c].width == 3 ? "contact spatial" : "contact", columns[c].unit,
                   columns[c].about);
  }
  kd_nc_end_definitions(file);
  return kd_nc_publish(file, error);
}

// Few at a time, because the columns of a record lie together in the file.
kd_status kd_contacts_append(kd_nc *file, size_t frame, const kd_contact_load *loads, size_t count,
                             kd_error *error) {
  double values[3 * CHUNK];
  for (size_t first = 0; first < count; first += CHUNK) {
    const size_t length = count - first < CHUNK ? count - first : CHUNK;
    for (size_t c = 0; c < KD_COUNT(columns); c++) {
      for (size_t k = 0; k < length * columns[c].width; k++) {
        const kd_contact_load *load = &loads[first + k / columns[c].width];
        const double wholes[] = {(double)frame, load->first, load->second};
        values[k] =
            c < KD_COUNT(wholes)
                ? wholes[c]
                : ((const double *)((const char *)load + columns[c].offset))[k % columns[c].width];
      }
      kd_nc_put(file, columns[c].name, SIZE_MAX, file->records + first, length, values);
    }
  }
  return kd_nc_commit(file, file->records + count, error);
}

static size_t first_of_frame(kd_nc *file, size_t frame) {
  size_t low = 0;
  for (size_t high = file->records; low < high;) {
    const size_t middle = (low + high) / 2;
    double found = 0;
    kd_nc_get(file, "frame", SIZE_MAX, middle, 1, &found);
    low = found < (double)frame ? middle + 1 : low;
    high = found < (double)frame ? high : middle;
  }
  return low;
}

kd_status kd_contacts_read(kd_nc *file, size_t frame, kd_arena *arena, kd_contact_load **loads,
                           size_t *count, kd_error *error) {
  const size_t start = first_of_frame(file, frame);
  double values[3 * CHUNK] = {0};
  *count = first_of_frame(file, frame + 1) - start;
  KD_RESERVE(arena, *loads, *count, error);
  for (size_t first = 0; first < *count; first += CHUNK) {
    const size_t length = *count - first < CHUNK ? *count - first : CHUNK;
    for (size_t c = 1; c < KD_COUNT(columns); c++) {
      KD_NC(file, kd_nc_width(file, columns[c].name, 1) == columns[c].width ? NC_NOERR : NC_EEDGE);
      kd_nc_get(file, columns[c].name, SIZE_MAX, start + first, length, values);
      for (size_t k = 0; k < length * columns[c].width; k++) {
        kd_contact_load *load = &(*loads)[first + k / columns[c].width];
        if (columns[c].offset) {
          ((double *)((char *)load + columns[c].offset))[k % columns[c].width] = values[k];
        } else {
          *(c == 1 ? &load->first : &load->second) = (int32_t)values[k];
        }
      }
    }
  }
  return kd_nc_status(file, error);
}
