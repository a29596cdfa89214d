// Lends the smallest idle buffer that is large enough.
#include "opencl/pool.h"

enum { LEAST_BYTES = 4096 };
// A buffer serves only requests within this factor of its size. Otherwise a small request could
// hold a large buffer, and a second large one would have to be made.
#define SIZE_CLASS 2.5

// Of two buffers in the right class: one that is large enough, and then the one nearer in size.
static bool suits_better(const kd_buffer *a, const kd_buffer *b, size_t bytes) {
  if ((a->room >= bytes) != (b->room >= bytes)) {
    return a->room >= bytes;
  }
  return a->room >= bytes ? a->room < b->room : a->room > b->room;
}

kd_buffer kd_pool_borrow(kd_pool *pool, kd_queue *queue, size_t bytes, double spare) {
  const size_t wanted = bytes > LEAST_BYTES ? bytes : LEAST_BYTES;
  kd_buffer *best = NULL;
  for (kd_buffer *idle = pool->idle; idle < pool->idle + KD_POOL_SIZE; idle++) {
    const double ratio = (double)idle->room / (double)wanted;
    if (ratio <= SIZE_CLASS && ratio >= 0.75 && (!best || suits_better(idle, best, wanted))) {
      best = idle;
    }
  }
  kd_buffer buffer = {0};
  if (best) {
    kd_buffer_swap(&buffer, best);
  }
  kd_buffer_reserve(queue, &buffer, wanted, spare, 0); // replaces one that has been outgrown
  buffer.used = bytes;
  return buffer;
}

// A full pool frees its smallest buffer.
void kd_pool_return(kd_pool *pool, kd_queue *queue, kd_buffer *buffer) {
  kd_buffer *smallest = pool->idle;
  for (kd_buffer *idle = pool->idle; idle < pool->idle + KD_POOL_SIZE; idle++) {
    smallest = idle->room < smallest->room ? idle : smallest;
  }
  kd_buffer_swap(smallest, buffer);
  kd_buffer_free(queue, buffer);
}

void kd_pool_release(kd_pool *pool, kd_queue *queue) {
  for (kd_buffer *idle = pool->idle; idle < pool->idle + KD_POOL_SIZE; idle++) {
    kd_buffer_free(queue, idle);
  }
}
