// For qsort.
#ifndef KD_BASE_ORDER_H
#define KD_BASE_ORDER_H

// Of doubles, or of structures that begin with one.
static inline int kd_rising(const void *left, const void *right) {
  const double a = *(const double *)left;
  const double b = *(const double *)right;
  return (a > b) - (a < b);
}

#endif
