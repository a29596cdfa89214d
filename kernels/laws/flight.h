// Follows a ray from a particle or a wall, through its reflections, to the node that absorbs it.
//
// The back ends keep particles and walls in their own ways. So each defines these, and then
// includes this file:
//   Scene, with the members `optics`, `enclosure`, `particle_count`, `wall_count`, and `low` and
//     `high`, which are the corners of a box around the particles;
//   void hit_particles(const Scene *, Stretch, Hit *), which calls hit_particle for at least those
//     within reach of the stretch, and for all if it is ENDLESS;
//   real emissivity_of(const Scene *, unsigned particle);
//   WallView view_of_wall(const Scene *, unsigned wall).
#ifndef KD_LAWS_FLIGHT_H
#define KD_LAWS_FLIGHT_H

#include "laws/enclosure.h"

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

INLINE bool crosses_open_gas(const Scene *scene, unsigned from, Hit hit) {
  const int particles = (from < scene->particle_count) + (hit.node < scene->particle_count);
  const real least =
      particles == 2 ? OPEN_FLIGHT_TO_PARTICLE : (real)particles * OPEN_FLIGHT_TO_WALL;
  return hit.node == NO_NODE || hit.distance > least * scene->optics->diameter;
}

// Returns what optics.h says that a ray reports. `source` is the particle that it leaves, or the
// node of the wall as a whole.
INLINE unsigned follow_ray(const Scene *scene, Ray ray, unsigned source, unsigned *stream) {
  GLOBAL const Optics *optics = scene->optics;
  unsigned from = source;
  unsigned open = 0;
  real path = 0;
  for (int flight = 0; flight < MOST_REFLECTIONS; flight++) {
    const Hit hit = fly(scene, &ray, from);
    const bool on_particle = hit.node < scene->particle_count;
    const bool crosses = crosses_open_gas(scene, from, hit);
    path += crosses ? hit.distance : 0;
    if (flight == 0) {
      open = crosses ? CROSSED_OPEN_GAS : 0;
      if (optics->carries_heat == 0 || (on_particle && hit.distance == 0)) {
        break;
      }
    }
    if (hit.node == NO_NODE) {
      return open |
             (optics->has_surroundings > 0 ? scene->particle_count + scene->wall_count : NO_NODE);
    }
    const unsigned wall = on_particle ? 0 : hit.node - scene->particle_count;
    const real absorptance = on_particle ? emissivity_of(scene, hit.node)
                                         : view_of_wall(scene, wall).optics->absorptance;
    if (next_unit(stream) < absorptance) {
      const unsigned node = on_particle ? hit.node
                                        : node_on_wall(scene->enclosure, wall,
                                                       view_of_wall(scene, wall).pose, ray.origin);
      return open | (on_particle && node == source ? NO_NODE : with_path(optics, node, path));
    }
    ray = reflected_ray(scene, ray, hit, stream);
    from = hit.node;
  }
  return open | NO_NODE;
}

typedef struct {
  unsigned particle, id;
  point centre, shape;
  real radius;
} Emitter;

// `draw` tells this set of rays from all others. The part of a surface that is pressed into another
// body sends nothing.
INLINE unsigned cast_ray(const Scene *scene, Emitter emitter, unsigned draw, unsigned index,
                         unsigned count) {
  const unsigned key = mix_bits(draw + mix_bits(emitter.id));
  unsigned stream = mix_bits(key + mix_bits(index + 1));
  Ray ray = emitted_ray(emitter.radius, emitter.shape, scene->optics->flat > 0, key, index, count,
                        &stream);
  if (is_behind_wall(scene, emitter.centre, ray.origin)) {
    return NO_NODE;
  }
  ray.origin = point_madd(emitter.centre, ray.origin, 1);
  return follow_ray(scene, ray, emitter.particle, &stream);
}

// The one ray of a spot on a wall. The directions of all spots lie on a lattice with a random
// shift.
INLINE unsigned cast_spot_ray(const Scene *scene, unsigned index, unsigned draw) {
  GLOBAL const Spot *spot = scene->enclosure.spots + index;
  const unsigned wall = (unsigned)scene->enclosure.panels[(int)spot->panel].wall;
  const WallView view = view_of_wall(scene, wall);
  const point normal = pose_to_world(view.pose, point_at(spot->normal));
  const point origin = point_madd(point_at(view.pose->center),
                                  pose_to_world(view.pose, point_at(spot->position)), 1);
  unsigned key = mix_bits(draw);
  unsigned stream = mix_bits(key + mix_bits(index + 1));
  const real first = unit_from_bits(next_bits(&key) + index * 0xc13fa9a9U);
  const real second = unit_from_bits(next_bits(&key) + index * 0x91e10da5U);
  const Ray ray = {wrapped(scene->optics, point_madd(origin, normal, rounding_at(scene, origin))),
                   diffuse_about(normal, first, second, scene->optics->flat > 0)};
  const bool sends = view.optics->end_node > view.optics->first_node && view.optics->is_held > 0;
  return sends ? follow_ray(scene, ray, scene->particle_count + wall, &stream) : NO_NODE;
}

// A particle with so many diameters of open gas beneath it is falling. In a bed that is too rare to
// count.
#define FALLING_CLEARANCE 6

INLINE bool is_falling(const Scene *scene, Emitter emitter) {
  const point down = point_at(scene->enclosure.laws->down);
  if (point_dot(down, down) == 0) {
    return false;
  }
  Ray ray = {point_madd(emitter.centre, down, emitter.radius / 2), down};
  const Hit hit = fly(scene, &ray, emitter.particle);
  return hit.node == NO_NODE ||
         hit.distance > emitter.radius + FALLING_CLEARANCE * scene->optics->diameter;
}

#endif
