// A value that is constant, or piecewise linear in time or temperature.
#ifndef KD_BASE_CURVE_H
#define KD_BASE_CURVE_H

#include <stddef.h>

typedef struct {
  double x, y;
} kd_knot;

// Knots rise in x. The value is held beyond the first and last. Without knots it is 0.
typedef struct {
  kd_knot *knots;
  size_t count;
} kd_curve;

double kd_curve_at(kd_curve curve, double x);
double kd_curve_integral(kd_curve curve, double from, double to);
double kd_curve_least(kd_curve curve);
double kd_curve_largest_magnitude(kd_curve curve);

#endif
