// Device memory for buffers that are needed only for a while.
//
// A rebuild, a step and an observation each need several numbers for every particle, but never at
// the same time. Each borrows its own buffers, under its own names, and gives them back. Since the
// queue runs in order, a buffer can be given back as soon as its last use has been enqueued.
#ifndef KD_OPENCL_POOL_H
#define KD_OPENCL_POOL_H

#include "opencl/queue.h"

enum { KD_POOL_SIZE = 32 };

// Zero it to start.
typedef struct {
  kd_buffer idle[KD_POOL_SIZE];
} kd_pool;

// The buffer holds whatever its last user left. If it has to be made, it gets `spare` more as a
// share.
kd_buffer kd_pool_borrow(kd_pool *pool, kd_queue *queue, size_t bytes, double spare);
// Takes any buffer of this queue, and leaves *buffer empty.
void kd_pool_return(kd_pool *pool, kd_queue *queue, kd_buffer *buffer);
void kd_pool_release(kd_pool *pool, kd_queue *queue);

#endif
