// Finds the inside of a wall by flooding voxels.
//
// Counting crossings of a ray fails for thick shells, loose baffles and open ends. Flooding does
// not: the inside is the largest connected part that is open along one axis at most.
#include "scene/space.h"

enum { UNSEEN = 0, BLOCKED = -1, MOST_VOXELS = 1000000 };

Nearest kd_space_nearest_wall(const kd_space *space, vec position, double reach) {
  Nearest best = {.distance = reach};
  for (size_t w = 0; w < space->scene->wall_count; w++) {
    if (space->scene->spec->walls[w].enabled) {
      const Nearest found = kd_wall_nearest(&space->scene->walls[w], position, reach);
      best = found.distance < best.distance ? found : best;
    }
  }
  return best;
}

static int64_t voxel_index(const kd_space *space, vec position) {
  int64_t index = 0;
  for (int axis = 2; axis >= 0; axis--) {
    const double count = (double)space->voxel_counts[axis];
    const double at =
        floor((vec_get(position, axis) - vec_get(space->bounds.low, axis)) / space->voxel_size);
    index = index * space->voxel_counts[axis] + (int64_t)lesser(greater(at, 0), count - 1);
  }
  return index;
}

bool kd_space_holds(const kd_space *space, vec position) {
  if (!region_holds(&space->inside, position) || !region_holds(&space->region, position) ||
      kd_space_nearest_wall(space, position, 0).distance < 0) {
    return false;
  }
  // Next to a wall, walk away from it, never further than is surely free, until a voxel can tell.
  for (int stride = 0; space->voxels && stride < 32; stride++) {
    const int32_t part = space->voxels[voxel_index(space, position)];
    if (part != BLOCKED) {
      return part == space->chosen;
    }
    const Nearest wall = kd_space_nearest_wall(space, position, 3 * space->wall_band);
    position = vec_madd(position, wall.normal, 0.9 * lesser(wall.distance, space->voxel_size));
  }
  return !space->voxels;
}

double kd_space_volume(const kd_space *space) {
  // Roberts's sequence spreads points evenly, so the error falls nearly as one over their number.
  enum { POINTS = 200000 };
  const vec steps = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
  const vec size = kd_bounds_size(space->bounds);
  int held = 0;
  for (int n = 0; n < POINTS; n++) {
    const vec share = {fmod(0.5 + n * steps.x, 1), fmod(0.5 + n * steps.y, 1),
                       fmod(0.5 + n * steps.z, 1)};
    held += kd_space_holds(
        space,
        vec_add(space->bounds.low, vec_make(share.x * size.x, share.y * size.y, share.z * size.z)));
  }
  return size.x * size.y * (space->scene->dimensions == 3 ? size.z : 1) * held / POINTS;
}

static void block_voxels(kd_space *space, int64_t total) {
  const int64_t *counts = space->voxel_counts;
  for (int64_t n = 0; n < total; n++) {
    const int64_t at[3] = {n % counts[0], n / counts[0] % counts[1], n / counts[0] / counts[1]};
    const double deep = space->scene->dimensions == 3 ? (double)at[2] + 0.5 : 0;
    const vec middle =
        vec_madd(space->bounds.low, vec_make((double)at[0] + 0.5, (double)at[1] + 0.5, deep),
                 space->voxel_size);
    const bool near =
        kd_space_nearest_wall(space, middle, space->wall_band).distance < space->wall_band;
    space->voxels[n] = near ? BLOCKED : UNSEEN;
  }
}

// Marks the part around a voxel. Returns its size, and a bit for each face of the grid it touches.
static int64_t flood(kd_space *space, int32_t start, int32_t *queue, unsigned *faces) {
  int64_t length = 0;
  queue[length++] = start;
  space->voxels[start] = start + 1;
  for (int64_t next = 0; next < length; next++) {
    int64_t stride = 1;
    for (unsigned face = 0; face < 2U * (unsigned)space->scene->dimensions; face++) {
      const int64_t count = space->voxel_counts[face / 2];
      const int64_t neighbour = queue[next] + (face % 2 ? stride : -stride);
      if (queue[next] / stride % count == (face % 2 ? count - 1 : 0)) {
        *faces |= 1U << face;
      } else if (space->voxels[neighbour] == UNSEEN) {
        space->voxels[neighbour] = start + 1;
        queue[length++] = (int32_t)neighbour;
      }
      stride *= face % 2 ? count : 1;
    }
  }
  return length;
}

// `open_faces` are the faces of the grid that nothing but the wall's own extent sets.
static kd_status choose_part(kd_space *space, kd_arena *arena, unsigned open_faces,
                             kd_error *error) {
  const vec size = kd_bounds_size(space->bounds);
  int64_t total = MOST_VOXELS + 1;
  const double longest = fmax(fmax(size.x, size.y), size.z);
  for (space->voxel_size = fmax(space->scene->smallest_radius / 2, longest / 1e5);
       total > MOST_VOXELS;) {
    space->voxel_size *= 1.1;
    total = 1;
    for (int axis = 0; axis < 3; axis++) {
      space->voxel_counts[axis] = (int64_t)fmax(ceil(vec_get(size, axis) / space->voxel_size), 1);
      total *= space->voxel_counts[axis];
    }
  }
  space->wall_band = fmax(0.87 * space->voxel_size, 0.5 * space->scene->smallest_radius);
  int32_t *queue;
  KD_NEW(arena, space->voxels, (size_t)total, error);
  KD_NEW(arena, queue, (size_t)total, error);
  block_voxels(space, total);
  int64_t largest = 0;
  for (int32_t n = 0; n < total; n++) {
    unsigned faces = 0;
    const int64_t filled = space->voxels[n] == UNSEEN ? flood(space, n, queue, &faces) : 0;
    faces &= open_faces;
    if (filled > largest && ((faces & 3U) > 0) + ((faces & 12U) > 0) + ((faces & 48U) > 0) <= 1) {
      largest = filled;
      space->chosen = n + 1;
    }
  }
  return KD_OK;
}

static bool is_free_form(const kd_wall_spec *wall) {
  return KD_GIVEN(wall->polyline) || KD_GIVEN(wall->svg) || KD_GIVEN(wall->stl);
}

kd_status kd_space_make(kd_space *space, kd_arena *arena, const kd_scene *scene,
                        const kd_region_spec *inside, const kd_region_spec *region,
                        kd_origin origin, kd_error *error) {
  const kd_spec *spec = scene->spec;
  *space = (kd_space){
      .scene = scene, .inside = kd_region_of(spec, inside), .region = kd_region_of(spec, region)};
  space->bounds = kd_bounds_meet(
      kd_bounds_meet(kd_region_bounds(&space->inside), kd_region_bounds(&space->region)),
      kd_period_bounds(&scene->period, scene->dimensions));
  const int container = kd_wall_index(spec, inside->wall);
  unsigned open_faces = 0;
  if (container >= 0 && is_free_form(&spec->walls[container])) {
    const kd_bounds own = scene->walls[container].bounds;
    for (unsigned axis = 0; axis < 3; axis++) {
      open_faces |= (unsigned)(vec_get(own.low, (int)axis) > vec_get(space->bounds.low, (int)axis))
                    << 2 * axis;
      open_faces |=
          (unsigned)(vec_get(own.high, (int)axis) < vec_get(space->bounds.high, (int)axis))
          << (2 * axis + 1);
    }
    space->bounds = kd_bounds_meet(space->bounds, own);
    space->inside = kd_region_of_bounds(space->bounds);
    space->inside.low[2] = scene->dimensions == 2 ? -KD_FAR : space->inside.low[2];
    space->inside.high[2] = scene->dimensions == 2 ? KD_FAR : space->inside.high[2];
  }
  for (int axis = 0; axis < scene->dimensions; axis++) {
    const double size = vec_get(kd_bounds_size(space->bounds), axis);
    if (!(size > 0 && size < 1e9 * scene->smallest_radius)) {
      return KD_REFUSE(error, origin,
                       size > 0 ? "this space has no end along %c; give the wall a length, make "
                                  "the axis periodic, or add a 'region'"
                                : "this space is empty: its parts do not meet along %c",
                       'x' + axis);
    }
  }
  bool divided = open_faces != 0;
  for (size_t w = 0; container >= 0 && w < scene->wall_count; w++) {
    const kd_wall_spec *wall = &spec->walls[w];
    divided = divided || (wall->enabled &&
                          (is_free_form(wall) || ((int)w != container && !KD_GIVEN(wall->plane) &&
                                                  !KD_GIVEN(wall->box))));
  }
  KD_TRY(divided ? choose_part(space, arena, open_faces, error) : KD_OK);
  if (divided && !space->chosen) {
    return KD_REFUSE(error, origin,
                     "the wall '%s' encloses no space for these particles; does its "
                     "outline have a gap? 'kilndem check --png' draws it",
                     inside->wall);
  }
  return KD_OK;
}
