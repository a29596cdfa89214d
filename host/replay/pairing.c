// Both sets are halved along their longest axis again and again, which pairs them roughly. Then the
// pairs are halved in the same way for a few rounds, and near ones exchange partners where that
// shortens them.
#include "replay/pairing.h"

enum { NEAR_PAIRS = 16, MENDING_ROUNDS = 4 };

// Some points, and perhaps partners that are to keep their order.
typedef struct {
  kd_pairing_point *points, *partners;
} point_list;

static void swap_points(kd_pairing_point *points, size_t a, size_t b) {
  const kd_pairing_point first = points[a];
  points[a] = points[b];
  points[b] = first;
}

// Hoare's selection: the `rank` lowest along the direction come first.
static void select_lowest(point_list list, size_t count, size_t rank, vec direction,
                          kd_random *random) {
  for (ptrdiff_t low = 0, high = (ptrdiff_t)count - 1; low < high;) {
    const size_t chosen = (size_t)low + kd_random_bits(random) % (size_t)(high - low + 1);
    const double pivot = vec_dot(list.points[chosen].position, direction);
    ptrdiff_t left = low;
    ptrdiff_t right = high;
    while (left <= right) {
      if (vec_dot(list.points[left].position, direction) < pivot) {
        left++;
      } else if (vec_dot(list.points[right].position, direction) > pivot) {
        right--;
      } else {
        swap_points(list.points, (size_t)left, (size_t)right);
        if (list.partners) {
          swap_points(list.partners, (size_t)left, (size_t)right);
        }
        left++;
        right--;
      }
    }
    low = (ptrdiff_t)rank >= left ? left : low;
    high = (ptrdiff_t)rank <= right ? right : (ptrdiff_t)rank < left ? low : high;
  }
}

typedef struct {
  vec direction;
  size_t rank;
} cut;

// Near the middle of the longest axis, but never twice at the same place.
static cut choose_cut(const kd_pairing_point *points, size_t count, kd_random *random) {
  kd_bounds bounds = {points[0].position, points[0].position};
  for (size_t i = 1; i < count; i += 1 + count / 256) {
    bounds = kd_bounds_join(bounds, (kd_bounds){points[i].position, points[i].position});
  }
  const vec size = kd_bounds_size(bounds);
  const int axis = size.x >= fmax(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
  const double rank = round((double)count * kd_random_between(random, 0.3, 0.7));
  return (cut){vec_add(vec_axis(axis), kd_random_within(random, kd_ball_bounds(vec_zero(), 0.3))),
               (size_t)fmin(fmax(rank, 1), (double)count - 1)};
}

static void halve_both(kd_pairing_point *from, kd_pairing_point *to, size_t count,
                       kd_random *random) {
  if (count > 1) {
    const cut at = choose_cut(to, count, random);
    select_lowest((point_list){from, NULL}, count, at.rank, at.direction, random);
    select_lowest((point_list){to, NULL}, count, at.rank, at.direction, random);
    halve_both(from, to, at.rank, random);
    halve_both(from + at.rank, to + at.rank, count - at.rank, random);
  }
}

static double squared_move(const kd_period *period, const kd_pairing_point *from,
                           const kd_pairing_point *to) {
  const vec move = kd_separation(period, to->position, from->position);
  return vec_dot(move, move);
}

static void mend(point_list pairs, size_t count, const kd_period *period, kd_random *random) {
  if (count > NEAR_PAIRS) {
    const cut at = choose_cut(pairs.points, count, random);
    select_lowest(pairs, count, at.rank, at.direction, random);
    mend(pairs, at.rank, period, random);
    mend((point_list){pairs.points + at.rank, pairs.partners + at.rank}, count - at.rank, period,
         random);
    return;
  }
  kd_pairing_point *own = pairs.points;
  kd_pairing_point *other = pairs.partners;
  for (size_t a = 0; a < count; a++) {
    for (size_t b = a + 1; b < count; b++) {
      if (squared_move(period, own + a, other + b) + squared_move(period, own + b, other + a) <
          squared_move(period, own + a, other + a) + squared_move(period, own + b, other + b)) {
        swap_points(other, a, b);
      }
    }
  }
}

void kd_pair_points(kd_pairing_point *from, kd_pairing_point *to, size_t count,
                    const kd_period *period, kd_random *random) {
  halve_both(from, to, count, random);
  for (int turn = 0; turn < MENDING_ROUNDS; turn++) {
    mend(turn % 2 ? (point_list){from, to} : (point_list){to, from}, count, period, random);
  }
}
