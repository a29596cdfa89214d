// Converts between the host's numbers and the device's words.
//
// A word is a real or a whole number of the device: 4 bytes in mixed precision, 8 in double. Each
// function takes that size as `word`. A record is four words.
#ifndef KD_SOLVER_WORDS_H
#define KD_SOLVER_WORDS_H

#include "base/vec.h"

#include <stddef.h>
#include <stdint.h>

void kd_put_real(size_t word, void *words, size_t index, double value);
double kd_get_real(size_t word, const void *words, size_t index);
void kd_put_whole(size_t word, void *words, size_t index, int64_t value);
int64_t kd_get_whole(size_t word, const void *words, size_t index);
// Three reals, from `index` on.
void kd_put_vec(size_t word, void *words, size_t index, vec value);
vec kd_get_vec(size_t word, const void *words, size_t index);

// The tables that the host shares with kernels hold only reals, which the host has as doubles.
// These give the size of such a table on the device, and convert it.
static inline size_t kd_device_size(size_t word, size_t host_size) {
  return host_size / sizeof(double) * word;
}
void kd_put_reals(size_t word, void *words, const void *doubles, size_t host_size);
void kd_get_reals(size_t word, const void *words, void *doubles, size_t host_size);

// Splits each of `high` into what a real holds, and in `low` what it loses.
void kd_split(size_t word, double *high, double *low, size_t count);
// Adds what a real loses of the value to its remainder.
void kd_round_to_word(size_t word, double *value, double *remainder);

// Reads compensated totals, each a real and its remainder. Returns where they end.
const char *kd_get_totals(size_t word, const char *words, double *to, size_t count);

#endif
