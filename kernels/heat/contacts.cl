// Makes a link of each contact that the steps of motion do not conduct through. It is always built
// with one lane.
#include "contacts/pairs.h"
#include "contacts/walls.h"
#include "heat/network.h"

// It first only counts each tile's links into `contact_start`, ready for a scan. Launched again, it
// writes them.
kernel void link_contacts(CONTACT_ARGUMENTS, PARTICLE_ARGUMENTS,
                          global const NetworkLaws *restrict laws,
                          global uint *restrict contact_start, global LinkEnds *restrict ends,
                          global ContactLink *restrict contacts, real generation, uint with_pairs,
                          uint count_only) {
  const Work own_work = WORK_FROM_ARGUMENTS(0, 0, generation);
  const Work *work = &own_work;
  if (work->tile.first == work->tile.end) {
    return;
  }
  uint next = count_only ? 0 : contact_start[get_global_id(0)];
  PairQueue queue;
  PairWalk walk = start_pair_walk(work, &queue, work->particles);
  Pairs pair;
  while (with_pairs && next_pair_batch(work, &walk, &pair) > 0) {
    const Touch touch = pair_contacts(work, pair, walk.unit).touch;
    const ContactLink link = contact_link(touch, load_pair_history(work, pair));
    // A pair across two tiles is listed in both. The one with its first particle links it.
    if (*pair.first >= work->tile.first && is_pressed(ON, link)) {
      if (!count_only) {
        ends[next] = (LinkEnds){*pair.first, *pair.second};
        contacts[next] = link;
      }
      next++;
    }
  }
  ParticleContacts found;
  WallBatch batch;
  Fault harmless_at_rest = {0, FAULT_NONE};
  WallWalk wall_walk = start_wall_walk(work, &found, &batch);
  while (HAS_WALLS && next_wall_batch(work, &wall_walk, &batch, &harmless_at_rest)) {
    const WallContacts contact = wall_contacts(work, &batch);
    const ContactLink link = contact_link(contact.touch, contact.history);
    if (contact.law.link_factor > 0 && is_pressed(ON, link)) {
      if (!count_only) {
        global const Pose *pose = work->poses + batch.wall[0];
        ends[next] = (LinkEnds){batch.particle[0],
                                node_on_wall(ENCLOSURE_FROM_ARGUMENTS(layout.count), batch.wall[0],
                                             pose, point_at(pose->center) + batch.arm[0])};
        contacts[next] = link;
      }
      next++;
    }
  }
  if (count_only) {
    contact_start[get_global_id(0)] = next;
  }
}
