// One time step in one launch: each work-item sums its tile's contacts and integrates.
//
// The host enqueues a batch of steps without waiting. A step that uses up the skin or meets a
// fault halts the rest of the batch, which then does nothing.
#include "contacts/pairs.h"
#include "contacts/walls.h"
#include "heat/ambient.h"
#include "motion/integrate.h"

// Sums the work-group's ledger in a fixed order: heat into its running totals, and the pushes on
// walls into a row for `reduce_rows`.
INLINE void close_ledger(local const real2 *ledger, global real2 *tallies, global real2 *rows,
                         real thermal_step) {
  for (int account = get_local_id(0); account < LEDGER; account += GROUP_SIZE) {
    real2 flow = (real2)(0);
    for (int item = 0; item < GROUP_SIZE; item++) {
      const real2 entry = ledger[account * GROUP_SIZE + item];
      flow = entry.x != 0 ? total_add(flow, entry.x, entry.y) : flow;
    }
    if (account >= ACCOUNTS) {
      rows[get_group_id(0) * WALLS + account - ACCOUNTS] = flow;
    } else if (flow.x != 0 && thermal_step > 0) {
      global real2 *total = tallies + get_group_id(0) * ACCOUNTS + account;
      *total = total_add_product(*total, thermal_step, flow.x, flow.y);
    }
  }
}

kernel void step_tiles(constant const Settings *settings, constant const Grid *grid,
                       global const Group *restrict groups, global const real *restrict pair_laws,
                       global const real *restrict tables, global const Ambient *restrict ambient,
                       global const Beam *restrict beams, global const real2 *restrict beam_hits,
                       global const Drive *restrict drives, global const real4 *restrict place,
                       global const real4 *restrict motion, global const real4 *restrict spin,
                       global const real4 *restrict shape, global real4 *restrict place_next,
                       global real4 *restrict motion_next, global real4 *restrict spin_next,
                       global real4 *restrict shape_next, global const real4 *restrict trial_motion,
                       global const real4 *restrict trial_spin, global real4 *restrict carry,
                       global real4 *restrict gear, global real4 *restrict anchor,
                       global whole4 *restrict whole_spans, global const uint *restrict slice_start,
                       global const uint *restrict pair_counts,
                       global const uint *restrict partners, global const ushort *restrict owners,
                       global real4 *restrict shear, global real4 *restrict roll,
                       global const Pose *restrict poses, global const Facet *restrict facets,
                       global const uint *restrict site_start, global const Site *restrict sites,
                       global const real4 *restrict site_origin,
                       global const uint *restrict candidates, global const real4 *restrict bounds,
                       global real4 *restrict site_springs, global real4 *restrict site_loads,
                       global real2 *restrict tallies, global real2 *restrict rows,
                       global uint *restrict signals, uint particle_count, uint tile_size,
                       uint tick, uint pass, uint sweep, real generation, real elapsed, real kick,
                       real drift, real thermal_step, real skin, real momentum, real tolerance) {
  local real2 ledger[(LEDGER > 0 ? LEDGER : 1) * GROUP_SIZE];
  const bool observing = pass == PASS_OBSERVE;
  const bool sweeping = RIGID && pass >= PASS_SWEEP;
  const bool halted =
      sweeping ? sweep > 0 && !signals[SIGNAL_UNSETTLED + sweep] : signals[SIGNAL_HALT + tick];
  const Tile tile = tile_at(get_global_id(0), tile_size, particle_count, slice_start);
  const Step step = {settings,   groups,   pair_laws,
                     tables,     place,    motion,
                     spin,       shape,    trial_motion,
                     trial_spin, anchor,   whole_spans,
                     place_next, signals,  ledger + get_local_id(0),
                     tile,       elapsed,  generation,
                     observing,  sweeping, pass == PASS_FIRST_SWEEP,
                     momentum};
  for (int account = 0; account < LEDGER; account++) {
    step.ledger[account * GROUP_SIZE] = (real2)(0);
  }

  bool stale = halted;
  if (!halted && tile.first < tile.end) {
    Sums sums[SUMS];
    for (uint i = tile.first; i < tile.first + (tile.end - tile.first + LANES - 1) / LANES * LANES;
         i++) {
      const Sums zero = {(real8)(0)};
      sums[SUM_OF(step, i)] = zero;
      if (observing) {
        place_next[i] = (real4)(0);
      }
    }
    const Ahead ahead = {carry, motion_next, spin_next};
    const Pairs pairs = {partners, owners, shear, roll, pair_counts[get_global_id(0)], ahead};
    sum_pairs(step, pairs, sums);
    if (WALLS > 0 && site_start[tile.first] < site_start[tile.end]) {
      const Sites near = {drives, poses + tick * WALLS, facets,       sites,     site_origin,
                          bounds, candidates,           site_springs, site_loads};
      sum_walls(step, near, site_start[tile.first], site_start[tile.end], sums);
      for (uint n = site_start[tile.first]; n < site_start[tile.end]; n++) {
        stale |= anchor[sites[n].particle].w < 0;
      }
    }
    if (MORE_HEAT(ON) && !sweeping) {
      const Surroundings around = {ambient, poses + tick * WALLS, beams + tick * SWITCH_beams,
                                   beam_hits};
      add_ambient(step, grid, around, sums);
    }
    const Update update = {place_next, motion_next, spin_next, shape_next,   carry,
                           gear,       kick,        drift,     thermal_step, skin};
    if (sweeping) {
      if (try_tile(step, motion_next, spin_next, sums, tolerance)) {
        signals[SIGNAL_UNSETTLED + sweep + 1] = 1;
      }
    } else if (observing) {
      observe_tile(step, update, sums);
    } else {
      stale |= advance_tile(step, update, grid, sums);
    }
  }
  if (stale && !sweeping) {
    signals[SIGNAL_HALT + tick + 1] = 1;
  }
  if (LEDGER > 0) {
    barrier(CLK_LOCAL_MEM_FENCE);
    close_ledger(ledger, tallies, rows, pass == PASS_STEP ? thermal_step : 0);
  }
}
