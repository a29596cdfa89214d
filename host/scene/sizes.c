// Draws sizes. The two bell curves are cut off, so that every distribution has bounds.
#include "scene/sizes.h"

// Places on a bell curve are counted in standard deviations from its middle.
static double size_at(const struct kd_bell *bell, bool logarithmic, double z) {
  return logarithmic ? bell->center * exp(bell->spread * z) : bell->center + bell->spread * z;
}

static double place_of(const struct kd_bell *bell, bool logarithmic, double size, double fallback) {
  return isnan(size)
             ? fallback
             : (logarithmic ? log(size / bell->center) : size - bell->center) / bell->spread;
}

static kd_status bell_range(const struct kd_bell *bell, bool logarithmic, double range[2],
                            kd_error *error) {
  const double low = place_of(bell, logarithmic, bell->min, -3);
  const double high = place_of(bell, logarithmic, bell->max, 3);
  range[0] = size_at(bell, logarithmic, low);
  range[1] = size_at(bell, logarithmic, high);
  if (range[0] <= 1e-6 * bell->center || !(range[1] < 1e6 * bell->center)) {
    return KD_REFUSE(error, KD_WHERE(*bell, NULL),
                     "this distribution is too wide: it spans %g to %g m; give 'min' and 'max'",
                     range[0], range[1]);
  }
  if (erf(high / sqrt(2)) - erf(low / sqrt(2)) < 0.02) {
    return KD_REFUSE(error, KD_WHERE(*bell, NULL),
                     "min and max leave under 1 %% of this distribution");
  }
  return KD_OK;
}

static kd_status sieve_range(const kd_size_spec *size, double range[2], kd_error *error) {
  const kd_knot *rows = size->sieve.knots;
  const size_t last = size->sieve.count - 1;
  const kd_origin origin = KD_WHERE(*size, "sieve");
  if (rows[0].y != 0 || !(rows[0].x > 0)) {
    return KD_REFUSE(
        error, origin,
        "a sieve table starts with a size above 0 that nothing passes, as in [[1 mm, 0], [2 mm, "
        "0.4], [4 mm, 1]]; for what lies in the pan, add a row with the smallest size to simulate");
  }
  range[0] = range[1] = NAN;
  for (size_t i = 1; i <= last; i++) {
    if (rows[i].y < rows[i - 1].y) {
      return KD_REFUSE(error, origin,
                       "the share that passes falls in row %zu of the sieve table; give all that "
                       "passes each sieve, not what stays on it",
                       i + 1);
    }
    if (rows[i].y > rows[i - 1].y) {
      range[0] = fmin(range[0], rows[i - 1].x);
      range[1] = rows[i].x;
    }
  }
  if (fabs(rows[last].y - 1) > 1e-9) {
    return KD_REFUSE(error, origin,
                     "a sieve table ends with a size that all passes; add a row with the largest "
                     "size and the share 1");
  }
  return KD_OK;
}

kd_status kd_size_range(const kd_size_spec *size, double range[2], kd_error *error) {
  if (size->sieve.count > 0) {
    return sieve_range(size, range, error);
  }
  if (KD_GIVEN(size->normal) || KD_GIVEN(size->lognormal)) {
    const bool logarithmic = KD_GIVEN(size->lognormal);
    return bell_range(logarithmic ? &size->lognormal : &size->normal, logarithmic, range, error);
  }
  range[0] = fmin(size->value, size->uniform[0]);
  range[1] = fmax(size->value, size->uniform[1]);
  for (size_t i = 0; i < size->table.count; i++) {
    if (size->table.knots[i].y > 0) {
      range[0] = fmin(range[0], size->table.knots[i].x);
      range[1] = size->table.knots[i].x;
    }
  }
  if (!(range[0] > 0)) {
    return KD_REFUSE(
        error, KD_WHERE(*size, "table"),
        "the table needs rows of a size above 0 and its share, as in [[1 mm, 0.7], [2 mm, 0.3]]");
  }
  return KD_OK;
}

static double draw_from_table(kd_curve table, kd_random *random) {
  double total = 0;
  for (size_t i = 0; i < table.count; i++) {
    total += table.knots[i].y;
  }
  double rest = total * kd_random_unit(random);
  double size = 0;
  for (size_t i = 0; i < table.count && rest >= 0; i++) {
    size = table.knots[i].y > 0 ? table.knots[i].x : size;
    rest -= table.knots[i].y;
  }
  return size;
}

// Mass is spread evenly over the sizes between two sieves, so the number of grains goes as 1 / d^3.
static double grains_between(const kd_knot *lower) {
  const kd_knot *upper = lower + 1;
  return (upper->y - lower->y) / (upper->x - lower->x) * (pow(lower->x, -2) - pow(upper->x, -2));
}

static double size_of_rank(kd_curve sieve, double rank) {
  double total = 0;
  for (size_t i = 0; i + 1 < sieve.count; i++) {
    total += grains_between(&sieve.knots[i]);
  }
  double rest = total * rank;
  double size = 0;
  for (const kd_knot *row = sieve.knots; row + 1 < sieve.knots + sieve.count && rest >= 0; row++) {
    const double grains = grains_between(row);
    if (grains > 0) {
      const double share = fmin(rest / grains, 1);
      size = 1 / sqrt((1 - share) * pow(row[0].x, -2) + share * pow(row[1].x, -2));
    }
    rest -= grains;
  }
  return size;
}

double kd_size_draw(const kd_size_spec *size, kd_random *random, double rank) {
  if (size->sieve.count > 0) {
    return size_of_rank(size->sieve, rank);
  }
  if (size->table.count > 0) {
    return draw_from_table(size->table, random);
  }
  if (!isnan(size->uniform[0])) {
    return kd_random_between(random, size->uniform[0], size->uniform[1]);
  }
  if (!isnan(size->value)) {
    return size->value;
  }
  const bool logarithmic = KD_GIVEN(size->lognormal);
  const struct kd_bell *bell = logarithmic ? &size->lognormal : &size->normal;
  for (;;) {
    const double z = kd_random_normal(random);
    if (z >= place_of(bell, logarithmic, bell->min, -3) &&
        z <= place_of(bell, logarithmic, bell->max, 3)) {
      return size_at(bell, logarithmic, z);
    }
  }
}
