// The figures that sum up a whole series.
#include "results/series.h"

// A least-squares line through ln |wall - bed|, over the last rows with one wall temperature.
kd_heating kd_series_heating(const kd_series *series) {
  const size_t walls = series->walls;
  const size_t last = series->rows - 1;
  size_t wall = 0;
  for (size_t w = 1; w < walls; w++) {
    wall = fabs(series->wall_heat[last * walls + w]) > fabs(series->wall_heat[last * walls + wall])
               ? w
               : wall;
  }
  const double target = walls ? series->wall_temperature[last * walls + wall] : 0;
  size_t first = last;
  while (target > 0 && first > 0 && series->wall_temperature[first * walls + wall] == target) {
    first--;
  }
  const double start = target - series->mean_temperature[first];
  struct {
    double n, x, y, xx, xy, coefficient;
  } sum = {0};
  for (size_t row = first; row <= last && (target - series->mean_temperature[row]) / start > 0.01;
       row++) {
    const double x = series->heating_time[row] - series->heating_time[first];
    const double y = log((target - series->mean_temperature[row]) / start);
    sum.coefficient += row > first ? series->heat_transfer_coefficient[row] : 0;
    sum.n += 1;
    sum.x += x;
    sum.y += y;
    sum.xx += x * x;
    sum.xy += x * y;
  }
  const double slope = (sum.n * sum.xy - sum.x * sum.y) / (sum.n * sum.xx - sum.x * sum.x);
  return (kd_heating){slope < -1e-15 ? -1 / slope : NAN,
                      sum.coefficient != 0 ? sum.coefficient / (sum.n - 1) : NAN};
}

double kd_series_settled(const kd_series *series, const double *column) {
  size_t first = series->rows;
  while (first > 0 && series->stage[first - 1] == series->stage[series->rows - 1]) {
    first--;
  }
  first += (series->rows - first) / 2;
  double sum = 0;
  for (size_t row = first; row < series->rows; row++) {
    sum += column[row];
  }
  return sum != 0 ? sum / (double)(series->rows - first) : NAN;
}
