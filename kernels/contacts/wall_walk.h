// Walks through a tile's wall list, and hands out the contacts in groups of lanes.
//
// Where a particle touches a wall is found one particle at a time, since it depends on the facets.
// The laws are then applied in lanes, as between particles.
#ifndef KD_CONTACTS_WALL_WALK_H
#define KD_CONTACTS_WALL_WALK_H

#include "contacts/faults.h"
#include "laws/seams.h"
#include "walls/pose.h"

#define SLOT_RECORDS WALL_SLOT_RECORDS(HISTORY_VECTORS)
#define NORMAL_RECORD (SLOT_RECORDS - 1)
// One more than can be kept, to notice when there are too many.
#define FOUND_ROOM (WALL_SLOTS == 1 ? 1 : WALL_SLOTS + 1)

#define PARTICLE_ROOM (SEVERAL_WALLS ? WALL_SLOTS + MORE_WALL_POINTS : WALL_SLOTS)

// The contacts of one particle with all walls, each with the history that it takes over.
typedef struct {
  WallPoint points[PARTICLE_ROOM]; // in the order of their walls
  real4 history[PARTICLE_ROOM][MOST_HISTORY_VECTORS];
  Outline outline; // its shape is in the frame of the last wall
  uint particle, first_entry, end_entry;
  int count;
} ParticleContacts;

// Up to one contact for each lane.
typedef struct {
  uint particle[LANES], entry[LANES];
  uint first_record[LANES]; // of its slot in the history
  int wall[LANES];
  real4 normal_and_overlap[LANES];
  real4 velocity_and_temperature[LANES]; // of the wall's surface
  real4 spin_and_radius[LANES];          // of the wall; the radius is that of its curvature
  point arm[LANES], normal_in_wall[LANES];
  real4 history[MOST_HISTORY_VECTORS][LANES];
  uint count;
} WallBatch;

typedef struct {
  uint next, end;          // entries
  ParticleContacts *found; // of the entries before `next`
  int taken;               // how many of those have been handed out
} WallWalk;

// Returns the number of contacts, which is over WALL_SLOTS if there are too many.
INLINE int find_contacts(const Work *work, global const WallNeighbour *entry, wide position,
                         Outline outline, Nearest *kept) {
  global const NearFacet *near = work->wall_list.near_facets;
  const real reach = outline.tip + outline.gap;
  if (WALL_SLOTS == 1) { // every wall is a single facet
    if (entry->first_facet == entry->end_facet) {
      return 0;
    }
    kept[0] = outline_on_facet(ON, FACET_KINDS, outline,
                               work->facets + near[entry->first_facet].facet, position);
    return kept[0].distance < reach;
  }
  const point moved = position.high - point_at(entry->anchor);
  const point size = fabs(position.high);
  const real limit = outline.radius + outline.gap + REAL(1e-6) * (size.x + size.y + size.z);
  int count = 0;
  bool crowded = true;
  // Points that were crowded out in the first pass are usually hidden by a deeper one found later.
  for (int pass = 0; pass < 2 && crowded; pass++) {
    crowded = false;
    for (uint k = entry->first_facet; k < entry->end_facet; k++) {
      if (near[k].distance + point_dot(point_at(near[k].normal), moved) < limit) {
        const Nearest found =
            outline_on_facet(ON, FACET_KINDS, outline, work->facets + near[k].facet, position);
        if (found.distance < reach) {
          count = admit_contact(kept, count, FOUND_ROOM, found, outline.tip, reach, &crowded);
        }
      }
    }
  }
  return count;
}

// Gives contact n the history of last step's contact with the nearest normal, at any wall. Returns
// whether the normals show that the particle has gone through the contact's wall.
INLINE bool inherit_history(const Work *work, ParticleContacts *found, int n) {
  const WallPoint contact = found->points[n];
  real best = SAME_CONTACT;
  real most_opposed = 1;
  found->history[n][0] = found->history[n][1] = (real4)(0);
  for (uint entry = found->first_entry; entry < found->end_entry; entry++) {
    const int wall = SEVERAL_WALLS ? work->wall_list.entries[entry].wall : contact.wall;
    for (int old = 0; old < WALL_SLOTS; old++) {
      global const real4 *records =
          work->wall_list.history + (entry * WALL_SLOTS + old) * SLOT_RECORDS;
      if (!TAG_IS_OF(records[0].w, work->generation)) {
        if (SWITCH_cohesion) { // a contact that is not joined leaves its slot empty
          continue;
        }
        break;
      }
      const real cosine =
          cosine_to_contact(work->poses + wall, wall, records[NORMAL_RECORD].xyz, contact);
      most_opposed = wall == contact.wall && cosine < most_opposed ? cosine : most_opposed;
      if (cosine > best) {
        best = cosine;
        UNROLLED for (int v = 0; v < NORMAL_RECORD; v++) {
          found->history[n][v] = records[v];
        }
      }
    }
  }
  return outline_crossed(found->outline, contact.nearest, best > SAME_CONTACT, most_opposed);
}

// Adds the contacts of one entry to those of its particle.
INLINE void examine_entry(const Work *work, uint index, wide position, ParticleContacts *found,
                          Fault *fault) {
  global const WallNeighbour *entry = work->wall_list.entries + index;
  global const Pose *pose = work->poses + entry->wall;
  const uint i = found->particle;
  const real radius = radius_of(work->particles, i);
  const wide arm = wide_from(position, pose->center, pose->center_low);
  const real gap_ratio = ACTS_ACROSS_GAPS(ON) ? work->model.gap_ratio : 0;
  found->outline = SWITCH_ellipses
                       ? outline_at(pose, radius, shape_of(work->particles, i), gap_ratio)
                       : round_outline(radius, gap_ratio);
  Nearest nearest[FOUND_ROOM];
  const int count = find_contacts(work, entry, in_wall_frame(pose, arm), found->outline, nearest);
  bool crowded = count > WALL_SLOTS;
  for (int n = 0; n < WALL_SLOTS && n < count && !crowded; n++) {
    const WallPoint contact =
        wall_point(ON, pose, entry->wall, found->outline, arm.high, nearest[n]);
    if (SEVERAL_WALLS) {
      found->count = admit_wall_point(found->points, found->count, PARTICLE_ROOM, contact,
                                      found->outline, &crowded);
    } else {
      found->points[n] = contact;
      found->count++;
    }
  }
  if (crowded) {
    note_fault(work, fault, i, FAULT_CROWDED + FAULT_KINDS * entry->wall);
  }
}

// Works through the entries of one particle, from this one on.
INLINE void examine_particle(const Work *work, uint first_entry, ParticleContacts *found,
                             Fault *fault) {
  const uint i = work->wall_list.entries[first_entry].particle;
  const fraction4 place = fraction_of(work->particles, i);
  // Not wrapped at periodic faces: the facets were listed around the anchor.
  const whole4 spans = whole_spans_now(work->particles.whole_spans[i],
                                       as_fraction4(work->particles.anchor[i]), place);
  const wide position = wide_position(work->space, spans, place);
  found->particle = i;
  found->first_entry = first_entry;
  found->end_entry = SEVERAL_WALLS ? work->wall_list.start[i + 1] : first_entry + 1;
  found->count = 0;
  for (uint entry = first_entry; entry < found->end_entry; entry++) {
    examine_entry(work, entry, position, found, fault);
  }
  for (int n = 0; n < PARTICLE_ROOM && n < found->count; n++) {
    if (inherit_history(work, found, n)) {
      note_fault(work, fault, i, FAULT_THROUGH_WALL + FAULT_KINDS * found->points[n].wall);
    }
  }
}

// Puts contact n of a particle into the next lane.
INLINE void add_to_batch(const Work *work, const ParticleContacts *found, int n, WallBatch *batch) {
  const WallPoint contact = found->points[n];
  global const Pose *pose = work->poses + contact.wall;
  uint entry = found->first_entry;
  while (SEVERAL_WALLS && work->wall_list.entries[entry].wall != contact.wall) {
    entry++;
  }
  int slot = n;
  for (int earlier = 0; SEVERAL_WALLS && earlier < n; earlier++) {
    slot -= found->points[earlier].wall != contact.wall;
  }
  const real overlap = found->outline.tip - contact.nearest.distance;
  const point foot = contact.arm - contact.normal * (contact.extent - overlap / 2);
  const uint k = LANES == 1 ? 0 : batch->count;
  batch->count++;
  batch->particle[k] = found->particle;
  batch->entry[k] = entry;
  batch->first_record[k] = (entry * WALL_SLOTS + slot) * SLOT_RECORDS;
  batch->wall[k] = contact.wall;
  batch->normal_and_overlap[k] = (real4)(contact.normal, overlap);
  batch->velocity_and_temperature[k] =
      (real4)(surface_velocity(pose, foot, contact.normal), pose->temperature);
  batch->spin_and_radius[k] =
      (real4)(point_at(pose->spin), curvature_of_wall(contact, found->outline));
  batch->arm[k] = contact.arm;
  batch->normal_in_wall[k] = contact.nearest.normal;
  batch->history[0][k] = found->history[n][0];
  batch->history[1][k] = found->history[n][1];
}

// The walk keeps its work in *found, and must always be given this batch.
INLINE WallWalk start_wall_walk(const Work *work, ParticleContacts *found, WallBatch *batch) {
  EACH_LANE(k) { // lanes that stay empty are ignored, but must point at a particle and a wall
    batch->particle[k] = work->tile.first;
    batch->wall[k] = 0;
    batch->normal_and_overlap[k] = batch->velocity_and_temperature[k] = batch->spin_and_radius[k] =
        batch->history[0][k] = batch->history[1][k] = (real4)(0);
  }
  found->count = 0;
  const WallWalk walk = {work->wall_list.start[work->tile.first],
                         work->wall_list.start[work->tile.end], found, 0};
  return walk;
}

// Fills the batch with the next contacts. Returns false at the end.
INLINE bool next_wall_batch(const Work *work, WallWalk *walk, WallBatch *batch, Fault *fault) {
  batch->count = 0;
  while (batch->count < LANES && (walk->taken < walk->found->count || walk->next < walk->end)) {
    if (walk->taken == walk->found->count) {
      examine_particle(work, walk->next, walk->found, fault);
      walk->next = walk->found->end_entry;
      walk->taken = 0;
    }
    if (walk->taken < walk->found->count) {
      add_to_batch(work, walk->found, PARTICLE_ROOM == 1 ? 0 : walk->taken, batch);
      walk->taken++;
    }
  }
  return batch->count > 0;
}

// Visits the lanes of a batch that hold a contact.
#define EACH_WALL_CONTACT(k, batch) for (uint k = 0; k < LANES && k < (batch)->count; k++)

#endif
