// Buffers and transfers.
#include "opencl/queue.h"

#include "base/files.h"
#include "opencl/program.h"

// Transfers are cut up so that no single one holds the device for long.
#define CHUNK ((size_t)16 << 20U)

bool kd_queue_check(kd_queue *queue, cl_int code, const char *doing) {
  if (code != CL_SUCCESS && kd_queue_well(queue)) {
    const bool memory = code == CL_MEM_OBJECT_ALLOCATION_FAILURE || code == CL_OUT_OF_HOST_MEMORY;
    kd_error_set(&queue->failure, KD_FAILED, "%s %s while %s (OpenCL error %d, %zu bytes in use)",
                 queue->device.name, memory ? "ran out of memory" : "failed or was lost", doing,
                 code, queue->bytes);
  }
  return kd_queue_well(queue);
}

kd_status kd_queue_status(const kd_queue *queue, kd_error *error) {
  if (!kd_queue_well(queue)) {
    *error = queue->failure;
  }
  return queue->failure.status;
}

kd_status kd_queue_open(kd_queue *queue, const kd_device *device, kd_profile *profile,
                        kd_error *error) {
  *queue = (kd_queue){.device = *device, .profile = profile};
  cl_int code;
  queue->context = clCreateContext(NULL, 1, &device->id, NULL, NULL, &code);
  if (code == CL_SUCCESS) {
    queue->commands = clCreateCommandQueue(queue->context, device->id,
                                           profile ? CL_QUEUE_PROFILING_ENABLE : 0, &code);
  }
  if (code != CL_SUCCESS) {
    return KD_FAIL(error, KD_NO_DEVICE,
                   "cannot open %s (OpenCL error %d); 'kilndem devices' lists the others",
                   device->name, code);
  }
  return KD_OK;
}

void kd_queue_close(kd_queue *queue) {
  if (queue->commands) {
    clFinish(queue->commands);
    kd_profile_gather(queue->profile);
    kd_programs_release(queue);
    clReleaseCommandQueue(queue->commands);
  }
  if (queue->context) {
    clReleaseContext(queue->context);
  }
  *queue = (kd_queue){0};
}

void kd_queue_flush(kd_queue *queue) {
  if (kd_queue_well(queue)) {
    kd_queue_check(queue, clFlush(queue->commands), "running its kernels");
  }
}

kd_status kd_queue_wait(kd_queue *queue, kd_error *error) {
  const double start = queue->profile ? kd_clock() : 0;
  // Even after a failure: transfers that are under way still use the host's memory.
  kd_queue_check(queue, clFinish(queue->commands), "running its kernels");
  queue->waits++;
  kd_profile_wait(queue->profile, start);
  return kd_queue_status(queue, error);
}

void kd_buffer_free(kd_queue *queue, kd_buffer *buffer) {
  if (buffer->memory) {
    clReleaseMemObject(buffer->memory);
    queue->bytes -= buffer->room;
    queue->frees++;
  }
  *buffer = (kd_buffer){0};
}

void kd_buffer_clear_part(kd_queue *queue, const kd_buffer *buffer, size_t offset, size_t bytes) {
  static const cl_uint zero = 0;
  if (kd_queue_well(queue) && bytes > 0) {
    kd_queue_check(queue,
                   clEnqueueFillBuffer(queue->commands, buffer->memory, &zero, sizeof zero, offset,
                                       (bytes + 3) / 4 * 4, 0, NULL,
                                       kd_profile_event(queue->profile, "clear", bytes)),
                   "clearing a buffer");
  }
}

void kd_buffer_copy(kd_queue *queue, const kd_buffer *from, size_t from_offset, const kd_buffer *to,
                    size_t to_offset, size_t bytes) {
  if (kd_queue_well(queue) && bytes > 0) {
    kd_queue_check(queue,
                   clEnqueueCopyBuffer(queue->commands, from->memory, to->memory, from_offset,
                                       to_offset, bytes, 0, NULL, NULL),
                   "copying a buffer");
  }
}

void kd_buffer_reserve(kd_queue *queue, kd_buffer *buffer, size_t bytes, double spare,
                       size_t keep) {
  buffer->used = bytes;
  if ((buffer->memory && bytes <= buffer->room) || !kd_queue_well(queue)) {
    return;
  }
  if (keep == 0 && buffer->memory) {
    clFinish(queue->commands); // or the old memory would be held alongside the new
    kd_buffer_free(queue, buffer);
  }
  const kd_device *device = &queue->device;
  size_t room = (bytes + (size_t)((double)bytes * spare)) / 256 * 256 + 256;
  room = room > device->largest_buffer ? (bytes + 3) / 4 * 4 : room;
  if (room > device->largest_buffer || queue->bytes + room > device->memory) {
    kd_error_set(&queue->failure, KD_FAILED,
                 "%s has too little memory: %zu bytes are needed, %zu of them in one buffer; %llu "
                 "are available, at most %llu in one buffer",
                 device->name, queue->bytes + room, room, (unsigned long long)device->memory,
                 (unsigned long long)device->largest_buffer);
    return;
  }
  cl_int code;
  const kd_buffer grown = {clCreateBuffer(queue->context, CL_MEM_READ_WRITE, room, NULL, &code),
                           room, bytes};
  if (!kd_queue_check(queue, code, "allocating a buffer")) {
    return;
  }
  queue->bytes += room;
  queue->largest_buffer = room > queue->largest_buffer ? room : queue->largest_buffer;
  queue->most_bytes = queue->bytes > queue->most_bytes ? queue->bytes : queue->most_bytes;
  kd_buffer_clear(queue, &grown, room);
  kd_buffer_copy(queue, buffer, 0, &grown, 0, keep);
  kd_buffer_free(queue, buffer);
  *buffer = grown;
}

void kd_buffer_write(kd_queue *queue, const kd_buffer *buffer, size_t offset, size_t bytes,
                     const void *from) {
  for (size_t done = 0; done < bytes && kd_queue_well(queue); done += CHUNK) {
    const size_t size = bytes - done < CHUNK ? bytes - done : CHUNK;
    kd_queue_check(queue,
                   clEnqueueWriteBuffer(queue->commands, buffer->memory, CL_FALSE, offset + done,
                                        size, (const char *)from + done, 0, NULL,
                                        kd_profile_event(queue->profile, "write", size)),
                   "writing a buffer");
  }
}

void kd_buffer_read(kd_queue *queue, const kd_buffer *buffer, size_t offset, size_t bytes,
                    void *to) {
  for (size_t done = 0; done < bytes && kd_queue_well(queue); done += CHUNK) {
    const size_t size = bytes - done < CHUNK ? bytes - done : CHUNK;
    kd_queue_check(queue,
                   clEnqueueReadBuffer(queue->commands, buffer->memory, CL_FALSE, offset + done,
                                       size, (char *)to + done, 0, NULL,
                                       kd_profile_event(queue->profile, "read", size)),
                   "reading a buffer");
  }
}

void kd_buffer_read_strided(kd_queue *queue, const kd_buffer *buffer, size_t offset, size_t stride,
                            size_t bytes, size_t count, void *to) {
  const size_t buffer_origin[3] = {offset % stride, offset / stride, 0};
  const size_t host_origin[3] = {0};
  const size_t shape[3] = {bytes, count, 1};
  if (kd_queue_well(queue)) {
    kd_queue_check(queue,
                   clEnqueueReadBufferRect(queue->commands, buffer->memory, CL_FALSE, buffer_origin,
                                           host_origin, shape, stride, 0, bytes, 0, to, 0, NULL,
                                           NULL),
                   "reading a buffer");
  }
}

void kd_mapped_free(kd_queue *queue, kd_mapped *mapped) {
  if (mapped->bytes) {
    clEnqueueUnmapMemObject(queue->commands, mapped->memory, mapped->bytes, 0, NULL, NULL);
    clFinish(queue->commands);
  }
  if (mapped->memory) {
    clReleaseMemObject(mapped->memory);
  }
  *mapped = (kd_mapped){0};
}

kd_status kd_mapped_reserve(kd_queue *queue, kd_mapped *mapped, size_t bytes, kd_error *error) {
  if ((!mapped->bytes || bytes > mapped->room) && kd_queue_well(queue)) {
    const size_t room = bytes + (mapped->room > 0 ? bytes / 4 : 0) + 256;
    cl_int code;
    kd_mapped_free(queue, mapped);
    mapped->memory = clCreateBuffer(queue->context, CL_MEM_READ_WRITE | CL_MEM_ALLOC_HOST_PTR, room,
                                    NULL, &code);
    if (code == CL_SUCCESS) {
      mapped->bytes = clEnqueueMapBuffer(queue->commands, mapped->memory, CL_TRUE,
                                         CL_MAP_READ | CL_MAP_WRITE, 0, room, 0, NULL, NULL, &code);
      mapped->room = room;
    }
    kd_queue_check(queue, code, "mapping memory for a frame");
  }
  return kd_queue_status(queue, error);
}

cl_event kd_queue_mark(kd_queue *queue) {
  cl_event event = NULL;
  if (kd_queue_well(queue) &&
      kd_queue_check(queue, clEnqueueMarkerWithWaitList(queue->commands, 0, NULL, &event),
                     "reading a frame")) {
    kd_queue_flush(queue);
  }
  return event;
}

kd_status kd_copy_bandwidth(kd_queue *queue, double *bandwidth, kd_error *error) {
  const size_t size =
      queue->device.memory > ((size_t)2 << 30U) ? (size_t)128 << 20U : (size_t)8 << 20U;
  const size_t most_bytes = queue->most_bytes;
  kd_profile *profile = queue->profile;
  kd_buffer buffers[2] = {{0}};
  queue->profile = NULL;
  kd_buffer_reserve(queue, &buffers[0], size, 0, 0);
  kd_buffer_reserve(queue, &buffers[1], size, 0, 0);
  *bandwidth = 0;
  for (int round = 0; round < 5 && kd_queue_wait(queue, error) == KD_OK; round++) {
    const double start = kd_clock();
    kd_buffer_copy(queue, &buffers[0], 0, &buffers[1], 0, size);
    kd_queue_check(queue, clFinish(queue->commands), "copying");
    const double rate = 2 * (double)size / (kd_clock() - start);
    *bandwidth = rate > *bandwidth ? rate : *bandwidth;
  }
  kd_buffer_free(queue, &buffers[0]);
  kd_buffer_free(queue, &buffers[1]);
  queue->profile = profile;
  queue->most_bytes = most_bytes;
  return kd_queue_status(queue, error);
}
