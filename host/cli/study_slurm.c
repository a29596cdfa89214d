// Submits a study to Slurm: a job array of its points, and a job that gathers them.
//
// Nothing goes through a shell on the way to sbatch, and the scripts quote all that they hold.
#include "base/embedded.h"
#include "base/text.h"
#include "cli/study.h"

#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

// Slurm's MaxArraySize is 1001 unless a site has changed it.
enum { MOST_TASKS = 1000 };

static void write_quoted(FILE *stream, const char *word) {
  (void)fputs("'", stream);
  for (; *word; word++) {
    (void)fputs(*word == '\'' ? "'\\''" : (char[]){*word, 0}, stream);
  }
  (void)fputs("'", stream);
}

typedef struct {
  const kd_campaign *campaign;
  kd_arena arena;
  char program[KD_PATH_SIZE], study[KD_PATH_SIZE], folder[KD_PATH_SIZE];
  char *words[KD_MOST_WORDS];
  size_t count;
  size_t tasks; // of the array
  char array[64];
  kd_error *error;
} submission;

static kd_status write_script(submission *s, const char *name, const char *body) {
  const kd_options *options = &s->campaign->options;
  char counts[2][24];
  kd_format(counts[0], sizeof counts[0], "%zu", s->campaign->study.point_count);
  kd_format(counts[1], sizeof counts[1], "%zu", s->tasks);
  const char *const variables[][2] = {
      {"points", counts[0]},
      {"tasks", counts[1]},
      {"title", s->campaign->study.title},
      {"kilndem", s->program},
      {"study", s->study},
      {"results", s->folder},
      {"device", options->device ? options->device : "auto"},
      {"precision", options->double_precision ? "double" : "mixed"}};
  char path[KD_PATH_SIZE];
  kd_draft draft;
  kd_path_join(path, s->folder, name);
  KD_TRY(kd_draft_open(&draft, path, s->error));
  // The first command ends sbatch's search for #SBATCH lines, so none can hide in a title.
  (void)fputs("#!/bin/bash\n# Written by kilndem study --slurm.\nset -u\n", draft.stream);
  for (size_t i = 0; i < KD_COUNT(variables); i++) {
    (void)fprintf(draft.stream, "%s=", variables[i][0]);
    write_quoted(draft.stream, variables[i][1]);
    (void)fputc('\n', draft.stream);
  }
  (void)fputs(body, draft.stream);
  return kd_draft_close(&draft, KD_OK, s->error);
}

static kd_status add_option(submission *s, const char *name, const char *value) {
  if (s->count + 3 > KD_MOST_WORDS) {
    return KD_FAIL(s->error, KD_BAD_INPUT, "there are too many options for sbatch");
  }
  s->words[s->count] =
      kd_arena_format(&s->arena, s->error, "--%s%s%s", name, *value ? "=" : "", value);
  KD_NEED(s->words[s->count]);
  for (char *c = s->words[s->count++]; *c; c++) {
    *c = (char)((unsigned char)*c < ' ' ? ' ' : *c);
  }
  return KD_OK;
}

// The gathering job needs no GPU and little time, so it takes only the options that say where to
// run.
static kd_status add_options(submission *s, bool gathering) {
  const kd_node *given = s->campaign->study.slurm;
  char name[64];
  kd_format(name, sizeof name, "%s", s->campaign->study.title);

  s->count = 1;
  KD_TRY(add_option(s, "parsable", ""));
  KD_TRY(add_option(s, "job-name", name));
  KD_TRY(add_option(s, "chdir", s->folder));
  KD_TRY(add_option(s, "open-mode", "append"));
  KD_TRY(add_option(s, "output", gathering ? "gather.log" : "point-%3a.log"));
  for (size_t i = 0; given && i < given->count; i++) {
    const char *key = given->entries[i].key->text;
    const kd_node *value = given->entries[i].value;
    if (value->kind > KD_SCALAR) {
      return KD_REFUSE(s->error, value->origin,
                       "slurm.%s: expected a plain value, as sbatch takes it", key);
    }
    const bool wanted =
        gathering
            ? kd_is_listed(
                  key, "|account|partition|qos|clusters|cluster|reservation|wckey|uid|gid|export|")
            : strcmp(key, "array") != 0;
    if (wanted && !kd_is_listed(value->text, "|false|off|") && strcmp(key, "requeue") != 0) {
      KD_TRY(add_option(
          s, key,
          value->kind == KD_NULL || kd_is_listed(value->text, "|true|on|") ? "" : value->text));
    }
  }
  return KD_OK;
}

// A user's `array` may set how many tasks share the points, as in 0-99, and how many run at once,
// as in %4.
static kd_status plan_array(submission *s) {
  const kd_node *given = kd_node_find(s->campaign->study.slurm, "array");
  const char *text = given ? given->text : "";
  const bool ranged = strncmp(text, "0-", 2) == 0 && kd_is_digit(text[2]);
  const char *throttle = ranged ? text + 2 + strspn(text + 2, "0123456789") : text;
  const size_t digits = *throttle == '%' ? strspn(throttle + 1, "0123456789") : 0;
  if (*throttle && (digits == 0 || digits > 9 || throttle[1 + digits])) {
    return KD_REFUSE(s->error, given->origin,
                     "slurm.array: every point must run, so give only the tasks that share them, "
                     "as in \"0-99\", how many run at once, as in \"%%4\", or both");
  }
  s->tasks = (size_t)fmin(ranged ? strtod(text + 2, NULL) + 1 : MOST_TASKS,
                          (double)s->campaign->study.point_count);
  kd_format(s->array, sizeof s->array, "0-%zu%s", s->tasks - 1, throttle);
  return KD_OK;
}

static bool may_requeue(const kd_node *given) {
  const kd_node *yes = kd_node_find(given, "requeue");
  const kd_node *no = kd_node_find(given, "no-requeue");
  return !(yes && kd_is_listed(yes->text, "|false|off|")) &&
         !(no && !kd_is_listed(no->text, "|false|off|"));
}

static kd_status submit(submission *s, const char *script, char job[32]) {
  s->words[0] = kd_arena_format(&s->arena, s->error, "sbatch");
  s->words[s->count] = kd_arena_format(&s->arena, s->error, "%s/%s", s->folder, script);
  s->words[s->count + 1] = NULL;
  KD_NEED(s->words[0] && s->words[s->count]);
  FILE *answer = tmpfile();
  if (!answer) {
    return KD_FAIL(s->error, KD_FAILED, "cannot make a temporary file: %s", strerror(errno));
  }
  posix_spawn_file_actions_t actions;
  pid_t process;
  int outcome = 1;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, fileno(answer), STDOUT_FILENO);
  const int code = posix_spawnp(&process, "sbatch", &actions, NULL, s->words, environ);
  posix_spawn_file_actions_destroy(&actions);
  const bool done = code == 0 && waitpid(process, &outcome, 0) == process && outcome == 0 &&
                    fseek(answer, 0, SEEK_SET) == 0 && fgets(job, 32, answer);
  (void)fclose(answer);
  if (!done) {
    return KD_FAIL(s->error, KD_FAILED, "sbatch did not take %s/%s: %s", s->folder, script,
                   code ? strerror(code) : "see its message above");
  }
  job[strspn(job, "0123456789")] = '\0';
  return KD_OK;
}

static kd_status submit_both(submission *s) {
  const kd_campaign *campaign = s->campaign;
  char points[32];
  char gatherer[32];
  char text[64];
  if (!(realpath("/proc/self/exe", s->program) ||
        realpath(campaign->arguments->program, s->program)) ||
      !realpath(campaign->arguments->plain.items[0], s->study) ||
      !realpath(campaign->folder, s->folder)) {
    return KD_FAIL(s->error, KD_FAILED,
                   "cannot find the full paths of the program, the study and its folder: %s",
                   strerror(errno));
  }
  KD_TRY(plan_array(s));
  KD_TRY(write_script(s, "points.slurm", kd_embedded("host/cli/slurm_point.sh")));
  KD_TRY(write_script(
      s, "gather.slurm",
      "printf '%s\\n' \"$title\"\nexec \"$kilndem\" study \"$study\" -o \"$results\" --gather\n"));
  KD_TRY(add_options(s, false));
  KD_TRY(add_option(s, "array", s->array));
  KD_TRY(add_option(s, may_requeue(campaign->study.slurm) ? "requeue" : "no-requeue", ""));
  KD_TRY(kd_node_find(campaign->study.slurm, "signal") ? KD_OK
                                                       : add_option(s, "signal", "B:USR1@120"));
  KD_TRY(submit(s, "points.slurm", points));
  kd_format(text, sizeof text, "afterany:%s", points);
  KD_TRY(add_options(s, true));
  KD_TRY(add_option(s, "dependency", text));
  KD_TRY(submit(s, "gather.slurm", gatherer));
  printf("job array %s runs the %zu points, and job %s gathers them into %s\n", points,
         campaign->study.point_count, gatherer, s->folder);
  return KD_OK;
}

kd_status kd_submit_to_slurm(const kd_campaign *campaign, kd_error *error) {
  submission s = {.campaign = campaign, .error = error};
  const kd_status status = submit_both(&s);
  kd_arena_release(&s.arena);
  return status;
}
