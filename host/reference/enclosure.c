// Steps the panels and zones of the heat network. Without panels, all of this does nothing.
#include "laws/panel_links.h"
#include "model/freeboard.h"
#include "model/shells.h"
#include "reference/world.h"

#include <string.h>

static EnclosureState state_of(const kd_world *world) {
  return enclosure_state_in(kd_world_enclosure(world), world->enclosure_state);
}

static unsigned panel_count(const kd_world *world) {
  return (unsigned)kd_panel_count(world->model);
}

static kd_network_node *panel_node(const kd_world *world, unsigned panel) {
  return &world->nodes[kd_world_enclosure(world).first_panel + panel];
}

static kd_network_node *wall_node(const kd_world *world, unsigned panel) {
  return &world->nodes[world->base.count + (size_t)kd_world_enclosure(world).panels[panel].wall];
}

static bool joins_particle_to_gas(const kd_world *world, const kd_link *link) {
  return link->kind == KD_LINK_GAS && link->a < world->base.count;
}

static void describe_zones(kd_world *world, double time) {
  const Enclosure enclosure = kd_world_enclosure(world);
  double bulk[KD_MOST_RINGS] = {0};
  for (const kd_link *link = world->links; link && link < world->links + world->link_count;
       link++) {
    if (joins_particle_to_gas(world, link)) {
      bulk[link->b - enclosure.first_zone] +=
          kd_solid_mass(world->model->scene, &world->bodies[link->a].particle) /
          kd_group_of(world, link->a)->bulk_density;
    }
  }
  for (size_t zone = 0; zone < kd_zone_count(world->model); zone++) {
    const double temperature = state_of(world).gas[zone];
    world->zones[zone] = describe_zone(&enclosure.laws->stream, enclosure.tables, temperature,
                                       bulk[zone], kd_freeboard_turning(world->model, time),
                                       joined_by(enclosure, state_of(world), (unsigned)zone,
                                                 kd_joined_upstream(world->model, time)));
    world->nodes[enclosure.first_zone + zone] = (kd_network_node){.facts.temperature = temperature};
  }
  for (const kd_link *link = world->links; link && link < world->links + world->link_count;
       link++) {
    if (joins_particle_to_gas(world, link)) {
      world->nodes[link->a].zone = world->zones[link->b - enclosure.first_zone];
    }
  }
}

kd_status kd_describe_enclosure(kd_world *world, double time, kd_error *error) {
  const Enclosure enclosure = kd_world_enclosure(world);
  KD_RESERVE(&world->arena, world->panel_heats, panel_count(world), error);
  KD_RESERVE(&world->arena, world->zones, kd_zone_count(world->model), error);
  for (unsigned panel = 0; panel < panel_count(world); panel++) {
    const WallNode *face = nodes_of(enclosure, state_of(world), panel);
    *panel_node(world, panel) =
        (kd_network_node){.facts.temperature = has_column(enclosure, panel)
                                                   ? face->temperature + face->temperature_low
                                                   : wall_node(world, panel)->facts.temperature};
  }
  if (kd_zone_count(world->model) > 0) {
    describe_zones(world, time);
  }
  return KD_OK;
}

// A panel's link to the gas comes after those of its spots.
kd_status kd_find_panel_conductances(kd_world *world, kd_error *error) {
  const kd_network_model *network = &world->model->network;
  const Enclosure enclosure = kd_world_enclosure(world);
  kd_arena scratch = {0};
  GasView *views;
  KD_NEW(&scratch, views, panel_count(world), error);
  for (kd_link *link = world->links; link && link < world->links + world->link_count; link++) {
    if (link->a < world->base.count) {
      continue;
    }
    const size_t panel = link->a - enclosure.first_panel;
    const double temperature = world->nodes[link->a].facts.temperature;
    link->conductance =
        link->kind == KD_LINK_SPOT
            ? spot_conductance(enclosure, &network->laws.optics,
                               network->walls[(size_t)enclosure.panels[panel].wall].absorptance,
                               link->spot, link->report, (unsigned)link->b, temperature,
                               world->nodes[link->b].facts.temperature, &views[panel])
            : panel_to_gas(&enclosure.laws->stream, world->zones[link->b - enclosure.first_zone],
                           views[panel], temperature);
  }
  kd_arena_release(&scratch);
  return KD_OK;
}

// Calls `visit` for each end of a link that is a panel, with the flow into it.
static void visit_panel_links(kd_world *world,
                              void (*visit)(Enclosure enclosure, PanelHeat *heat, unsigned own,
                                            unsigned other, double conductance, double flow)) {
  const Enclosure enclosure = kd_world_enclosure(world);
  for (size_t end = 0; panel_count(world) > 0 && end < 2 * world->link_count; end++) {
    const kd_link *link = &world->links[end / 2];
    const unsigned own = (unsigned)(end % 2 ? link->b : link->a);
    if (own >= enclosure.first_panel && own < enclosure.first_zone) {
      visit(enclosure, &world->panel_heats[own - enclosure.first_panel], own,
            (unsigned)(end % 2 ? link->a : link->b), link->conductance,
            kd_link_flow(world, link) * (end % 2 ? -1 : 1));
    }
  }
}

static void add_present(Enclosure enclosure, PanelHeat *heat, unsigned own, unsigned other,
                        double conductance, double flow) {
  heat->conductance += conductance;
  heat->to_others += is_elsewhere(enclosure, own, other) ? conductance : 0;
  heat->power += flow;
}

static void add_intake(Enclosure enclosure, PanelHeat *heat, unsigned own, unsigned other,
                       double conductance, double flow) {
  (void)own;
  (void)conductance;
  heat->intake += flow;
  heat->from_gas += other >= enclosure.first_zone ? flow : 0;
  heat->from_held += is_given(enclosure, other) ? flow : 0;
}

void kd_sum_panels(kd_world *world, kd_heat_outlook *outlook) {
  const Enclosure enclosure = kd_world_enclosure(world);
  memset(world->panel_heats, 0, panel_count(world) * sizeof *world->panel_heats);
  visit_panel_links(world, add_present);
  for (unsigned panel = 0; panel < panel_count(world); panel++) {
    if (has_column(enclosure, panel)) {
      const PanelPace pace = pace_of_panel(assess_column(enclosure, state_of(world), panel),
                                           world->panel_heats[panel]);
      outlook->fastest_rate = greater(outlook->fastest_rate, pace.rate);
      outlook->fastest_heating = greater(outlook->fastest_heating, pace.heating);
      outlook->coldest = fmin(outlook->coldest, panel_node(world, panel)->facts.temperature);
      outlook->hottest = fmax(outlook->hottest, panel_node(world, panel)->facts.temperature);
    }
  }
}

void kd_condense_columns(kd_world *world, const kd_heat_step *step) {
  const Enclosure enclosure = kd_world_enclosure(world);
  for (unsigned w = 0; panel_count(world) > 0 && w < enclosure.wall_count; w++) {
    const kd_network_node *held = &world->nodes[enclosure.first_wall + w];
    world->figures[first_figure_of(w) + SHELL_HEATER] =
        heater_power(enclosure, state_of(world), w, world->panel_heats, step->heaters[w],
                     held->facts.temperature + held->shift, step->duration);
  }
  for (unsigned panel = 0; panel < panel_count(world); panel++) {
    if (has_column(enclosure, panel)) {
      condense_column(enclosure, state_of(world), panel, world->figures, step->lead,
                      &world->panel_heats[panel]);
    } else {
      panel_node(world, panel)->shift = wall_node(world, panel)->shift;
    }
  }
}

void kd_sweep_gas(kd_world *world) {
  const Enclosure enclosure = kd_world_enclosure(world);
  const size_t zone_count = kd_zone_count(world->model);
  ZoneSums sums[KD_MOST_RINGS] = {{0}};
  for (size_t k = 0; zone_count > 0 && k < world->link_count; k++) {
    const kd_link *link = &world->links[k];
    if (link->kind == KD_LINK_GAS) {
      ZoneSums *sum = &sums[link->b - enclosure.first_zone];
      const kd_network_node *solid = &world->nodes[link->a];
      const double warmer =
          (solid->facts.temperature - world->nodes[link->b].facts.temperature) + solid->shift;
      *(link->a < world->base.count ? &sum->to_bed : &sum->to_walls) += link->conductance;
      *(link->a < world->base.count ? &sum->from_bed : &sum->from_walls) +=
          link->conductance * warmer;
    }
  }
  const kd_network_node *inlet =
      &world->nodes[enclosure.first_wall + enclosure.wall_count + AMBIENT_INLET];
  memset(world->figures, 0, GAS_FIGURES * sizeof *world->figures);
  for (unsigned turn = 0; turn < zone_count; turn++) {
    const unsigned zone = zone_in_turn(&enclosure.laws->stream, turn);
    const double shift = sweep_zone(enclosure, world->zones[zone], sums[zone],
                                    inlet->facts.temperature + inlet->shift, world->figures);
    world->nodes[enclosure.first_zone + zone].shift = shift;
    state_of(world).gas[zone] = world->zones[zone].temperature + shift;
  }
}

void kd_relax_panels(kd_world *world, double weight) {
  for (unsigned panel = 0; panel < world->model->scene->panelling.shell_panel_count; panel++) {
    const PanelHeat *heat = &world->panel_heats[panel];
    kd_network_node *node = panel_node(world, panel);
    const double jacobi =
        relaxed_face(heat, node->power + heat->conductance * node->shift - heat->power);
    kd_relax_node(node, jacobi, weight);
  }
}

void kd_step_columns(kd_world *world, double duration) {
  const Enclosure enclosure = kd_world_enclosure(world);
  visit_panel_links(world, add_intake);
  for (unsigned panel = 0; panel < world->model->scene->panelling.shell_panel_count; panel++) {
    step_column(enclosure, state_of(world), panel, world->figures, duration,
                &world->panel_heats[panel]);
  }
  for (unsigned w = 0; panel_count(world) > 0 && w < enclosure.wall_count; w++) {
    if (enclosure.shells[w].sublayer_count > 0) {
      finish_shell(enclosure, state_of(world), w, world->panel_heats, duration,
                   world->figures + first_figure_of(w));
    }
  }
}

static kd_status read_state(void *network, double *state, kd_error *error) {
  (void)error;
  const kd_world *world = network;
  memcpy(state, world->enclosure_state, kd_enclosure_size(world->model) * sizeof *state);
  return KD_OK;
}

static kd_status write_state(void *network, const double *state, kd_error *error) {
  kd_world *world = network;
  KD_RESERVE(&world->arena, world->enclosure_state, kd_enclosure_size(world->model), error);
  memcpy(world->enclosure_state, state, kd_enclosure_size(world->model) * sizeof *state);
  return KD_OK;
}

static kd_status sweep_gas(void *network, kd_error *error) {
  (void)error;
  kd_sweep_gas(network);
  return KD_OK;
}

static const double *figures(void *network) {
  return ((kd_world *)network)->figures;
}

static void warm(void *network, double seconds) {
  const kd_world *world = network;
  for (unsigned panel = 0; panel < panel_count(world); panel++) {
    warm_column(kd_world_enclosure(world), state_of(world), panel, seconds);
  }
}

const kd_enclosure_calls kd_reference_enclosure = {read_state, write_state, sweep_gas, figures,
                                                   warm};
