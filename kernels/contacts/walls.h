// Gathers what the laws need of a batch of wall contacts, and stores what they leave.
#ifndef KD_CONTACTS_WALLS_H
#define KD_CONTACTS_WALLS_H

#include "common/group_sums.h"
#include "contacts/wall_walk.h"

typedef struct {
  Body particle, wall;
  PairLaw law;
  Touch touch;
  History history;
} WallContacts;

INLINE WallContacts wall_contacts(const Work *work, const WallBatch *batch) {
  int index[LANES];
  EACH_LANE(k) {
    index[k] = first_law_of(work, batch->particle[k]) + work->model.material_count + batch->wall[k];
  }
  const Records normal = to_lanes(batch->normal_and_overlap);
  const Records velocity = to_lanes(batch->velocity_and_temperature);
  const Records spin = to_lanes(batch->spin_and_radius);
  const Body particle = gather_bodies(work->particles, batch->particle);
  const Body wall = {spin.w, velocity.w, velocity.xyz, spin.xyz, vec_zero()};
  const PairLaw law = gather_law(work, index, false, particle.temperature, wall.temperature);
  const WallContacts contacts = {
      particle, wall, law,
      touch_on_wall(ON, law, particle, wall, normal.xyz, normal.w, work->elapsed),
      history_from_records(work, to_lanes(batch->history[0]), to_lanes(batch->history[1]).xyz)};
  return contacts;
}

// Applies the laws, and updates the contacts' history.
INLINE Exchange exchange_with_walls(WallContacts *contacts) {
  return exchange(ON, contacts->law, contacts->particle.temperature, contacts->wall.temperature,
                  contacts->touch, &contacts->history);
}

// `generation` is the one in which the history is to hold.
INLINE void store_wall_history(const Work *work, const WallBatch *batch, History history,
                               real generation) {
  UNROLLED for (int v = 0; v < NORMAL_RECORD; v++) {
    real4 records[LANES];
    from_lanes(history_record(history, v, generation), records);
    EACH_WALL_CONTACT(k, batch) {
      work->wall_list.history[batch->first_record[k] + v] = records[k];
    }
  }
  EACH_WALL_CONTACT(k, batch) {
    work->wall_list.history[batch->first_record[k] + NORMAL_RECORD] =
        (real4)(batch->normal_in_wall[k], 0);
  }
}

// The force of the particles on each wall along the direction in which it is driven, summed over a
// work-group. There are no such sums unless some wall is driven.
INLINE GroupSums start_wall_pushes(const Work *work, local real2 *totals) {
  return group_sums_start(totals, SWITCH_drives ? work->model.wall_count : 0);
}

// `force` is on the particles.
INLINE void add_wall_pushes(const Work *work, const WallBatch *batch, vec force, GroupSums pushes) {
  real4 forces[LANES];
  from_lanes(records_make(force, LANE(0)), forces);
  for (uint k = 0; SWITCH_drives && k < batch->count; k++) {
    const int w = batch->wall[k];
    group_sum_add(pushes, w, -point_dot(forces[k].xyz, point_at(work->poses[w].drive_direction)));
  }
}

#endif
