// One device's context and queue, and its buffers.
#ifndef KD_OPENCL_QUEUE_H
#define KD_OPENCL_QUEUE_H

#include "opencl/device.h"
#include "opencl/profile.h"

typedef struct kd_program kd_program;

// After a failure, every further call on the queue does nothing, and kd_queue_status tells of the
// first. So a sequence of calls needs only one check.
typedef struct {
  kd_device device;
  cl_context context;
  cl_command_queue commands;
  kd_program *programs; // built so far
  kd_profile *profile;  // NULL unless profiling
  uint64_t frees;       // of buffers, so far
  size_t bytes, most_bytes, largest_buffer;
  uint64_t launches, waits, traffic; // so far; `traffic` is the bytes that the kernels have moved
  kd_error failure;
} kd_queue;

typedef struct {
  cl_mem memory;
  size_t room; // bytes that it has
  size_t used; // bytes that were last asked for
} kd_buffer;

// Close the queue even when this fails.
kd_status kd_queue_open(kd_queue *queue, const kd_device *device, kd_profile *profile,
                        kd_error *error);
void kd_queue_close(kd_queue *queue);
kd_status kd_queue_status(const kd_queue *queue, kd_error *error);
// Has the device start on all that is enqueued.
void kd_queue_flush(kd_queue *queue);
// Waits for all that is enqueued.
kd_status kd_queue_wait(kd_queue *queue, kd_error *error);
// Notes the failure of an OpenCL call. Returns whether all is well.
bool kd_queue_check(kd_queue *queue, cl_int code, const char *doing);
static inline bool kd_queue_well(const kd_queue *queue) {
  return queue->failure.status == KD_OK;
}

// Takes back the bytes of a kernel's launches that turned out to do nothing.
static inline void kd_queue_discount(kd_queue *queue, const char *kernel, size_t bytes) {
  kd_profile_discount(queue->profile, kernel, (double)bytes);
  queue->traffic -= bytes;
}

// A buffer that has to grow gets `spare` more as a share, and is zeroed but for `keep` bytes.
void kd_buffer_reserve(kd_queue *queue, kd_buffer *buffer, size_t bytes, double spare, size_t keep);
void kd_buffer_free(kd_queue *queue, kd_buffer *buffer);
void kd_buffer_clear_part(kd_queue *queue, const kd_buffer *buffer, size_t offset, size_t bytes);
static inline void kd_buffer_clear(kd_queue *queue, const kd_buffer *buffer, size_t bytes) {
  kd_buffer_clear_part(queue, buffer, 0, bytes);
}
void kd_buffer_copy(kd_queue *queue, const kd_buffer *from, size_t from_offset, const kd_buffer *to,
                    size_t to_offset, size_t bytes);
static inline void kd_buffer_swap(kd_buffer *a, kd_buffer *b) {
  const kd_buffer first = *a;
  *a = *b;
  *b = first;
}
// These do not wait: the host's memory must stay as it is until the queue has been waited for.
void kd_buffer_write(kd_queue *queue, const kd_buffer *buffer, size_t offset, size_t bytes,
                     const void *from);
void kd_buffer_read(kd_queue *queue, const kd_buffer *buffer, size_t offset, size_t bytes,
                    void *to);
// `count` pieces of `bytes` each, which lie `stride` apart in the buffer.
void kd_buffer_read_strided(kd_queue *queue, const kd_buffer *buffer, size_t offset, size_t stride,
                            size_t bytes, size_t count, void *to);
// Host memory that the driver has mapped. A GPU copies into it while its kernels run, where a copy
// into ordinary memory would hold the host up. Zero it to start.
typedef struct {
  cl_mem memory;
  char *bytes;
  size_t room;
} kd_mapped;

// What it held is lost if it has to grow.
kd_status kd_mapped_reserve(kd_queue *queue, kd_mapped *mapped, size_t bytes, kd_error *error);
void kd_mapped_free(kd_queue *queue, kd_mapped *mapped);

// An event that completes after all that is enqueued; NULL after a failure.
cl_event kd_queue_mark(kd_queue *queue);

// Bytes a second, read plus written, of a copy between two large buffers.
kd_status kd_copy_bandwidth(kd_queue *queue, double *bandwidth, kd_error *error);

#endif
