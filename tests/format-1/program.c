// A program of release 1.0. It is compiled against that release's header, and linked to today's
// library. It prints what tests/test_release.py checks.
// usage: program CASE FOLDER
#include "kilndem.h"

#include <math.h>
#include <stdio.h>

enum { MOST_VALUES = 64 };

static void count_warning(const char *message, void *count) {
  *(int *)count += message[0] != '\0';
}

static kd_status print_variables(kd_run *run, kd_error *error) {
  static const char *const names[] = {
      "id",         "type",        "group",         "coordinates", "velocities", "angular_velocity",
      "radius",     "temperature", "contact_force", "semi_axes",   "angle",      "Aspherical Shape",
      "Orientation"};
  double values[MOST_VALUES];
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    if (kd_read_particles(run, names[i], values, MOST_VALUES, error) != KD_OK) {
      return error->status;
    }
    printf("%s: %.17g\n", names[i], values[0]);
  }
  if (kd_read_series(run, "wall_temperature", values, MOST_VALUES, error) != KD_OK) {
    return error->status;
  }
  printf("wall_temperature: %.17g\ntime: %.17g\ncount: %zu\nfinished: %d\n", values[0],
         kd_time(run), kd_particle_count(run), kd_finished(run));
  return KD_OK;
}

int main(int count, char **words) {
  if (count != 3 || !kd_version()[0]) {
    return KD_BAD_INPUT;
  }
  int warnings = 0;
  const char *const changes[] = {"stages.0.duration=0.01", "solver.time_step=5e-5"};
  const kd_options options = {.output = words[2],
                              .device = "reference",
                              .set = changes,
                              .set_count = 2,
                              .on_warning = count_warning,
                              .context = &warnings};
  kd_run *run = NULL;
  kd_error error;
  const bool failed = kd_open(&run, words[1], &options, &error) != KD_OK ||
                      kd_set_wall_temperature(run, "drum", 450, &error) != KD_OK ||
                      kd_advance(run, INFINITY, &error) != KD_OK ||
                      print_variables(run, &error) != KD_OK;
  if (failed) {
    (void)fprintf(stderr, "%s\n", error.message);
  }
  printf("warnings: %d\n", warnings);
  return kd_close(run, &error) != KD_OK || failed;
}
