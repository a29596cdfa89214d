// Plans the work for a device, builds kernels, and moves tables.
#include "solver/compute.h"

static const char *const general_files[] = {"common/scan.cl",         "common/reduce.cl",
                                            "common/sort.cl",         "particles/gather.cl",
                                            "particles/select.cl",    "walls/drives.cl",
                                            "neighbours/bin.cl",      "neighbours/pairs.cl",
                                            "neighbours/walls.cl",    "heat/beams.cl",
                                            "heat/centres.cl",        "observe/statistics.cl",
                                            "particles/self_test.cl", NULL};

static kd_plan plan_for(const kd_device *device, size_t word, size_t lanes, size_t local_sums) {
  const kd_plan gpu = {word,
                       1,
                       .tile = 1,
                       .interleave = 4,
                       .group_size = 64,
                       .radix_bits = 9,
                       .wide_group_size = 256};
  const kd_plan cpu = {word,
                       lanes,
                       .tile = 4096,
                       .interleave = 1,
                       .group_size = 1,
                       .wide_group_size = 1,
                       .radix_bits = 11};
  kd_plan plan = lanes == 1 ? gpu : cpu;
  const size_t local_bytes_each = (local_sums + 1) * 2 * word;
  while (plan.group_size > 1 && (plan.group_size > device->largest_group ||
                                 plan.group_size * local_bytes_each > device->local_memory / 2)) {
    plan.group_size /= 2;
  }
  // A slice of tiles must lie within one work-group.
  plan.interleave = plan.interleave < plan.group_size ? plan.interleave : plan.group_size;
  return plan;
}

static kd_status make_kernels(kd_compute *compute, const kd_program *program,
                              const kd_kernel_request *kernels, size_t group_size,
                              kd_error *error) {
  for (; kernels->name; kernels++) {
    if (compute->kernel_count == KD_MOST_KERNELS) {
      return KD_FAIL(error, KD_FAILED, "there is no room for the kernel %s", kernels->name);
    }
    KD_NEW(&compute->arena, *kernels->kernel, 1, error);
    compute->kernels[compute->kernel_count++] = *kernels->kernel;
    KD_TRY(kd_kernel_make(compute->queue, *kernels->kernel, program, kernels->name, group_size,
                          error));
  }
  return KD_OK;
}

kd_status kd_compute_open(kd_compute *compute, kd_queue *queue, bool double_precision, size_t lanes,
                          size_t local_sums, kd_error *error) {
  const size_t word = double_precision ? sizeof(double) : sizeof(float);
  compute->queue = queue;
  compute->plan = plan_for(&queue->device, word, lanes, local_sums);
  kd_defines defines = kd_plan_defines(&compute->plan, lanes);
  kd_define(&defines, "RADIX_BITS", compute->plan.radix_bits);
  kd_define(&defines, "REDUCE_WIDTH", KD_REDUCE_WIDTH);
  KD_TRY(kd_program_get(queue, general_files, defines.text, &compute->general_program, error));
  const kd_kernel_request wide[] = {KD_KERNEL(compute, scan_sums),
                                    KD_KERNEL(compute, scan_chunks),
                                    KD_KERNEL(compute, sort_count),
                                    KD_KERNEL(compute, sort_scatter),
                                    {0}};
  const kd_kernel_request kernels[] = {
      KD_KERNEL(compute, reduce_rows), KD_KERNEL(compute, index_keys), {0}};
  KD_TRY(
      make_kernels(compute, compute->general_program, wide, compute->plan.wide_group_size, error));
  return kd_make_general_kernels(compute, kernels, error);
}

void kd_compute_close(kd_compute *compute) {
  for (size_t k = 0; k < compute->kernel_count; k++) {
    kd_kernel_release(compute->kernels[k]);
  }
  kd_pool_release(&compute->pool, compute->queue);
  kd_arena_release(&compute->arena);
}

void kd_define(kd_defines *defines, const char *name, size_t value) {
  kd_append(defines->text, sizeof defines->text, "#define %s %zu\n", name, value);
}

kd_defines kd_plan_defines(const kd_plan *plan, size_t lanes) {
  kd_defines defines = {""};
  kd_define(&defines, "DOUBLE", plan->word == sizeof(double));
  kd_define(&defines, "LANES", lanes);
  kd_define(&defines, "TILE", plan->tile);
  kd_define(&defines, "INTERLEAVE", plan->interleave);
  return defines;
}

kd_status kd_make_general_kernels(kd_compute *compute, const kd_kernel_request *kernels,
                                  kd_error *error) {
  return make_kernels(compute, compute->general_program, kernels, compute->plan.group_size, error);
}

kd_status kd_make_special_kernels(kd_compute *compute, const char *file, const kd_defines *defines,
                                  const kd_kernel_request *kernels, kd_error *error) {
  const kd_program *program;
  KD_TRY(kd_program_get(compute->queue, (const char *const[]){file, NULL}, defines->text, &program,
                        error));
  return make_kernels(compute, program, kernels, compute->plan.group_size, error);
}

kd_argument kd_reals_argument(const kd_compute *compute, const char *name, const void *doubles,
                              size_t host_size) {
  union {
    float floats[KD_MOST_ARGUMENT_BYTES / sizeof(float)];
    double doubles[KD_MOST_ARGUMENT_BYTES / sizeof(double)];
  } words;
  kd_put_reals(compute->plan.word, &words, doubles, host_size);
  return kd_value_argument(name, &words, kd_device_size(compute->plan.word, host_size));
}

// No count of work-items depends on the number of cores, so neither do the bits of any sum.
kd_workload kd_shared_out(const kd_compute *compute, size_t count, size_t bytes) {
  const size_t on_cpu = count < 1024 ? count > 0 : 2 * kd_divide_up(count, 8192);
  return (kd_workload){compute->plan.lanes == 1 ? count : on_cpu, bytes};
}

// Room to grow into, as a share. The size of a large bed's lists changes little.
static double spare_for(size_t bytes) {
  return bytes > ((size_t)2 << 20U) ? 0.02 : bytes > ((size_t)32 << 10U) ? 0.04 : 0.1;
}

void kd_reserve(kd_compute *compute, kd_buffer *buffer, size_t bytes) {
  kd_buffer_reserve(compute->queue, buffer, bytes, spare_for(bytes), 0);
}

kd_buffer kd_borrow(kd_compute *compute, size_t bytes) {
  return kd_pool_borrow(&compute->pool, compute->queue, bytes, spare_for(bytes));
}

void kd_give_back(kd_compute *compute, kd_buffer *buffer) {
  if (buffer->memory) {
    kd_pool_return(&compute->pool, compute->queue, buffer);
  }
}

void kd_give_all_back(kd_compute *compute, kd_buffer *const *buffers) {
  for (; *buffers; buffers++) {
    kd_give_back(compute, *buffers);
  }
}

void kd_free_buffers(kd_compute *compute, kd_buffer *const *buffers) {
  for (; compute && *buffers; buffers++) {
    kd_buffer_free(compute->queue, *buffers);
  }
}

kd_status kd_upload(kd_compute *compute, kd_buffer *buffer, const void *bytes, size_t size,
                    kd_error *error) {
  kd_reserve(compute, buffer, size);
  kd_buffer_write(compute->queue, buffer, 0, size, bytes);
  return kd_queue_wait(compute->queue, error);
}

kd_status kd_upload_reals(kd_compute *compute, kd_buffer *buffer, const void *doubles,
                          size_t host_size, kd_error *error) {
  const size_t size = kd_device_size(compute->plan.word, host_size);
  kd_arena scratch = {0};
  char *words;
  KD_NEW(&scratch, words, size, error);
  kd_put_reals(compute->plan.word, words, doubles, host_size);
  const kd_status status = kd_upload(compute, buffer, words, size, error);
  kd_arena_release(&scratch);
  return status;
}

void *kd_download(kd_compute *compute, kd_arena *arena, const kd_buffer *buffer, kd_error *error) {
  void *bytes = kd_arena_reserve(arena, NULL, buffer->used, 1, error);
  if (!bytes) {
    return NULL;
  }
  kd_buffer_read(compute->queue, buffer, 0, buffer->used, bytes);
  return kd_queue_wait(compute->queue, error) == KD_OK ? bytes : NULL;
}

kd_status kd_download_reals(kd_compute *compute, const kd_buffer *buffer, void *doubles,
                            size_t host_size, kd_error *error) {
  kd_arena scratch = {0};
  const void *words = kd_download(compute, &scratch, buffer, error);
  const kd_status status = words ? KD_OK : KD_FAILED;
  if (words) {
    kd_get_reals(compute->plan.word, words, doubles, host_size);
  }
  kd_arena_release(&scratch);
  return status;
}

static kd_status move_part(kd_queue *queue, kd_archive *archive, kd_block_label label,
                           const kd_buffer *buffer, size_t offset, size_t size, char *bytes,
                           kd_error *error) {
  if (archive->pass == KD_ARCHIVE_SAVE) {
    kd_buffer_read(queue, buffer, offset, size, bytes);
    KD_TRY(kd_queue_wait(queue, error));
    return archive->transfer(archive, label, bytes, size, error);
  }
  KD_TRY(archive->transfer(archive, label, bytes, size, error));
  kd_buffer_write(queue, buffer, offset, size, bytes);
  return kd_queue_wait(queue, error);
}

kd_status kd_archive_part(kd_compute *compute, kd_archive *archive, kd_block_label label,
                          const kd_buffer *buffer, size_t offset, size_t size, kd_error *error) {
  if (archive->pass == KD_ARCHIVE_DECLARE || archive->pass == KD_ARCHIVE_CHECK) {
    return archive->transfer(archive, label, NULL, size, error);
  }
  kd_arena scratch = {0};
  char *bytes;
  KD_NEW(&scratch, bytes, size, error);
  const kd_status status =
      move_part(compute->queue, archive, label, buffer, offset, size, bytes, error);
  kd_arena_release(&scratch);
  return status;
}

kd_status kd_archive_buffer(kd_compute *compute, kd_archive *archive, const char *name,
                            const char *meaning, kd_buffer *buffer, kd_error *error) {
  if (archive->pass == KD_ARCHIVE_LOAD) {
    kd_reserve(compute, buffer, archive->stored_size(archive, name));
  }
  return kd_archive_part(compute, archive, (kd_block_label){name, "1", meaning, false}, buffer, 0,
                         buffer->used, error);
}
