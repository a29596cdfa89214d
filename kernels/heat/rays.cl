// Sends rays from every particle, and turns where they end into links.
#include "heat/tracing.h"

// `reports` has a row of `rays` for each particle.
kernel void cast_rays(SCENE_ARGUMENTS, global uint *restrict reports, uint rays, uint draw) {
  const Scene scene = SCENE_FROM_ARGUMENTS;
  FOR_SHARE(n, layout.count * rays) {
    const uint i = n / rays;
    reports[n] = cast_ray(&scene, emitter_at(&scene, i), draw, n - i * rays, rays);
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
                           global real *restrict exchange_areas, global real *restrict paths,
                           uint first_link, uint rays) {
  const Particles particles = particles_in(stepped, in_place, layout);
  FOR_SHARE(i, layout.count) {
    global const uint *row = reports + i * rays;
    const real aspect = aspect_in(layout, particles, i);
    const real area = model_in(model_tables).groups[(int)group_of(particles, i)].emissivity *
                      radiating_area(&laws->optics, radius_of(particles, i), aspect);
    for (uint link = ray_start[i], k = 0; link < ray_start[i + 1]; link++) {
      const LinkEnds found = {i, node_of_report(&laws->optics, row[k])};
      const uint first = k;
      while (k < rays && row[k] == row[first]) {
        k++;
      }
      ends[first_link + link] = found;
      exchange_areas[link] = exchange_area(area, k - first, rays, found.b < layout.count);
      if (laws->optics.measures_paths > 0) {
        paths[link] = path_of_report(&laws->optics, row[first]);
      }
    }
  }
}
