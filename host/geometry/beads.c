// Lays beads over each kind of facet, and thins out those that facets share.
#include "geometry/beads.h"

#include "base/limits.h"
#include "geometry/point_grid.h"

typedef struct {
  kd_arena scratch;
  kd_bounds extent;
  double spacing, tried;
  vec *sites;
  size_t count;
  kd_error *error;
} cover;

static kd_status offer(cover *c, vec site) {
  const kd_bounds margin = kd_ball_bounds(vec_zero(), 1e-6 * c->spacing);
  const kd_bounds loose = {vec_add(c->extent.low, margin.low),
                           vec_add(c->extent.high, margin.high)};
  if (kd_bounds_hold(loose, site)) {
    KD_PUSH(&c->scratch, c->sites, c->count, site, c->error);
  }
  return KD_OK;
}

// How many beads fit along a length, at least one; `rows` of them count against the limit.
static kd_status plan(cover *c, double length, double rows, int *count) {
  const double fitting = fmax(floor(length / c->spacing + 1e-6), 1);
  if (!isfinite(fitting)) {
    return KD_FAIL(
        c->error, KD_BAD_INPUT,
        "an endless wall cannot be rough; give it a length, or make the axes along it periodic");
  }
  c->tried += fitting * rows;
  if (c->tried > KD_MOST_FACETS) {
    return KD_FAIL(c->error, KD_BAD_INPUT, "this takes over %d spheres; make them larger",
                   KD_MOST_FACETS);
  }
  *count = (int)fitting;
  return KD_OK;
}

static kd_status offer_column(cover *c, vec site) {
  const double depth = c->extent.high.z - c->extent.low.z;
  int count = 0;
  KD_TRY(plan(c, depth, 1, &count));
  for (int k = 0; k < count; k++) {
    KD_TRY(offer(c, vec_make(site.x, site.y, c->extent.low.z + depth * (k + 0.5) / count)));
  }
  return KD_OK;
}

static kd_status cover_ring(cover *c, vec center, double radius, bool extruded) {
  int count = 0;
  KD_TRY(plan(c, 2 * KD_PI * radius, 1, &count));
  for (int k = 0; k < count; k++) {
    const double angle = 2 * KD_PI * k / count;
    const vec site = vec_madd(center, vec_make(cos(angle), sin(angle), 0), radius);
    KD_TRY(extruded ? offer_column(c, site) : offer(c, site));
  }
  return KD_OK;
}

static kd_status cover_sphere(cover *c, vec center, double radius) {
  int rings = 0;
  KD_TRY(plan(c, KD_PI * radius, 1, &rings));
  for (int k = 0; k < rings; k++) {
    const double latitude = KD_PI * (k + 0.5) / rings;
    KD_TRY(cover_ring(c, vec_madd(center, vec_axis(2), radius * cos(latitude)),
                      radius * sin(latitude), false));
  }
  return KD_OK;
}

// A grid over the two axes that the plane leans on least, lifted onto it.
static kd_status cover_plane(cover *c, vec origin, vec normal) {
  const int up = fabs(normal.x) > fmax(fabs(normal.y), fabs(normal.z)) ? 0
                 : fabs(normal.y) > fabs(normal.z)                     ? 1
                                                                       : 2;
  const int axes[2] = {(up + 1) % 3, (up + 2) % 3};
  const vec size = kd_bounds_size(c->extent);
  int counts[2] = {0, 0};
  for (int k = 0; k < 2; k++) {
    const double stretch = hypot(1, vec_get(normal, axes[k]) / vec_get(normal, up));
    KD_TRY(plan(c, vec_get(size, axes[k]) * stretch, counts[0], &counts[k]));
  }
  for (int n = 0; n < counts[0] * counts[1]; n++) {
    const int at[2] = {n % counts[0], n / counts[0]};
    vec site = origin;
    for (int k = 0; k < 2; k++) {
      *vec_at(&site, axes[k]) =
          vec_get(c->extent.low, axes[k]) + vec_get(size, axes[k]) * (at[k] + 0.5) / counts[k];
    }
    *vec_at(&site, up) -= vec_dot(vec_sub(site, origin), normal) / vec_get(normal, up);

    KD_TRY(offer(c, site));
  }
  return KD_OK;
}

static kd_status cover_flat(cover *c, const Facet *facet) {
  const vec u = point_at(facet->u);
  const vec v = point_at(facet->v);
  const bool segment = facet->kind == FACET_SEGMENT;
  int along_u = 0;
  int along_v = 1;
  // Triangles are sampled finely and then thinned, since their edges need not be at right angles.
  KD_TRY(plan(c, vec_length(u) * (segment ? 1 : 3), 0, &along_u));
  KD_TRY(plan(c, vec_length(v) * 3, along_u, &along_v));
  for (int i = 0; i <= along_u; i++) {
    const vec site = vec_madd(point_at(facet->origin), u, (double)i / along_u);
    for (int j = 0; j <= (segment ? 0 : along_v * (along_u - i) / along_u); j++) {
      KD_TRY(segment ? offer_column(c, site) : offer(c, vec_madd(site, v, (double)j / along_v)));
    }
  }
  return KD_OK;
}

static kd_status cover_facet(cover *c, const Facet *facet) {
  const vec origin = point_at(facet->origin);
  if (facet->kind == FACET_PLANE) {
    return cover_plane(c, origin, point_at(facet->normal));
  }
  if (facet->kind == FACET_SPHERE && c->extent.high.z > c->extent.low.z) {
    return cover_sphere(c, origin, facet->u[0]);
  }
  if (facet->kind == FACET_SPHERE || facet->kind == FACET_CYLINDER) {
    return cover_ring(c, origin, facet->u[0], true);
  }
  return cover_flat(c, facet);
}

static kd_status roughen(cover *c, kd_shape *shape, double radius) {
  for (size_t i = 0; i < shape->facet_count; i++) {
    KD_TRY(cover_facet(c, &shape->facets[i]));
  }
  kd_point_grid grid;
  KD_TRY(kd_grid_make(&grid, &c->scratch, c->count, c->spacing, &(kd_period){0}, 3, c->error));
  for (size_t i = 0; i < c->count; i++) {
    bool apart = true;
    kd_grid_walk walk = kd_grid_near(&grid, c->sites[i], c->spacing);
    for (size_t j; apart && kd_grid_next(&walk, &j);) {
      apart = vec_length(vec_sub(c->sites[i], c->sites[j])) > 0.9 * c->spacing;
    }
    if (apart) {
      kd_grid_insert(&grid, i, c->sites[i]);
      KD_TRY(kd_shape_add_round(shape, FACET_BEAD, c->sites[i], radius, c->error));
    }
  }
  return KD_OK;
}

kd_status kd_shape_roughen(kd_shape *shape, double radius, double spacing, kd_bounds extent,
                           kd_error *error) {
  cover c = {.extent = extent, .spacing = spacing, .error = error};
  const kd_status status = roughen(&c, shape, radius);
  kd_arena_release(&c.scratch);
  return status;
}
