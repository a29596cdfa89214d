// The physics of one stage, as the tables that both back ends read.
#ifndef KD_MODEL_MODEL_H
#define KD_MODEL_MODEL_H

#include "base/limits.h"
#include "laws/drive.h"
#include "laws/links.h"
#include "model/wall_motion.h"
#include "scene/region.h"
#include "scene/scene.h"

// The heat network of a stage: see kernels/laws/links.h.
typedef struct {
  bool contacts, gaps, rays; // what is looked for when links are found
  bool all_contacts;         // are links, and not only those with shells
  NetworkLaws laws;
  WallOptics *walls;   // their nodes count from each wall's own first
  kd_curve inlet;      // K of the freeboard's gas over time; for a travelling slice, where that is
  kd_curve steam, co2; // kg/s that have joined that gas where a travelling slice is
  double lateral_rate; // 1/s: of conduction from panel to panel, at the fastest
} kd_network_model;

// The stretch of motion that a replayed stage records. It has no slices in any other stage.
typedef struct {
  uint64_t steps;
  size_t slices;
} kd_window;

// A replayed stage has two models. The first records the window: particles move and no heat flows.
// The second replays it: no force acts, and steps only count time.
typedef struct {
  kd_arena arena;
  const kd_scene *scene;
  const kd_spec *spec;
  size_t stage;
  Switches on;
  bool particles_move, replays;
  bool is_trial; // of the gas profile of a kiln: see run/journey.c
  kd_window window;
  vec gravity;
  double gap_ratio; // pairs act up to a gap of this times the smaller radius
  double start_time, time_step;
  double speedup;
  // Materials that particles are made of, in the order that Group.material counts in.
  const kd_material **materials;
  size_t material_count;
  Group *groups;
  PairLaw *laws;        // a row for each material: against each material, then each wall
  double *restitutions; // as asked for, in the same order; NAN where damping was given
  double
      *tables; // of laws/tables.h: each material's conductivity and specific heat, then the gas's
  size_t table_size;
  kd_network_model network;
  const double *shell_start; // K of each WallNode, which the run gives before heat is stepped
  Drive *drives;             // for each wall, at rest
  kd_wall_motion *walls;
  kd_wall_motion *recorded_walls; // of a replay, whose own walls stand as in the slice at hand
  size_t wall_count, beam_count;
} kd_model;

// `placements` may be NULL for the walls as the scene starts. While particles are fixed, the step
// is left for kd_choose_fixed_step. Release the model even when this fails.
kd_status kd_model_build(kd_model *model, const kd_scene *scene, size_t stage, double start_time,
                         const kd_placement *placements, kd_warnings *warnings, kd_error *error);
// Makes the model that has recorded a window into the one that replays it.
kd_status kd_model_turn_to_replay(kd_model *model, kd_error *error);
void kd_model_release(kd_model *model);

static inline bool kd_model_records(const kd_model *model) {
  return model->window.slices > 0 && !model->replays;
}

// Whether the stage's clock stands still, and nothing is written.
static inline bool kd_model_prepares(const kd_model *model) {
  return kd_model_records(model) || model->is_trial;
}

// Whether the particles stay where they are for the whole stage.
static inline bool kd_model_soaks(const kd_model *model) {
  return !model->particles_move && !model->replays;
}

static inline size_t kd_law_columns(const kd_model *model) {
  return model->material_count + model->wall_count;
}

static inline const kd_stage_spec *kd_model_stage(const kd_model *model) {
  return &model->spec->stages[model->stage];
}

static inline double kd_model_duration(const kd_model *model) {
  return model->scene->durations[model->stage];
}

static inline double kd_model_end_time(const kd_model *model) {
  return model->start_time + kd_model_duration(model);
}
// A wall as it moves in the process. In a replay that is as it was recorded.
static inline const kd_wall_motion *kd_true_motion(const kd_model *model, size_t wall) {
  return model->replays ? &model->recorded_walls[wall] : &model->walls[wall];
}
static inline double kd_model_time(const kd_model *model, uint64_t step) {
  return model->start_time + (double)step * model->time_step;
}

// Whether each step begins by solving for the forces between rigid bodies.
static inline bool kd_model_iterates(const kd_model *model) {
  return model->on.normal == NORMAL_RIGID && model->particles_move;
}

uint64_t kd_model_steps(const kd_model *model);

static inline size_t kd_account_count(const kd_model *model) {
  return ACCOUNT_COUNT(model->on, model->wall_count);
}

// The times that one step works with, in seconds.
typedef struct {
  double elapsed;     // since the springs were last stretched
  double kick, drift; // for velocities, and for positions
  double thermal;
  double lag; // of the stored velocities behind the positions
} kd_timing;

// `last_step` is the length of the step before, or 0.
kd_timing kd_model_timing(const kd_model *model, double last_step);

// A moment early in the step that begins at `time`. What is switched on by then is on for the step.
static inline double kd_just_after(const kd_model *model, double time) {
  return time + model->time_step * (kd_model_soaks(model) ? 1e-6 : 0.5);
}

// What laws/enclosure.h says that a heat step reports.
enum { KD_ENCLOSURE_FIGURES = GAS_FIGURES + KD_MOST_NAMES * SHELL_FIGURES };

enum { KD_MOST_HELD_NODES = KD_MOST_NAMES + AMBIENT_NODES };

static inline size_t kd_held_node_count(const kd_model *model) {
  return model->wall_count + AMBIENT_NODES;
}

void kd_held_temperatures(const kd_model *model, double time,
                          double temperatures[KD_MOST_HELD_NODES]);
// For this many particles. Its pointers hold until the next table is added.
static inline Enclosure kd_enclosure_of(const kd_model *model, size_t particles) {
  return enclosure_in(&model->network.laws.enclosure, model->tables, (unsigned)particles,
                      (unsigned)model->wall_count);
}

static inline size_t kd_panel_count(const kd_model *model) {
  return (size_t)model->network.laws.enclosure.panel_count;
}

static inline size_t kd_zone_count(const kd_model *model) {
  return (size_t)model->network.laws.enclosure.stream.zone_count;
}

// All nodes of the heat network but the particles.
static inline size_t kd_other_node_count(const kd_model *model) {
  return kd_held_node_count(model) + kd_panel_count(model) + kd_zone_count(model);
}

// From each of this many particles, each time that links are found.
size_t kd_ray_count(const kd_model *model, size_t particles);

Beam kd_beam_at(const kd_model *model, size_t source, double time);
// The energy that all beams send out between two times, with the speedup.
double kd_beam_energy(const kd_model *model, double from, double to);
// Where the material's table of conductivity starts; that of specific heat follows it.
size_t kd_table_start(const kd_model *model, const kd_material *material);

// composition.c: the heat of a particle, with what it is made of.
// In J from 0 K, and in J/K.
double kd_particle_enthalpy(const kd_model *model, const kd_particle *particle);
double kd_particle_capacity(const kd_model *model, const kd_particle *particle);
// Adds to its enthalpy, while its composition changes at these rates for so many seconds.
void kd_warm_particle(const kd_model *model, kd_particle *particle, double joules, Composition rate,
                      double seconds);
// Sets what a group has of drying and of a reaction.
void kd_describe_conversion(Group *group, const kd_material *material);

static inline bool kd_group_reacts(const kd_model *model, size_t group) {
  return model->groups[group].reaction.model != REACTION_NONE;
}

// Whether particles dry or react during the stage.
static inline bool kd_model_converts(const kd_model *model) {
  return model->on.composition && model->on.network;
}

// The distance between centres up to which the largest particles act on each other.
static inline double kd_model_range(const kd_model *model) {
  return (2 + model->gap_ratio) * model->scene->largest_radius;
}

// The furthest that a particle is expected to be from the wall's origin.
double kd_wall_reach(const kd_model *model, size_t wall);
// A bound on how fast the wall moves through the space that particles are in.
double kd_wall_sweep_speed(const kd_model *model, size_t wall);

// Refuses a wall that is not the same on both faces of a periodic axis.
kd_status kd_check_walls_repeat(const kd_model *model, kd_error *error);

// The parts of kd_model_build.
kd_status kd_build_tables(kd_model *model, kd_error *error);
kd_status kd_build_network(kd_model *model, kd_error *error);
kd_status kd_build_enclosure(kd_model *model, kd_error *error);
kd_status kd_build_freeboard(kd_model *model, kd_error *error);
kd_status kd_build_pair_laws(kd_model *model, kd_error *error);
kd_status kd_build_parcels(kd_model *model, kd_error *error);
// These append to the model's tables, and give where. A curve becomes a table of laws/tables.h.
kd_status kd_add_reals(kd_model *model, const void *reals, size_t bytes, double *start,
                       kd_error *error);
kd_status kd_add_table(kd_model *model, kd_curve curve, double *start, kd_error *error);
kd_status kd_choose_time_step(kd_model *model, kd_warnings *warnings, kd_error *error);

#endif
