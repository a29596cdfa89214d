// A ring of jobs between the stepping thread and the writing one.
#include "run/writer.h"

#include <signal.h>

static kd_status work(kd_writer *writer, const struct kd_job *job, bool failed, kd_error *error) {
  if (!job->backend) {
    return failed ? KD_OK : kd_series_append(&writer->series, &job->row, error);
  }
  KD_TRY(job->backend->calls->collect(job->backend, job->slot, &writer->snapshot, error));
  return failed ? KD_OK
                : kd_frames_append(&writer->frames, writer->scene, &job->head, &writer->snapshot,
                                   error);
}

static void *serve(void *context) {
  kd_writer *writer = context;
  pthread_mutex_lock(&writer->lock);
  while (writer->done < writer->queued || !writer->closing) {
    if (writer->done == writer->queued) {
      pthread_cond_wait(&writer->changed, &writer->lock);
      continue;
    }
    const struct kd_job *job = &writer->jobs[writer->done % KD_WRITER_JOBS];
    const bool failed = writer->failure.status != KD_OK;
    kd_error error;
    pthread_mutex_unlock(&writer->lock);
    const kd_status status = work(writer, job, failed, &error);
    pthread_mutex_lock(&writer->lock);
    if (status != KD_OK && !failed) {
      writer->failure = error;
    }
    writer->frames_done += job->backend != NULL;
    writer->done++;
    pthread_cond_broadcast(&writer->changed);
  }
  pthread_mutex_unlock(&writer->lock);
  return NULL;
}

kd_status kd_writer_start(kd_writer *writer, const kd_scene *scene, kd_error *error) {
  sigset_t all;
  sigset_t before;
  writer->scene = scene;
  pthread_mutex_init(&writer->lock, NULL);
  pthread_cond_init(&writer->changed, NULL);
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before); // so that no signal interrupts a write
  writer->running = pthread_create(&writer->thread, NULL, serve, writer) == 0;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return writer->running
             ? KD_OK
             : KD_FAIL(error, KD_FAILED,
                       "cannot start the thread that writes results: out of memory or threads");
}

// Waits until at most so many jobs, and so many frames among them, are left.
static kd_status wait_for(kd_writer *writer, uint64_t jobs, uint64_t frames, kd_error *error) {
  pthread_mutex_lock(&writer->lock);
  while (writer->queued - writer->done > jobs ||
         writer->frames_queued - writer->frames_done > frames) {
    pthread_cond_wait(&writer->changed, &writer->lock);
  }
  const kd_status status = writer->failure.status;
  if (status != KD_OK) {
    *error = writer->failure;
  }
  pthread_mutex_unlock(&writer->lock);
  return status;
}

static void hand_over(kd_writer *writer, bool frame) {
  pthread_mutex_lock(&writer->lock);
  writer->queued++;
  writer->frames_queued += frame;
  pthread_cond_broadcast(&writer->changed);
  pthread_mutex_unlock(&writer->lock);
}

kd_status kd_writer_add_row(kd_writer *writer, const kd_row *row, kd_error *error) {
  KD_TRY(wait_for(writer, KD_WRITER_JOBS - 1, KD_CAPTURE_SLOTS, error));
  writer->jobs[writer->queued % KD_WRITER_JOBS] = (struct kd_job){.row = *row};
  hand_over(writer, false);
  return KD_OK;
}

kd_status kd_writer_add_frame(kd_writer *writer, kd_backend *backend, const kd_frame_head *head,
                              kd_error *error) {
  const int slot = (int)(writer->frames_queued % KD_CAPTURE_SLOTS);
  KD_TRY(wait_for(writer, KD_WRITER_JOBS - 1, KD_CAPTURE_SLOTS - 1, error));
  KD_TRY(backend->calls->capture(backend, slot, error));
  writer->jobs[writer->queued % KD_WRITER_JOBS] = (struct kd_job){backend, slot, .head = *head};
  hand_over(writer, true);
  return KD_OK;
}

kd_status kd_writer_flush(kd_writer *writer, kd_error *error) {
  return writer->running ? wait_for(writer, 0, 0, error) : KD_OK;
}

void kd_writer_stop(kd_writer *writer) {
  if (writer->running) {
    pthread_mutex_lock(&writer->lock);
    writer->closing = true;
    pthread_cond_broadcast(&writer->changed);
    pthread_mutex_unlock(&writer->lock);
    pthread_join(writer->thread, NULL);
    pthread_cond_destroy(&writer->changed);
    pthread_mutex_destroy(&writer->lock);
  }
  writer->running = false;
  kd_nc_close(&writer->frames);
  kd_nc_close(&writer->series);
  kd_snapshot_release(&writer->snapshot);
}
