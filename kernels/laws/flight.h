// Follows a ray from a particle, through its reflections, to the node that absorbs it.
//
// The back ends keep particles and walls in their own ways. So each defines these, and then
// includes this file:
//   Scene, with the members `optics`, `particle_count`, `wall_count`, and `low` and `high`, which
//     are the corners of a box around the particles;
//   void hit_particles(const Scene *, Stretch, Hit *), which calls hit_particle for at least those
//     within reach of the stretch, and for all if it is ENDLESS;
//   real emissivity_of(const Scene *, unsigned particle);
//   WallView view_of_wall(const Scene *, unsigned wall).
#ifndef KD_LAWS_FLIGHT_H
#define KD_LAWS_FLIGHT_H

#include "laws/optics.h"

// These only end a ray that would go on for ever. It then carries no heat.
enum { MOST_STRIDES = 4096, MOST_WRAPS = 1024, MOST_REFLECTIONS = 256 };
// So few particles are all tested at once, however far apart they are.
enum { FEW_PARTICLES = 32 };

INLINE real rounding_at(const Scene *scene, point p) {
  return REAL(1e-4) * scene->optics->diameter + REAL(2e-6) * (fabs(p.x) + fabs(p.y) + fabs(p.z));
}

INLINE void hit_walls(const Scene *scene, Ray ray, Hit *hit) {
  for (unsigned w = 0; w < scene->wall_count; w++) {
    hit_wall(view_of_wall(scene, w), scene->particle_count + w, ray, rounding_at(scene, ray.origin),
             hit);
  }
}

// Endless along the periodic axes.
INLINE point widened(GLOBAL const Optics *optics, point corner, real endless) {
  return point_make(optics->period[0] > 0 ? endless : corner.x,
                    optics->period[1] > 0 ? endless : corner.y,
                    optics->period[2] > 0 ? endless : corner.z);
}

INLINE void march_through_particles(const Scene *scene, Ray ray, unsigned from, Hit *hit) {
  GLOBAL const Optics *optics = scene->optics;
  Stretch stretch = {ray, 0, ENDLESS, from, rounding_at(scene, ray.origin)};
  if (scene->particle_count <= FEW_PARTICLES &&
      optics->period[0] + optics->period[1] + optics->period[2] == 0) {
    hit_particles(scene, stretch, hit);
    return;
  }
  const Crossing bed = cross_box(ray.origin, steepness_of(ray.direction), hit->distance,
                                 widened(optics, scene->low, -ENDLESS),
                                 widened(optics, scene->high, ENDLESS), stretch.rounding);
  for (int k = 0; k < MOST_STRIDES; k++) {
    const real start = bed.enters + (real)k * optics->stride;
    stretch.half_length = lesser(optics->stride, lesser(bed.leaves, hit->distance) - start) / 2;
    if (!(stretch.half_length > 0)) {
      return;
    }
    stretch.middle = start + stretch.half_length;
    hit_particles(scene, stretch, hit);
  }
}

// The image of a point that lies between the periodic faces.
INLINE point wrapped(GLOBAL const Optics *optics, point p) {
  const point middle =
      point_madd(point_at(optics->period_low), point_at(optics->period), REAL(0.5));
  return point_madd(nearest_image(optics, point_sub(p, middle)), middle, 1);
}

INLINE real distance_to_face(GLOBAL const Optics *optics, int axis, real origin, real direction) {
  const real face = optics->period_low[axis] + (direction > 0 ? optics->period[axis] : 0);
  return optics->period[axis] > 0 && direction != 0 ? (face - origin) / direction : ENDLESS;
}

// For a ray that starts between the periodic faces.
INLINE real distance_to_faces(GLOBAL const Optics *optics, Ray ray) {
  return lesser(lesser(distance_to_face(optics, 0, ray.origin.x, ray.direction.x),
                       distance_to_face(optics, 1, ray.origin.y, ray.direction.y)),
                distance_to_face(optics, 2, ray.origin.z, ray.direction.z));
}

// Finds the first body that a ray meets, and moves the ray's origin there. The hit has NO_NODE if
// the ray escapes.
INLINE Hit fly(const Scene *scene, Ray *ray, unsigned from) {
  GLOBAL const Optics *optics = scene->optics;
  Hit hit = {ENDLESS, ray->direction, NO_NODE};
  real flown = 0;
  for (int wraps = 0; wraps < MOST_WRAPS && hit.node == NO_NODE; wraps++) {
    hit.distance = ENDLESS;
    if (optics->walls_repeat > 0) {
      ray->origin = wrapped(optics, ray->origin);
      hit.distance = distance_to_faces(optics, *ray) + 2 * rounding_at(scene, ray->origin);
    }
    hit_walls(scene, *ray, &hit);
    march_through_particles(scene, *ray, from, &hit);
    if (!(hit.distance < ENDLESS / 2)) {
      break;
    }
    ray->origin = point_along(*ray, hit.distance);
    flown += hit.distance;
  }
  hit.distance = flown;
  return hit;
}

// Whether a point of a particle's surface lies within the overlap with a wall.
INLINE bool is_behind_wall(const Scene *scene, point centre, point offset) {
  const Ray outward = {centre, point_unit(offset)};
  Hit hit = {sqrt(point_dot(offset, offset)), offset, NO_NODE};
  hit_walls(scene, outward, &hit);
  return hit.node != NO_NODE;
}

// The ray steps back and off a wall, so that rounding cannot leave it behind this facet or the
// next.
INLINE Ray reflected_ray(const Scene *scene, Ray ray, Hit hit, unsigned *stream) {
  const real step = hit.node < scene->particle_count ? 0 : rounding_at(scene, ray.origin);
  const real first = next_unit(stream);
  const real second = next_unit(stream);
  const Ray reflected = {
      wrapped(scene->optics, point_madd(point_along(ray, -step), hit.normal, step)),
      diffuse_about(hit.normal, first, second, scene->optics->flat > 0)};
  return reflected;
}

typedef struct {
  unsigned particle, id;
  point centre, shape;
  real radius;
} Emitter;

// Returns what optics.h says that a ray reports. `draw` tells this set of rays from all others. The
// part of a surface that is pressed into another body sends nothing.
INLINE unsigned cast_ray(const Scene *scene, Emitter emitter, unsigned draw, unsigned index,
                         unsigned count) {
  GLOBAL const Optics *optics = scene->optics;
  const unsigned key = mix_bits(draw + mix_bits(emitter.id));
  unsigned stream = mix_bits(key + mix_bits(index + 1));
  Ray ray =
      emitted_ray(emitter.radius, emitter.shape, optics->flat > 0, key, index, count, &stream);
  if (is_behind_wall(scene, emitter.centre, ray.origin)) {
    return NO_NODE;
  }
  ray.origin = point_madd(emitter.centre, ray.origin, 1);
  unsigned from = emitter.particle;
  unsigned open = 0;
  for (int flight = 0; flight < MOST_REFLECTIONS; flight++) {
    const Hit hit = fly(scene, &ray, from);
    const bool on_particle = hit.node < scene->particle_count;
    if (flight == 0) {
      const real far =
          optics->diameter * (on_particle ? OPEN_FLIGHT_TO_PARTICLE : OPEN_FLIGHT_TO_WALL);
      open = hit.node == NO_NODE || hit.distance > far ? CROSSED_OPEN_GAS : 0;
      if (optics->carries_heat == 0 || (on_particle && hit.distance == 0)) {
        break;
      }
    }
    if (hit.node == NO_NODE) {
      return open |
             (optics->has_surroundings > 0 ? scene->particle_count + scene->wall_count : NO_NODE);
    }
    const real absorptance =
        on_particle ? emissivity_of(scene, hit.node)
                    : view_of_wall(scene, hit.node - scene->particle_count).optics->absorptance;
    if (next_unit(&stream) < absorptance) {
      return open | (hit.node == emitter.particle ? NO_NODE : hit.node);
    }
    ray = reflected_ray(scene, ray, hit, &stream);
    from = hit.node;
  }
  return open | NO_NODE;
}

#endif
