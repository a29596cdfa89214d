// What every phase of the OpenCL back end works with: the device, how work is laid out on it, and
// the means to build and launch kernels, move tables, scan and reduce.
#ifndef KD_SOLVER_COMPUTE_H
#define KD_SOLVER_COMPUTE_H

#include "opencl/kernel.h"
#include "opencl/pool.h"
#include "solver/words.h"
#include "state/archive.h"

typedef struct {
  size_t word;             // bytes: see words.h
  size_t lanes;            // 1 on the GPU path
  size_t tile, interleave; // see kernels/neighbours/pair_list.h
  size_t group_size, radix_bits;
  size_t wide_group_size; // of the scan and the sort
} kd_plan;

enum { KD_MOST_KERNELS = 96, KD_REDUCE_WIDTH = 32 };

typedef struct {
  kd_queue *queue;
  kd_plan plan;
  kd_arena arena; // for what lasts as long as the back end
  kd_pool pool;
  const kd_program *general_program;
  kd_kernel *scan_sums, *scan_chunks, *reduce_rows;
  kd_kernel *sort_count, *sort_scatter, *index_keys;
  kd_kernel *kernels[KD_MOST_KERNELS]; // all that have been built
  size_t kernel_count;
} kd_compute;

// `local_sums` is the most sums that a work-group keeps in local memory. Close it even when this
// fails.
kd_status kd_compute_open(kd_compute *compute, kd_queue *queue, bool double_precision, size_t lanes,
                          size_t local_sums, kd_error *error);
void kd_compute_close(kd_compute *compute);

static inline size_t kd_divide_up(size_t count, size_t size) {
  return (count + size - 1) / size;
}

static inline size_t kd_record_size(const kd_compute *compute) {
  return 4 * compute->plan.word;
}

// A compensated total is two reals.
static inline size_t kd_total_size(const kd_compute *compute) {
  return 2 * compute->plan.word;
}

// Programs

typedef struct {
  char text[1024];
} kd_defines;

// Never make a define of an ordinary parameter or of a count. Each new value costs a build.
void kd_define(kd_defines *defines, const char *name, size_t value);
// Those that say how work is laid out, for a program with this many lanes.
kd_defines kd_plan_defines(const kd_plan *plan, size_t lanes);

typedef struct {
  const char *name;
  kd_kernel **kernel;
} kd_kernel_request;

// For the member of *owner that has the kernel's name.
#define KD_KERNEL(owner, name)                                                                     \
  { #name, &(owner)->name }

// Both take a list that ends with a NULL name. The first is for kernels that are the same for every
// case. They share one program, because loading a program takes time even once it has been built.
kd_status kd_make_general_kernels(kd_compute *compute, const kd_kernel_request *kernels,
                                  kd_error *error);
kd_status kd_make_special_kernels(kd_compute *compute, const char *file, const kd_defines *defines,
                                  const kd_kernel_request *kernels, kd_error *error);

// Launches

#define KD_BUFFER(name, buffer) kd_buffer_argument(#name, buffer)
#define KD_UINT(name, value) kd_uint_argument(#name, value)
#define KD_LOCAL(name, bytes) kd_local_argument(#name, bytes)
#define KD_STRUCT(name, value) kd_value_argument(#name, &(value), sizeof(value))
#define KD_REAL(name, compute, value)                                                              \
  kd_reals_argument(compute, #name, &(double){value}, sizeof(double))
#define KD_REALS(name, compute, table) kd_reals_argument(compute, #name, &(table), sizeof(table))
kd_argument kd_reals_argument(const kd_compute *compute, const char *name, const void *doubles,
                              size_t host_size);

#define KD_LAUNCH(compute, kernel, work, ...)                                                      \
  do {                                                                                             \
    const kd_argument arguments_[] = {__VA_ARGS__};                                                \
    _Static_assert(KD_COUNT(arguments_) <= KD_MOST_ARGUMENTS, "too many arguments for a kernel");  \
    kd_kernel_launch((compute)->queue, kernel, work, arguments_, KD_COUNT(arguments_));            \
  } while (0)

// For a kernel that has one work-item for each of `count` things.
static inline kd_workload kd_one_each(size_t count, size_t bytes) {
  return (kd_workload){count, bytes};
}
static inline kd_workload kd_in_groups(const kd_kernel *kernel, size_t groups, size_t bytes) {
  return (kd_workload){groups * kernel->group_size, bytes};
}
// For a kernel that shares them out with FOR_SHARE.
kd_workload kd_shared_out(const kd_compute *compute, size_t count, size_t bytes);

// Buffers

// For a buffer whose size changes from one rebuild to the next. What it held may be lost.
void kd_reserve(kd_compute *compute, kd_buffer *buffer, size_t bytes);
// The same from the pool.
kd_buffer kd_borrow(kd_compute *compute, size_t bytes);
void kd_give_back(kd_compute *compute, kd_buffer *buffer);
// The same for several. Those that were never borrowed are passed over.
#define KD_GIVE_BACK(compute, ...)                                                                 \
  kd_give_all_back(compute, (kd_buffer *const[]){__VA_ARGS__, NULL})
void kd_give_all_back(kd_compute *compute, kd_buffer *const *buffers);

// For a phase that closes. Its `compute` is NULL if it was never opened.
#define KD_FREE_BUFFERS(compute, ...)                                                              \
  kd_free_buffers(compute, (kd_buffer *const[]){__VA_ARGS__, NULL})
void kd_free_buffers(kd_compute *compute, kd_buffer *const *buffers);

// These reserve the buffer, write it, and wait. The second converts a table of doubles.
kd_status kd_upload(kd_compute *compute, kd_buffer *buffer, const void *bytes, size_t size,
                    kd_error *error);
kd_status kd_upload_reals(kd_compute *compute, kd_buffer *buffer, const void *doubles,
                          size_t host_size, kd_error *error);
// Reads the used part of a buffer into the arena, and waits. NULL on failure.
void *kd_download(kd_compute *compute, kd_arena *arena, const kd_buffer *buffer, kd_error *error);
// The same into a table of doubles.
kd_status kd_download_reals(kd_compute *compute, const kd_buffer *buffer, void *doubles,
                            size_t host_size, kd_error *error);

// The used part of a buffer as a block of the exact state. Loading resizes the buffer.
kd_status kd_archive_buffer(kd_compute *compute, kd_archive *archive, const char *name,
                            const char *meaning, kd_buffer *buffer, kd_error *error);
// The same for a part of known size.
kd_status kd_archive_part(kd_compute *compute, kd_archive *archive, kd_block_label label,
                          const kd_buffer *buffer, size_t offset, size_t size, kd_error *error);

// self_test.c. It takes one small launch, so it is done whenever a back end is opened.
kd_status kd_test_arithmetic(kd_compute *compute, kd_error *error);

// Sorting (sort.c)

// Sorts borrowed SortItems whose keys are at most `last_key`, and keeps the order within a key.
// `inverse`, if given, gets the place that each item has come to, at the item's index.
void kd_sort(kd_compute *compute, kd_buffer *items, size_t count, size_t last_key,
             const kd_buffer *inverse);
// Writes where the sorted items of each key start, for the keys from 0 to `last_key`.
void kd_index_keys(kd_compute *compute, kd_buffer sorted, size_t count, size_t last_key,
                   kd_buffer start);

// Scans and reductions (reduce.c)

// `count` uints and room for one more, which a scan makes the sum of all. *total gets it with the
// next wait.
typedef struct {
  kd_buffer values;
  size_t count;
  uint32_t *total;
} kd_tally;

// Replaces each value by the sum of those before it, in up to three tallies.
void kd_scan_together(kd_compute *compute, const kd_tally *tallies, size_t count);
static inline void kd_scan(kd_compute *compute, kd_tally tally) {
  kd_scan_together(compute, &tally, 1);
}

// Rows of compensated totals, from a kernel whose work-groups write one each.
typedef struct {
  kd_buffer buffer;
  size_t count, columns;
} kd_rows;

// For a kernel that shares out `things`. Give the buffer back.
kd_rows kd_borrow_rows(kd_compute *compute, const kd_kernel *kernel, size_t things, size_t columns);
// The two halves of that.
size_t kd_row_count(const kd_compute *compute, const kd_kernel *kernel, size_t things);
kd_rows kd_borrow_so_many_rows(kd_compute *compute, size_t count, size_t columns);
#define KD_ROW_ARGUMENTS(compute, kernel, filled)                                                  \
  KD_LOCAL(totals, (filled).columns *(kernel)->group_size *kd_total_size(compute)),                \
      KD_BUFFER(rows, (filled).buffer)

// Joins the rows into one, from total `offset` of `to` on. The first `sums` columns add up, and the
// rest keep the largest value.
void kd_reduce(kd_compute *compute, kd_rows rows, size_t sums, kd_buffer to, size_t offset);

#endif
