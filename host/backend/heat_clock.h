// Heat on its own clock: decides when and how far the heat network is stepped, for either back end.
#ifndef KD_BACKEND_HEAT_CLOCK_H
#define KD_BACKEND_HEAT_CLOCK_H

#include "model/heat_step.h"
#include "state/archive.h"

enum { KD_MOST_ACCOUNTS = KD_MOST_NAMES + MECHANISMS };

// One step of the network, as a back end is to take it.
typedef struct {
  double duration;                        // s, with the speedup
  double lead;                            // the part of that after which the flows are worked out
  double held_shifts[KD_MOST_HELD_NODES]; // K that the held nodes change by then
  double heaters[KD_MOST_NAMES];          // W: the most that each shell gets
  size_t iterations;
  double contraction; // a bound on how much of its error a Jacobi iteration leaves
} kd_heat_step;

// The weight of one of Chebyshev's iterations, counted from 0, given that of the one before.
double kd_chebyshev_weight(const kd_heat_step *step, size_t iteration, double before);

// What a back end does for the clock. `network` is its own.
typedef struct {
  // Finds the links where the particles are now. `draw` seeds the rays.
  kd_status (*find_links)(void *network, uint32_t draw, kd_error *error);
  // Works out the conductances at the present temperatures, and leaves each particle its power.
  kd_status (*assess)(void *network, double time, kd_heat_outlook *outlook, kd_error *error);
  // Follows `assess`. Leaves each particle its power over the step, and gives the W of each
  // account, and the RELEASES if the model converts. Fixed particles are warmed at once, and others
  // by the steps that follow.
  kd_status (*solve)(void *network, const kd_heat_step *step, double *flows, double *releases,
                     kd_error *error);
} kd_network_calls;

// The same for a network that has panels. `state` is the reals of an EnclosureState.
typedef struct {
  kd_status (*read)(void *network, double *state, kd_error *error);
  kd_status (*write)(void *network, const double *state, kd_error *error);
  // Follows `assess`. Sweeps the gas past the present temperatures.
  kd_status (*sweep_gas)(void *network, kd_error *error);
  // The KD_ENCLOSURE_FIGURES of the last `solve` or `sweep_gas`.
  const double *(*figures)(void *network);
  // Gives the sublayers their power for this long. `solve` leaves that to the clock.
  void (*warm)(void *network, double seconds);
} kd_enclosure_calls;

typedef struct {
  const kd_model *model;
  const kd_network_calls *calls;
  void *network;
  const kd_enclosure_calls *enclosure_calls;
  void *enclosure;            // the network that those take
  size_t has_enclosure_state; // 1 once the back end has been given it
  bool has_links;             // of fixed particles, which keep theirs
  double fastest_rate;        // as last assessed
  size_t steps;               // heat steps so far
  uint64_t slice_ends;        // in a replay: the step at which other links take over
  // While particles move or are replayed, the powers hold from one step of motion up to another.
  size_t begins, ends;
  double flows[KD_MOST_ACCOUNTS];                // W over those steps
  double accounts[KD_MOST_ACCOUNTS];             // J before them
  double figures[KD_ENCLOSURE_FIGURES];          // the same for the enclosure,
  double totals[KD_ENCLOSURE_FIGURES];           // and their integrals over time
  double releases[RELEASES], released[RELEASES]; // the same for what the particles give off
} kd_heat_clock;

// Seeds the rays. `moment` counts the steps of moving particles, or the slices of a replay.
uint32_t kd_ray_draw(const kd_model *model, uint64_t moment);

// In all of these, `step` counts the steps of the stage. They do nothing without a network.

// Makes the particles' powers those of this step, taking a heat step if one is due.
kd_status kd_heat_clock_update(kd_heat_clock *clock, uint64_t step, kd_error *error);
// How many steps of motion the powers then hold for.
uint64_t kd_heat_clock_steps_left(const kd_heat_clock *clock, uint64_t step);
// The seconds of the heat step at hand that the particles have moved through.
double kd_heat_clock_time_passed(const kd_heat_clock *clock, uint64_t step);
// Ends the heat step here, since particles have come or gone, or a wall's temperature was set.
void kd_heat_clock_interrupt(kd_heat_clock *clock, uint64_t step);
// Takes fixed particles through this step of their stage, in as many heat steps as that needs.
kd_status kd_heat_clock_take_step(kd_heat_clock *clock, uint64_t step, kd_error *error);

// Adds the network's heat since the stage began to the accounts, in J.
void kd_heat_clock_add_accounts(const kd_heat_clock *clock, uint64_t step, double *accounts);
// The same for the enclosure's totals.
void kd_heat_clock_add_totals(const kd_heat_clock *clock, uint64_t step, double *totals);
// The same for the RELEASES, in kg and J.
void kd_heat_clock_add_released(const kd_heat_clock *clock, uint64_t step, double *released);
kd_status kd_heat_clock_archive(kd_heat_clock *clock, kd_archive *archive, kd_error *error);

#endif
