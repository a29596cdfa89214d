// Finds the particles near walls, and carries their wall contacts across a rebuild.
#include "neighbours/wall_search.h"

// Counts in plain reals and with a margin, so it may count more than list_sites finds.
kernel void count_sites(constant const Settings *settings, global const Wall *restrict walls,
                        global const Pose *restrict poses, global const Node *restrict nodes,
                        global const Facet *restrict facets, global const fraction4 *restrict place,
                        global const whole4 *restrict whole_spans,
                        global uint *restrict site_start_next,
                        global uint *restrict candidate_start, uint particle_count, real skin) {
  FOR_SHARE(i, particle_count + 1) {
    uint sites = 0;
    uint candidates = 0;
    for (int w = 0; w < WALLS && i < particle_count; w++) {
      Lookout look =
          lookout(settings, walls + w, poses + w, whole_spans[i], place[i], skin / 2, false);
      const uint before = candidates;
      Nearest nearest;
      while (next_facet(&look, nodes, facets, &nearest) >= 0) {
        candidates++;
      }
      sites += candidates > before;
    }
    site_start_next[i] = sites;
    candidate_start[i] = candidates;
  }
}

kernel void list_sites(constant const Settings *settings, global const Wall *restrict walls,
                       global const Pose *restrict poses, global const Node *restrict nodes,
                       global const Facet *restrict facets, global const fraction4 *restrict place,
                       global const whole4 *restrict whole_spans,
                       global const uint *restrict site_start_next,
                       global const uint *restrict candidate_start,
                       global Site *restrict sites_next, global real4 *restrict site_origin,
                       global uint *restrict candidates, global real4 *restrict bounds,
                       uint particle_count, real skin) {
  FOR_SHARE(i, particle_count) {
    uint site = site_start_next[i];
    const uint end = site_start_next[i + 1];
    uint next = candidate_start[i];
    for (int w = 0; w < WALLS && site < end; w++) {
      Lookout look =
          lookout(settings, walls + w, poses + w, whole_spans[i], place[i], skin / 2, true);
      const uint first = next;
      Nearest nearest;
      for (int facet; next < candidate_start[i + 1] &&
                      (facet = next_facet(&look, nodes, facets, &nearest)) >= 0;
           next++) {
        candidates[next] = facet;
        bounds[next] = bound_of(facets + facet, nearest);
      }
      if (next > first) {
        const Site found = {i, w, first, next};
        site_origin[site] = (real4)(look.position.high, 0);
        sites_next[site++] = found;
      }
    }
    for (; site < end; site++) {
      const Site empty = {i, 0, next, next};
      sites_next[site] = empty;
    }
  }
}

kernel void carry_sites(global const uint2 *restrict sorted, global const uint *restrict site_start,
                        global const Site *restrict sites, global const Site *restrict sites_next,
                        global const real4 *restrict site_springs,
                        global real4 *restrict site_springs_next, uint site_count,
                        uint listed_count, real old_generation, real generation) {
  FOR_SHARE(n, site_count) {
    const Site site = sites_next[n];
    const uint before = sorted[site.particle].y;
    const uint end = before < listed_count ? site_start[before + 1] : 0;
    uint old = before < listed_count ? site_start[before] : 0;
    while (old < end && sites[old].wall != site.wall) {
      old++;
    }
    for (uint k = 0; k < WALL_SLOTS * SITE_RECORDS; k++) {
      real4 record = old < end ? site_springs[old * WALL_SLOTS * SITE_RECORDS + k] : (real4)(0);
      record.w = record.w == old_generation    ? generation
                 : record.w == -old_generation ? -generation
                                               : 0;
      site_springs_next[n * WALL_SLOTS * SITE_RECORDS + k] = record;
    }
  }
}
