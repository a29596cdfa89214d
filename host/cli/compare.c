// kilndem compare
#include "compare/compare.h"
#include "cli/cli.h"

static const char *verdict(const json_t *check) {
  return json_is_true(json_object_get(check, "agree")) ? "ok" : "DIFFERS";
}

static void print_stage(const json_t *stage) {
  const json_t *checks = json_object_get(stage, "checks");
  const json_t *marks = json_object_get(stage, "divergence");
  const json_t *bulk = json_object_get(stage, "bulk");
  const bool twin = json_object_get(stage, "stage") != NULL;
  if (twin) {
    printf("\nStage %.0f %s: from one state of %.0f particles and %.0f contacts\n",
           kd_member(stage, "stage"), kd_member_text(stage, "name"), kd_member(stage, "particles"),
           kd_member(stage, "contacts"));
  }
  printf("\n%-31s %-24s %-6s %10s %10s %10s %9s\n", twin ? "kernel" : "where", "quantity", "unit",
         "largest", "RMS", "tolerance", "worst id");
  for (size_t i = 0; i < json_array_size(checks); i++) {
    const json_t *check = json_array_get(checks, i);
    char worst[24];
    kd_format(worst, sizeof worst, "%.0f", kd_member(check, "worst_particle"));
    printf("%-31s %-24s %-6s %10.2e %10.2e %10.2e %9s  %s\n", kd_member_text(check, "kernel"),
           kd_member_text(check, "name"), kd_member_text(check, "unit"),
           kd_member(check, "max_error"), kd_member(check, "rms_error"),
           kd_member(check, "tolerance"), isnan(kd_member(check, "worst_particle")) ? "-" : worst,
           verdict(check));
  }
  printf("\nHow the trajectories part: RMS distance in radii\n%12s %14s%s\n", "time (s)", "the two",
         twin ? "   rounding alone" : "");
  for (size_t i = 0; i < json_array_size(marks); i++) {
    const json_t *mark = json_array_get(marks, i);
    printf("%12.6g %14.2e", kd_member(mark, "time"), kd_member(mark, "separation"));
    if (twin) {
      printf(" %16.2e", kd_member(mark, "rounding_alone"));
    }
    printf("\n");
  }
  printf("\n%-23s %-6s %14s %14s %10s\n", "bulk quantity", "unit", "first", "second", "tolerance");
  for (size_t i = 0; i < json_array_size(bulk); i++) {
    const json_t *check = json_array_get(bulk, i);
    printf("%-23s %-6s %14.7g %14.7g %10.2e  %s\n", kd_member_text(check, "name"),
           kd_member_text(check, "unit"), kd_member(check, "first"), kd_member(check, "second"),
           kd_member(check, "tolerance"), verdict(check));
  }
}

static void print_result(const json_t *result) {
  for (size_t k = 0; k < 2; k++) {
    const json_t *device = json_array_get(json_object_get(result, "devices"), k);
    printf("%-7s %s, %s precision\n", k ? "second:" : "first:", kd_member_text(device, "name"),
           kd_member_text(device, "precision"));
  }
  const json_t *stages = json_object_get(result, "stages");
  for (size_t i = 0; i < json_array_size(stages); i++) {
    print_stage(json_array_get(stages, i));
  }
  if (json_is_false(json_object_get(result, "same_case"))) {
    printf("\nThe two runs are of different cases.\n");
  }
  if (json_is_true(json_object_get(result, "agree"))) {
    printf(
        "\n%s\n",
        json_is_true(json_object_get(result, "identical"))
            ? "The two runs are identical."
            : "The two agree. Granular flow is chaotic, so trajectories part from rounding alone.");
  }
}

// Later checks inherit an earlier fault, so the first to fail is the one to name.
static kd_status name_first_difference(const json_t *result, kd_error *error) {
  const json_t *stages = json_object_get(result, "stages");
  for (size_t i = 0; i < 2 * json_array_size(stages); i++) {
    const json_t *checks =
        json_object_get(json_array_get(stages, i / 2), i % 2 ? "bulk" : "checks");
    for (size_t k = 0; k < json_array_size(checks); k++) {
      const json_t *check = json_array_get(checks, k);
      if (json_is_false(json_object_get(check, "agree"))) {
        return KD_FAIL(error, KD_FAILED, "the two differ, first in the %s%s%s",
                       kd_member_text(check, "name"), i % 2 ? "" : ", from ",
                       kd_member_text(check, "kernel"));
      }
    }
  }
  return KD_OK;
}

static kd_status compare(const kd_arguments *arguments, json_t **result, kd_error *error) {
  const kd_words *given = &arguments->device;
  if (arguments->plain.count == 2) {
    if (given->count || arguments->steps.count || arguments->set.count ||
        arguments->precision.count) {
      return KD_FAIL(error, KD_BAD_INPUT, "comparing two folders takes no option but --json");
    }
    return kd_compare_folders(arguments->plain.items, result, error);
  }
  if (given->count > 2) {
    return KD_FAIL(error, KD_BAD_INPUT, "compare takes at most two devices");
  }
  kd_options options;
  double steps = 0;
  KD_TRY(kd_read_options(arguments, &options, error));
  KD_TRY(arguments->steps.count
             ? kd_read_count("--steps", kd_word(&arguments->steps), 1, 1e12, &steps, error)
             : KD_OK);
  const char *const devices[2] = {given->count == 2 ? given->items[0] : "reference",
                                  given->count ? kd_word(given) : "auto"};
  return kd_compare_devices(arguments->plain.items[0], &options, devices, (uint64_t)steps, result,
                            error);
}

kd_status kd_command_compare(const kd_arguments *arguments, kd_error *error) {
  json_t *result = NULL;
  kd_status status = compare(arguments, &result, error);
  if (status == KD_FAILED) {
    json_object_update_new(
        result, json_pack("{sb so}", "agree", false, "error", kd_json_text(error->message)));
  }
  if (status <= KD_FAILED && arguments->json.count) {
    (void)kd_json_print(json_incref(result), stdout, &(kd_error){0});
  } else if (status <= KD_FAILED) {
    print_result(result);
    (void)fflush(stdout);
  }
  status =
      status <= KD_FAILED && name_first_difference(result, error) != KD_OK ? KD_FAILED : status;
  json_decref(result);
  return status;
}
