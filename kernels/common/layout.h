// The tables that the host hands to the kernels. This file compiles as C and as OpenCL C.
#ifndef KD_COMMON_LAYOUT_H
#define KD_COMMON_LAYOUT_H

#include "common/algebra.h"

enum {
  MOST_LEVELS = 6, // grids, each for a class of sizes
  ROW_BITS = 4,    // 2^ROW_BITS cells in a row along x follow each other in the sort order
  MOST_BATCH = 256 // steps between two waits of the host
};

// Holds only reals, like the tables of laws/surfaces.h.
typedef struct {
  real span[4], span_low[4]; // m: see space.h
  real inverse_span[4];
  real gravity[4];
  real level_radius[MOST_LEVELS]; // the largest in each level, falling
  real gap_ratio;                 // pairs act up to a gap of this times the smaller radius
  real most_clearance;            // how far a lone particle looks around
} Settings;

typedef struct {
  real first_node, end_node;

  real slack_distance, slack_angle; // how far it may move and turn between rebuilds
} Wall;

// A particle near a wall: see sites.h.
typedef struct {
  unsigned particle, wall, first_candidate, end_candidate;
} Site;

// Each of a site's slots holds SITE_RECORDS records: shear with its generation, the normal in the
// wall's frame, and roll if that is kept.
enum { RECORD_SHEAR, RECORD_NORMAL, RECORD_ROLL };

// Set in a stashed spring's partner while it slides: see history.cl.
#define SLIDES 0x80000000U

// A cell's key is first_key plus one entry for each axis from a table that spreads the bits of
// its coordinates along a space-filling curve. Coordinates repeat after `period` cells, so the
// number of keys follows the number of particles and not the size of the scene.
typedef struct {
  int cells[4]; // in one span
  int period[4];
  int table[4]; // where each axis's entries start; the fourth is first_key
} Level;

typedef struct {
  int spans[4]; // in a periodic length; 0 along other axes
  int level_count, key_count, unused[2];
  Level levels[MOST_LEVELS];
} Grid;

// What the statistics kernel finds for a group: first the sums, then the largest values.
enum {
  STAT_COUNT,
  STAT_MASS,
  STAT_KINETIC,
  STAT_ROTATIONAL,
  STAT_MOMENT_X,
  STAT_MOMENT_Y,
  STAT_MOMENT_Z,
  STAT_CAPACITY,
  STAT_WARMTH,
  STAT_WARMTH_SQUARED,
  STAT_ENTHALPY,
  STAT_CONTACTS,
  STAT_UNLIKE_CONTACTS,
  STAT_SUMS,
  STAT_OVERLAP = STAT_SUMS,
  STAT_OVERLAP_RATIO,
  STAT_HOTTEST,
  STAT_MINUS_COLDEST,
  STAT_THERMAL_RATE,
  STAT_BIOT,
  STAT_RESIDUAL,
  STATS
};

// What the wall_loads kernel finds for a wall.
enum { LOAD_FORCE = 0, LOAD_CONTACTS = 3, LOAD_TORQUE = 4, LOADS = 8 };

// What a launch of step_tiles does. A sweep is one iteration of contact dynamics.
enum { PASS_STEP, PASS_OBSERVE, PASS_SWEEP, PASS_FIRST_SWEEP };

// The words of the `signals` buffer. Several work-items may write a word, all the same value.
enum {
  SIGNAL_FAULT,
  SIGNAL_OVERFLOW,
  SIGNAL_HALT, // and one more for each step of the batch: set if that step must not run
  // One for each sweep of a batch: set if the sweep before it had not converged.
  SIGNAL_UNSETTLED = SIGNAL_HALT + MOST_BATCH + 1,
  SIGNALS = SIGNAL_UNSETTLED + MOST_BATCH + 1
};

#endif
