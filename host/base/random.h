// Seeded random numbers (SplitMix64, by Steele, Lea and Flood) and a hash for bytes.
#ifndef KD_BASE_RANDOM_H
#define KD_BASE_RANDOM_H

#include "base/vec.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint64_t state;
} kd_random;

static inline uint64_t kd_random_bits(kd_random *random) {
  random->state += 0x9e3779b97f4a7c15U;
  uint64_t bits = random->state;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

// Streams with different numbers are independent of each other.
static inline kd_random kd_random_stream(uint64_t seed, uint64_t stream) {
  kd_random mixer = {seed};
  mixer.state = kd_random_bits(&mixer) ^ stream;
  return (kd_random){kd_random_bits(&mixer)};
}

// Uniform in [0, 1).
static inline double kd_random_unit(kd_random *random) {
  return (double)(kd_random_bits(random) >> 11U) * 0x1p-53;
}

static inline double kd_random_between(kd_random *random, double low, double high) {
  return low + (high - low) * kd_random_unit(random);
}

static inline double kd_random_normal(kd_random *random) {
  const double length = sqrt(-2 * log(1 - kd_random_unit(random)));
  return length * cos(2 * KD_PI * kd_random_unit(random));
}

// The n-th of a sequence of ranks from 0 to 1, any stretch of which is spread evenly.
static inline double kd_even_rank(kd_random stream, uint64_t n) {
  const uint64_t golden_section = 0x9e3779b97f4a7c15U; // of 2^64
  return (double)((kd_random_bits(&stream) + n * golden_section) >> 11U) * 0x1p-53;
}

static inline vec kd_random_within(kd_random *random, kd_bounds bounds) {
  const double x = kd_random_between(random, bounds.low.x, bounds.high.x);
  const double y = kd_random_between(random, bounds.low.y, bounds.high.y);
  return vec_make(x, y, kd_random_between(random, bounds.low.z, bounds.high.z));
}

// FNV-1a. Start from KD_HASH_START and chain the calls.
#define KD_HASH_START 0xcbf29ce484222325U
static inline uint64_t kd_hash(uint64_t hash, const void *bytes, size_t size) {
  for (size_t i = 0; i < size; i++) {
    hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3U;
  }
  return hash;
}

#endif
