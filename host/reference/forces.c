// Sums the forces and heat flows on each particle and wall.
#include "reference/world.h"

#include <string.h>

static void add_side(kd_sums *sums, const kd_contact *contact, double sign, vec torque,
                     double dissipation) {
  const Exchange *out = &contact->out;
  sums->force = vec_madd(sums->force, out->force, sign);
  sums->torque = vec_add(sums->torque, torque);
  sums->heat += sign * out->heat + dissipation;
  sums->conductance += out->conductance;
  sums->contact_force += vec_length(out->force);
  sums->overlap = greater(sums->overlap, contact->touch.overlap);
}

static void add_pair(kd_world *world, const kd_contact *contact, double *mechanisms) {
  const bool unlike =
      world->bodies[contact->a].particle.group != world->bodies[contact->b].particle.group;
  for (int side = 0; side < 2; side++) {
    kd_sums *sums = &world->sums[side ? contact->b : contact->a];
    add_side(sums, contact, side ? -1 : 1, side ? contact->out.torque_b : contact->out.torque_a,
             contact->out.dissipation / 2);
    sums->contacts += contact->out.touching;
    sums->unlike_contacts += unlike * contact->out.touching;
  }
  mechanisms[ACCOUNT_DISSIPATION] += contact->out.dissipation;
}

static void add_wall(kd_world *world, const kd_contact *contact, double *mechanisms) {
  const Exchange *out = &contact->out;
  add_side(&world->sums[contact->a], contact, 1, out->torque_a,
           out->dissipation * contact->law.dissipation_a);
  world->flows[contact->b] += out->heat;
  mechanisms[ACCOUNT_DISSIPATION] += out->dissipation * contact->law.dissipation_a;
  double *loads = world->loads[contact->b];
  const vec arm = vec_sub(world->bodies[contact->a].particle.position,
                          point_at(world->poses[contact->b].center));
  vec_store(vec_sub(point_at(loads + LOAD_FORCE), out->force), loads + LOAD_FORCE);
  vec_store(
      vec_sub(point_at(loads + LOAD_TORQUE), vec_add(vec_cross(arm, out->force), out->torque_a)),
      loads + LOAD_TORQUE);
  loads[LOAD_CONTACTS] += out->touching;
}

void kd_sum_forces(kd_world *world) {
  const kd_model *model = world->model;
  double *mechanisms = world->flows + model->wall_count;
  memset(world->flows, 0, (model->wall_count + MECHANISMS) * sizeof *world->flows);
  memset(world->loads, 0, model->wall_count * sizeof *world->loads);
  for (kd_contact *contact = world->contacts;
       contact && contact < world->contacts + world->contact_count; contact++) {
    contact->out = exchange(model->on, contact->law, contact->body_a.temperature,
                            contact->body_b.temperature, contact->touch, &contact->history);
    (contact->second < 0 ? add_wall : add_pair)(world, contact, mechanisms);
  }
  // While particles are fixed, the network's power includes what their contacts conduct.
  for (size_t i = 0; i < world->base.count; i++) {
    world->sums[i].heat =
        (model->network.all_contacts ? 0 : world->sums[i].heat) + world->network_powers[i];
  }
}
