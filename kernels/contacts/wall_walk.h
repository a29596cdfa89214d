// Walks through a tile's wall list, and hands out the contacts in groups of lanes.
//
// Where a particle touches a wall is found one particle at a time, since it depends on the facets.
// The laws are then applied in lanes, as between particles.
#ifndef KD_CONTACTS_WALL_WALK_H
#define KD_CONTACTS_WALL_WALK_H

#include "contacts/faults.h"
#include "laws/outline.h"
#include "walls/pose.h"

#define SLOT_RECORDS WALL_SLOT_RECORDS(HISTORY_VECTORS)
#define NORMAL_RECORD (SLOT_RECORDS - 1)
// One more than can be kept, to notice when there are too many.
#define FOUND_ROOM (WALL_SLOTS == 1 ? 1 : WALL_SLOTS + 1)

// The contacts of one entry of the list, each with the history that it takes over.
typedef struct {
  Nearest nearest[FOUND_ROOM]; // in the wall's frame
  real4 history[WALL_SLOTS][MOST_HISTORY_VECTORS];
  point arm; // from the wall's center to the particle's
  Outline outline;
  int count;
} EntryContacts;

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
  uint next, end;       // entries
  EntryContacts *found; // of the entry before `next`
  int taken;            // how many of those have been handed out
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

// Gives each contact the history of last step's contact with the nearest normal. Returns whether
// the normals show that the particle has gone through the wall.
INLINE bool inherit_histories(const Work *work, uint index, EntryContacts *found) {
  global const real4 *slots = work->wall_list.history + index * WALL_SLOTS * SLOT_RECORDS;
  bool crossed = false;
  for (int n = 0; n < found->count; n++) {
    real best = SAME_CONTACT;
    real most_opposed = 1;
    found->history[n][0] = found->history[n][1] = (real4)(0);
    for (int old = 0; old < WALL_SLOTS; old++) {
      global const real4 *records = slots + old * SLOT_RECORDS;
      if (!TAG_IS_OF(records[0].w, work->generation)) {
        break;
      }
      const real cosine = point_dot(records[NORMAL_RECORD].xyz, found->nearest[n].normal);
      most_opposed = cosine < most_opposed ? cosine : most_opposed;
      if (cosine > best) {
        best = cosine;
        UNROLLED for (int v = 0; v < NORMAL_RECORD; v++) {
          found->history[n][v] = records[v];
        }
      }
    }
    crossed |=
        outline_crossed(found->outline, found->nearest[n], best > SAME_CONTACT, most_opposed);
  }
  return crossed;
}

INLINE void examine_entry(const Work *work, uint index, EntryContacts *found, Fault *fault) {
  global const WallNeighbour *entry = work->wall_list.entries + index;
  global const Pose *pose = work->poses + entry->wall;
  const uint i = entry->particle;
  const fraction4 place = fraction_of(work->particles, i);
  const real radius = radius_of(work->particles, i);
  // Not wrapped at periodic faces: the facets were listed around the anchor.
  const whole4 spans = whole_spans_now(work->particles.whole_spans[i],
                                       as_fraction4(work->particles.anchor[i]), place);
  const wide arm =
      wide_from(wide_position(work->space, spans, place), pose->center, pose->center_low);
  const real gap_ratio = ACTS_ACROSS_GAPS(ON) ? work->model.gap_ratio : 0;
  found->arm = arm.high;
  found->outline = SWITCH_ellipses
                       ? outline_at(pose, radius, shape_of(work->particles, i), gap_ratio)
                       : round_outline(radius, gap_ratio);
  found->count =
      find_contacts(work, entry, in_wall_frame(pose, arm), found->outline, found->nearest);
  if (found->count > WALL_SLOTS) {
    note_fault(work, fault, i, FAULT_CROWDED + FAULT_KINDS * entry->wall);
    found->count = 0;
  }
  if (inherit_histories(work, index, found)) {
    note_fault(work, fault, i, FAULT_THROUGH_WALL + FAULT_KINDS * entry->wall);
  }
}

// Puts contact n of an entry into the next lane.
INLINE void add_to_batch(const Work *work, uint index, const EntryContacts *found, int n,
                         WallBatch *batch) {
  global const WallNeighbour *entry = work->wall_list.entries + index;
  global const Pose *pose = work->poses + entry->wall;
  const Nearest contact = found->nearest[n];
  const real radius = radius_of(work->particles, entry->particle);
  const point normal = pose_to_world(pose, contact.normal);
  const real overlap = found->outline.tip - contact.distance;
  const real extent = SWITCH_ellipses
                          ? point_dot(rim_towards(found->outline, contact.normal), contact.normal)
                          : radius;
  const point contact_point = found->arm - normal * (extent - overlap / 2);
  const uint k = LANES == 1 ? 0 : batch->count;
  batch->count++;
  batch->particle[k] = entry->particle;
  batch->entry[k] = index;
  batch->first_record[k] = (index * WALL_SLOTS + n) * SLOT_RECORDS;
  batch->wall[k] = entry->wall;
  batch->normal_and_overlap[k] = (real4)(normal, overlap);
  batch->velocity_and_temperature[k] =
      (real4)(surface_velocity(pose, contact_point, normal), pose->temperature);
  batch->spin_and_radius[k] =
      (real4)(point_at(pose->spin), contact.bead_radius > 0 ? contact.bead_radius : FLAT * radius);
  batch->arm[k] = found->arm;
  batch->normal_in_wall[k] = contact.normal;
  batch->history[0][k] = found->history[n][0];
  batch->history[1][k] = found->history[n][1];
}

// The walk keeps its work in *found, and must always be given this batch.
INLINE WallWalk start_wall_walk(const Work *work, EntryContacts *found, WallBatch *batch) {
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
      examine_entry(work, walk->next++, walk->found, fault);
      walk->taken = 0;
    }
    if (walk->taken < walk->found->count) {
      add_to_batch(work, walk->next - 1, walk->found, WALL_SLOTS == 1 ? 0 : walk->taken, batch);
      walk->taken++;
    }
  }
  return batch->count > 0;
}

// Visits the lanes of a batch that hold a contact.
#define EACH_WALL_CONTACT(k, batch) for (uint k = 0; k < LANES && k < (batch)->count; k++)

#endif
