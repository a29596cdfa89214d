// What the subcommands share: messages, signals and options.
#include "base/text.h"
#include "cli/cli.h"

#include <stdarg.h>
#include <string.h>
#include <unistd.h>

volatile sig_atomic_t kd_signal;

static void note_signal(int number) {
  kd_signal = number;
}

// Call this again after a device has built kernels: compilers put in handlers of their own.
void kd_catch_signals(void) {
  static const int numbers[] = {SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGHUP};
  struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
  for (size_t i = 0; i < KD_COUNT(numbers); i++) {
    struct sigaction before;
    sigaction(numbers[i], NULL, &before);
    if (numbers[i] != SIGHUP || before.sa_handler != SIG_IGN) { // as under nohup
      sigaction(numbers[i], &action, NULL);
    }
  }
  (void)signal(SIGXFSZ, SIG_IGN);
}

void kd_say(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  (void)fputs(isatty(STDERR_FILENO) ? "\r\033[K" : "", stderr);
  (void)vfprintf(stderr, format, arguments);
  (void)fputc('\n', stderr);
  va_end(arguments);
}

void kd_print_warning(const char *message, void *context) {
  (void)context;
  kd_say("warning: %s", message);
}

void kd_print_note(const char *message, void *context) {
  (void)context;
  kd_say("note: %s", message);
}

void kd_format_span(char *text, size_t size, double seconds) {
  const long whole = (long)fmin(seconds + 0.5, 1e9);
  if (whole >= 3600) {
    kd_format(text, size, "%ld h %02ld min", whole / 3600, whole / 60 % 60);
  } else if (whole >= 60) {
    kd_format(text, size, "%ld min %02ld s", whole / 60, whole % 60);
  } else {
    kd_format(text, size, "%ld s", whole);
  }
}

kd_status kd_read_options(const kd_arguments *arguments, kd_options *options, kd_error *error) {
  const char *precision = kd_word(&arguments->precision);
  if (precision && strcmp(precision, "mixed") != 0 && strcmp(precision, "double") != 0) {
    return KD_FAIL(error, KD_BAD_INPUT, "--precision is mixed or double, not '%s'", precision);
  }
  *options = (kd_options){.device = kd_word(&arguments->device),
                          .set = arguments->set.items,
                          .set_count = arguments->set.count,
                          .double_precision = precision && *precision == 'd',
                          .resume = arguments->resume.count > 0,
                          .force = arguments->force.count > 0,
                          .profile = arguments->profile.count > 0,
                          .on_warning = kd_print_warning};
  return KD_OK;
}

kd_status kd_read_count(const char *flag, const char *text, double least, double most,
                        double *count, kd_error *error) {
  const char *end = text;
  if (!kd_text_typed_number(&end, '.', count) || *end || *count != floor(*count) ||
      *count < least || *count > most) {
    return KD_FAIL(error, KD_BAD_INPUT, "%s takes a whole number from %.0f to %.0f, not '%s'", flag,
                   least, most, text);
  }
  return KD_OK;
}

void kd_output_folder(const kd_arguments *arguments, char folder[KD_PATH_SIZE]) {
  const char *path = arguments->plain.items[0];
  const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
  const char *dot = strrchr(name, '.');
  kd_format(folder, KD_PATH_SIZE, "results/%.*s",
            (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)), name);
  if (arguments->output.count) {
    kd_format(folder, KD_PATH_SIZE, "%s", kd_word(&arguments->output));
  }
}

double kd_member(const json_t *object, const char *name) {
  const json_t *member = json_object_get(object, name);
  return json_is_number(member) ? json_number_value(member) : NAN;
}

const char *kd_member_text(const json_t *object, const char *name) {
  const char *text = json_string_value(json_object_get(object, name));
  return text ? text : "";
}
