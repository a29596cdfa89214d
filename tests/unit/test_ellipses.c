// The touch points of two ellipses against a dense search along their outlines.
#include "check.h"

#include "base/random.h"
#include "laws/ellipse.h"

typedef struct {
  vec center;
  double a, b;
  vec axis;
} ellipse;

static ellipse ellipse_of(double x, double y, double a, double b, double angle) {
  return (ellipse){{x, y, 0}, a, b, {cos(angle), sin(angle), 0}};
}

static vec along_axes(const ellipse *e, double first, double second) {
  return vec_make(e->axis.x * first - e->axis.y * second, e->axis.y * first + e->axis.x * second,
                  0);
}

static vec point_on(const ellipse *e, double cosine, double sine) {
  return vec_add(e->center, along_axes(e, e->a * cosine, e->b * sine));
}

// A vector in the frame where the ellipse is a unit circle.
static vec stretched(const ellipse *e, vec v) {
  return vec_make((v.x * e->axis.x + v.y * e->axis.y) / e->a,
                  (v.y * e->axis.x - v.x * e->axis.y) / e->b, 0);
}

enum { SAMPLES = 360 };
static vec circle[SAMPLES];

// The point of `on` that lies deepest in `other`: the best of many, then bisection on the slope.
static vec search(const ellipse *on, const ellipse *other) {
  const vec center = stretched(other, vec_sub(on->center, other->center));
  const vec u = stretched(other, along_axes(on, on->a, 0));
  const vec v = stretched(other, along_axes(on, 0, on->b));
  int best = 0;
  double least = INFINITY;
  for (int k = 0; k < SAMPLES; k++) {
    const double x = center.x + u.x * circle[k].x + v.x * circle[k].y;
    const double y = center.y + u.y * circle[k].x + v.y * circle[k].y;
    best = x * x + y * y < least ? k : best;
    least = fmin(least, x * x + y * y);
  }
  double ends[2] = {2 * KD_PI * (best - 1) / SAMPLES, 2 * KD_PI * (best + 1) / SAMPLES};
  for (int round = 0; round < 46; round++) {
    const double t = (ends[0] + ends[1]) / 2;
    const double c = cos(t);
    const double s = sin(t);
    ends[(center.x + u.x * c + v.x * s) * (v.x * c - u.x * s) +
             (center.y + u.y * c + v.y * s) * (v.y * c - u.y * s) >
         0] = t;
  }
  return point_on(on, cos(ends[0]), sin(ends[0]));
}

static Body body_of(const ellipse *e) {
  return (Body){.radius = e->a, .shape = {e->axis.x, e->axis.y, e->b / e->a}};
}

static double check_pair(ellipse a, ellipse b) {
  const vec on_a = search(&a, &b);
  const vec on_b = search(&b, &a);
  const double sign = vec_length(stretched(&b, vec_sub(on_a, b.center))) < 1 ? 1 : -1;
  const double overlap = sign * vec_length(vec_sub(on_a, on_b));
  const vec separation = vec_sub(a.center, b.center);
  const vec found_a =
      vec_add(a.center, rim_at(a.a, body_of(&a).shape,
                               touch_point(body_of(&b), body_of(&a), vec_scale(separation, -1))));
  const vec found_b = vec_add(
      b.center, rim_at(b.a, body_of(&b).shape, touch_point(body_of(&a), body_of(&b), separation)));
  const Touch touch = touch_of_ellipses((PairLaw){.density_a = 1, .density_b = 1}, body_of(&a),
                                        body_of(&b), separation, 0);
  assert_near(vec_length(vec_sub(found_a, on_a)), 0, 1e-10 * a.a);
  assert_near(vec_length(vec_sub(found_b, on_b)), 0, 1e-10 * b.a);
  assert_near(touch.overlap, overlap, 1e-5 * fabs(overlap));
  const vec contact = vec_add(a.center, vec_madd(touch.offset_a, touch.normal, -touch.arm_a));
  assert_near(vec_length(vec_sub(contact, vec_scale(vec_add(on_a, on_b), 0.5))), 0, 1e-9 * a.a);
  return overlap;
}

static ellipse random_ellipse(kd_random *random, int kind) {
  const double size = kd_random_between(random, 1e-3, 5e-3);
  const double aspects[] = {kd_random_between(random, 1, 5),
                            1 + pow(10, kd_random_between(random, -12, -2)), 5, 1};
  const double angle = kind / 4 % 3 ? kd_random_between(random, 0, KD_PI)
                                    : KD_PI / 2 * (double)(kd_random_bits(random) % 2);
  return ellipse_of(0, 0, size, size / aspects[kd_random_bits(random) % 2 ? 0 : kind % 4], angle);
}

// The point whose outward normal is n.
static vec support(const ellipse *e, vec n) {
  const double first = e->a * vec_dot(n, e->axis);
  const double second = e->b * (n.y * e->axis.x - n.x * e->axis.y);
  return point_on(e, first / hypot(first, second), second / hypot(first, second));
}

// Near-circles, aligned axes, and overlaps and gaps from 1e-6 to 0.1 of the smallest semi-axis.
static void random_pairs_agree_with_the_search(void **state) {
  (void)state;
  kd_random random = kd_random_stream(8, 0);
  for (int n = 0; n < 100000; n++) {
    const ellipse a = random_ellipse(&random, n);
    ellipse b = random_ellipse(&random, n);
    const double direction = n % 24 < 4 ? KD_PI / 2 * (double)(kd_random_bits(&random) % 4)
                                        : kd_random_between(&random, 0, 2 * KD_PI);
    const vec normal = vec_make(cos(direction), sin(direction), 0);
    const double depth =
        fmin(a.b, b.b) * pow(10, kd_random_between(&random, -6, -1)) * (n % 5 ? 1 : -1);
    b.center =
        vec_madd(vec_sub(support(&a, normal), support(&b, vec_scale(normal, -1))), normal, -depth);
    assert_true(check_pair(a, b) * depth > 0);
  }
}

// The pair on which the quartic fails, from section 3.2.1 of Dziugys and Peters (2002).
static void the_hard_pair_agrees_with_the_search(void **state) {
  (void)state;
  assert_true(check_pair(ellipse_of(0.0490546, 0.0826842, 0.00427403, 0.00347603, 1.66736),
                         ellipse_of(0.0554617, 0.0797356, 0.00430882, 0.00247172, 2.24469)) != 0);
}

int main(void) {
  for (int k = 0; k < SAMPLES; k++) {
    circle[k] = vec_make(cos(2 * KD_PI * k / SAMPLES), sin(2 * KD_PI * k / SAMPLES), 0);
  }
  const struct CMUnitTest tests[] = {cmocka_unit_test(random_pairs_agree_with_the_search),
                                     cmocka_unit_test(the_hard_pair_agrees_with_the_search)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
