// Dries and converts the particles, beside the heat step of network.c.
#include "reference/world.h"

#include <string.h>

static Charge charge_of(const kd_world *world, size_t i) {
  const kd_particle *p = &world->bodies[i].particle;
  const kd_network_node *node = &world->nodes[i];
  return describe_charge(&world->model->network.laws, kd_group_of(world, i), p->radius, p->aspect,
                         p->temperature, 0, (Contents){.value = kd_composition_of(p)}, node->own,
                         node->zone.humidity);
}

void kd_find_sinks(kd_world *world, kd_heat_outlook *outlook) {
  for (size_t i = 0; i < world->base.count; i++) {
    kd_network_node *node = &world->nodes[i];
    const double power = world->network_powers[i];
    node->sink = sink_of(kd_group_of(world, i), charge_of(world, i), power, node->conductance);
    outlook->fastest_heating =
        greater(outlook->fastest_heating, fabs(power - node->sink.power) / node->own.capacity);
  }
}

static void collect_releases(kd_world *world) {
  const Enclosure enclosure = kd_world_enclosure(world);
  Joining *joining = enclosure_state_in(enclosure, world->enclosure_state).joining;
  memset(joining, 0, kd_zone_count(world->model) * sizeof *joining);
  for (size_t k = 0; k < world->link_count; k++) {
    const kd_link *link = &world->links[k];
    if (link->kind == KD_LINK_GAS && link->a < world->base.count) {
      const Charge charge = charge_of(world, link->a);
      Joining *sum = &joining[link->b - enclosure.first_zone];
      *sum = with_joining(*sum,
                          joining_from(kd_group_of(world, link->a), charge.solid_mass,
                                       world->rates[link->a], charge.temperature),
                          1);
    }
  }
}

void kd_convert(kd_world *world, double duration, double *releases) {
  memset(releases, 0, RELEASES * sizeof *releases);
  for (size_t i = 0; i < world->base.count; i++) {
    const Group *group = kd_group_of(world, i);
    const Charge charge = charge_of(world, i);
    double own[RELEASES];
    world->rates[i] = rates_of_change(group, charge, world->network_powers[i], duration);
    world->network_powers[i] -=
        find_releases(group, world->model->tables, charge, world->rates[i], own);
    for (size_t k = 0; k < RELEASES; k++) {
      releases[k] += own[k];
    }
  }
  if (kd_zone_count(world->model) > 0) {
    collect_releases(world);
  }
}
