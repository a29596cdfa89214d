// Makes a histogram of the residence times in outflow.csv.
#include "report/report.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_BINS = 40, LEAST_COUNT = 10 };
// The columns that follow the id and the group.
enum { ENTERED, LEFT, STAY, TEMPERATURE, MASS, USED_COLUMNS };

typedef struct {
  double stay, mass;
} leaver;

static size_t commas_in(const char *line) {
  size_t count = 0;
  for (; *line; line++) {
    count += *line == ',';
  }
  return count;
}

// The name of a group may hold commas, so the numbers are found from the end of the line.
static bool read_row(const char *line, size_t numbers, double row[USED_COLUMNS]) {
  const size_t commas = commas_in(line);
  if (commas <= numbers || numbers < USED_COLUMNS || !strchr(line, '\n')) {
    return false;
  }
  for (size_t skipped = 0; skipped <= commas - numbers; skipped++) {
    line += strcspn(line, ",") + 1;
  }
  for (size_t k = 0; k < USED_COLUMNS; k++) {
    row[k] = strtod(line, NULL);
    line += strcspn(line, ",") + 1;
  }
  return row[STAY] >= 0 && row[MASS] > 0 && isfinite(row[STAY] + row[MASS]);
}

static json_t *histogram_of(const leaver *leavers, size_t count) {
  const size_t bins = (size_t)fmin(ceil(sqrt((double)count)), MOST_BINS);
  double mass = 0;
  double longest = TINY;
  double moments[2] = {0};
  double shares[MOST_BINS] = {0};
  for (size_t i = 0; i < count; i++) {
    mass += leavers[i].mass;
    longest = fmax(longest, leavers[i].stay);
  }
  for (const leaver *l = leavers; l < leavers + count; l++) {
    shares[part_at(l->stay / longest, (double)bins)] += l->mass / mass;
    moments[0] += l->stay * l->mass / mass;
    moments[1] += l->stay * l->stay * l->mass / mass;
  }
  return json_pack("{so so sI so so}", "width", kd_json_number(longest / (double)bins), "shares",
                   kd_thinned_column(shares, bins, 1, 0, bins), "count", (json_int_t)count, "mean",
                   kd_json_number(moments[0]), "spread",
                   kd_json_number(sqrt(fmax(moments[1] - moments[0] * moments[0], 0))));
}

static kd_status add_histogram(FILE *stream, double since, kd_arena *arena, json_t *data,
                               kd_error *error) {
  char line[1024];
  leaver *leavers = NULL;
  size_t count = 0;
  const size_t commas = fgets(line, sizeof line, stream) ? commas_in(line) : 0;
  while (commas > 0 && fgets(line, sizeof line, stream)) {
    double row[USED_COLUMNS];
    if (read_row(line, commas - 1, row) && row[LEFT] >= since) {
      KD_PUSH(arena, leavers, count, ((leaver){row[STAY], row[MASS]}), error);
    }
  }
  if (count >= LEAST_COUNT) {
    json_object_set_new(data, "stays", histogram_of(leavers, count));
  }
  return KD_OK;
}

kd_status kd_residence_data(const char *folder, double since, json_t *data, kd_error *error) {
  char path[KD_PATH_SIZE];
  kd_path_join(path, folder, "outflow.csv");
  FILE *stream = fopen(path, "rbe");
  if (!stream) {
    return KD_OK;
  }
  kd_arena arena = {0};
  const kd_status status = add_histogram(stream, since, &arena, data, error);
  kd_arena_release(&arena);
  (void)fclose(stream);
  return status;
}
