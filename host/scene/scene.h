// What a case starts with: its walls and particles.
#ifndef KD_SCENE_SCENE_H
#define KD_SCENE_SCENE_H

#include "base/random.h"
#include "laws/enclosure.h"
#include "scene/walls.h"
#include "state/state.h"

enum { KD_SIZE_SAMPLES = 256 };

// The memory that particles may take, so that too large a case is refused before it is built.
typedef struct {
  const char *holder; // NULL for no limit
  double bytes_each, available;
} kd_budget;

// How the walls are cut for heat: see laws/enclosure.h. The panels of shells come first. What
// depends on a stage's keys is left for its model to fill in.
typedef struct {
  Shell *shells;
  Panel *panels;
  Sublayer *sublayers;
  size_t panel_count, shell_panel_count, sublayer_count, node_count;
} kd_panelling;

typedef struct {
  kd_arena arena;
  const kd_case *the_case;
  const kd_spec *spec; // of the first stage
  kd_budget budget;
  int dimensions;
  kd_period period;
  kd_wall *walls;
  size_t wall_count;
  kd_panelling panelling;
  double *durations; // s of each stage
  kd_state start;    // released by whoever has no more use for it
  size_t start_count;
  kd_bounds bounds; // of the particles, their feeds and the walls, where these are finite
  vec middle;       // a place within the bed
  bool ellipses;
  double start_mass, start_bulk; // kg, and m3 with the pores of a bed
  double fastest;                // the highest starting speed
  // These cover the particles still to be fed.
  double (*group_radii)[2]; // smallest and largest semi-axis; NAN for an empty group
  double smallest_radius, largest_radius;
  double radius_samples[KD_SIZE_SAMPLES]; // evenly spaced in rank, rising
} kd_scene;

// The case must outlive the scene. Release the scene even when this fails.
kd_status kd_scene_build(kd_scene *scene, const kd_case *the_case, kd_budget budget,
                         kd_warnings *warnings, kd_error *error);
void kd_scene_release(kd_scene *scene);

// The mean radius, with the particles that are still to be fed.
double kd_usual_radius(const kd_scene *scene);
static inline double kd_median_radius(const kd_scene *scene) {
  return scene->radius_samples[KD_SIZE_SAMPLES / 2];
}

// The seconds of all stages together.
double kd_whole_duration(const kd_scene *scene);

// The WITH_ bits of particles/fields.h that hold in any stage.
unsigned kd_scene_features(const kd_scene *scene);

kd_status kd_scene_afford(const kd_scene *scene, double particles, kd_origin origin,
                          kd_error *error);

// The random streams of a group. Each use has its own, so that none disturbs another.
typedef enum { KD_STREAM_SIZE, KD_STREAM_PLACE, KD_STREAM_SPEED } kd_stream;
kd_random kd_group_stream(const kd_scene *scene, size_t group, kd_stream use);

// The group's n-th particle, as far as the group's own keys describe it. Its place is not set,
// and its radius is NAN if the group gives none.
kd_particle kd_group_particle(const kd_scene *scene, size_t group, uint64_t n);

// `angle` is that of the first semi-axis, which need not be the longer one.
void kd_set_semi_axes(kd_particle *particle, double first, double second, double angle);
// In kg: as it was dry and unreacted, and as it is.
double kd_solid_mass(const kd_scene *scene, const kd_particle *particle);
double kd_particle_mass(const kd_scene *scene, const kd_particle *particle);

#endif
