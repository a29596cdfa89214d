// Sends rays from every particle, and turns where they end into links.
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

// `reports` has a row of `rays` for each particle.
kernel void cast_rays(SCENE_ARGUMENTS, global uint *restrict reports, uint rays, uint draw) {
  const Scene scene = SCENE_FROM_ARGUMENTS;
  FOR_SHARE(n, layout.count * rays) {
    const uint i = n / rays;
    const Emitter emitter = {i, (uint)id_of(scene.particles, i),
                             wide_round(position_of(space, scene.particles, i)),
                             shape_in(&scene, i), radius_of(scene.particles, i)};
    reports[n] = cast_ray(&scene, emitter, draw, n - i * rays, rays);
  }
}

INLINE void sift_down(global uint *heap, uint count, uint parent) {
  const uint value = heap[parent];
  for (uint child = 2 * parent + 1; child < count; parent = child, child = 2 * child + 1) {
    child += child + 1 < count && heap[child + 1] > heap[child];
    if (heap[child] <= value) {
      break;
    }
    heap[parent] = heap[child];
  }
  heap[parent] = value;
}

// Heapsort, which needs no more room however long the row is.
INLINE void sort_row(global uint *row, uint count) {
  for (uint parent = count / 2; parent-- > 0;) {
    sift_down(row, count, parent);
  }
  while (count-- > 1) {
    const uint largest = row[0];
    row[0] = row[count];
    row[count] = largest;
    sift_down(row, count, 0);
  }
}

// Takes each particle's exposed share out of its reports, and leaves their nodes in order. Counts
// the different ones into `ray_start`, ready for a scan.
kernel void tally_rays(global uint *restrict reports, global real *restrict exposed,
                       global uint *restrict ray_start, uint count, uint rays) {
  FOR_SHARE(i, count) {
    global uint *row = reports + i * rays;
    uint open = 0;
    for (uint k = 0; k < rays; k++) {
      open += row[k] >= CROSSED_OPEN_GAS;
      row[k] &= NO_NODE;
    }
    exposed[i] = (real)open / (real)rays;
    sort_row(row, rays);
    uint links = 0;
    for (uint k = 0; k < rays && row[k] != NO_NODE; k++) {
      links += k == 0 || row[k] != row[k - 1];
    }
    ray_start[i] = links;
  }
}

// `first_link` is the number of the first among all links.
kernel void list_ray_links(global const real *restrict model_tables,
                           global const NetworkLaws *restrict laws, PARTICLE_ARGUMENTS,
                           global const uint *restrict reports,
                           global const uint *restrict ray_start, global LinkEnds *restrict ends,
                           global real *restrict exchange_areas, uint first_link, uint rays) {
  const Particles particles = particles_in(stepped, in_place, layout);
  FOR_SHARE(i, layout.count) {
    global const uint *row = reports + i * rays;
    const real aspect = has_array(layout, ARRAY_angle) ? aspect_of(particles, i) : 1;
    const real area = model_in(model_tables).groups[(int)group_of(particles, i)].emissivity *
                      radiating_area(&laws->optics, radius_of(particles, i), aspect);
    for (uint link = ray_start[i], k = 0; link < ray_start[i + 1]; link++) {
      const LinkEnds found = {i, row[k]};
      const uint first = k;
      while (k < rays && row[k] == found.b) {
        k++;
      }
      ends[first_link + link] = found;
      exchange_areas[link] = exchange_area(area, k - first, rays, found.b < layout.count);
    }
  }
}
