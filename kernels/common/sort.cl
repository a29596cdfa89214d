// One pass of a stable radix sort by key. A work-group takes a chunk of the items in order, a round
// of one for each work-item at a time. It first counts its digits, and then moves its items.
#include "common/group_scan.h"
#include "common/sort_item.h"

#define RADIX (1U << RADIX_BITS)
#define NO_DIGIT RADIX

// Without atomics, the work-items of a round compare their digits. To keep that short they do so in
// teams, and each team tells the others how many it has of each digit.
#define TEAM 32
#define TEAMS ((WIDE_GROUP + TEAM - 1) / TEAM)

typedef struct {
  uint next[RADIX]; // for each digit, the place of its next item
  uint scratch[WIDE_GROUP];
  uchar in_team[TEAMS][RADIX]; // all zero between rounds
} Places;

INLINE void clear_places(local Places *places, uint digits) {
  for (uint digit = LOCAL_ID; digit < digits; digit += GROUP_SIZE) {
    places->next[digit] = 0;
    for (uint team = 0; team < TEAMS; team++) {
      places->in_team[team][digit] = 0;
    }
  }
}

// Every work-item must call this in every round, with NO_DIGIT if it has no item.
INLINE uint take_place(local Places *places, uint digit) {
#if TILE > 1
  return places->next[digit]++;
#else
  const uint team = LOCAL_ID / TEAM;
  uint before = 0;
  uint after = 0;
  places->scratch[LOCAL_ID] = digit;
  GROUP_BARRIER();
  for (uint k = team * TEAM; k < min((team + 1) * TEAM, GROUP_SIZE); k++) {
    before += places->scratch[k] == digit && k < LOCAL_ID;
    after += places->scratch[k] == digit && k > LOCAL_ID;
  }
  const bool speaks_for_team = digit != NO_DIGIT && after == 0;
  if (speaks_for_team) {
    places->in_team[team][digit] = (uchar)(before + 1);
  }
  GROUP_BARRIER();
  for (uint other = 0; other < TEAMS && digit != NO_DIGIT; other++) {
    before += other < team ? places->in_team[other][digit] : 0;
    after += other > team ? places->in_team[other][digit] : 0;
  }
  const uint place = digit != NO_DIGIT ? places->next[digit] + before : 0;
  GROUP_BARRIER();
  if (speaks_for_team) {
    places->in_team[team][digit] = 0;
  }
  if (speaks_for_team && after == 0) {
    places->next[digit] = place + 1;
  }
  return place;
#endif
}

// Visits the rounds of the work-group's chunk. Past its `end`, a work-item has no item.
#define FOR_ROUNDS(i, end)                                                                         \
  for (uint i = get_group_id(0) * chunk_size + LOCAL_ID,                                           \
            end = min(i - LOCAL_ID + chunk_size, count);                                           \
       i - LOCAL_ID < end; i += GROUP_SIZE)

// `histogram` gets a row of `digits` for each chunk.
kernel void sort_count(global const SortItem *restrict items, global uint *restrict histogram,
                       uint count, uint chunk_size, uint shift, uint digits) {
  local Places places;
  clear_places(&places, digits);
  FOR_ROUNDS(i, end) {
    take_place(&places, i < end ? (items[i].key >> shift) & (digits - 1) : NO_DIGIT);
  }
  GROUP_BARRIER();
  for (uint digit = LOCAL_ID; digit < digits; digit += GROUP_SIZE) {
    histogram[get_group_id(0) * digits + digit] = places.next[digit];
  }
}

// A chunk's items follow all those of lower digits, and those of the same digit in earlier chunks.
// There are so few chunks that each adds these up by itself, which spares the launches of a scan.
kernel void sort_scatter(global const SortItem *restrict items, global SortItem *restrict sorted,
                         global const uint *restrict histogram, uint count, uint chunk_size,
                         uint shift, uint digits, global uint *restrict inverse, uint inverts) {
  local Places places;
  clear_places(&places, digits);
  uint total = 0;
  for (uint digit = LOCAL_ID; digit - LOCAL_ID < digits; digit += GROUP_SIZE) {
    uint in_all = 0;
    uint before = total;
    for (uint chunk = 0; chunk < get_num_groups(0) && digit < digits; chunk++) {
      in_all += histogram[chunk * digits + digit];
      before += chunk < get_group_id(0) ? histogram[chunk * digits + digit] : 0;
    }
    before += group_scan(places.scratch, in_all, &total);
    if (digit < digits) {
      places.next[digit] = before;
    }
  }
  FOR_ROUNDS(i, end) {
    const SortItem item = items[min(i, end - 1)];
    const uint place = take_place(&places, i < end ? (item.key >> shift) & (digits - 1) : NO_DIGIT);
    if (i < end) {
      sorted[place] = item;
    }
    if (i < end && inverts) {
      inverse[item.index] = place;
    }
  }
}

// Finds where the items of each key start. Each work-item takes a range of keys, and finds its
// first item by bisection.
kernel void index_keys(global const SortItem *restrict sorted, global uint *restrict start,
                       uint count, uint keys) {
  const uint share = (keys + get_global_size(0) - 1) / get_global_size(0);
  const uint first = get_global_id(0) * share;
  const uint end = min(first + share, keys);
  uint low = 0;
  for (uint high = first < keys ? count : 0; low < high;) {
    const uint middle = (low + high) / 2;
    low = sorted[middle].key < first ? middle + 1 : low;
    high = sorted[middle].key < first ? high : middle;
  }
  // Counting and then summing has no branch that depends on how many items a key has.
  for (uint key = first; key < end; key++) {
    start[key] = 0;
  }
  for (uint i = low; first < end && i < count && sorted[i].key < end; i++) {
    start[sorted[i].key] = i + 1;
  }
  for (uint key = first; key < end; key++) {
    const uint after = start[key];
    start[key] = low;
    low = max(low, after);
  }
}
