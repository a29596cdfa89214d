// The sources of a group's particles, for scene.c.
#ifndef KD_SCENE_SOURCES_H
#define KD_SCENE_SOURCES_H

#include "readers/particle_file.h"
#include "scene/scene.h"

// The particles of one group, and for those that were written down, where.
typedef struct {
  const kd_scene *scene;
  size_t group;
  kd_arena *arena;
  kd_particle *particles;
  int *lines;
  size_t count;
  kd_warnings *warnings;
  kd_error *error;
} kd_batch;

static inline const kd_group_spec *kd_batch_spec(const kd_batch *batch) {
  return &batch->scene->spec->groups[batch->group];
}

kd_origin kd_batch_origin(const kd_batch *batch, size_t index);

// Checks the particle and adds it. `line` is its line in the group's file, if it has one.
kd_status kd_batch_add(kd_batch *batch, kd_particle particle, int line);

// Loads the particles that are written down, and finds the range of the group's sizes.
kd_status kd_size_group(kd_scene *scene, kd_batch *batch);

// The group's file, with rows that go into this batch.
kd_particle_file kd_batch_file(kd_batch *batch);
kd_status kd_load_particle_file(kd_batch *batch);
kd_status kd_build_lattice(kd_batch *batch);

// Fills the group's space around the particles of all the other batches. It may shift those of
// earlier fills to make room.
kd_status kd_build_fill(kd_batch *batches, size_t group);

// Refuses particles that coincide or lie beyond a wall, and warns of deep overlaps.
kd_status kd_check_placement(const kd_batch *batches, const kd_state *start);

#endif
