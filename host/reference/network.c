// Steps the heat network, by the method that backend/heat_clock.c describes.
#include "reference/world.h"

#include <string.h>

static kd_status find_links(void *network, uint32_t draw, kd_error *error) {
  kd_world *world = network;
  return kd_find_links(world, kd_ray_count(world->model, world->base.count), draw, error);
}

static void add_beam(kd_world *world, const Beam *beam) {
  double first_hits[BEAM_COLUMNS];
  for (int column = 0; column < BEAM_COLUMNS; column++) {
    first_hits[column] = INFINITY;
  }
  for (size_t i = 0; i < world->base.count; i++) {
    const kd_particle *particle = &world->bodies[i].particle;
    const vec at = beam_frame(beam, particle->position);
    for (int column = 0; in_beam(at) && column < BEAM_COLUMNS; column++) {
      first_hits[column] = shades(beam, at, particle->radius, column)
                               ? fmin(first_hits[column], at.z)
                               : first_hits[column];
    }
  }
  for (size_t i = 0; i < world->base.count; i++) {
    const vec at = beam_frame(beam, world->bodies[i].particle.position);
    if (in_beam(at)) {
      world->nodes[i].facts.irradiance += beam_intensity(beam, at.z - first_hits[beam_column(at)]);
    }
  }
}

// As parcel_factor takes it.
static unsigned held_end(const kd_world *world, size_t b) {
  return b < world->base.count ? NO_NODE : held_node_behind(kd_world_enclosure(world), (unsigned)b);
}

// Between a particle and another node.
static const PairLaw *law_between(const kd_world *world, size_t a, size_t b) {
  const kd_model *model = world->model;
  const size_t column = b < world->base.count ? (size_t)kd_group_of(world, b)->material
                                              : model->material_count + held_end(world, b);
  return &model->laws[(size_t)kd_group_of(world, a)->material * kd_law_columns(model) + column];
}

static void add_own_ray(kd_world *world, const kd_link *link) {
  const bool to_particle = link->b < world->base.count;
  NodeFacts *facts = &world->nodes[link->a].facts;
  facts->to_rays += own_ray_conductance(link->exchange_area, to_particle, facts->temperature,
                                        world->nodes[link->b].facts.temperature);
  facts->grey = with_absorbed(&world->model->network.laws.enclosure.stream, facts->grey,
                              link->exchange_area * (to_particle ? 2 : 1), link->path);
}

static kd_status describe_nodes(kd_world *world, double time, kd_error *error) {
  const kd_model *model = world->model;
  const size_t count = world->base.count;
  double held[KD_MOST_HELD_NODES];
  kd_held_temperatures(model, time, held);
  KD_RESERVE(&world->arena, world->nodes, count + kd_other_node_count(model), error);
  for (size_t k = 0; k < kd_held_node_count(model); k++) {
    world->nodes[count + k] = (kd_network_node){.facts.temperature = held[k]};
  }
  for (size_t i = 0; i < count; i++) {
    const kd_particle *p = &world->bodies[i].particle;
    world->nodes[i] = (kd_network_node){
        .facts = {p->radius, p->aspect, p->temperature, p->velocity, world->bodies[i].exposed,
                  .falls = world->bodies[i].falls, .composition = kd_composition_of(p)},
        .zone = no_zone()};
  }
  KD_TRY(kd_describe_enclosure(world, time, error));
  for (size_t k = 0; k < world->link_count; k++) {
    if (world->links[k].kind == KD_LINK_RAY) {
      add_own_ray(world, &world->links[k]);
    }
  }
  for (size_t source = 0; source < model->beam_count; source++) {
    const Beam beam = kd_beam_at(model, source, time);
    add_beam(world, &beam);
  }
  for (size_t i = 0; i < count; i++) {
    world->nodes[i].own =
        heat_node(&model->network.laws, model->tables, kd_group_of(world, i),
                  law_between(world, i, i), world->nodes[i].facts, world->nodes[i].zone);
  }
  return KD_OK;
}

// Of a link from a particle.
static double conductance_of(const kd_world *world, const kd_link *link) {
  const kd_model *model = world->model;
  const NetworkLaws *laws = &model->network.laws;
  const Enclosure enclosure = kd_world_enclosure(world);
  const double a = world->nodes[link->a].facts.temperature;
  const double b = world->nodes[link->b].facts.temperature;
  if (link->kind == KD_LINK_GAS) {
    return world->nodes[link->a].own.to_freeboard;
  }
  const unsigned held = held_end(world, link->b);
  const double factor =
      parcel_factor(laws, enclosure, held, link->kind == KD_LINK_RAY, link->path, (a + b) / 2);
  if (link->kind == KD_LINK_RAY) {
    return factor * ray_link_conductance(laws, link->exchange_area, link->path, a, b,
                                         world->nodes[link->a].own.surface_lag +
                                             world->nodes[link->b].own.surface_lag);
  }
  const PairLaw law =
      law_at_temperatures(model->on, *law_between(world, link->a, link->b), model->tables, a, b);
  return factor *
         (link->kind == KD_LINK_CONTACT
              ? contact_link_conductance(model->on, law, link->contact)
              : gap_link_conductance(laws, model->tables, law_across_gap(law, enclosure, held),
                                     link->gap, (a + b) / 2));
}

// How much warmer node b is than node a, once both have shifted.
static double excess(const kd_world *world, size_t b, size_t a) {
  return (world->nodes[b].facts.temperature - world->nodes[a].facts.temperature) +
         (world->nodes[b].shift - world->nodes[a].shift);
}

double kd_link_flow(const kd_world *world, const kd_link *link) {
  return link->conductance * excess(world, link->b, link->a);
}

static double *power_of(kd_world *world, size_t node) {
  return node < world->base.count ? &world->network_powers[node] : &world->nodes[node].power;
}

// Gives each node its power at the shifted temperatures, and each account its flow.
static void find_powers(kd_world *world, double *flows) {
  const size_t count = world->base.count;
  const size_t ambient = count + world->model->wall_count;
  double *mechanisms = flows + world->model->wall_count;
  memset(flows, 0, (world->model->wall_count + MECHANISMS) * sizeof *flows);
  for (size_t i = 0; i < count; i++) {
    const HeatNode *node = &world->nodes[i].own;
    const double from_gas = node->to_gas * excess(world, ambient + AMBIENT_GAS, i);
    const double radiated =
        node->to_surroundings * excess(world, ambient + AMBIENT_SURROUNDINGS, i);
    world->network_powers[i] = from_gas + radiated + node->source;
    mechanisms[ACCOUNT_CONVECTION] += from_gas;
    mechanisms[ACCOUNT_RADIATION] += radiated;
    mechanisms[ACCOUNT_SOURCES] += node->source;
  }
  for (size_t node = count; node < count + kd_other_node_count(world->model); node++) {
    world->nodes[node].power = 0;
  }
  for (size_t k = 0; k < world->link_count; k++) {
    const kd_link *link = &world->links[k];
    const double flow = kd_link_flow(world, link);
    *power_of(world, link->a) += flow;
    *power_of(world, link->b) -= flow;
    const size_t held = link->a < count ? held_end(world, link->b) : NO_NODE;
    if (held < world->model->wall_count) {
      flows[held] += flow;
      mechanisms[ACCOUNT_GAS_GAP] += link->kind == KD_LINK_GAP ? flow : 0;
      mechanisms[ACCOUNT_WALL_RADIATION] += link->kind == KD_LINK_RAY ? flow : 0;
    } else if (held == world->model->wall_count + AMBIENT_SURROUNDINGS) {
      mechanisms[ACCOUNT_RADIATION] += flow;
    }
  }
}

kd_status kd_assess_network(void *network, double time, kd_heat_outlook *outlook, kd_error *error) {
  kd_world *world = network;
  const size_t count = world->base.count;
  KD_TRY(describe_nodes(world, time, error));
  KD_TRY(kd_find_panel_conductances(world, error));
  for (size_t k = 0; k < world->link_count; k++) {
    kd_link *link = &world->links[k];
    link->conductance = link->a < count ? conductance_of(world, link) : link->conductance;
    world->nodes[link->a].conductance += link->conductance;
    world->nodes[link->b].conductance += link->conductance;
  }
  double flows[KD_MOST_ACCOUNTS];
  find_powers(world, flows);
  *outlook = (kd_heat_outlook){.particles = count, .coldest = INFINITY};
  double squared_speeds = 0;
  for (size_t i = 0; i < count; i++) {
    kd_network_node *node = &world->nodes[i];
    node->conductance += node->own.to_gas + node->own.to_surroundings;
    outlook->fastest_rate = greater(outlook->fastest_rate, node->conductance / node->own.capacity);
    outlook->fastest_heating =
        greater(outlook->fastest_heating, fabs(world->network_powers[i]) / node->own.capacity);
    outlook->coldest = fmin(outlook->coldest, node->facts.temperature);
    outlook->hottest = fmax(outlook->hottest, node->facts.temperature);
    squared_speeds += vec_dot(node->facts.velocity, node->facts.velocity);
  }
  if (world->model->on.composition) {
    kd_find_sinks(world, outlook);
  }
  kd_sum_panels(world, outlook);
  outlook->speed = sqrt(squared_speeds / fmax((double)count, 1));
  return KD_OK;
}

// One of Chebyshev's iterations, from the powers at the shifts so far.
static void relax_shifts(kd_world *world, double lead, double weight) {
  for (size_t i = 0; i < world->base.count; i++) {
    kd_network_node *node = &world->nodes[i];
    const double jacobi =
        (world->network_powers[i] - node->sink.power + node->conductance * node->shift) /
        (node->own.capacity / lead + node->conductance + node->sink.slope);
    kd_relax_node(node, jacobi, weight);
  }
}

static kd_status solve(void *network, const kd_heat_step *step, double *flows, double *releases,
                       kd_error *error) {
  (void)error;
  kd_world *world = network;
  for (size_t k = 0; k < kd_held_node_count(world->model); k++) {
    world->nodes[world->base.count + k].shift = step->held_shifts[k];
  }
  kd_condense_columns(world, step);
  kd_sweep_gas(world);
  find_powers(world, flows);
  double weight = 1;
  for (size_t iteration = 0; iteration < step->iterations; iteration++) {
    weight = kd_chebyshev_weight(step, iteration, weight);
    relax_shifts(world, step->lead, weight);
    kd_relax_panels(world, weight);
    kd_sweep_gas(world);
    find_powers(world, flows);
  }
  kd_step_columns(world, step->duration);
  if (world->model->on.composition) {
    kd_convert(world, step->duration, releases);
  }
  for (size_t i = 0; kd_model_soaks(world->model) && i < world->base.count; i++) {
    kd_warm(world, i, world->network_powers[i], step->duration);
  }
  return KD_OK;
}

const kd_network_calls kd_reference_network = {find_links, kd_assess_network, solve};
