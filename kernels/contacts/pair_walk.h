// Walks through a tile's neighbour list, and hands out the pairs that are close enough to act.
//
// About half of the listed pairs are. Picking those out first keeps the lanes full in the contact
// laws, which cost far more than the test.
#ifndef KD_CONTACTS_PAIR_WALK_H
#define KD_CONTACTS_PAIR_WALK_H

#include "contacts/prefetch.h"

// The most groups of lanes in a batch.
#define BATCH_GROUPS (LANES == 1 ? 1 : 8)

// Pairs that act, each with its lower index first. They come in whole groups of lanes. The last
// group of a tile is filled up with copies of its last pair.
typedef struct {
  const uint *slot, *first, *second;
  uint valid; // the pairs from this one on are such copies
} Pairs;

// The pairs from the given group of lanes on.
INLINE Pairs lane_group(Pairs pairs, uint group) {
  const uint skipped = group * LANES;
  const Pairs rest = {pairs.slot + skipped, pairs.first + skipped, pairs.second + skipped,
                      pairs.valid - skipped};
  return rest;
}

// The listed pairs are tested a round at a time, and those that act wait in a queue.
#define ROUND (LANES == 1 ? 32 : 512)
#define QUEUE_ROOM (LANES == 1 ? 1 : ROUND + 2 * (LANES - 1))

typedef struct {
  uint slot[QUEUE_ROOM], first[QUEUE_ROOM], second[QUEUE_ROOM];
} PairQueue;

typedef struct {
  PairQueue *queue;
  uint listed, tested; // pairs of the tile's list
  uint queued;         // pairs in the queue
  uint ready, taken;   // of those: the ones in whole groups, and the ones handed out
  uint acting;         // with one lane: a bit for each pair of the round that is still to come
  real4 unit;          // of fractions
  Particles next;      // where the kernel will write, to prefetch it
} PairWalk;

INLINE PairWalk start_pair_walk(const Work *work, PairQueue *queue, Particles next) {
  const real *unit = work->constants.fraction_unit;
  const PairWalk walk = {queue, work->pair_list.pair_counts[get_global_id(0)],
                         .unit = (real4)(unit[0], unit[1], unit[2], 0), .next = next};
  return walk;
}

// Tests LANES pairs, from this slot on.
INLINE mask pairs_act(const Work *work, uint slot, real4 unit) {
  uint own[LANES];
  uint other[LANES];
  EACH_LANE(k) {
    own[k] = TILE == 1 ? 0 : (work->pair_list.owners + slot)[k];
    other[k] = (work->pair_list.partners + slot)[k];
  }
  const Records a = gather(work->particles.position + work->tile.first, own);
  const Records b = gather(work->particles.position, other);
  const vec offset = separation(a.xyz, b.xyz, unit);
  const lane radii = a.w + b.w;
  const lane reach =
      ACTS_ACROSS_GAPS(ON) ? radii + work->model.gap_ratio * lesser(a.w, b.w) : radii;
  return vec_dot(offset, offset) < reach * reach;
}

INLINE void look_up_particles(const Work *work, PairQueue *queue, uint k) {
  const uint own = owner_of(work->pair_list, work->tile, queue->slot[k]);
  const uint partner = work->pair_list.partners[queue->slot[k]];
  queue->first[k] = min(own, partner);
  queue->second[k] = max(own, partner);
  PREFETCH(work->particles.velocity + partner, 3);
  PREFETCH(work->particles.spin + partner, 3);
}

#if LANES == 1

// Sets *batch to the next pairs, and returns how many groups of lanes they are; 0 at the end.
// The work-items of a GPU run in step. So each tests its pairs first, and then all apply the laws
// together, to the next one that acts.
INLINE uint next_pair_batch(const Work *work, PairWalk *walk, Pairs *batch) {
  const Pairs one = {walk->queue->slot, walk->queue->first, walk->queue->second, 1};
  *batch = one;
  while (walk->acting == 0 && walk->tested < walk->listed) {
    const uint count = min(walk->listed - walk->tested, (uint)ROUND);
    for (uint k = 0; k < count; k++) {
      walk->acting |= lane_bits(pairs_act(work, slot_of(work->tile, walk->tested + k), walk->unit))
                      << k;
    }
    walk->tested += ROUND;
  }
  if (walk->acting == 0) {
    return 0;
  }
  const uint lowest = walk->acting & -walk->acting;
  walk->acting -= lowest;
  walk->queue->slot[0] = slot_of(work->tile, walk->tested - 1 - clz(lowest));
  look_up_particles(work, walk->queue, 0);
  return 1;
}

#else

INLINE void prefetch_around(const Work *work, Particles next, uint slot) {
  for (uint k = 0; k < LANES * HISTORY_VECTORS; k += 64 / sizeof(real4)) {
    PREFETCH(work->pair_list.history + (size_t)slot * HISTORY_VECTORS + k, 2);
  }
  PREFETCH(work->pair_list.partners + slot + 2 * ROUND, 2);
  PREFETCH(work->pair_list.owners + slot + 2 * ROUND, 2);
  prefetch_particle(work->particles, next, owner_of(work->pair_list, work->tile, slot));
}

// Tests the next round of pairs, and queues those that act behind the few that were left over. It
// takes several short loops, because in one long loop a processor would wait for each group of
// lanes before it could start on the next.
INLINE void refill_queue(const Work *work, PairWalk *walk) {
  uint *slots = walk->queue->slot;
  uint queued = walk->queued - walk->ready;
  for (uint k = 0; k < queued; k++) {
    slots[k] = slots[walk->ready + k];
  }
  uint acting[ROUND / LANES];
  const uint groups = (min(walk->listed - walk->tested, (uint)ROUND) + LANES - 1) / LANES;
  for (uint g = 0; g < groups; g++) {
    const uint slot = slot_of(work->tile, walk->tested + g * LANES);
    acting[g] = lane_bits(pairs_act(work, slot, walk->unit));
    prefetch_around(work, walk->next, slot);
  }
  for (uint g = 0; g < groups; g++) {
    queued = enqueue_lanes(acting[g], slot_of(work->tile, walk->tested + g * LANES), slots, queued);
  }
  walk->tested += ROUND;

  uint ready = queued / LANES * LANES;
  if (walk->tested >= walk->listed) {
    while (queued > 0 && slots[queued - 1] >= slot_of(work->tile, walk->listed)) {
      queued--; // the padding at the end of the list
    }
    for (ready = queued; ready % LANES != 0; ready++) {
      slots[ready] = slots[queued - 1];
    }
  }
  for (uint k = 0; k < ready; k++) {
    look_up_particles(work, walk->queue, k);
  }
  walk->queued = queued;
  walk->ready = ready;
  walk->taken = 0;
}

INLINE uint next_pair_batch(const Work *work, PairWalk *walk, Pairs *batch) {
  while (walk->taken == walk->ready) {
    if (walk->tested >= walk->listed) {
      return 0;
    }
    refill_queue(work, walk);
  }
  const Pairs all = {walk->queue->slot, walk->queue->first, walk->queue->second, walk->queued};
  const uint groups = min((walk->ready - walk->taken) / LANES, (uint)BATCH_GROUPS);
  *batch = lane_group(all, walk->taken / LANES);
  walk->taken += groups * LANES;
  return groups;
}

#endif

#endif
