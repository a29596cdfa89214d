// A benchmark that needs no case file: a heated drum, flowing, at any size.
#ifndef KD_RUN_BENCH_H
#define KD_RUN_BENCH_H

#include "base/json.h"
#include "run/run.h"

// Zero it to start. It keeps the slice that the last size was made of.
typedef struct {
  kd_run *slice;
  kd_arena arena;
  kd_state state;
} kd_bench;

// The heat network has gas gaps and rays. Without it, only contacts conduct.
kd_status kd_bench_size(kd_bench *bench, const kd_options *options, double particles,
                        bool with_network, json_t **result, kd_error *error);
// Replays the slice of the last size, with that network. No size can follow.
kd_status kd_bench_replay(kd_bench *bench, json_t **result, kd_error *error);
void kd_bench_release(kd_bench *bench);

#endif
