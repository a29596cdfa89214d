// Contact between ellipses in the x-y plane, after Dziugys and Peters (2002), section 3.
//
// An ellipse is its long semi-axis and a `shape`: the cosine and sine of that axis, and the short
// semi-axis over the long one.
#ifndef KD_LAWS_ELLIPSE_H
#define KD_LAWS_ELLIPSE_H

#include "laws/touch.h"

#define MOST_ASPECT 5
#define TOUCH_ITERATIONS (sizeof(real) == 4 ? 5 : 8)

// These turn a vector into the frame whose x axis is the unit vector `axis`, and back.
INLINE vec into_axes(vec axis, vec v) {
  return vec_make(axis.x * v.x + axis.y * v.y, axis.x * v.y - axis.y * v.x, LANE(0));
}

INLINE vec out_of_axes(vec axis, vec v) {
  return vec_make(axis.x * v.x - axis.y * v.y, axis.x * v.y + axis.y * v.x, LANE(0));
}

INLINE vec unit_vector(vec v) {
  return vec_scale(v, 1 / (vec_length(v) + TINY));
}

// The point of the ellipse (x / major)^2 + (y / minor)^2 = 1 that is nearest to p, as
// (x / major, y / minor). It is (major p.x / (major^2 + t), minor p.y / (minor^2 + t)) for the t
// that gives this length 1. Newton's method on the inverse of the length climbs to that t from a
// lower bracket and never passes it, whereas the quartic in x is ill-conditioned.
INLINE vec nearest_on_ellipse(lane major, lane minor, vec p) {
  const lane x = major * p.x;
  const lane y = minor * p.y;
  const lane spread = major * major - minor * minor;
  lane shifted = greater(greater(sqrt(x * x + y * y) - spread, fabs(y)),
                         REAL(1e-6) * minor * minor); // minor^2 + t
  for (int i = 0; i < TOUCH_ITERATIONS; i++) {
    const lane inverse = 1 / (shifted * (shifted + spread));
    const lane over_x = shifted * inverse;
    const lane over_y = (shifted + spread) * inverse;
    const lane xx = x * over_x * x * over_x;
    const lane yy = y * over_y * y * over_y;
    shifted += positive_part((sqrt(xx + yy) - 1) * (xx + yy) / (xx * over_x + yy * over_y + TINY));
  }
  return unit_vector(vec_make(x * shifted, y * (shifted + spread), LANE(0)));
}

// The outward normal, not of unit length, at a point given as nearest_on_ellipse does.
INLINE vec outward_at(vec shape, vec on_circle) {
  return out_of_axes(shape, vec_make(shape.z * on_circle.x, on_circle.y, LANE(0)));
}

INLINE vec rim_at(lane radius, vec shape, vec on_circle) {
  return vec_scale(out_of_axes(shape, vec_make(on_circle.x, shape.z * on_circle.y, LANE(0))),
                   radius);
}

// The touch point of b: where it reaches deepest once a is stretched into a unit circle.
// `separation` is a's centre less b's. The point is given as nearest_on_ellipse does.
INLINE vec touch_point(Body a, Body b, vec separation) {
  const lane over_long = 1 / a.radius;
  const lane over_short = over_long / a.shape.z;
  const vec turn = into_axes(a.shape, b.shape);
  const vec offset = into_axes(a.shape, separation);
  // b's two semi-axes and a's centre, stretched. The semi-axes are then no longer at right angles.
  const vec u = vec_scale(vec_make(turn.x * over_long, turn.y * over_short, LANE(0)), b.radius);
  const vec v =
      vec_scale(vec_make(-turn.y * over_long, turn.x * over_short, LANE(0)), b.radius * b.shape.z);
  const vec p = vec_make(offset.x * over_long, offset.y * over_short, LANE(0));
  const lane half_spread = (vec_dot(u, u) - vec_dot(v, v)) / 2;
  const lane skew = vec_dot(u, v);
  const lane reach =
      sqrt(half_spread * half_spread + skew * skew) + fabs(half_spread) + REAL(1e-15);
  const vec axis = unit_vector(
      vec_make(half_spread >= 0 ? reach : skew, half_spread >= 0 ? skew : reach, LANE(0)));
  const vec major = vec_madd(vec_scale(u, axis.x), v, axis.y);
  const vec minor = vec_madd(vec_scale(v, axis.x), u, -axis.y);
  const lane long_axis = vec_length(major);
  const lane short_axis = vec_length(minor);
  const vec centre =
      vec_make(vec_dot(p, major) / long_axis, vec_dot(p, minor) / short_axis, LANE(0));
  return out_of_axes(axis, nearest_on_ellipse(long_axis, lesser(short_axis, long_axis), centre));
}

// How far the ellipse reaches along a unit direction.
INLINE lane extent_along(lane radius, vec shape, vec direction) {
  const vec own = into_axes(shape, direction);
  return radius * sqrt(own.x * own.x + shape.z * shape.z * own.y * own.y);
}

// The point that reaches that far.
INLINE vec furthest_along(lane radius, vec shape, vec direction) {
  const vec own = into_axes(shape, direction);
  return rim_at(radius, shape, unit_vector(vec_make(own.x, shape.z * own.y, LANE(0))));
}

// The geometric mean of the spheroid's two radii of curvature, where it has this normal.
INLINE lane curvature_radius(Body body, vec normal) {
  const lane slimness = body.radius * body.shape.z / extent_along(body.radius, body.shape, normal);
  return body.radius * slimness * slimness;
}

// The arms run from each centre to the contact point.
INLINE Touch touch_at_arms(Body a, Body b, vec normal, lane overlap, vec arm_a, vec arm_b,
                           real elapsed) {
  Touch touch = touch_between(a, b, normal, overlap, vec_dot(arm_b, normal));
  touch.arm_a = -vec_dot(arm_a, normal);
  touch.offset_a = vec_madd(arm_a, normal, touch.arm_a);
  touch.offset_b = vec_madd(arm_b, normal, -touch.arm_b);
  touch.velocity = vec_sub(vec_add(a.velocity, vec_cross(a.spin, arm_a)),
                           vec_add(b.velocity, vec_cross(b.spin, arm_b)));
  touch.inverse_distance = 1 / greater(a.radius + b.radius - overlap, greater(a.radius, b.radius));
  touch.elapsed = elapsed;
  return touch;
}

// The contact lies midway between the two touch points, and the overlap is their distance.
INLINE Touch touch_of_ellipses(PairLaw law, Body a, Body b, vec separation, real elapsed) {
  const vec on_a = touch_point(b, a, vec_scale(separation, LANE(-1)));
  const vec on_b = touch_point(a, b, separation);
  const vec rim_a = rim_at(a.radius, a.shape, on_a);
  const vec rim_b = rim_at(b.radius, b.shape, on_b);
  const vec normal = unit_vector(
      vec_sub(unit_vector(outward_at(b.shape, on_b)), unit_vector(outward_at(a.shape, on_a))));
  const vec depth = vec_sub(vec_sub(rim_b, separation), rim_a);
  const lane overlap = vec_dot(depth, normal) > 0 ? vec_length(depth) : -vec_length(depth);
  const lane mass_a = MASS_OF(law.density_a, a.radius, a.shape.z);
  const lane mass_b = MASS_OF(law.density_b, b.radius, b.shape.z);
  a.radius = curvature_radius(a, normal);
  b.radius = curvature_radius(b, normal);
  Touch touch = touch_at_arms(a, b, normal, overlap, vec_madd(rim_a, depth, LANE(REAL(0.5))),
                              vec_madd(rim_b, depth, LANE(REAL(-0.5))), elapsed);
  touch.mass = mass_a * (mass_b / (mass_a + mass_b));
  return touch;
}

INLINE Touch touch_of_ellipse_on_wall(PairLaw law, Body a, Body wall, vec normal, lane overlap,
                                      real elapsed) {
  const vec arm =
      vec_sub(vec_scale(normal, overlap / 2), furthest_along(a.radius, a.shape, normal));
  const lane mass = MASS_OF(law.density_a, a.radius, a.shape.z);
  a.radius = curvature_radius(a, normal);
  wall.radius = wall.radius > REAL(1e6) * a.radius ? FLAT * a.radius : wall.radius;
  Touch touch = touch_at_arms(a, wall, normal, overlap, arm, vec_zero(), elapsed);
  // The wall's velocity is given on the normal through the centre, not at the arm.
  touch.velocity = vec_sub(touch.velocity, vec_cross(wall.spin, touch.offset_a));
  touch.mass = mass;
  return touch;
}

INLINE Touch touch_of_pair(Switches on, PairLaw law, Body a, Body b, vec separation, real elapsed) {
  return on.ellipses ? touch_of_ellipses(law, a, b, separation, elapsed)
                     : touch_of_spheres(law, a, b, separation, elapsed);
}

INLINE Touch touch_on_wall(Switches on, PairLaw law, Body a, Body wall, vec normal, lane overlap,
                           real elapsed) {
  return on.ellipses ? touch_of_ellipse_on_wall(law, a, wall, normal, overlap, elapsed)
                     : touch_of_wall(law, a, wall, normal, overlap, elapsed);
}

// Turns the long axis (x, y) by `angle` plus the z of `axis`, which holds what rounding withheld
// from earlier turns. The angle of one step is small, so series serve for its sine and cosine.
INLINE vec turn_axis(vec axis, lane angle) {
  const lane wanted = angle + axis.z;
  const lane sine = wanted * (1 - wanted * wanted / 6);
  const lane shrink = (1 - (axis.x * axis.x + axis.y * axis.y)) / 2 -
                      wanted * wanted / 2 * (1 - wanted * wanted / 12);
  const lane x = axis.x + (axis.x * shrink - axis.y * sine);
  const lane y = axis.y + (axis.y * shrink + axis.x * sine);
  const lane turned = axis.x * (y - axis.y) - axis.y * (x - axis.x);
  return vec_make(x, y, wanted - turned * (1 + turned * turned / 6));
}

#endif
