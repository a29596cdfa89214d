/* kilndem: heat in moving granular beds, by the discrete element method.
 *
 * A run is opened from a case file, advanced, read and closed. All values are in SI units. The
 * library never prints or exits. A run belongs to one thread at a time, and netCDF is not
 * thread-safe, so no other thread may use it during a call. Between calls the library leaves it
 * alone. */
#ifndef KILNDEM_H
#define KILNDEM_H

#include <stdbool.h>
#include <stddef.h>

#if defined(__GNUC__)
#define KD_API __attribute__((visibility("default")))
#else
#define KD_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The values are the exit codes of the kilndem command. */
typedef enum { KD_OK, KD_FAILED, KD_BAD_INPUT, KD_NO_DEVICE } kd_status;

/* Filled by any call that does not return KD_OK. Each takes NULL in its place too. */
typedef struct {
  kd_status status;
  char message[1024];
} kd_error;

typedef void kd_message_callback(const char *message, void *context);

/* Zero means the default for every field, so start from `kd_options options = {0}`. */
typedef struct {
  const char *output;     /* the folder for results; NULL writes none */
  const char *device;     /* as for --device */
  const char *const *set; /* "KEY=VALUE", as for --set */
  size_t set_count;
  bool double_precision, resume, force, profile;
  kd_message_callback *on_warning;
  void *context;
  void *reserved[8];
} kd_options;

typedef struct kd_run kd_run;

KD_API const char *kd_version(void);

/* `options` may be NULL. On failure *run is NULL. */
KD_API kd_status kd_open(kd_run **run, const char *case_path, const kd_options *options,
                         kd_error *error);

/* Steps on by this much simulated time, or to the end of the case. INFINITY runs it all. It
 * stops at the step nearest to the sum of all times asked for, so a short call may take none. */
KD_API kd_status kd_advance(kd_run *run, double seconds, kd_error *error);

KD_API bool kd_finished(const kd_run *run);
KD_API double kd_time(const kd_run *run);
KD_API size_t kd_particle_count(const kd_run *run);

/* The values that a variable of either function below has now; 0 if there is no such name. */
KD_API size_t kd_variable_length(const kd_run *run, const char *name);

/* Reads a variable of series.nc as it is now, such as "mean_temperature". `count` is the room in
 * `values`, and may be more than the variable needs. */
KD_API kd_status kd_read_series(kd_run *run, const char *name, double *values, size_t count,
                                kd_error *error);

/* The same for a variable of frames.nc, such as "coordinates": one or three values for each
 * particle, in order of id. */
KD_API kd_status kd_read_particles(kd_run *run, const char *name, double *values, size_t count,
                                   kd_error *error);

/* Holds a wall at this temperature from now on. The case must give the wall a temperature. */
KD_API kd_status kd_set_wall_temperature(kd_run *run, const char *wall, double kelvin,
                                         kd_error *error);

/* Writes the checkpoint, summary and report, and frees the run whether or not that succeeds. */
KD_API kd_status kd_close(kd_run *run, kd_error *error);

#ifdef __cplusplus
}
#endif

#endif
