// A thread that stores frames and rows while stepping goes on.
#ifndef KD_RUN_WRITER_H
#define KD_RUN_WRITER_H

#include "backend/backend.h"
#include "results/frames.h"
#include "results/series.h"

#include <pthread.h>

enum { KD_WRITER_JOBS = 16 };

// netCDF is not thread-safe: others may use it only between kd_writer_flush and the next job.
typedef struct {
  kd_nc frames, series;
  const kd_scene *scene;
  pthread_t thread;
  pthread_mutex_t lock;
  pthread_cond_t changed;
  bool running, closing;
  struct kd_job {
    kd_backend *backend; // NULL for a row
    int slot;
    union {
      kd_row row;
      kd_frame_head head;
    };
  } jobs[KD_WRITER_JOBS];
  uint64_t queued, done, frames_queued, frames_done;
  kd_snapshot snapshot;
  kd_error failure;
} kd_writer;

// The two files must be open.
kd_status kd_writer_start(kd_writer *writer, const kd_scene *scene, kd_error *error);
// These wait only if the thread has fallen behind, and fail if an earlier job did.
kd_status kd_writer_add_row(kd_writer *writer, const kd_row *row, kd_error *error);
kd_status kd_writer_add_frame(kd_writer *writer, kd_backend *backend, const kd_frame_head *head,
                              kd_error *error);
kd_status kd_writer_flush(kd_writer *writer, kd_error *error);
// Finishes the jobs and closes the files.
void kd_writer_stop(kd_writer *writer);

#endif
