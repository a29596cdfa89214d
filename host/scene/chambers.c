// Counting the crossings of a ray fails for thick shells, loose baffles and open ends. Flooding
// does not.
#include "scene/chambers.h"

enum { UNSEEN = 0, BLOCKED = -1, MOST_VOXELS = 1000000 };

Nearest kd_nearest_wall(const kd_scene *scene, vec position, double reach) {
  Nearest best = {.distance = reach};
  for (size_t w = 0; w < scene->wall_count; w++) {
    if (scene->spec->walls[w].enabled) {
      const Nearest found = kd_wall_nearest(&scene->walls[w], position, reach);
      best = found.distance < best.distance ? found : best;
    }
  }
  return best;
}

static int64_t voxel_index(const kd_chambers *c, vec position) {
  int64_t index = 0;
  for (int axis = 2; axis >= 0; axis--) {
    const double count = (double)c->counts[axis];
    const double at =
        floor((vec_get(position, axis) - vec_get(c->bounds.low, axis)) / c->voxel_size);
    index = index * c->counts[axis] + (int64_t)lesser(greater(at, 0), count - 1);
  }
  return index;
}

static vec voxel_middle(const kd_chambers *c, int64_t n) {
  const int64_t at[3] = {n % c->counts[0], n / c->counts[0] % c->counts[1],
                         n / c->counts[0] / c->counts[1]};
  const double deep = c->scene->dimensions == 3 ? (double)at[2] + 0.5 : 0;
  return vec_madd(c->bounds.low, vec_make((double)at[0] + 0.5, (double)at[1] + 0.5, deep),
                  c->voxel_size);
}

// Next to a wall, this walks away from it, never further than is surely free, until a voxel can
// tell.
int32_t kd_chambers_label_at(const kd_chambers *found, vec position) {
  for (int stride = 0; stride < 32; stride++) {
    const int32_t label = found->labels[voxel_index(found, position)];
    if (label != BLOCKED) {
      return label;
    }
    const Nearest wall = kd_nearest_wall(found->scene, position, 3 * found->wall_band);
    position = vec_madd(position, wall.normal, 0.9 * lesser(wall.distance, found->voxel_size));
  }
  return 0;
}

// Labels the part around a voxel. *faces gets a bit for each face of the box that it touches.
static kd_chamber flood(kd_chambers *c, int32_t start, int32_t *queue, unsigned *faces) {
  kd_chamber part = {start + 1, 1, kd_no_bounds(), voxel_middle(c, start)};
  queue[0] = start;
  c->labels[start] = part.label;
  for (int64_t next = 0; next < part.voxels; next++) {
    int64_t stride = 1;
    part.bounds =
        kd_bounds_join(part.bounds, kd_ball_bounds(voxel_middle(c, queue[next]), c->wall_band));
    for (unsigned face = 0; face < 2U * (unsigned)c->scene->dimensions; face++) {
      const int64_t count = c->counts[face / 2];
      const int64_t neighbour = queue[next] + (face % 2 ? stride : -stride);
      if (queue[next] / stride % count == (face % 2 ? count - 1 : 0)) {
        *faces |= 1U << face;
      } else if (c->labels[neighbour] == UNSEEN) {
        c->labels[neighbour] = part.label;
        queue[part.voxels++] = (int32_t)neighbour;
      }
      stride *= face % 2 ? count : 1;
    }
  }
  return part;
}

// Returns their number.
static int64_t choose_voxels(kd_chambers *c) {
  const vec size = kd_bounds_size(c->bounds);
  const double longest = fmax(fmax(size.x, size.y), size.z);
  int64_t total = MOST_VOXELS + 1;
  for (c->voxel_size = fmax(c->scene->smallest_radius / 2, longest / 1e5); total > MOST_VOXELS;) {
    c->voxel_size *= 1.1;
    total = 1;
    for (int axis = 0; axis < 3; axis++) {
      c->counts[axis] = (int64_t)fmax(ceil(vec_get(size, axis) / c->voxel_size), 1);
      total *= c->counts[axis];
    }
  }
  c->wall_band = fmax(0.87 * c->voxel_size, 0.5 * c->scene->smallest_radius);
  return total;
}

kd_status kd_chambers_find(kd_chambers *found, kd_arena *arena, const kd_scene *scene,
                           kd_bounds bounds, unsigned open_faces, kd_error *error) {
  *found = (kd_chambers){scene, .bounds = bounds};
  const int64_t total = choose_voxels(found);
  int32_t *queue;
  KD_NEW(arena, found->labels, (size_t)total, error);
  KD_NEW(arena, queue, (size_t)total, error);
  for (int64_t n = 0; n < total; n++) {
    const bool near = kd_nearest_wall(scene, voxel_middle(found, n), found->wall_band).distance <
                      found->wall_band;
    found->labels[n] = near ? BLOCKED : UNSEEN;
  }
  for (int32_t n = 0; n < total; n++) {
    if (found->labels[n] == UNSEEN) {
      unsigned faces = 0;
      const kd_chamber part = flood(found, n, queue, &faces);
      faces &= open_faces;
      if (((faces & 3U) > 0) + ((faces & 12U) > 0) + ((faces & 48U) > 0) <= 1) {
        KD_PUSH(arena, found->chambers, found->count, part, error);
      }
    }
  }
  return KD_OK;
}
