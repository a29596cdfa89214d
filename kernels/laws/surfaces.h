// The pieces that walls are made of, and the nearest point on each, in the wall's own frame.
#ifndef KD_LAWS_SURFACES_H
#define KD_LAWS_SURFACES_H

#include "common/algebra.h"

// A plane has one side; all others have two. Cylinders and segments run without end along z.
// A bead is a sphere of a rough wall: the only piece whose curvature enters the laws.
enum { FACET_PLANE, FACET_CYLINDER, FACET_SPHERE, FACET_BEAD, FACET_SEGMENT, FACET_TRIANGLE };

// Tables hold only reals, so that the host can convert them to either precision. A field ending
// in _low holds what rounding to `real` took from the field before it.
typedef struct {
  real kind;
  real origin[3], origin_low[3];
  real normal[3];
  real u[3], v[3]; // edges from the origin; round pieces have their radius in u[0] and u[1]
} Facet;

// A bounding-box tree in depth-first order, walked without a stack.
enum { LEAF_SIZE = 4 };
typedef struct {
  real low[3];
  real after; // the node that follows this one's subtree
  real high[3];
  real leaf; // first facet * LEAF_SIZE + facets - 1; negative for an inner node
} Node;

typedef struct {
  point normal;  // from the surface to the particle's centre
  real distance; // negative behind a plane or inside a bead
  real bead_radius;
} Nearest;

INLINE bool node_within(GLOBAL const Node *node, point p, real reach) {
  return (p.x + reach >= node->low[0]) & (p.x - reach <= node->high[0]) &
         (p.y + reach >= node->low[1]) & (p.y - reach <= node->high[1]) &
         (p.z + reach >= node->low[2]) & (p.z - reach <= node->high[2]);
}

// A walk over the facets whose boxes lie within reach of a point.
typedef struct {
  int node, end, facet, facets_end;
} Walk;

INLINE Walk walk_start(int first_node, int end_node) {
  const Walk walk = {first_node, end_node, 0, 0};
  return walk;
}

// Returns the next facet, or -1.
INLINE int walk_next(Walk *walk, GLOBAL const Node *nodes, point p, real reach) {
  while (walk->facet == walk->facets_end && walk->node < walk->end) {
    GLOBAL const Node *node = nodes + walk->node;
    const bool near = node_within(node, p, reach);
    walk->node = near ? walk->node + 1 : (int)node->after;
    if (near && node->leaf >= 0) {
      walk->facet = (int)node->leaf / LEAF_SIZE;
      walk->facets_end = walk->facet + (int)node->leaf % LEAF_SIZE + 1;
    }
  }
  return walk->facet < walk->facets_end ? walk->facet++ : -1;
}

INLINE Nearest nearest_along(point direction, real signed_distance) {
  const real side = signed_distance < 0 ? -1 : 1;
  const Nearest nearest = {point_scale(direction, side), signed_distance * side, 0};
  return nearest;
}

INLINE Nearest nearest_at(point offset) {
  const real distance = sqrt(point_dot(offset, offset));
  return nearest_along(point_scale(offset, 1 / (distance + TINY)), distance);
}

// The offset of p from the nearest point of the edge that runs from the origin.
INLINE point off_edge(point p, point edge) {
  const real along = point_dot(p, edge) / point_dot(edge, edge);
  return point_madd(p, edge, along < 0 ? 0 : along > 1 ? -1 : -along);
}

INLINE point shorter(point a, point b) {
  return point_dot(a, a) <= point_dot(b, b) ? a : b;
}

INLINE Nearest nearest_on_round(GLOBAL const Facet *facet, wide offset) {
  Nearest nearest = nearest_at(wide_round(offset));
  const real outside =
      wide_excess(offset, facet->u[0], facet->u[1]) / (nearest.distance + facet->u[0]);
  if (facet->kind != FACET_BEAD) {
    return nearest_along(nearest.normal, outside);
  }
  nearest.distance = outside;
  nearest.bead_radius = facet->u[0];
  return nearest;
}

INLINE Nearest nearest_on_segment(GLOBAL const Facet *facet, wide offset) {
  const point p = wide_round(offset);
  const point u = point_at(facet->u);
  const point normal = point_at(facet->normal);
  const real along = point_dot(p, u);
  if (along >= 0 && along <= point_dot(u, u)) {
    return nearest_along(normal, wide_dot(offset, normal));
  }
  return nearest_at(along < 0 ? p : point_sub(p, u));
}

INLINE Nearest nearest_on_triangle(GLOBAL const Facet *facet, wide offset) {
  const point p = wide_round(offset);
  const point u = point_at(facet->u);
  const point v = point_at(facet->v);
  const point normal = point_at(facet->normal);
  const point across = point_cross(p, normal);
  const real inside_u = point_dot(across, u);
  const real inside_v = -point_dot(across, v);
  if (inside_u >= 0 && inside_v >= 0 &&
      inside_u + inside_v <= point_dot(point_cross(u, v), normal)) {
    return nearest_along(normal, wide_dot(offset, normal));
  }
  const point off_far_edge = off_edge(point_sub(p, u), point_sub(v, u));
  return nearest_at(shorter(shorter(off_edge(p, u), off_edge(p, v)), off_far_edge));
}

// `kinds` has a bit for each kind of facet that may occur.
INLINE Nearest nearest_on_facet(unsigned kinds, GLOBAL const Facet *facet, wide position) {
#define IS(name)                                                                                   \
  ((kinds & (1U << FACET_##name)) && (kinds == 1U << FACET_##name || facet->kind == FACET_##name))
  wide offset = wide_from(position, facet->origin, facet->origin_low);
  if (IS(CYLINDER) || IS(SEGMENT)) {
    offset = wide_flatten(offset);
  }
  if (IS(CYLINDER) || IS(SPHERE) || IS(BEAD)) {
    return nearest_on_round(facet, offset);
  }
  if (IS(SEGMENT)) {
    return nearest_on_segment(facet, offset);
  }
  if (IS(TRIANGLE)) {
    return nearest_on_triangle(facet, offset);
  }
  const Nearest nearest = {point_at(facet->normal), wide_dot(offset, point_at(facet->normal)), 0};
  return nearest;
#undef IS
}

// Facets that meet report the same contact several times. A point is a contact of its own only
// if it rises above the tangent plane of each deeper one by over a quarter of that one's depth.
// So a flat or gently curved mesh gives one contact, and a groove gives two.
INLINE bool hides(Nearest deep, Nearest other, real radius, real reach) {
  const real rise = deep.distance - other.distance * point_dot(deep.normal, other.normal);
  const real depth = (other.distance < radius ? radius : reach) - deep.distance;
  return deep.distance <= other.distance && rise <= REAL(0.25) * depth + REAL(1e-3) * radius;
}

// Adds a point to the contacts kept so far and returns their new number. If there is no room,
// the shallowest is left out and *crowded is set.
INLINE int admit_contact(Nearest *kept, int count, int room, Nearest found, real radius, real reach,
                         bool *crowded) {
  for (int i = 0; i < count; i++) {
    if (hides(kept[i], found, radius, reach)) {
      return count;
    }
  }
  int left = 0;
  int shallowest = 0;
  for (int i = 0; i < count; i++) {
    if (!hides(found, kept[i], radius, reach)) {
      kept[left] = kept[i];
      shallowest = kept[left].distance > kept[shallowest].distance ? left : shallowest;
      left++;
    }
  }
  if (left < room) {
    kept[left] = found;
    return left + 1;
  }
  *crowded = true;
  if (found.distance < kept[shallowest].distance) {
    kept[shallowest] = found;
  }
  return left;
}

// A wall contact takes over the springs of last step's contact with the nearest normal, if the
// cosine between them is above this. So friction carries over from facet to facet.
#define SAME_CONTACT REAL(0.8)

// Whether the particle's centre has gone through the wall. `most_opposed` is the least cosine
// between this contact's normal and those of the last step; `matched` that one of them was close.
INLINE bool has_crossed(Nearest contact, real radius, bool matched, real most_opposed) {
  return contact.distance <= 0 ||
         (!matched && most_opposed < REAL(-0.5) && contact.distance < REAL(0.75) * radius);
}

// Where a wall is at one step. A world point x has the wall coordinates axes * (x - center).
typedef struct {
  real axes[9], axes_low[9]; // by columns
  real center[3], center_low[3];
  real velocity[3], spin[3]; // of the center, and about it
  real belt[3];              // the surface's own velocity, as on a conveyor
  real drive_direction[3];   // of a wall that a force drives
  real trial_gain[3]; // what its velocity would gain in this step, by contact dynamics' guess
  real temperature;
} Pose;

INLINE point pose_to_world(GLOBAL const Pose *pose, point direction) {
  return point_make(point_dot(point_at(pose->axes), direction),
                    point_dot(point_at(pose->axes + 3), direction),
                    point_dot(point_at(pose->axes + 6), direction));
}

// The velocity of the wall's surface at `arm` from the center.
INLINE point surface_velocity(GLOBAL const Pose *pose, point arm, point normal) {
  const point belt = point_at(pose->belt);
  const point rigid = point_sub(point_at(pose->velocity), point_cross(arm, point_at(pose->spin)));
  return point_madd(point_madd(rigid, belt, 1), normal, -point_dot(belt, normal));
}

#endif
