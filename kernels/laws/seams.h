// Where two walls meet, a particle touches them once, as it does where two facets of a wall meet.
#ifndef KD_LAWS_SEAMS_H
#define KD_LAWS_SEAMS_H

#include "laws/outline.h"

// The contacts that a particle may have beyond the most that it can have with any one wall.
enum { MORE_WALL_POINTS = 6 };

// Where a particle comes nearest to a wall.
typedef struct {
  Nearest nearest; // in the wall's frame
  point normal;    // the same in the world's
  point arm;       // from the wall's center to the particle's
  real extent;     // of the particle, along the normal
  int wall;
} WallPoint;

INLINE WallPoint wall_point(Switches on, GLOBAL const Pose *pose, int wall, Outline outline,
                            point arm, Nearest nearest) {
  const real extent = on.ellipses ? point_dot(rim_towards(outline, nearest.normal), nearest.normal)
                                  : outline.radius;
  const WallPoint found = {nearest, pose_to_world(pose, nearest.normal), arm, extent, wall};
  return found;
}

// The radius with which the wall enters the laws there.
INLINE real curvature_of_wall(WallPoint at, Outline outline) {
  return at.nearest.bead_radius > 0 ? at.nearest.bead_radius : FLAT * outline.radius;
}

// Of two walls that lie on each other, to within rounding, the later one in the case is touched.
INLINE bool hides_across_seam(WallPoint deep, WallPoint other, Outline outline) {
  const point tilt = point_cross(deep.normal, other.normal);
  const real rounding = point_dot(tilt, tilt) < REAL(1e-10) ? REAL(1e-6) * outline.tip : 0;
  const real favour = deep.wall > other.wall ? rounding : -rounding;
  const Nearest first = {deep.normal, deep.nearest.distance - favour, 0};
  const Nearest second = {other.normal, other.nearest.distance, 0};
  return deep.wall != other.wall && hides(first, second, outline.tip, outline.tip + outline.gap);
}

// The cosine between a contact's normal and one that is given in the frame of some wall. Another
// wall's counts a little less, so that a contact prefers the history that it has at its own.
INLINE real cosine_to_contact(GLOBAL const Pose *pose, int wall, point normal, WallPoint contact) {
  return wall == contact.wall ? point_dot(normal, contact.nearest.normal)
                              : point_dot(pose_to_world(pose, normal), contact.normal) - REAL(0.01);
}

// Adds a point to those kept so far, unless another wall's hides it, and drops those that it hides.
// Returns their new number. If there is no room, the point is left out and *crowded is set.
INLINE int admit_wall_point(WallPoint *kept, int count, int room, WallPoint found, Outline outline,
                            bool *crowded) {
  for (int i = 0; i < count; i++) {
    if (hides_across_seam(kept[i], found, outline)) {
      return count;
    }
  }
  int left = 0;
  for (int i = 0; i < count; i++) {
    if (!hides_across_seam(found, kept[i], outline)) {
      kept[left++] = kept[i];
    }
  }
  *crowded = *crowded || left == room;
  if (left < room) {
    kept[left++] = found;
  }
  return left;
}

#endif
