// Builds and queries a wall's facets.
#include "geometry/shape.h"

#include "base/limits.h"

#include <stdlib.h>

kd_status kd_shape_add(kd_shape *shape, Facet facet, kd_error *error) {
  if (shape->facet_count == KD_MOST_FACETS) {
    return KD_FAIL(error, KD_BAD_INPUT, "more than the limit of %d facets", KD_MOST_FACETS);
  }
  KD_PUSH(shape->arena, shape->facets, shape->facet_count, facet, error);
  shape->kinds |= 1U << (unsigned)facet.kind;
  return KD_OK;
}

static Facet facet_of(int kind, vec origin, vec normal, vec u, vec v) {
  Facet facet = {.kind = kind};
  vec_store(origin, facet.origin);
  vec_store(normal, facet.normal);
  vec_store(u, facet.u);
  vec_store(v, facet.v);
  return facet;
}

kd_status kd_shape_add_plane(kd_shape *shape, vec origin, vec normal, kd_error *error) {
  return kd_shape_add(shape, facet_of(FACET_PLANE, origin, normal, vec_zero(), vec_zero()), error);
}

kd_status kd_shape_add_round(kd_shape *shape, int kind, vec center, double radius,
                             kd_error *error) {
  return kd_shape_add(shape, facet_of(kind, center, vec_zero(), vec_make(radius, 0, 0), vec_zero()),
                      error);
}

kd_status kd_shape_add_segment(kd_shape *shape, vec from, vec to, kd_error *error) {
  const vec u = vec_make(to.x - from.x, to.y - from.y, 0);
  if (!(vec_length(u) > 1e-15)) {
    return KD_OK;
  }
  const vec normal = vec_unit(vec_make(-u.y, u.x, 0));
  return kd_shape_add(shape, facet_of(FACET_SEGMENT, from, normal, u, vec_zero()), error);
}

kd_status kd_shape_add_triangle(kd_shape *shape, vec a, vec b, vec c, kd_error *error) {
  const vec u = vec_sub(b, a);
  const vec v = vec_sub(c, a);
  const vec normal = vec_cross(u, v);
  if (!(vec_length(normal) > 1e-7 * fmax(vec_dot(u, u), vec_dot(v, v)) + 1e-30)) {
    return KD_OK;
  }
  return kd_shape_add(shape, facet_of(FACET_TRIANGLE, a, vec_unit(normal), u, v), error);
}

void kd_shape_shift(kd_shape *shape, vec by) {
  for (size_t i = 0; i < shape->facet_count; i++) {
    vec_store(vec_add(point_at(shape->facets[i].origin), by), shape->facets[i].origin);
  }
}

kd_bounds kd_facet_bounds(const Facet *facet) {
  const vec origin = point_at(facet->origin);
  kd_bounds bounds = kd_ball_bounds(origin, facet->kind == FACET_PLANE ? INFINITY : facet->u[0]);
  if (facet->kind == FACET_SEGMENT || facet->kind == FACET_TRIANGLE) {
    bounds = kd_bounds_add((kd_bounds){origin, origin}, vec_add(origin, point_at(facet->u)));
    bounds = kd_bounds_add(bounds, vec_add(origin, point_at(facet->v)));
  }
  if (facet->kind == FACET_SEGMENT || facet->kind == FACET_CYLINDER) {
    bounds.low.z = -INFINITY;
    bounds.high.z = INFINITY;
  }
  return bounds;
}

static kd_bounds bounds_of(const Facet *facets, size_t count) {
  kd_bounds bounds = kd_no_bounds();
  for (size_t i = 0; i < count; i++) {
    bounds = kd_bounds_join(bounds, kd_facet_bounds(&facets[i]));
  }
  return bounds;
}

kd_bounds kd_shape_bounds(const kd_shape *shape) {
  return bounds_of(shape->facets, shape->facet_count);
}

static kd_bounds within_floats(kd_bounds bounds) {
  return kd_bounds_meet(bounds, kd_ball_bounds(vec_zero(), KD_FAR));
}

static double middle_of(const Facet *facet, int axis) {
  return vec_get(kd_bounds_middle(within_floats(kd_facet_bounds(facet))), axis);
}

// Hoare's selection: afterwards no facet before `half` lies further along the axis than one after.
static void partition(Facet *facets, ptrdiff_t count, ptrdiff_t half, int axis) {
  for (ptrdiff_t low = 0, high = count - 1; low < high;) {
    const double pivot = middle_of(&facets[half], axis);
    ptrdiff_t i = low;
    ptrdiff_t j = high;
    while (i <= j) {
      while (middle_of(&facets[i], axis) < pivot) {
        i++;
      }
      while (middle_of(&facets[j], axis) > pivot) {
        j--;
      }
      if (i <= j) {
        const Facet held = facets[i];
        facets[i++] = facets[j];
        facets[j--] = held;
      }
    }
    low = j < half ? i : low;
    high = half < i ? j : high;
  }
}

// The axis along which halving the facets shrinks their box the most. Long slivers, which CAD
// programs like, have spread-out middles along an axis where splitting gains nothing.
static int best_axis(const Facet *facets, size_t count) {
  kd_bounds middles = kd_no_bounds();
  vec mean_size = vec_zero();
  for (size_t i = 0; i < count; i++) {
    const kd_bounds bounds = within_floats(kd_facet_bounds(&facets[i]));
    middles = kd_bounds_add(middles, kd_bounds_middle(bounds));
    mean_size = vec_madd(mean_size, kd_bounds_size(bounds), 1 / (double)count);
  }
  int best = 0;
  double best_gain = -1;
  for (int axis = 0; axis < 3; axis++) {
    const double spread = vec_get(kd_bounds_size(middles), axis);
    const double size = vec_get(mean_size, axis);
    const double gain = spread > size ? spread : spread * 1e-9;
    best = gain > best_gain ? axis : best;
    best_gain = fmax(gain, best_gain);
  }
  return best;
}

static kd_bounds build_tree(kd_shape *shape, size_t first, size_t count) {
  Node *node = &shape->nodes[shape->node_count++];
  kd_bounds bounds;
  if (count <= LEAF_SIZE) {
    node->leaf = (double)(first * LEAF_SIZE + count - 1);
    bounds = bounds_of(shape->facets + first, count);
  } else {
    const size_t half = count / 2;
    partition(shape->facets + first, (ptrdiff_t)count, (ptrdiff_t)half,
              best_axis(shape->facets + first, count));
    node->leaf = -1;
    bounds = build_tree(shape, first, half);
    bounds = kd_bounds_join(bounds, build_tree(shape, first + half, count - half));
  }
  vec_store(within_floats(bounds).low, node->low);
  vec_store(within_floats(bounds).high, node->high);
  node->after = (double)shape->node_count;
  return bounds;
}

kd_status kd_shape_index(kd_shape *shape, kd_error *error) {
  KD_RESERVE(shape->arena, shape->nodes, shape->facet_count + 1, error);
  shape->node_count = 0;
  if (shape->facet_count > 0) {
    build_tree(shape, 0, shape->facet_count);
  }
  return KD_OK;
}

Nearest kd_shape_nearest(const kd_shape *shape, vec position, double reach) {
  Nearest best = {.distance = reach};
  Walk walk = walk_start(0, (int)shape->node_count);
  for (int i; (i = walk_next(&walk, shape->nodes, position, fmax(best.distance, 0))) >= 0;) {
    const Nearest found = nearest_on_facet(~0U, &shape->facets[i], position);
    best = found.distance < best.distance ? found : best;
  }
  return best;
}

int kd_shape_contacts(const kd_shape *shape, vec position, Outline outline, Nearest *kept,
                      int room) {
  const Switches on = {.ellipses = outline.shape.z < 1};
  const double reach = outline.tip + outline.gap;
  int count = 0;
  bool crowded = false;
  Walk walk = walk_start(0, (int)shape->node_count);
  for (int i; (i = walk_next(&walk, shape->nodes, position, outline.radius + outline.gap)) >= 0;) {
    const Nearest found = outline_on_facet(on, ~0U, outline, &shape->facets[i], position);
    if (found.distance < reach) {
      count = admit_contact(kept, count, room, found, outline.tip, reach, &crowded);
    }
  }
  return count;
}

void kd_plane_corners(const Facet *facet, kd_bounds extent, vec corners[4]) {
  const vec normal = point_at(facet->normal);
  const int main = fabs(normal.x) > fmax(fabs(normal.y), fabs(normal.z)) ? 0
                   : fabs(normal.y) >= fabs(normal.z)                    ? 1
                                                                         : 2;
  for (int k = 0; k < 4; k++) {
    corners[k] = extent.low;
    *vec_at(&corners[k], (main + 1) % 3) =
        vec_get(k == 1 || k == 2 ? extent.high : extent.low, (main + 1) % 3);
    *vec_at(&corners[k], (main + 2) % 3) =
        vec_get(k >= 2 ? extent.high : extent.low, (main + 2) % 3);
    *vec_at(&corners[k], main) -=
        vec_dot(vec_sub(corners[k], point_at(facet->origin)), normal) / vec_get(normal, main);
  }
}
