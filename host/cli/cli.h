// The kilndem command: what was typed, and one function for each subcommand.
#ifndef KD_CLI_CLI_H
#define KD_CLI_CLI_H

#include "base/json.h"
#include "run/run.h"

#include <signal.h>

enum { KD_MOST_WORDS = 256 };

typedef struct {
  const char *items[KD_MOST_WORDS];
  size_t count;
} kd_words;

// Name, the placeholder of its value if it takes one, and meaning.
#define KD_FLAGS(X)                                                                                \
  X(output, "DIR", "the folder for results (also -o); results/NAME if left out")                   \
  X(device, "D", "auto, gpu, cpu, reference, an index from 'devices', or part of a name")          \
  X(precision, "P", "mixed (the default) or double")                                               \
  X(set, "KEY=VALUE", "changes a key of the case, as in --set \"stages.0.duration=2 s\"")          \
  X(resume, NULL, "goes on from the folder's checkpoint")                                          \
  X(force, NULL, "replaces the results in the folder")                                             \
  X(profile, NULL, "times every kernel, and writes a timeline for Perfetto")                       \
  X(quiet, NULL, "shows no progress")                                                              \
  X(json, NULL, "prints JSON")                                                                     \
  X(time, NULL, "steps briefly on the device, and says how long the run will take")                \
  X(png, "FILE", "draws the walls and particles")                                                  \
  X(steps, "N", "how far to run on")                                                               \
  X(particles, "N,N,...", "the sizes to time")                                                     \
  X(to, "FORMAT", "vtk or csv")                                                                    \
  X(index, "I", "runs only this point, counted from 0")                                            \
  X(slurm, NULL, "submits the points as a Slurm job array")                                        \
  X(gather, NULL, "only collects the results so far")                                              \
  X(markdown, NULL, "prints the case reference instead")

#define KD_AS_FLAG_FIELD(name, value, about) kd_words name;
typedef struct {
  const char *program;
  kd_words plain;
  KD_FLAGS(KD_AS_FLAG_FIELD)
} kd_arguments;

// The last one given, or NULL.
static inline const char *kd_word(const kd_words *words) {
  return words->count ? words->items[words->count - 1] : NULL;
}

// The signal that asked the program to stop, once kd_catch_signals has been called.
extern volatile sig_atomic_t kd_signal;
void kd_catch_signals(void);

void kd_say(const char *format, ...) KD_PRINTF(1, 2); // a line on standard error
void kd_print_warning(const char *message, void *context);
void kd_print_note(const char *message, void *context);
// A span of wall-clock time, as in "3 min 20 s".
void kd_format_span(char *text, size_t size, double seconds);
// The options that several subcommands share. They point into the arguments.
kd_status kd_read_options(const kd_arguments *arguments, kd_options *options, kd_error *error);
kd_status kd_read_count(const char *flag, const char *text, double least, double most,
                        double *count, kd_error *error);
// The folder given, or results/ and the file's name without its suffix.
void kd_output_folder(const kd_arguments *arguments, char folder[KD_PATH_SIZE]);
// NAN if the member is not a number.
double kd_member(const json_t *object, const char *name);
// Empty if the member is not text.
const char *kd_member_text(const json_t *object, const char *name);

// progress.c: steps until the run or this many stages are over, or a signal comes.
kd_status kd_drive(kd_run *run, size_t stages, bool quiet, kd_error *error);

typedef kd_status kd_command(const kd_arguments *arguments, kd_error *error);
kd_command kd_command_run, kd_command_check, kd_command_devices, kd_command_compare,
    kd_command_bench, kd_command_report, kd_command_export, kd_command_study, kd_command_schema;

json_t *kd_describe_device(const kd_device *device);

#endif
