// What a study keeps of each point.
#ifndef KD_STUDY_OUTCOME_H
#define KD_STUDY_OUTCOME_H

#include "case/units.h"
#include "study/study.h"

enum { KD_CURVE_SAMPLES = 101, KD_FIGURES = 10, KD_CURVES = 4 };

typedef struct {
  const char *name, *unit, *about;
  kd_quantity quantity; // of a figure, as `match` reads it
} kd_study_variable;

// The first figure says whether the point finished.
extern const kd_study_variable kd_study_figures[KD_FIGURES], kd_study_curves[KD_CURVES];

// NAN where a point has no value.
typedef struct {
  double figures[KD_FIGURES], curves[KD_CURVES][KD_CURVE_SAMPLES];
  const char *status;
  char error[1024];
} kd_outcome_of_point;

void kd_read_outcome(const kd_point *point, const char *folder, kd_outcome_of_point *out);

// match.c. The first reads the study's `match`, which may be NULL, and follows its keys.
kd_status kd_read_match(kd_study *study, const kd_node *match, kd_error *error);
// Sentences that say where the figure meets its value, one for each setting of the other keys.
json_t *kd_find_matches(const kd_study *study, const kd_outcome_of_point *outcomes);

#endif
