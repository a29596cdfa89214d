// The particles and walls as the kernels that find links see them. These are built with one lane.
#ifndef KD_HEAT_SCENE_H
#define KD_HEAT_SCENE_H

#include "heat/network.h"
#include "neighbours/cells.h"

typedef struct {
  GLOBAL const Optics *optics;
  Enclosure enclosure;
  uint particle_count, wall_count;
  point low, high;
  point period, inverse_period; // as in the optics, but at hand
  constant const Space *space;
  constant const Grid *grid;
  constant const SearchRange *range;
  global const uint *key_table, *cell_start;
  global const SortItem *order; // see centres.cl
  global const real *centres;
  Model model;
  Particles particles;
  bool ellipses;
  global const WallOptics *walls;
  global const Pose *poses;
  global const Node *nodes;
  global const Facet *facets;
} Scene;

#define SCENE_ARGUMENTS                                                                            \
  constant const Space *space, constant const Grid *grid, constant const SearchRange *range,       \
      global const uint *restrict key_table, global const uint *restrict cell_start,               \
      global const SortItem *restrict order, global const real *restrict centres,                  \
      global const real2 *restrict box, global const real *restrict model_tables,                  \
      global const NetworkLaws *restrict laws, PARTICLE_ARGUMENTS,                                 \
      global const WallOptics *restrict wall_optics, global const Pose *restrict poses,            \
      global const Node *restrict nodes, global const Facet *restrict facets
#define SCENE_FROM_ARGUMENTS                                                                       \
  {                                                                                                \
    &laws->optics, ENCLOSURE_FROM_ARGUMENTS(layout.count), layout.count,                           \
        model_in(model_tables).wall_count, -point_make(box[3].x, box[4].x, box[5].x),              \
        point_make(box[0].x, box[1].x, box[2].x), point_at(laws->optics.period),                   \
        point_at(laws->optics.inverse_period), space, grid, range, key_table, cell_start, order,   \
        centres, model_in(model_tables), particles_in(stepped, in_place, layout),                  \
        has_array(layout, ARRAY_angle), wall_optics, poses, nodes, facets                          \
  }

// The cells of a level that meet a box, each at most once.
INLINE Block block_of_box(const Scene *scene, constant const Level *level, point middle,
                          point reach) {
  const real4 inverse_span = load4(scene->space->inverse_span);
  return block_between(level, (whole4)(0), (real4)(middle - reach, 0) * inverse_span,
                       (real4)(middle + reach, 0) * inverse_span);
}

// Most centres in those cells are too far away. A processor rules them out a chunk at a time.
#if TILE > 1
#define CHUNK CENTRE_PADDING
typedef real8 chunk;
#define load_chunk(pointer) vload8(0, pointer)
#define CHUNK_PART(values, n) ((const real *)&(values))[n]

INLINE uint chunk_bits(PASTE(WHOLE_TYPE, 8) chosen) {
  const int8 bits = convert_int8(chosen) & (int8)(1, 2, 4, 8, 16, 32, 64, 128);
  const int4 four = bits.lo | bits.hi;
  const int2 two = four.lo | four.hi;
  return two.x | two.y;
}
#else
#define CHUNK 1
typedef real chunk;
#define load_chunk(pointer) (*(pointer))
#define CHUNK_PART(values, n) (values)
#define chunk_bits(chosen) ((uint)(chosen))
#endif

// The nearest images of some centres, seen from one place.
typedef struct {
  chunk x, y, z, radius;
} Chunk;

INLINE chunk nearest_along_axis(chunk offset, real period, real inverse_period) {
  return offset - ROUNDED(offset * inverse_period) * period;
}

// Of the sorted centres from k on.
INLINE Chunk chunk_at(const Scene *scene, uint k, point from) {
  const size_t stride = scene->particle_count + CENTRE_PADDING;
  global const real *at = scene->centres + k;
  const Chunk found = {
      nearest_along_axis(load_chunk(at) - from.x, scene->period.x, scene->inverse_period.x),
      nearest_along_axis(load_chunk(at + stride) - from.y, scene->period.y,
                         scene->inverse_period.y),
      nearest_along_axis(load_chunk(at + 2 * stride) - from.z, scene->period.z,
                         scene->inverse_period.z),
      load_chunk(at + 3 * stride)};
  return found;
}

// Runs the statement that follows for each n that is `chosen` in a chunk with `count` centres left.
#define FOR_CHOSEN(n, chosen, count)                                                               \
  for (uint bits_ = chunk_bits(chosen) & ((1U << min((uint)(count), (uint)CHUNK)) - 1), n;         \
       n = 31 - clz(bits_ & -bits_), bits_ != 0; bits_ &= bits_ - 1)

// The offset and the radius of centre n.
INLINE real4 member_of(const Chunk *centres, uint n) {
  return (real4)(CHUNK_PART(centres->x, n), CHUNK_PART(centres->y, n), CHUNK_PART(centres->z, n),
                 CHUNK_PART(centres->radius, n));
}

INLINE point shape_in(const Scene *scene, uint particle) {
  return scene->ellipses ? shape_of(scene->particles, particle) : point_make(1, 0, 1);
}

INLINE global const Group *group_in(const Scene *scene, uint particle) {
  return scene->model.groups + (int)group_of(scene->particles, particle);
}

#endif
