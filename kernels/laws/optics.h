// What rays need to know of a scene, and what they report.
#ifndef KD_LAWS_OPTICS_H
#define KD_LAWS_OPTICS_H

#include "laws/particle.h"
#include "laws/rays.h"

typedef struct {
  real first_node, end_node; // its part of the tree of boxes; none while it is switched off
  real is_held;              // 1 if it has a temperature or a shell
  real absorptance;          // its emissivity; 0 without a temperature, so that it re-radiates
  real low[3], high[3];      // in its own frame: where the endless planes of a box or a drum end
} WallOptics;

typedef struct {
  real flat;         // 1 in 2-D
  real carries_heat; // 0 if the rays only find how much of each particle is exposed
  real has_surroundings;
  real measures_paths; // 1 if it matters how far a ray has flown through open gas
  real period_low[3], period[3], inverse_period[3]; // 0 along an axis that is not periodic
  real walls_repeat; // 1 if the walls differ along a periodic axis, so a ray must wrap to see them
  real diameter;     // the particles' mean, and the thickness of all in 2-D
  real stride;       // the length of ray for which particles are looked up at a time
} Optics;

// A ray reports the node that absorbed it (see links.h) or NO_NODE, with CROSSED_OPEN_GAS added if
// its first flight did.
#define NO_NODE 0x7fffffffU
#define CROSSED_OPEN_GAS 0x80000000U
// Where paths are measured, the bits above these hold the length of its open flights.
#define PATH_SHIFT 25U

// In a bed a ray flies under one diameter on average, and the chance of a longer flight falls
// exponentially. A flight that is longer than these, in diameters, has left the bed. The second is
// the longer, since each layer of a deep bed has its chance to be taken for open gas.
#define OPEN_FLIGHT_TO_WALL 3
#define OPEN_FLIGHT_TO_PARTICLE 10

// A path is kept to a quarter of an octave, from the shortest open flight up. So rays that end at
// the same node after about the same path make one link.
INLINE unsigned with_path(GLOBAL const Optics *optics, unsigned node, real path) {
  const real octaves = optics->measures_paths > 0 && path > 0
                           ? log2(path / (OPEN_FLIGHT_TO_WALL * optics->diameter))
                           : -1;
  return node | (unsigned)lesser(positive_part(4 * octaves + REAL(1.5)), 62) << PATH_SHIFT;
}

INLINE unsigned node_of_report(GLOBAL const Optics *optics, unsigned report) {
  const bool plain = optics->measures_paths == 0 || (report & NO_NODE) == NO_NODE;
  return report & (plain ? NO_NODE : (1U << PATH_SHIFT) - 1);
}

// In metres; 0 for a ray that has stayed within the bed.
INLINE real path_of_report(GLOBAL const Optics *optics, unsigned report) {
  const unsigned quarters = (report & NO_NODE) >> PATH_SHIFT;
  return optics->measures_paths > 0 && quarters > 0 && (report & NO_NODE) != NO_NODE
             ? OPEN_FLIGHT_TO_WALL * optics->diameter * exp2((real)(quarters - 1) / 4)
             : 0;
}

// In 2-D it is the perimeter, by Ramanujan's formula, times one thickness for all particles.
INLINE real radiating_area(GLOBAL const Optics *optics, real radius, real aspect) {
  return optics->flat > 0 ? KD_PI * radius * optics->diameter *
                                (3 * (1 + aspect) - sqrt((3 + aspect) * (1 + 3 * aspect)))
                          : 4 * KD_PI * radius * radius;
}

// The shortest offset among its periodic images.
INLINE point nearest_image(GLOBAL const Optics *optics, point offset) {
  const real rounder = sizeof(real) == 4 ? REAL(0x1.8p23) : REAL(0x1.8p52);
  const point laps = point_make((offset.x * optics->inverse_period[0] + rounder) - rounder,
                                (offset.y * optics->inverse_period[1] + rounder) - rounder,
                                (offset.z * optics->inverse_period[2] + rounder) - rounder);
  return point_sub(offset, point_make(laps.x * optics->period[0], laps.y * optics->period[1],
                                      laps.z * optics->period[2]));
}

// What a ray has met.
typedef struct {
  real distance;
  point normal; // on the side that the ray came from
  unsigned node;
} Hit;

// A length of a ray that is being looked along.
typedef struct {
  Ray ray;
  real middle, half_length; // distances along the ray
  unsigned from;            // the node that it left
  real rounding;            // m: more than rounding can do to a position here
} Stretch;

// Keeps the particle if the ray meets it before *hit. `offset` leads from the stretch's middle to
// its centre. A ray that starts inside meets it at once, unless that is the particle it left.
INLINE void hit_particle(Stretch stretch, point offset, real radius, point shape, unsigned particle,
                         Hit *hit) {
  const bool round = shape.z == 1;
  const point origin =
      round ? point_scale(offset, -1) : stretch_across(shape, point_scale(offset, -1), 1 / shape.z);
  const point direction =
      round ? stretch.ray.direction : stretch_across(shape, stretch.ray.direction, 1 / shape.z);
  const Crossing crossing = cross_sphere(origin, direction, radius);
  const real distance = greater(stretch.middle + crossing.enters, 0);
  const real least = particle == stretch.from ? radius / 2 : 0;
  if (crossing.leaves > greater(crossing.enters, -stretch.middle) && distance >= least &&
      distance < hit->distance) {
    const point on_rim = point_madd(origin, direction, distance - stretch.middle);
    hit->distance = distance;
    hit->normal = round ? point_scale(on_rim, 1 / radius)
                        : point_unit(stretch_across(shape, on_rim, 1 / shape.z));
    hit->node = particle;
  }
}

// One wall, as a back end keeps it.
typedef struct {
  GLOBAL const WallOptics *optics;
  GLOBAL const Pose *pose;
  GLOBAL const Node *nodes;
  GLOBAL const Facet *facets;
} WallView;

INLINE point pose_to_wall(GLOBAL const Pose *pose, point a) {
  return point_madd(
      point_madd(point_scale(point_at(pose->axes), a.x), point_at(pose->axes + 3), a.y),
      point_at(pose->axes + 6), a.z);
}

INLINE bool within_wall(GLOBAL const WallOptics *wall, point p, real margin) {
  return p.x + margin >= wall->low[0] && p.x - margin <= wall->high[0] &&
         p.y + margin >= wall->low[1] && p.y - margin <= wall->high[1] &&
         p.z + margin >= wall->low[2] && p.z - margin <= wall->high[2];
}

// Keeps the wall if the ray meets it before *hit. Of two walls that lie on each other the later one
// is seen, just as it is touched.
INLINE void hit_wall(WallView wall, unsigned node, Ray in_world, real rounding, Hit *hit) {
  const Ray ray = {pose_to_wall(wall.pose, point_sub(in_world.origin, point_at(wall.pose->center))),
                   pose_to_wall(wall.pose, in_world.direction)};
  const point steepness = steepness_of(ray.direction);
  real nearest = hit->node == NO_NODE ? hit->distance : hit->distance + rounding;
  for (int n = (int)wall.optics->first_node; n < (int)wall.optics->end_node;) {
    GLOBAL const Node *box = wall.nodes + n;
    const Crossing crossing = cross_box(ray.origin, steepness, nearest, point_at(box->low),
                                        point_at(box->high), rounding);
    const bool crossed = crossing.enters <= crossing.leaves;
    n = crossed ? n + 1 : (int)box->after;
    for (int k = 0; crossed && box->leaf >= 0 && k <= (int)box->leaf % LEAF_SIZE; k++) {
      const Nearest strike = strike_facet(wall.facets + (int)box->leaf / LEAF_SIZE + k, ray);
      if (strike.distance < nearest &&
          within_wall(wall.optics, point_along(ray, strike.distance), rounding)) {
        nearest = hit->distance = strike.distance;
        hit->normal = pose_to_world(wall.pose, strike.normal);
        hit->node = node;
      }
    }
  }
}

#endif
