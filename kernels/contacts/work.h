// What a work-item reads to work out the contacts of its tile, in any kernel that does so.
#ifndef KD_CONTACTS_WORK_H
#define KD_CONTACTS_WORK_H

#include "contacts/layout.h"
#include "laws/chosen.h"
#include "laws/ellipse.h"
#include "laws/exchange.h"
#include "laws/model_tables.h"
#include "laws/surfaces.h"
#include "neighbours/pair_list.h"
#include "neighbours/wall_list.h"
#include "particles/particles.h"

#define HAS_WALLS (FACET_KINDS != 0)

typedef struct {
  constant const Space *space;
  Model model;
  PairConstants constants;
  global const Pose *poses; // of each wall, at this step
  global const Facet *facets;
  PairList pair_list;
  WallList wall_list;
  Particles particles;
  Tile tile;
  real elapsed;    // s since the springs were last stretched
  real generation; // of the histories that hold: see neighbours/generation.h
} Work;

// A kernel takes these, and the particles' `stepped`, `in_place` and `layout`. `poses` has the
// walls at each step of a batch, and `tick` counts those steps.
#define CONTACT_ARGUMENTS                                                                          \
  constant const Space *space, global const real *restrict model_tables, PairConstants constants,  \
      global const Pose *restrict poses, global const Facet *restrict facets, PAIR_LIST_ARGUMENTS, \
      WALL_LIST_ARGUMENTS
#define WORK_FROM_ARGUMENTS(tick, elapsed, generation)                                             \
  {                                                                                                \
    space, model_in(model_tables), constants, poses + (tick)*model_in(model_tables).wall_count,    \
        facets, PAIR_LIST, WALL_LIST, particles_in(stepped, in_place, layout),                     \
        tile_at(get_global_id(0), tiling, slice_start), elapsed, generation                        \
  }

// Visits the particles of the tile, LANES at a time. Only the last tile is not a multiple of that.
// Its spare lanes work on the padding of the arrays, and what they give is never used. The tile
// must not be empty.
#define EACH_LANE_GROUP(i, work)                                                                   \
  for (uint i = (work)->tile.first, group_ = 0; TILE == 1 ? group_ == 0 : i < (work)->tile.end;    \
       i += LANES, group_++)

// Which lanes of the group that starts at particle i are not spare.
INLINE mask own_lanes(const Work *work, uint i) {
  return convert_mask((int)i + LANE_NUMBERS < (int)work->tile.end);
}

// What a particle is made of. A spare lane gets the answer for the tile's last particle.
INLINE global const Group *properties_of(const Work *work, uint i) {
  return work->model.groups +
         (ONE_MATERIAL ? 0 : (int)group_of(work->particles, min(i, work->tile.end - 1)));
}

INLINE int material_of(const Work *work, uint i) {
  return ONE_MATERIAL ? 0 : (int)work->model.groups[(int)group_of(work->particles, i)].material;
}

// Where the laws of a particle's material start. They go on through the materials and the walls.
INLINE int first_law_of(const Work *work, uint i) {
  return material_of(work, i) * (work->model.material_count + work->model.wall_count);
}

// `index` holds a pair law's index for each lane; `uniform` promises that all are the first.
// The compiler drops the loads of the constants that the chosen laws do not use.
INLINE PairLaw gather_law(const Work *work, const int *index, bool uniform, lane temperature_a,
                          lane temperature_b) {
  PairLaw law;
  int field = 0;
  real each[LANES];
#define AS_GATHER(name)                                                                            \
  EACH_LANE(k) {                                                                                   \
    each[k] = work->model.pair_laws[index[k] * (int)(sizeof(PairLaw) / sizeof(lane)) + field];     \
  }                                                                                                \
  law.name = uniform ? LANE(work->constants.first_law.name) : load_lanes(each);                    \
  field++;
  PAIR_CONSTANTS(AS_GATHER)
  return law_at_temperatures(ON, law, work->model.tables, temperature_a, temperature_b);
}

// One particle in each lane.
INLINE Body gather_bodies(Particles particles, const uint *index) {
  const Records position = gather(particles.position, index);
  const Records velocity = gather(particles.velocity, index);
  Body body = {position.w, velocity.w, velocity.xyz, gather(particles.spin, index).xyz, vec_zero()};
  if (SWITCH_ellipses) {
    const Records angle = gather(particles.angle, index);
    body.shape = vec_make(angle.xyz.x, angle.xyz.y, angle.w);
  }
  return body;
}

// The history that a contact takes over from the last step: zero unless its tag is current.
INLINE History history_from_records(const Work *work, Records first, vec second) {
  const mask current =
      SWITCH_two_frictions ? TAG_IS_OF(first.w, work->generation) : first.w == work->generation;
  return history_from_vectors(ON, vec_only_if(current, first.xyz), vec_only_if(current, second),
                              SWITCH_two_frictions ? current & TAG_SLIDES(first.w) : (mask)(0),
                              current);
}

INLINE Records history_record(History history, int index, real generation) {
  const lane tag =
      SWITCH_two_frictions ? HISTORY_TAG(LANE(generation), history.sliding) : LANE(generation);
  const lane kept = SWITCH_cohesion ? only_if(history.joined, tag) : tag;
  return records_make(history_vector(ON, history, index), index == 0 ? kept : LANE(0));
}

// A kernel keeps a sum for each particle of its tile in private memory. A large tile has one more,
// which takes what belongs to other tiles and is never read, so that adding needs no branch.
#define SUM_COUNT (TILE == 1 ? 1 : TILE + 1)
#define SUM_INDEX(work, i) (TILE == 1 ? 0 : (i) - (work)->tile.first)

// How many sums the tile's lanes read, the spare ones included.
INLINE uint used_sums(const Work *work) {
  return TILE == 1 ? 1 : (work->tile.end - work->tile.first + LANES - 1) / LANES * LANES;
}

#endif
