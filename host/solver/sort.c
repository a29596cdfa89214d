// A stable radix sort, and an index of its result.
#include "common/sort_item.h"
#include "solver/compute.h"

// Each work-group takes a chunk of the items. 256 of them fill a large GPU.
static size_t chunk_size_for(const kd_plan *plan, size_t count) {
  const size_t chunks_on_cpu = count < 4096 ? 1 : count < 200000 ? 4 : 32;
  return plan->lanes == 1 ? 1024 * kd_divide_up(count, (size_t)256 * 1024)
                          : kd_divide_up(count, chunks_on_cpu);
}

void kd_sort(kd_compute *compute, kd_buffer *items, size_t count, size_t last_key,
             const kd_buffer *inverse) {
  if (count == 0) {
    return;
  }
  size_t key_bits = 1;
  while (last_key >> key_bits) {
    key_bits++;
  }
  const size_t passes = kd_divide_up(key_bits, compute->plan.radix_bits);
  const size_t digit_bits = kd_divide_up(key_bits, passes);
  const size_t digits = (size_t)1 << digit_bits;
  const size_t chunk_size = chunk_size_for(&compute->plan, count);
  const size_t chunks = kd_divide_up(count, chunk_size);
  kd_buffer sorted = kd_borrow(compute, count * sizeof(SortItem));
  kd_buffer histogram = kd_borrow(compute, chunks * digits * sizeof(uint32_t));
  for (size_t shift = 0; shift < key_bits; shift += digit_bits) {
    KD_LAUNCH(compute, compute->sort_count,
              kd_in_groups(compute->sort_count, chunks, count * sizeof(SortItem)),
              KD_BUFFER(items, *items), KD_BUFFER(histogram, histogram), KD_UINT(count, count),
              KD_UINT(chunk_size, chunk_size), KD_UINT(shift, shift), KD_UINT(digits, digits));
    KD_LAUNCH(compute, compute->sort_scatter,
              kd_in_groups(compute->sort_scatter, chunks, 2 * count * sizeof(SortItem)),
              KD_BUFFER(items, *items), KD_BUFFER(sorted, sorted), KD_BUFFER(histogram, histogram),
              KD_UINT(count, count), KD_UINT(chunk_size, chunk_size), KD_UINT(shift, shift),
              KD_UINT(digits, digits), KD_BUFFER(inverse, inverse ? *inverse : histogram),
              KD_UINT(inverts, inverse && shift + digit_bits >= key_bits));
    kd_buffer_swap(items, &sorted);
  }
  kd_give_back(compute, &histogram);
  kd_give_back(compute, &sorted);
}

void kd_index_keys(kd_compute *compute, kd_buffer sorted, size_t count, size_t last_key,
                   kd_buffer start) {
  // Each work-item starts with a bisection, so on a GPU it takes eight keys to make that pay.
  const size_t keys = last_key + 1;
  const size_t shares = compute->plan.lanes == 1 ? kd_divide_up(keys, 8) : keys;
  KD_LAUNCH(compute, compute->index_keys,
            kd_shared_out(compute, shares, 3 * keys * sizeof(uint32_t) + count * sizeof(SortItem)),
            KD_BUFFER(sorted, sorted), KD_BUFFER(start, start), KD_UINT(count, count),
            KD_UINT(keys, keys));
}
