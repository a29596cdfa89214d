// What one work-item holds during a step, and how it adds a contact to its particles' sums.
#ifndef KD_CONTACTS_SUMS_H
#define KD_CONTACTS_SUMS_H

#include "laws/chosen.h"
#include "neighbours/pair_list.h"
#include "neighbours/wall_search.h"

#include "laws/ellipse.h"
#include "laws/exchange.h"
#include "laws/faults.h"

// A particle's records, each four reals:
//   place   fraction x, y, z, and radius       motion  velocity, and temperature
//   spin    angular velocity, and group    carry   what rounding took from motion
//   anchor  fraction x, y, z, and clearance (clearance.cl), or minus its fault
//   cell    whole spans, and id            shape   of an ellipse, and what rounding took from it
//   trial_motion  the velocity that the solver's guesses give, and the number of contacts
//   trial_spin    likewise, and the residual
typedef struct {
  constant const Settings *settings;
  global const Group *groups;
  global const real *pair_laws, *tables;
  global const real4 *place, *motion, *spin, *shape, *trial_motion, *trial_spin;
  global real4 *anchor;
  global whole4 *whole_spans;
  global real4 *seen; // when observing: sum of contact forces, contacts, overlap, unlike contacts
  global uint *signals;
  local real2 *ledger; // this work-item's entries, GROUP_SIZE apart
  Tile tile;
  real elapsed, generation;
  bool observing; // work the forces out, but change no state
  bool sweeping, first_sweep;
  real momentum; // how far a sweep's next guess leads its forces
} Step;

#define HAS_EXTRA (SWITCH_exposure || SWITCH_dissipation || RIGID)

typedef struct {
  real8 main; // force and heat flow; torque, and conductance or in a sweep the number of contacts
#if HAS_EXTRA
  real4 extra; // view areas of particles and of walls, and dissipation; in a sweep, change and size
               // of the forces
#endif
} Sums;

#if HAS_EXTRA
#define EXTRA(sums) (sums).extra
#else
#define EXTRA(sums) ((real4)(0))
#endif

// A large tile has one more sum than particles: a bin for what belongs to other tiles.
#define SUMS (TILE == 1 ? 1 : TILE + 1)
#define SUM_OF(step, i) (TILE == 1 ? 0 : (i) - (step).tile.first)

// Particles are taken LANES at a time. Tiles are multiples of that but for the last, whose spare
// lanes work on the padding of the buffers.
#define EACH_GROUP(i, step) for (uint i = (step).tile.first; i < (step).tile.end; i += LANES)

INLINE mask is_own(Step step, uint i) {
  return convert_mask((int)i + LANE_NUMBERS < (int)step.tile.end);
}

INLINE global const Group *group_of(Step step, uint i) {
  return step.groups + (MATERIALS == 1 ? 0 : (int)step.spin[min(i, step.tile.end - 1)].w);
}

INLINE Records sums_of(const Sums *sums, int part) {
  real4 each[LANES];
  EACH_LANE(k) {
    each[k] = part == 0 ? sums[k].main.lo : part == 1 ? sums[k].main.hi : EXTRA(sums[k]);
  }
  return to_lanes(each);
}

INLINE void add_to_sum(Sums *sums, uint index, real4 push, real4 twist, real4 extra) {
  if (TILE > 1 || index == 0) {
    Sums *sum = sums + (TILE > 1 ? index : 0);
    sum->main += (real8)(push, twist);
#if HAS_EXTRA
    sum->extra += extra;
#endif
  }
}

INLINE void note_contact(Step step, uint particle, real4 seen) {
  if (particle >= step.tile.first && particle < step.tile.end) {
    const real4 before = step.seen[particle];
    step.seen[particle] = (real4)(before.xy + seen.xy, max(before.z, seen.z), before.w + seen.w);
  }
}

INLINE void book(Step step, int account, real flow) {
  step.ledger[account * GROUP_SIZE] = total_add(step.ledger[account * GROUP_SIZE], flow, 0);
}

INLINE void report_fault(Step step, uint particle, int fault) {
  ((global real *)(step.anchor + particle))[3] = -(real)fault;
  step.signals[SIGNAL_FAULT] = 1;
}

INLINE int material_of(Step step, real group) {
  return MATERIALS == 1 ? 0 : (int)step.groups[(int)group].material;
}

// `row` holds an index into the table of pair laws for each lane.
INLINE PairLaw gather_law(Step step, const int *row, bool uniform, lane temperature_a,
                          lane temperature_b) {
  PairLaw law;
  int field = 0;
  real each[LANES];
#define AS_GATHER(name)                                                                            \
  EACH_LANE(k) {                                                                                   \
    each[k] = step.pair_laws[row[k] * (int)(sizeof(PairLaw) / sizeof(lane)) + field];              \
  }                                                                                                \
  law.name = uniform ? LANE(each[0]) : load_lanes(each);                                           \
  field++;
  PAIR_CONSTANTS(AS_GATHER)
  return law_at_temperatures(ON, law, step.tables, temperature_a, temperature_b);
}

typedef struct {
  Body body;
  vec place;
  Records trial_motion, trial_spin;
} Gathered;

INLINE Gathered gather_bodies(Step step, const uint *index) {
  const Records place = gather(step.place, index);
  const Records motion = gather(step.motion, index);
  const Records spin = gather(step.spin, index);
  const Gathered gathered = {{place.w, motion.w, motion.xyz, spin.xyz,
                              SWITCH_ellipses ? gather(step.shape, index).xyz : vec_zero()},
                             place.xyz,
                             RIGID ? gather(step.trial_motion, index) : motion,
                             RIGID ? gather(step.trial_spin, index) : spin};
  return gathered;
}

INLINE History live_springs(Step step, Records shear, vec roll) {
  const mask sliding = SWITCH_two_frictions ? shear.w == -step.generation : (mask)(0);
  const mask live = (shear.w == step.generation) | sliding;
  return history_from_vectors(ON, vec_only_if(live, shear.xyz), vec_only_if(live, roll), sliding);
}

INLINE Records with_generation(Step step, History springs) {
  const lane next = LANE(step.sweeping ? step.generation : step.generation + 1);
  return records_make(history_vector(ON, springs, 0),
                      SWITCH_two_frictions ? (springs.sliding ? -next : next) : next);
}

// One relaxed Jacobi iteration with Nesterov's momentum. Each body's mass is split among its
// contacts, which keeps the iteration stable; `mobility` is the sum of the inverses of those
// parts. The first sweep only applies the last step's forces.
// Gives the next guess, with the change of force in `view` and its size in `dissipation`.
INLINE Exchange sweep_contact(Step step, PairLaw law, Touch touch, vec velocity, lane mobility,
                              History *springs) {
  const vec force = step.first_sweep ? springs->force
                                     : rigid_force(law, touch, springs->guess, velocity,
                                                   1 / (mobility * step.elapsed));
  const lane change = vec_length(vec_sub(force, springs->guess));
  springs->guess = vec_madd(force, vec_sub(force, springs->force), LANE(step.momentum));
  springs->force = force;
  Exchange out = pushed_rigidly(ON, touch, springs->guess);
  out.conductance = only_if(may_bear(touch, force), LANE(1));
  out.view = change;
  out.dissipation = vec_length(force);
  return out;
}

INLINE lane split_mobility(lane density, Gathered one) {
  return greater(one.trial_motion.w, LANE(1)) / (density * sphere_volume(one.body.radius));
}

#endif
