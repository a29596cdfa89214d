// Reads the command line, and calls the subcommand.
#include "base/text.h"
#include "cli/cli.h"

#include <string.h>

#define AS_FLAG(name, value, about) {#name, value, about, offsetof(kd_arguments, name)},
static const struct flag {
  const char *name, *value, *about;
  size_t offset;
} flags[] = {KD_FLAGS(AS_FLAG)};

static const struct command {
  const char *name, *operands, *flags;
  size_t least, most; // operands
  kd_command *call;
  const char *about;
} commands[] = {
    {"run", "CASE", " output device precision set resume force profile quiet ", 1, 1,
     kd_command_run, "runs a case, and writes its results"},
    {"check", "CASE", " set json png time device precision ", 1, 1, kd_command_check,
     "reads a case, and says what it would take"},
    {"devices", "", " json ", 0, 0, kd_command_devices, "lists the OpenCL devices"},
    {"compare", "CASE | DIR_A DIR_B", " device precision set steps json ", 1, 2, kd_command_compare,
     "compares two back ends, or two finished runs"},
    {"bench", "", " device precision particles json ", 0, 0, kd_command_bench,
     "times a flowing heated drum at several sizes, and its replay"},
    {"report", "DIR", " ", 1, 1, kd_command_report, "writes a run's report.html again"},
    {"export", "DIR", " to ", 1, 1, kd_command_export,
     "converts results for ParaView or a spreadsheet"},
    {"study", "STUDY", " output device precision index slurm gather force quiet ", 1, 1,
     kd_command_study, "runs a case at many settings"},
    {"schema", "", " markdown ", 0, 0, kd_command_schema, "prints the JSON Schema of case files"}};

static bool takes(const struct command *command, const struct flag *flag) {
  char word[32];
  kd_format(word, sizeof word, " %s ", flag->name);
  return strstr(command->flags, word) != NULL;
}

static void print_help(const struct command *command, FILE *stream) {
  if (!command) {
    (void)fputs("kilndem: heat in moving granular beds, on any OpenCL device\n\nUsage: kilndem "
                "COMMAND [OPTIONS]\n\n",
                stream);
    for (command = commands; command < commands + KD_COUNT(commands); command++) {
      (void)fprintf(stream, "  %-8s %-19s %s\n", command->name, command->operands, command->about);
    }
    (void)fputs("\n'kilndem COMMAND --help' lists a command's options, and 'kilndem --version' "
                "gives the version.\n"
                "Exit codes: 0 done, 1 failed or differs, 2 bad input, 3 no device, 128+N stopped "
                "by signal N.\n",
                stream);
    return;
  }
  (void)fprintf(stream, "Usage: kilndem %s %s [OPTIONS]\n  %s\n\n", command->name,
                command->operands, command->about);
  for (const struct flag *flag = flags; flag < flags + KD_COUNT(flags); flag++) {
    if (takes(command, flag)) {
      (void)fprintf(stream, "  --%s %-*s %s\n", flag->name, (int)(19 - strlen(flag->name)),
                    flag->value ? flag->value : "", flag->about);
    }
  }
}

static kd_status add_word(kd_words *words, const char *word, kd_error *error) {
  if (words->count == KD_MOST_WORDS) {
    return KD_FAIL(error, KD_BAD_INPUT, "an option may be given at most %d times", KD_MOST_WORDS);
  }
  words->items[words->count++] = word;
  return KD_OK;
}

// Moves *words past the flag's value, if that is a word of its own.
static kd_status read_flag(const struct command *command, char ***words, kd_arguments *arguments,
                           kd_error *error) {
  const char *word = strcmp(**words, "-o") == 0 ? "--output" : **words;
  const char *equals = strchr(word, '=');
  char name[64];
  kd_format(name, sizeof name, "%.*s", (int)strcspn(word + strspn(word, "-"), "="),
            word + strspn(word, "-"));
  kd_speller speller = {.word = name};
  for (const struct flag *flag = flags; flag < flags + KD_COUNT(flags); flag++) {
    if (takes(command, flag) && strcmp(flag->name, name) == 0) {
      const char *value = equals ? equals + 1 : flag->value ? *++*words : "";
      if (flag->value ? !value || !*value : equals != NULL) {
        return KD_FAIL(error, KD_BAD_INPUT, "--%s takes %s", name,
                       flag->value ? flag->value : "no value");
      }
      return add_word((kd_words *)((char *)arguments + flag->offset), value, error);
    }
    if (takes(command, flag)) {
      kd_speller_offer(&speller, flag->name);
    }
  }
  return KD_FAIL(error, KD_BAD_INPUT, "kilndem %s has no option '%s'; %s", command->name, word,
                 kd_speller_advice(&speller));
}

static bool asks_help(const char *word) {
  return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

static kd_status obey(const struct command *command, char **words, kd_arguments *arguments,
                      kd_error *error) {
  for (bool flags_over = false; *words; words++) {
    if (flags_over || **words != '-') {
      KD_TRY(add_word(&arguments->plain, *words, error));
    } else if (asks_help(*words)) {
      print_help(command, stdout);
      return KD_OK;
    } else {
      flags_over = strcmp(*words, "--") == 0;
      KD_TRY(flags_over ? KD_OK : read_flag(command, &words, arguments, error));
    }
  }
  if (arguments->plain.count < command->least || arguments->plain.count > command->most) {
    return KD_FAIL(error, KD_BAD_INPUT, "usage: kilndem %s %s [OPTIONS]%s; see 'kilndem %s --help'",
                   command->name, command->operands,
                   arguments->set.count ? "; put quotes around a --set with spaces" : "",
                   command->name);
  }
  return command->call(arguments, error);
}

static kd_status dispatch(char **words, kd_error *error) {
  static kd_arguments arguments;
  arguments.program = words[0];
  if (strcmp(words[1], "--version") == 0) {
    printf("kilndem %s\n", kd_version());
    return KD_OK;
  }
  if (asks_help(words[1])) {
    print_help(NULL, stdout);
    return KD_OK;
  }
  kd_speller speller = {.word = words[1]};
  for (size_t i = 0; i < KD_COUNT(commands); i++) {
    if (strcmp(commands[i].name, words[1]) == 0) {
      return obey(&commands[i], words + 2, &arguments, error);
    }
    kd_speller_offer(&speller, commands[i].name);
  }
  return KD_FAIL(error, KD_BAD_INPUT, "kilndem has no command '%s'; %s", words[1],
                 kd_speller_advice(&speller));
}

int main(int count, char **words) {
  if (count < 2) {
    print_help(NULL, stderr);
    return KD_BAD_INPUT;
  }
  (void)signal(SIGXFSZ, SIG_IGN); // a limit on file size then shows as a failed write
  kd_error error = {0};
  kd_status status = dispatch(words, &error);
  if (status == KD_OK && (fflush(stdout) != 0 || ferror(stdout))) {
    status = KD_FAIL(&error, KD_FAILED, "cannot write to standard output");
  }
  if (status != KD_OK) {
    kd_say("%s", error.message);
  }
  return kd_signal && status == KD_OK ? 128 + kd_signal : (int)status;
}
