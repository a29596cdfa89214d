// Finds the value of a grid's last key at which a figure meets a given value, by interpolation.
#include "base/text.h"
#include "case/spelling.h"
#include "study/outcome.h"

#include <string.h>

static size_t last_key(const kd_study *study) {
  return study->key_count - 1;
}

static kd_quantity quantity_of_last_key(const kd_study *study) {
  const kd_key *key = kd_key_at(study->keys[last_key(study)]);
  return key ? key->quantity : KD_PURE;
}

// In SI units; NAN if it is no number.
static double number_in(const char *text, kd_quantity quantity, kd_error *error) {
  kd_units units = {0};
  double value;
  const kd_status status = kd_quantity_read(&units, text, quantity, &value, &(bool){0}, error);
  kd_units_release(&units);
  return status == KD_OK ? value : NAN;
}

static double setting_of(const kd_study *study, size_t point) {
  return number_in(study->points[point].labels[last_key(study)], quantity_of_last_key(study),
                   &(kd_error){0});
}

static kd_status read_target(kd_study *study, kd_entry entry, kd_error *error) {
  kd_speller speller = {.word = entry.key->text};
  for (size_t k = 1; k < KD_FIGURES; k++) {
    kd_speller_offer(&speller, kd_study_figures[k].name);
    study->matched_figure =
        strcmp(kd_study_figures[k].name, entry.key->text) == 0 ? k : study->matched_figure;
  }
  if (study->matched_figure == 0) {
    return KD_REFUSE(error, entry.key->origin, "a study has no figure '%s'; %s", entry.key->text,
                     kd_speller_advice(&speller));
  }
  const kd_quantity quantity = kd_study_figures[study->matched_figure].quantity;
  study->matched_value =
      number_in(entry.value->text, quantity, error) * (quantity == KD_ANGLE ? 180 / KD_PI : 1);
  if (isnan(study->matched_value)) {
    kd_error_locate(error, entry.value->origin, entry.key->text);
    return error->status;
  }
  if (quantity == KD_ANGLE && study->matched_value >= 90) {
    return KD_REFUSE(error, entry.value->origin,
                     "the angle must be under 90 deg; a bare number is in radians");
  }
  return KD_OK;
}

kd_status kd_read_match(kd_study *study, const kd_node *match, kd_error *error) {
  if (!match) {
    return KD_OK;
  }
  if (match->count != 1) {
    return KD_REFUSE(error, match->origin,
                     "match takes one figure, as in {dynamic_angle_of_repose: 31 deg}");
  }
  const size_t length = study->lengths[last_key(study)];
  bool rises = length > 1;
  for (size_t p = 1; p < length; p++) {
    rises = rises && setting_of(study, p) > setting_of(study, p - 1);
  }
  if (!rises) {
    return KD_REFUSE(
        error, match->origin,
        "match needs 'vary' to be a grid, whose last key has two or more rising numbers");
  }
  return read_target(study, match->entries[0], error);
}

// Of the points from `first` on that differ only in the last key.
static void describe_match(const kd_study *study, const kd_outcome_of_point *outcomes, size_t first,
                           char *text, size_t size) {
  const kd_study_variable *figure = &kd_study_figures[study->matched_figure];
  const char *unit = kd_quantity_unit(quantity_of_last_key(study));
  const double target = study->matched_value;
  double range[2] = {NAN, NAN};
  for (size_t p = first; p + 1 < first + study->lengths[last_key(study)]; p++) {
    const double from = outcomes[p].figures[study->matched_figure];
    const double to = outcomes[p + 1].figures[study->matched_figure];
    if ((from - target) * (to - target) <= 0 && from != to) {
      const double low = setting_of(study, p);
      const double found = low + (setting_of(study, p + 1) - low) * (target - from) / (to - from);
      const bool plain = strcmp(unit, "1") == 0;
      kd_append(text, size, "%s is %g at %s = %.3g%s%s", figure->name, target,
                study->keys[last_key(study)], found, plain ? "" : " ", plain ? "" : unit);
      return;
    }
    range[0] = fmin(range[0], fmin(from, to));
    range[1] = fmax(range[1], fmax(from, to));
  }
  kd_append(text, size, "%s does not reach %g", figure->name, target);
  if (!isnan(range[0])) {
    kd_append(text, size, "; it spans %.3g to %.3g", range[0], range[1]);
  }
}

json_t *kd_find_matches(const kd_study *study, const kd_outcome_of_point *outcomes) {
  json_t *matches = json_array();
  for (size_t first = 0; study->matched_figure > 0 && first < study->point_count;
       first += study->lengths[last_key(study)]) {
    char text[2048] = "";
    for (size_t k = 0; k < last_key(study); k++) {
      kd_append(text, sizeof text, "%s%s = %s, ", k ? "" : "with ", study->keys[k],
                study->points[first].labels[k]);
    }
    describe_match(study, outcomes, first, text, sizeof text);
    json_array_append_new(matches, kd_json_text(text));
  }
  return matches;
}
