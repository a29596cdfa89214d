// The state of the reference back end.
#ifndef KD_REFERENCE_WORLD_H
#define KD_REFERENCE_WORLD_H

#include "base/limits.h"
#include "geometry/point_grid.h"
#include "laws/conversion.h"
#include "laws/ellipse.h"
#include "laws/exchange.h"
#include "laws/gear.h"
#include "laws/seams.h"
#include "laws/shell.h"
#include "reference/reference.h"

typedef struct {
  kd_particle particle;
  Gear gear[2];   // for translation and rotation
  vec anchor;     // where it was when the pairs were listed
  double exposed; // the share of its last rays that crossed open gas
  bool falls;     // through the gas of the freeboard
} kd_body;

// Of the heat network. Only the geometry of its own kind is set.
typedef struct {
  enum { KD_LINK_CONTACT, KD_LINK_GAP, KD_LINK_RAY, KD_LINK_SPOT, KD_LINK_GAS } kind;
  size_t a, b; // nodes
  ContactLink contact;
  GapLink gap;
  vec branch;                 // of a gap, as in kd_contact_load
  double exchange_area, path; // of a ray
  unsigned spot, report;      // of a spot
  double conductance;         // as last assessed
} kd_link;

// Only particles have all of this. The other nodes have a temperature, a shift and their sums.
typedef struct {
  NodeFacts facts;
  HeatNode own;
  Zone zone; // the gas that a particle is in
  Sink sink;
  double conductance;        // W/K in all
  double power;              // W into a panel, at the shifts so far
  double shift, older_shift; // K, by the last two iterations
} kd_network_node;

// Chebyshev's next shift, from Jacobi's.
static inline void kd_relax_node(kd_network_node *node, double jacobi, double weight) {
  const double next = node->older_shift + weight * (jacobi - node->older_shift);
  node->older_shift = node->shift;
  node->shift = next;
}

// Two particles, or a particle and a wall, that act on each other in this step.
typedef struct {
  size_t a, b;           // indices; b is a wall's if `second` is negative
  int32_t first, second; // as in kd_contact_history
  vec wall_normal;       // in the wall's frame
  History history;
  PairLaw law;
  Body body_a, body_b;
  Touch touch;
  Exchange out;
} kd_contact;

typedef struct {
  vec force, torque;
  double heat, conductance;
  double contact_force, overlap, contacts, unlike_contacts;
  int fault;
} kd_sums;

typedef struct {
  kd_body *bodies;
  size_t count;
  kd_link *links;
  size_t link_count;
} kd_world_slice;

// What the world keeps for a replay: see backend/slices.h.
typedef struct {
  kd_world_slice *slices;
  size_t slice_count;
  Traveller *travellers, *paired;
  uint32_t *pairings;
  size_t pairing_length;
} kd_world_replay;

typedef struct {
  kd_backend base;
  kd_arena arena;
  kd_model *model;
  kd_body *bodies;               // in order of id
  kd_contact_history *histories; // of the last step, in order of their ids
  size_t history_count;
  double accounts[KD_MOST_ACCOUNTS]; // J

  // The neighbour list: the pairs within the skin, by index, in order. The list has no effect on
  // the results.
  kd_pair *neighbours;
  size_t neighbour_count;
  double skin;
  bool listed;

  kd_link *links;
  size_t link_count;
  kd_network_node *nodes;
  double *network_powers; // W into each particle
  Composition *rates;     // of each particle, over the heat step at hand
  double *enclosure_state;
  PanelHeat *panel_heats;
  Zone *zones;
  double figures[KD_ENCLOSURE_FIGURES];
  kd_world_replay replay;

  // Of the step at hand.
  kd_timing timing;
  kd_placement placements[KD_MOST_NAMES];
  Pose poses[KD_MOST_NAMES];
  kd_contact *contacts;
  size_t contact_count;
  kd_sums *sums;
  double flows[KD_MOST_ACCOUNTS]; // W
  double loads[KD_MOST_NAMES][LOADS];

  kd_snapshot captures[KD_CAPTURE_SLOTS];
} kd_world;

static inline const Group *kd_group_of(const kd_world *world, size_t index) {
  return &world->model->groups[world->bodies[index].particle.group];
}

static inline double kd_mass_of(const kd_world *world, size_t index) {
  const kd_particle *particle = &world->bodies[index].particle;
  const Group *group = kd_group_of(world, index);
  return MASS_OF(group->density, particle->radius, particle->aspect) *
         mass_share(group, kd_composition_of(particle));
}

static inline double kd_inertia_of(const kd_world *world, size_t index) {
  const kd_particle *particle = &world->bodies[index].particle;
  return kd_mass_of(world, index) * GYRATION_OF(particle->radius, particle->aspect);
}

static inline double kd_capacity_of(const kd_world *world, size_t index) {
  return kd_particle_capacity(world->model, &world->bodies[index].particle);
}

static inline Enclosure kd_world_enclosure(const kd_world *world) {
  return kd_enclosure_of(world->model, world->base.count);
}

static inline void kd_warm(kd_world *world, size_t index, double power, double seconds) {
  kd_warm_particle(world->model, &world->bodies[index].particle, power * seconds,
                   world->rates[index], seconds);
}

static inline Body kd_body_of(const kd_particle *particle) {
  return (Body){particle->radius, particle->temperature, particle->velocity, particle->spin,
                kd_particle_shape(particle)};
}

// From a's centre to b's, or to the wall.
static inline vec kd_branch_of(const Touch *touch) {
  return vec_madd(vec_sub(touch->offset_a, touch->offset_b), touch->normal,
                  -touch->arm_a - touch->arm_b);
}

// Where one particle comes near the walls, in their order.
typedef struct {
  WallPoint at[32];
  int count;
  Outline outline;
  int crowded_wall; // one with more contacts than a device keeps, or -1
} kd_wall_points;

// contacts.c
// Brings the timing and the walls up to the step at hand.
void kd_place_walls(kd_world *world);
// Those within a gap of this times the particle's radius.
kd_wall_points kd_find_wall_points(const kd_world *world, size_t a, double gap_ratio);
kd_status kd_update_neighbours(kd_world *world, kd_error *error);
// Finds the contacts of this step, each with the history that it takes over from the last.
kd_status kd_find_contacts(kd_world *world, kd_error *error);
// rigid.c: finds the forces of contact dynamics, into the contacts' histories.
kd_status kd_solve_rigid(kd_world *world, kd_error *error);
// forces.c: works each contact out, and sums all forces and heat flows.
void kd_sum_forces(kd_world *world);
// links.c: finds the links of the heat network, with this many rays from each particle.
kd_status kd_find_links(kd_world *world, size_t rays, uint32_t draw, kd_error *error);
kd_status kd_add_link(kd_world *world, kd_link link, kd_error *error);
// rays.c
kd_status kd_link_rays(kd_world *world, const kd_point_grid *grid, size_t rays, uint32_t draw,
                       kd_arena *scratch, kd_error *error);
// network.c: the calls take a kd_world.
extern const kd_network_calls kd_reference_network;
kd_status kd_assess_network(void *network, double time, kd_heat_outlook *outlook, kd_error *error);
// W into its first node.
double kd_link_flow(const kd_world *world, const kd_link *link);
// enclosure.c: the panels' and zones' part in each phase of network.c.
extern const kd_enclosure_calls kd_reference_enclosure;
kd_status kd_describe_enclosure(kd_world *world, double time, kd_error *error);
kd_status kd_find_panel_conductances(kd_world *world, kd_error *error);
void kd_sum_panels(kd_world *world, kd_heat_outlook *outlook);
void kd_condense_columns(kd_world *world, const kd_heat_step *step);
void kd_sweep_gas(kd_world *world);
void kd_relax_panels(kd_world *world, double weight);
void kd_step_columns(kd_world *world, double duration);
// slices.c
extern const kd_slice_calls kd_reference_slices;
// step.c
kd_status kd_reference_advance(kd_backend *backend, uint64_t steps, kd_error *error);

// conversion.c, for a model that converts. The first follows the particles' powers at their present
// temperatures, and the second those over the step.
void kd_find_sinks(kd_world *world, kd_heat_outlook *outlook);
void kd_convert(kd_world *world, double duration, double *releases);

#endif
