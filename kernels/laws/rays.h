// Draws rays from diffuse surfaces, and finds where one meets a particle or a facet.
#ifndef KD_LAWS_RAYS_H
#define KD_LAWS_RAYS_H

#include "laws/surfaces.h"

// Further than anything, and a float.
#define ENDLESS REAL(1e30)

typedef struct {
  point origin, direction; // the direction has length 1
} Ray;

INLINE point point_along(Ray ray, real distance) {
  return point_madd(ray.origin, ray.direction, distance);
}

INLINE point point_unit(point a) {
  return point_scale(a, 1 / (sqrt(point_dot(a, a)) + TINY));
}

// Random numbers are hashes of what they are for, so they need no state and are the same on every
// device. The multipliers are those that C. Wellons found to mix best.
INLINE unsigned mix_bits(unsigned bits) {
  bits = (bits ^ (bits >> 16U)) * 0x7feb352dU;
  bits = (bits ^ (bits >> 15U)) * 0x846ca68bU;
  return bits ^ (bits >> 16U);
}

// From 0 up to 1. A float holds all the digits that are used.
INLINE real unit_from_bits(unsigned bits) {
  return (real)(int)(bits >> 8U) * REAL(0x1p-24);
}

INLINE unsigned next_bits(unsigned *stream) {
  *stream += 0x9e3779b9U;
  return mix_bits(*stream);
}

INLINE real next_unit(unsigned *stream) {
  return unit_from_bits(next_bits(stream));
}

// A point of the unit circle in the x-y plane, for an even angle from 0 to 1. Series for the half
// angle are even to 0.1 %, and far cheaper than a driver's sine.
INLINE point on_circle(real turn) {
  const real angle = (turn - REAL(0.5)) * KD_PI;
  const real squared = angle * angle;
  const real sine = angle * (1 - squared * (REAL(1.0) / 6) *
                                     (1 - squared * REAL(0.05) * (1 - squared * (REAL(1.0) / 42))));
  const real cosine =
      1 - squared * REAL(0.5) *
              (1 - squared * (REAL(1.0) / 12) *
                       (1 - squared * (REAL(1.0) / 30) * (1 - squared * (REAL(1.0) / 56))));
  return point_scale(point_make(cosine * cosine - sine * sine, 2 * sine * cosine, 0),
                     1 / (cosine * cosine + sine * sine));
}

INLINE point on_sphere(real level, real turn) {
  const real z = 1 - 2 * level;
  const point around = point_scale(on_circle(turn), sqrt(1 - z * z));
  return point_make(around.x, around.y, z);
}

// A direction weighted by its cosine to the axis (Lambert's law), from two even numbers. In 2-D it
// stays in the plane.
INLINE point diffuse_about(point axis, real first, real second, bool flat) {
  if (flat) {
    const real sine = 2 * first - 1;
    return point_madd(point_scale(axis, sqrt(1 - sine * sine)), point_make(-axis.y, axis.x, 0),
                      sine);
  }
  return point_unit(point_madd(axis, on_sphere(first, second), REAL(0.99999)));
}

// Stretches a vector along an ellipse's short axis by `factor`. See ellipse.h for `shape`.
INLINE point stretch_across(point shape, point a, real factor) {
  const point across = point_make(-shape.y, shape.x, 0);
  return point_madd(a, across, (factor - 1) * point_dot(a, across));
}

// Ray `index` of a particle's `count`, with its origin measured from the centre. `key` tells this
// particle and draw from all others, and `stream` is the ray's own.
//
// The rays of a diffuse body are the lines that cross it, evenly spread. So the direction is drawn
// first, and then the place within the body's outline as seen from there. The four numbers for that
// lie on a lattice with a random shift, which is unbiased and far more even than chance.
INLINE Ray emitted_ray(real radius, point shape, bool flat, unsigned key, unsigned index,
                       unsigned count, unsigned *stream) {
  const real level = ((real)index + next_unit(&key)) / (real)count;
  const real turn = unit_from_bits(next_bits(&key) + index * 0x9e3779b9U);
  const real first = unit_from_bits(next_bits(&key) + index * 0xc13fa9a9U);
  const real second = unit_from_bits(next_bits(&key) + index * 0x91e10da5U);
  Ray ray;
  ray.direction = flat ? on_circle(level) : on_sphere(level, turn);
  if (shape.z == 1) {
    ray.origin =
        point_scale(diffuse_about(ray.direction, flat ? turn : first, second, flat), radius);
    return ray;
  }
  // An ellipse sends more rays where it looks wider. It is a circle once stretched.
  point stretched = stretch_across(shape, ray.direction, 1 / shape.z);
  for (int tries = 0;
       tries < 64 && next_unit(stream) > shape.z * sqrt(point_dot(stretched, stretched)); tries++) {
    ray.direction = on_circle(next_unit(stream));
    stretched = stretch_across(shape, ray.direction, 1 / shape.z);
  }
  const point on_rim = diffuse_about(point_unit(stretched), turn, 0, true);
  ray.origin = point_scale(stretch_across(shape, on_rim, shape.z), radius);
  return ray;
}

// The distances along a ray at which it enters and leaves a body. It misses if they do not rise.
typedef struct {
  real enters, leaves;
} Crossing;

// For a sphere about the origin. The direction may have any length. Working from the ray's nearest
// point keeps the digits of a small sphere that is far away.
INLINE Crossing cross_sphere(point origin, point direction, real radius) {
  const real inverse = 1 / (point_dot(direction, direction) + REAL(1e-30));
  const real middle = -point_dot(origin, direction) * inverse;
  const point nearest = point_madd(origin, direction, middle);
  const real squared = (radius * radius - point_dot(nearest, nearest)) * inverse;
  const real half_chord = squared > 0 ? sqrt(squared) : 0;
  const Crossing crossing = {middle - half_chord, middle + half_chord};
  return crossing;
}

// The reciprocal of each part, kept finite.
INLINE point steepness_of(point a) {
  const real least = REAL(1e-20);
  return point_make(1 / (fabs(a.x) < least ? least : a.x), 1 / (fabs(a.y) < least ? least : a.y),
                    1 / (fabs(a.z) < least ? least : a.z));
}

INLINE Crossing within_slab(Crossing crossing, real low, real high, real steepness) {
  const Crossing both = {greater(crossing.enters, lesser(low * steepness, high * steepness)),
                         lesser(crossing.leaves, greater(low * steepness, high * steepness))};
  return both;
}

// The part of a ray's first `length` that lies within a box, widened by `margin`.
INLINE Crossing cross_box(point origin, point steepness, real length, point low, point high,
                          real margin) {
  const point from = point_sub(low, origin);
  const point to = point_sub(high, origin);
  Crossing crossing = {0, length};
  crossing = within_slab(crossing, from.x - margin, to.x + margin, steepness.x);
  crossing = within_slab(crossing, from.y - margin, to.y + margin, steepness.y);
  return within_slab(crossing, from.z - margin, to.z + margin, steepness.z);
}

// Whether a point of the facet's plane, measured from its origin, lies on it. Facets overlap by a
// little, so that no ray slips between two.
INLINE bool lies_on_facet(GLOBAL const Facet *facet, point p) {
  const real margin = REAL(1e-5);
  const point u = point_at(facet->u);
  const point v = point_at(facet->v);
  if (facet->kind == FACET_SEGMENT) {
    return fabs(point_dot(p, u) / point_dot(u, u) - REAL(0.5)) <= REAL(0.5) + margin;
  }
  const point normal = point_at(facet->normal);
  const point across = point_cross(p, normal);
  const real area = point_dot(point_cross(u, v), normal);
  const real inside_u = point_dot(across, u);
  const real inside_v = -point_dot(across, v);
  return inside_u >= -margin * area && inside_v >= -margin * area &&
         inside_u + inside_v <= (1 + margin) * area;
}

// Where a ray in the wall's frame first meets a facet, with the normal on the side it comes from.
// The distance is ENDLESS if it does not.
INLINE Nearest strike_facet(GLOBAL const Facet *facet, Ray ray) {
  point origin = point_sub(ray.origin, point_at(facet->origin));
  point direction = ray.direction;
  Nearest strike = {point_at(facet->normal), ENDLESS, 0};
  if (facet->kind == FACET_CYLINDER || facet->kind == FACET_SPHERE || facet->kind == FACET_BEAD) {
    if (facet->kind == FACET_CYLINDER) {
      origin.z = direction.z = 0;
    }
    const Crossing crossing = cross_sphere(origin, direction, facet->u[0]);
    if (crossing.leaves > greater(crossing.enters, 0)) {
      strike.distance = crossing.enters > 0 ? crossing.enters : crossing.leaves;
      strike.normal = point_scale(point_madd(origin, direction, strike.distance),
                                  (crossing.enters > 0 ? 1 : -1) / facet->u[0]);
    }
    return strike;
  }
  const real height = point_dot(origin, strike.normal);
  const real rise = point_dot(direction, strike.normal);
  if (height > 0 ? rise < 0 : rise > 0 && facet->kind != FACET_PLANE) {
    const real distance = -height / rise;
    if (facet->kind == FACET_PLANE ||
        lies_on_facet(facet, point_madd(origin, direction, distance))) {
      strike.distance = distance;
      strike.normal = point_scale(strike.normal, height > 0 ? 1 : -1);
    }
  }
  return strike;
}

#endif
