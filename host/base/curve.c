// Evaluates and integrates piecewise linear curves.
#include "base/curve.h"

#include <math.h>

// The number of knots at or below x.
static size_t knots_up_to(kd_curve curve, double x) {
  size_t low = 0;
  size_t high = curve.count;
  while (low < high) {
    const size_t middle = low + (high - low) / 2;
    if (curve.knots[middle].x <= x) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

double kd_curve_at(kd_curve curve, double x) {
  if (curve.count == 0) {
    return 0;
  }
  const size_t above = knots_up_to(curve, x);
  if (above == 0 || above == curve.count) {
    return curve.knots[above ? above - 1 : 0].y;
  }
  const kd_knot a = curve.knots[above - 1];
  const kd_knot b = curve.knots[above];
  return a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x);
}

double kd_curve_integral(kd_curve curve, double from, double to) {
  double sum = 0;
  kd_knot last = {from, kd_curve_at(curve, from)};
  for (size_t i = knots_up_to(curve, from); i < curve.count && curve.knots[i].x < to; i++) {
    sum += (curve.knots[i].x - last.x) * (curve.knots[i].y + last.y) / 2;
    last = curve.knots[i];
  }
  return sum + (to - last.x) * (kd_curve_at(curve, to) + last.y) / 2;
}

double kd_curve_least(kd_curve curve) {
  double least = curve.count ? INFINITY : 0;
  for (size_t i = 0; i < curve.count; i++) {
    least = fmin(least, curve.knots[i].y);
  }
  return least;
}

double kd_curve_largest_magnitude(kd_curve curve) {
  double largest = 0;
  for (size_t i = 0; i < curve.count; i++) {
    largest = fmax(largest, fabs(curve.knots[i].y));
  }
  return largest;
}
