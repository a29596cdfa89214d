// A wall's surface in its own frame: facets, and a tree of boxes over them.
#ifndef KD_GEOMETRY_SHAPE_H
#define KD_GEOMETRY_SHAPE_H

#include "base/arena.h"
#include "base/vec.h"
#include "laws/outline.h"

// Stands for "endless" in tables that must fit a float.
#define KD_FAR 1e30

// Zero it, set the arena, add facets, then call kd_shape_index.
typedef struct {
  kd_arena *arena;
  Facet *facets;
  size_t facet_count;
  Node *nodes;
  size_t node_count;
  unsigned kinds; // a bit for each kind of facet
} kd_shape;

kd_status kd_shape_add(kd_shape *shape, Facet facet, kd_error *error);
kd_status kd_shape_add_plane(kd_shape *shape, vec origin, vec normal, kd_error *error);
kd_status kd_shape_add_round(kd_shape *shape, int kind, vec center, double radius, kd_error *error);
// These two skip facets of no length or area, which add nothing to a surface.
kd_status kd_shape_add_segment(kd_shape *shape, vec from, vec to, kd_error *error);
kd_status kd_shape_add_triangle(kd_shape *shape, vec a, vec b, vec c, kd_error *error);

void kd_shape_shift(kd_shape *shape, vec by);
kd_bounds kd_facet_bounds(const Facet *facet);
kd_bounds kd_shape_bounds(const kd_shape *shape);
// The part of a plane above the face of the extent that it most nearly parallels, in order around.
void kd_plane_corners(const Facet *facet, kd_bounds extent, vec corners[4]);

// Builds the tree, which reorders the facets.
kd_status kd_shape_index(kd_shape *shape, kd_error *error);

// The nearest point within `reach`; its distance is `reach` if there is none.
Nearest kd_shape_nearest(const kd_shape *shape, vec position, double reach);

// The contacts of a particle, as outline_on_facet gives them. Returns their number.
int kd_shape_contacts(const kd_shape *shape, vec position, Outline outline, Nearest *kept,
                      int room);

#endif
