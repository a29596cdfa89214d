// A study: one base case at many settings.
#ifndef KD_STUDY_STUDY_H
#define KD_STUDY_STUDY_H

#include "base/json.h"
#include "run/run.h"

enum { KD_MOST_STUDY_KEYS = 16, KD_MOST_POINTS = 10000 };

typedef struct {
  const kd_node *tree;
  const kd_node *values[KD_MOST_STUDY_KEYS]; // NULL where a listed point leaves a key as it is
  const char *labels[KD_MOST_STUDY_KEYS];
  const char *case_text;
  char folder[32];
  // The leading stages that it has in common with another point, and their hash.
  size_t shared_stages;
  uint64_t shared_hash;
} kd_point;

typedef struct {
  kd_arena arena;
  const char *title, *base;
  const kd_node *slurm;
  const char *keys[KD_MOST_STUDY_KEYS];
  size_t lengths[KD_MOST_STUDY_KEYS]; // of a grid; 0 for a list
  size_t key_count;
  kd_point *points; // a grid's last key changes fastest
  size_t point_count;
  // The figure that is to meet a value, or 0. The value is in the figure's own unit.
  size_t matched_figure;
  double matched_value;
} kd_study;

// Release the arena even when these fail.
kd_status kd_study_read(kd_study *study, const char *path, kd_error *error);
// Reads every point's case, and finds the stages that points share. With `thorough` it also builds
// their scenes. For one point `only`, it reads just that and its neighbours.
#define KD_ALL_POINTS SIZE_MAX
kd_status kd_study_check(kd_study *study, bool thorough, size_t only, const kd_options *options,
                         kd_error *error);

bool kd_point_finished(const kd_point *point, const char *folder);
// study.nc, study.csv and report.html. Counts the points that have not finished. The caller
// releases the matches, which are sentences.
kd_status kd_study_gather(const kd_study *study, const char *folder, size_t *unfinished,
                          json_t **matches, kd_error *error);

extern const char *const kd_study_names[];

#endif
