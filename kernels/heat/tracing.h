// Gives laws/flight.h what it asks of a back end.
#ifndef KD_HEAT_TRACING_H
#define KD_HEAT_TRACING_H

#include "heat/scene.h"

INLINE void hit_centres(const Scene *scene, Stretch stretch, uint first, uint end, Hit *hit) {
  const point middle = point_along(stretch.ray, stretch.middle);
  const point direction = stretch.ray.direction;
  for (uint k = first; k < end; k += CHUNK) {
    const Chunk at = chunk_at(scene, k, middle);
    const chunk along = at.x * direction.x + at.y * direction.y + at.z * direction.z;
    const chunk x = at.x - along * direction.x;
    const chunk y = at.y - along * direction.y;
    const chunk z = at.z - along * direction.z;
    const chunk distance = along + stretch.middle;
    FOR_CHOSEN(n,
               (x * x + y * y + z * z < at.radius * at.radius) & (distance + at.radius > 0) &
                   (distance - at.radius < hit->distance),
               end - k) {
      const real4 centre = member_of(&at, n);
      const uint particle = scene->order[k + n].index;
      hit_particle(stretch, centre.xyz, centre.w, shape_in(scene, particle), particle, hit);
    }
  }
}

INLINE void hit_particles(const Scene *scene, Stretch stretch, Hit *hit) {
  if (stretch.half_length == ENDLESS) {
    hit_centres(scene, stretch, 0, scene->particle_count, hit);
    return;
  }
  const point reach = fabs(stretch.ray.direction) * stretch.half_length + stretch.rounding;
  for (int size_class = 0; size_class < scene->grid->level_count; size_class++) {
    constant const Level *level = &scene->grid->levels[size_class];
    const Block block = block_of_box(scene, level, point_along(stretch.ray, stretch.middle),
                                     reach + scene->range->level_radius[size_class]);
    FOR_ROWS(block, level, scene->key_table) {
      hit_centres(scene, stretch, scene->cell_start[key], scene->cell_start[key + cells], hit);
    }
  }
}

INLINE real emissivity_of(const Scene *scene, uint particle) {
  return group_in(scene, particle)->emissivity;
}

INLINE WallView view_of_wall(const Scene *scene, uint wall) {
  const WallView view = {scene->walls + wall, scene->poses + wall, scene->nodes, scene->facets};
  return view;
}

#include "laws/flight.h"

INLINE Emitter emitter_at(const Scene *scene, uint i) {
  const Emitter emitter = {i, (uint)id_of(scene->particles, i),
                           wide_round(position_of(scene->space, scene->particles, i)),
                           shape_in(scene, i), radius_of(scene->particles, i)};
  return emitter;
}

#endif
