// Finds the links of the panels among themselves, and those of the freeboard's gas.
#include "heat/tracing.h"
#include "laws/panel_links.h"

kernel void cast_spot_rays(SCENE_ARGUMENTS, global uint *restrict spot_reports,
                           global LinkEnds *restrict ends, LinkRanges ranges, uint draw) {
  const Scene scene = SCENE_FROM_ARGUMENTS;
  FOR_SHARE(spot, ranges.first_gas - ranges.first_spot) {
    const uint report = cast_spot_ray(&scene, spot, draw);
    spot_reports[spot] = report;
    ends[ranges.first_spot + spot] =
        (LinkEnds){scene.enclosure.first_panel + (uint)scene.enclosure.spots[spot].panel,
                   node_seen_from(scene.enclosure, scene.optics, spot, report)};
  }
}

kernel void link_to_gas(SCENE_ARGUMENTS, global real *restrict falling,
                        global LinkEnds *restrict ends, LinkRanges ranges) {
  const Scene scene = SCENE_FROM_ARGUMENTS;
  const Enclosure enclosure = scene.enclosure;
  const int wall = (int)enclosure.laws->stream.wall;
  FOR_SHARE(i, layout.count) {
    const Emitter emitter = emitter_at(&scene, i);
    const uint zone = ring_at(enclosure.shells + wall, in_frame_of(poses + wall, emitter.centre));
    ends[ranges.first_gas + i] = (LinkEnds){i, enclosure.first_zone + zone};
    falling[i] = is_falling(&scene, emitter);
  }
  FOR_SHARE(panel, enclosure.first_zone - enclosure.first_panel) {
    ends[ranges.first_gas + layout.count + panel] =
        (LinkEnds){enclosure.first_panel + panel, node_facing(enclosure, panel)};
  }
}
