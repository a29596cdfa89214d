// Finds the links through the gas between near surfaces.
#include "heat/scene.h"
#include "laws/seams.h"
#include "neighbours/wall_search.h"

// The most points of one wall that are kept for one particle, and of all walls.
enum { WALL_ROOM = 12 };

// What a work-item knows of the particle at hand.
typedef struct {
  global const NetworkLaws *laws;
  global LinkEnds *ends;
  global GapLink *gaps;
  bool count_only;
  uint particle;
  uint next; // link
} Finder;

// `touch` is the particle's, and `height` that of the face between it and node b.
INLINE void add_face(Finder *finder, Cell *cell, Touch touch, real height, uint b, bool linked) {
  if (linked) {
    const LinkEnds ends = {finder->particle, b};
    const GapLink gap = {shape_of_touch(touch), 0};
    finder->ends[finder->next] = ends;
    finder->gaps[finder->next] = gap;
  }
  if (finder->laws->lens == 0) {
    cut_cell(cell, &finder->laws->soundings, -first_of(touch.normal), height,
             linked ? (int)finder->next : NO_FACE);
  }
}

INLINE Body body_in(const Scene *scene, uint particle) {
  const Body body = {radius_of(scene->particles, particle), 0, vec_zero(), vec_zero(),
                     vec_in_lanes(shape_in(scene, particle))};
  return body;
}

// The fractions give all the digits of a separation but for whole spans, which `rough` decides.
INLINE Touch touch_across_gap(const Scene *scene, uint i, uint j, point rough) {
  const point span = load4(scene->space->span).xyz;
  const point fine =
      fraction4_difference(fraction_of(scene->particles, i), fraction_of(scene->particles, j)).xyz *
      span * FRACTION_UNIT;
  const point spans = (rough - fine) * load4(scene->space->inverse_span).xyz;
  return touch_for_heat(scene->ellipses, body_in(scene, i), body_in(scene, j),
                        vec_in_lanes(fine + ROUNDED(spans) * span));
}

INLINE void add_neighbour(const Scene *scene, Finder *finder, Cell *cell, uint j, point rough) {
  const Particles particles = scene->particles;
  const uint i = finder->particle;
  const bool linked = measures_face(radius_of(particles, i), (int)id_of(particles, i),
                                    radius_of(particles, j), (int)id_of(particles, j));
  if (!finder->count_only && j != i) {
    const Touch touch = touch_across_gap(scene, i, j, rough);
    add_face(finder, cell, touch, touch.arm_a, j, linked);
  }
  finder->next += linked;
}

INLINE void find_pair_gaps(const Scene *scene, Finder *finder, Cell *cell) {
  const uint i = finder->particle;
  const point centre = wide_round(position_of(scene->space, scene->particles, i));
  const real radius = radius_of(scene->particles, i);
  const real gap_ratio = finder->laws->gap_ratio;
  for (int size_class = 0; size_class < scene->grid->level_count; size_class++) {
    constant const Level *level = &scene->grid->levels[size_class];
    const real largest = scene->range->level_radius[size_class];
    const Block block = block_of_box(scene, level, centre,
                                     (point)(radius + largest + gap_ratio * min(radius, largest)));
    FOR_ROWS(block, level, scene->key_table) {
      const uint end = scene->cell_start[key + cells];
      for (uint k = scene->cell_start[key]; k < end; k += CHUNK) {
        const Chunk at = chunk_at(scene, k, centre);
        const chunk reach =
            radius + at.radius + gap_ratio * (at.radius < radius ? at.radius : (chunk)(radius));
        FOR_CHOSEN(n, at.x * at.x + at.y * at.y + at.z * at.z < reach * reach, end - k) {
          add_neighbour(scene, finder, cell, scene->order[k + n].index, -member_of(&at, n).xyz);
        }
      }
    }
  }
}

// Returns how many points of wall w there are. Beyond the room, the furthest are left out.
INLINE int find_points_on_wall(const Scene *scene, uint w, wide arm, Outline outline,
                               Nearest *kept) {
  const wide position = in_wall_frame(scene->poses + w, arm);
  const real reach = outline.tip + outline.gap;
  const Switches on = {.ellipses = scene->ellipses};
  Walk walk = walk_start((int)scene->walls[w].first_node, (int)scene->walls[w].end_node);
  int count = 0;
  bool crowded = false;
  for (int f;
       (f = walk_next(&walk, scene->nodes, position.high, outline.radius + outline.gap)) >= 0;) {
    const Nearest found = outline_on_facet(on, ANY_FACET, outline, scene->facets + f, position);
    if (found.distance < reach) {
      count = admit_contact(kept, count, WALL_ROOM, found, outline.tip, reach, &crowded);
    }
  }
  return count;
}

INLINE void find_wall_gaps(const Scene *scene, Finder *finder, Cell *cell) {
  const uint i = finder->particle;
  const wide position = position_of(scene->space, scene->particles, i);
  const Switches on = {.ellipses = scene->ellipses};
  WallPoint points[WALL_ROOM];
  Outline outline;
  int count = 0;
  for (uint w = 0; w < scene->wall_count; w++) {
    global const Pose *pose = scene->poses + w;
    const wide arm = wide_from(position, pose->center, pose->center_low);
    outline = outline_at(pose, radius_of(scene->particles, i), shape_in(scene, i),
                         finder->laws->gap_ratio);
    Nearest nearest[WALL_ROOM];
    bool crowded = false;
    for (int n = 0, found = find_points_on_wall(scene, w, arm, outline, nearest); n < found; n++) {
      count = admit_wall_point(points, count, WALL_ROOM,
                               wall_point(on, pose, w, outline, arm.high, nearest[n]), outline,
                               &crowded);
    }
  }
  for (int n = 0; n < count; n++) {
    const bool linked = scene->walls[points[n].wall].is_held > 0;
    if (!finder->count_only) {
      const Touch touch =
          wall_touch_for_heat(scene->ellipses, body_in(scene, i), outline, points[n]);
      add_face(finder, cell, touch, points[n].extent - touch.overlap,
               node_on_wall(scene->enclosure, points[n].wall, scene->poses + points[n].wall,
                            wide_round(position)),
               linked);
    }
    finder->next += linked;
  }
}

INLINE void measure_faces(const Cell *cell, global GapLink *gaps) {
  real areas[PORE_DIRECTIONS];
  find_sounded_areas(cell, areas);
  for (int d = 0; d < PORE_DIRECTIONS; d++) {
    if (cell->face[d] != NO_FACE) {
      gaps[cell->face[d]].face_area += areas[d];
    }
  }
}

// It first only counts each particle's links into `gap_start`, ready for a scan. Launched again, it
// writes them. `first_link` is the number of the first among all links.
kernel void find_gaps(SCENE_ARGUMENTS, global uint *restrict gap_start,
                      global LinkEnds *restrict ends, global GapLink *restrict gaps,
                      uint first_link, uint count_only) {
  const Scene scene = SCENE_FROM_ARGUMENTS;
  const bool sounds = !count_only && laws->lens == 0;
  FOR_SHARE(i, layout.count) {
    Finder finder = {laws, ends + first_link, gaps, count_only, i, count_only ? 0 : gap_start[i]};
    Cell cell;
    if (sounds) {
      start_cell(&cell, &laws->soundings, radius_of(scene.particles, i), laws->optics.flat > 0);
    }
    find_wall_gaps(&scene, &finder, &cell);
    find_pair_gaps(&scene, &finder, &cell);
    if (sounds) {
      measure_faces(&cell, gaps);
    }
    if (count_only) {
      gap_start[i] = finder.next;
    }
  }
}
