// The wall contacts of a tile: found site by site, then worked out in lanes like any other.
#ifndef KD_CONTACTS_WALLS_H
#define KD_CONTACTS_WALLS_H

#include "contacts/sums.h"

#include "laws/drive.h"
#include "laws/outline.h"

#define KEPT_ROOM (WALL_SLOTS == 1 ? 1 : WALL_SLOTS + 1)

typedef struct {
  global const Drive *drives;
  global const Pose *poses;
  global const Facet *facets;
  global const Site *sites;
  global const real4 *origin, *bounds;
  global const uint *candidates;
  global real4 *springs;
  global real4 *loads; // when observing, for each site: force on the wall and contacts, and torque
} Sites;

// Contacts that wait for the lanes to fill.
typedef struct {
  uint particle[LANES], site[LANES], slot[LANES];
  int wall[LANES];
  real4 normal[LANES];   // and overlap
  real4 velocity[LANES]; // and temperature
  real4 spin[LANES];     // and radius of curvature
  real4 arm[LANES];      // from the wall's center to the particle's
  real4 gain[LANES];     // see Pose
  real4 shear[LANES], roll[LANES];
  uint count;
} WallQueue;

INLINE void work_walls(Step step, Sites sites, WallQueue *queue, Sums *sums) {
  int row[LANES];
  EACH_LANE(k) {
    row[k] = material_of(step, step.spin[queue->particle[k]].w) * (MATERIALS + WALLS) + MATERIALS +
             (WALLS == 1 ? 0 : queue->wall[k]);
  }
  const Gathered own = gather_bodies(step, queue->particle);
  const Records normal = to_lanes(queue->normal);
  const Records velocity = to_lanes(queue->velocity);
  const Records spin = to_lanes(queue->spin);
  const Body wall = {spin.w, velocity.w, velocity.xyz, spin.xyz, vec_zero()};
  const PairLaw law =
      gather_law(step, row, MATERIALS == 1 && WALLS == 1, own.body.temperature, wall.temperature);
  History springs = live_springs(step, to_lanes(queue->shear), to_lanes(queue->roll).xyz);

  const Touch touch = touch_on_wall(ON, law, own.body, wall, normal.xyz, normal.w, step.elapsed);
  const vec trial = vec_sub(vec_sub(own.trial_motion.xyz, wall.velocity),
                            RIGID ? to_lanes(queue->gain).xyz : vec_zero());
  const Exchange out =
      step.sweeping
          ? sweep_contact(step, law, touch,
                          surface_slip(touch, trial, own.trial_spin.xyz, vec_zero()),
                          split_mobility(law.density_a, own) + law.wall_mobility, &springs)
          : exchange(ON, law, own.body.temperature, wall.temperature, touch, &springs);
  real4 extra[LANES];
  real4 parts[LANES];
  from_lanes(records_make(vec_make(LANE(0), out.view,
                                   out.dissipation * (RIGID ? LANE(1) : law.dissipation_a)),
                          LANE(0)),
             extra);
  from_lanes(records_make(vec_make(out.gas_heat, out.radiant_heat, out.touching), LANE(0)), parts);
  real4 push[LANES];
  real4 twist[LANES];
  from_lanes(records_make(out.force, out.heat), push);
  from_lanes(records_make(out.torque_a, out.conductance), twist);
  from_lanes(with_generation(step, springs), queue->shear);
  from_lanes(records_make(history_vector(ON, springs, 1), LANE(0)), queue->roll);
  for (uint k = 0; k < queue->count; k++) {
    add_to_sum(sums, SUM_OF(step, queue->particle[k]), push[k], twist[k], extra[k]);
    if (SWITCH_heat) {
      book(step, queue->wall[k], push[k].w);
    }
    if (SWITCH_gas_gap) {
      book(step, WALLS + ACCOUNT_GAS_GAP, parts[k].x);
    }
    if (SWITCH_pair_radiation) {
      book(step, WALLS + ACCOUNT_WALL_RADIATION, parts[k].y);
    }
    if (SWITCH_drives) {
      book(step, ACCOUNTS + queue->wall[k],
           -point_dot(push[k].xyz, point_at(sites.drives[queue->wall[k]].direction)));
    }
    if (step.observing) {
      const point force = push[k].xyz;
      note_contact(step, queue->particle[k],
                   (real4)(sqrt(point_dot(force, force)), 0, queue->normal[k].w, 0));
      sites.loads[2 * queue->site[k]] -= (real4)(force, -parts[k].z);
      sites.loads[2 * queue->site[k] + 1] -=
          (real4)(point_cross(queue->arm[k].xyz, force) + twist[k].xyz, 0);
    } else {
      sites.springs[queue->slot[k] + RECORD_SHEAR] = queue->shear[k];
      if (KEEPS_ROLL(ON)) {
        sites.springs[queue->slot[k] + RECORD_ROLL] = queue->roll[k];
      }
    }
  }
  queue->count = 0;
}

// Returns the number of contacts, which is over WALL_SLOTS if there are too many.
INLINE int find_contacts(Sites sites, uint index, wide position, Outline outline, Nearest *kept) {
  const Site site = sites.sites[index];
  const real reach = outline.tip + outline.gap;
  if (WALL_SLOTS == 1) {
    if (site.first_candidate == site.end_candidate) {
      return 0;
    }
    kept[0] = outline_on_facet(ON, FACET_KINDS, outline,
                               sites.facets + sites.candidates[site.first_candidate], position);
    return kept[0].distance < reach;
  }
  const point moved = position.high - sites.origin[index].xyz;
  const point size = fabs(position.high);
  const real limit = outline.radius + outline.gap + REAL(1e-6) * (size.x + size.y + size.z);
  int count = 0;
  bool crowded = true;
  // Points that were crowded out in the first pass are usually hidden by a deeper one found later.
  for (int pass = 0; pass < 2 && crowded; pass++) {
    crowded = false;
    for (uint k = site.first_candidate; k < site.end_candidate; k++) {
      const real4 bound = sites.bounds[k];
      if (bound.w + point_dot(bound.xyz, moved) < limit) {
        const Nearest found = outline_on_facet(ON, FACET_KINDS, outline,
                                               sites.facets + sites.candidates[k], position);
        if (found.distance < reach) {
          count = admit_contact(kept, count, KEPT_ROOM, found, outline.tip, reach, &crowded);
        }
      }
    }
  }
  return count;
}

// The contacts of one site, with the springs that each takes over from the last step.
typedef struct {
  Nearest kept[KEPT_ROOM];
  real4 shear[WALL_SLOTS], roll[WALL_SLOTS];
  point arm;
  Outline outline;
  int count;
} SiteContacts;

INLINE void recall_springs(Step step, Sites sites, uint index, SiteContacts *found) {
  global const real4 *records = sites.springs + index * WALL_SLOTS * SITE_RECORDS;
  for (int n = 0; n < found->count; n++) {
    real best = SAME_CONTACT;
    real most_opposed = 1;
    found->shear[n] = found->roll[n] = (real4)(0);
    for (int old = 0; old < WALL_SLOTS; old++) {
      global const real4 *slot = records + old * SITE_RECORDS;
      if (!IS_LIVE(slot[RECORD_SHEAR].w, step.generation)) {
        break;
      }
      const real cosine = point_dot(slot[RECORD_NORMAL].xyz, found->kept[n].normal);
      most_opposed = cosine < most_opposed ? cosine : most_opposed;
      if (cosine > best) {
        best = cosine;
        found->shear[n] = slot[RECORD_SHEAR];
        found->roll[n] = KEEPS_ROLL(ON) ? slot[RECORD_ROLL] : (real4)(0);
      }
    }
    if (outline_crossed(found->outline, found->kept[n], best > SAME_CONTACT, most_opposed)) {
      report_fault(step, sites.sites[index].particle,
                   FAULT_THROUGH_WALL + FAULT_KINDS * sites.sites[index].wall);
    }
  }
}

INLINE void examine_site(Step step, Sites sites, uint index, SiteContacts *found) {
  const Site site = sites.sites[index];
  global const Pose *pose = sites.poses + site.wall;
  const fraction4 place = as_fraction4(step.place[site.particle]);
  const real radius = as_real(place.w);
  const whole4 whole_spans = whole_spans_now(step.whole_spans[site.particle],
                                             as_fraction4(step.anchor[site.particle]), place);
  const wide arm =
      wide_from(wide_position(whole_spans, place, step.settings), pose->center, pose->center_low);
  found->arm = arm.high;
  const real near = ACTS_ACROSS_GAPS(ON) ? step.settings->gap_ratio : 0;
  found->outline = SWITCH_ellipses ? outline_at(pose, radius, step.shape[site.particle].xyz, near)
                                   : round_outline(radius, near);
  found->count = find_contacts(sites, index, in_wall_frame(pose, arm), found->outline, found->kept);
  if (found->count > WALL_SLOTS) {
    report_fault(step, site.particle, FAULT_CROWDED + FAULT_KINDS * site.wall);
    found->count = 0;
  }
  recall_springs(step, sites, index, found);
  if (step.observing) {
    sites.loads[2 * index] = sites.loads[2 * index + 1] = (real4)(0);
  }
}

INLINE void enqueue_contact(Step step, Sites sites, uint index, const SiteContacts *found, int n,
                            WallQueue *queue) {
  const Site site = sites.sites[index];
  global const Pose *pose = sites.poses + site.wall;
  const Nearest contact = found->kept[n];
  const real radius = step.place[site.particle].w;
  const point normal = pose_to_world(pose, contact.normal);
  const real overlap = found->outline.tip - contact.distance;
  const real extent = SWITCH_ellipses
                          ? point_dot(rim_towards(found->outline, contact.normal), contact.normal)
                          : radius;
  const point foot = found->arm - normal * (extent - overlap / 2);
  const uint k = LANES == 1 ? 0 : queue->count;
  queue->count++;
  queue->particle[k] = site.particle;
  queue->site[k] = index;
  queue->slot[k] = (index * WALL_SLOTS + n) * SITE_RECORDS;
  queue->wall[k] = site.wall;
  queue->normal[k] = (real4)(normal, overlap);
  if (RIGID) {
    queue->gain[k] = (real4)(point_at(pose->gain), 0);
  }
  queue->velocity[k] = (real4)(surface_velocity(pose, foot, normal), pose->temperature);
  queue->spin[k] =
      (real4)(point_at(pose->spin), contact.bead_radius > 0 ? contact.bead_radius : FLAT * radius);
  queue->arm[k] = (real4)(found->arm, 0);
  queue->shear[k] = found->shear[n];
  queue->roll[k] = found->roll[n];
  if (!step.observing) {
    sites.springs[queue->slot[k] + RECORD_NORMAL] = (real4)(contact.normal, 0);
  }
}

INLINE void sum_walls(Step step, Sites sites, uint next, uint end, Sums *sums) {
  WallQueue queue;
  queue.count = 0;
  EACH_LANE(k) { // lanes that stay empty are ignored, but must point at a particle and a wall
    queue.particle[k] = step.tile.first;
    queue.wall[k] = 0;
    queue.normal[k] = queue.gain[k] = queue.velocity[k] = queue.spin[k] = queue.shear[k] =
        queue.roll[k] = (real4)(0);
  }
  SiteContacts found;
  found.count = 0;
  int taken = 0;
  for (;;) {
    while (queue.count < LANES && (taken < found.count || next < end)) {
      if (taken == found.count) {
        examine_site(step, sites, next++, &found);
        taken = 0;
      }
      if (taken < found.count) {
        enqueue_contact(step, sites, next - 1, &found, WALL_SLOTS == 1 ? 0 : taken, &queue);
        taken++;
      }
    }
    if (queue.count == 0) {
      return;
    }
    work_walls(step, sites, &queue, sums);
  }
}

#endif
