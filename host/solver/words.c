// A value beyond the range of a float becomes the largest one, not infinity.
#include "solver/words.h"

void kd_put_real(size_t word, void *words, size_t index, double value) {
  if (word == sizeof(double)) {
    ((double *)words)[index] = value;
  } else {
    ((float *)words)[index] = (float)lesser(greater(value, -3e38), 3e38);
  }
}

double kd_get_real(size_t word, const void *words, size_t index) {
  return word == sizeof(double) ? ((const double *)words)[index] : ((const float *)words)[index];
}

void kd_put_whole(size_t word, void *words, size_t index, int64_t value) {
  if (word == sizeof(double)) {
    ((int64_t *)words)[index] = value;
  } else {
    ((uint32_t *)words)[index] = (uint32_t)value;
  }
}

int64_t kd_get_whole(size_t word, const void *words, size_t index) {
  return word == sizeof(double) ? ((const int64_t *)words)[index] : ((const int32_t *)words)[index];
}

void kd_put_vec(size_t word, void *words, size_t index, vec value) {
  for (int k = 0; k < 3; k++) {
    kd_put_real(word, words, index + (size_t)k, vec_get(value, k));
  }
}

vec kd_get_vec(size_t word, const void *words, size_t index) {
  return vec_make(kd_get_real(word, words, index), kd_get_real(word, words, index + 1),
                  kd_get_real(word, words, index + 2));
}

void kd_put_reals(size_t word, void *words, const void *doubles, size_t host_size) {
  for (size_t i = 0; i < host_size / sizeof(double); i++) {
    kd_put_real(word, words, i, ((const double *)doubles)[i]);
  }
}

void kd_get_reals(size_t word, const void *words, void *doubles, size_t host_size) {
  for (size_t i = 0; i < host_size / sizeof(double); i++) {
    ((double *)doubles)[i] = kd_get_real(word, words, i);
  }
}

// Through memory: some compilers drop a round trip to float in vectorised code.
static double rounded(size_t word, double value) {
  const volatile float single = (float)lesser(greater(value, -3e38), 3e38);
  return word == sizeof(double) ? value : single;
}

void kd_split(size_t word, double *high, double *low, size_t count) {
  for (size_t i = 0; i < count; i++) {
    low[i] = high[i] - rounded(word, high[i]);
    high[i] -= low[i];
  }
}

void kd_round_to_word(size_t word, double *value, double *remainder) {
  double lost;
  kd_split(word, value, &lost, 1);
  *remainder += lost;
}

const char *kd_get_totals(size_t word, const char *words, double *to, size_t count) {
  for (size_t i = 0; i < count; i++) {
    to[i] = kd_get_real(word, words, 2 * i) + kd_get_real(word, words, 2 * i + 1);
  }
  return words + 2 * count * word;
}
