// Steps a case, and keeps a wall 100 K above the bed's mean temperature, up to 500 K.
// usage: thermostat CASE WALL [DEVICE]
#include <kilndem.h>

#include <stdio.h>
#include <stdlib.h>

static kd_status heat(kd_run *run, const char *wall, kd_error *error) {
  while (!kd_finished(run)) {
    double mean;
    if (kd_read_series(run, "mean_temperature", &mean, 1, error) != KD_OK) {
      return error->status;
    }
    const double wanted = mean < 400 ? mean + 100 : 500;
    printf("t = %.1f s: bed %.1f K, wall %.1f K\n", kd_time(run), mean, wanted);
    if (kd_set_wall_temperature(run, wall, wanted, error) != KD_OK ||
        kd_advance(run, 0.2, error) != KD_OK) {
      return error->status;
    }
  }
  const size_t count = kd_particle_count(run);
  double *temperatures = calloc(count, sizeof *temperatures);
  const kd_status status =
      kd_read_particles(run, "temperature", temperatures, temperatures ? count : 0, error);
  for (size_t i = 0; temperatures && status == KD_OK && i < count && i < 5; i++) {
    printf("particle %zu ends at %.1f K\n", i + 1, temperatures[i]);
  }
  free(temperatures);
  return status;
}

int main(int count, char **words) {
  kd_run *run = NULL;
  kd_error error = {KD_BAD_INPUT, "usage: thermostat CASE WALL [DEVICE]"};
  kd_status status = KD_BAD_INPUT;
  if (count >= 3) {
    const kd_options options = {.device = count > 3 ? words[3] : NULL};
    status = kd_open(&run, words[1], &options, &error);
  }
  if (status == KD_OK) {
    status = heat(run, words[2], &error);
  }
  if (status != KD_OK) {
    (void)fprintf(stderr, "%s\n", error.message);
  }
  return kd_close(run, &error) == KD_OK ? (int)status : EXIT_FAILURE;
}
