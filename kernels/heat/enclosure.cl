// Steps the panels and zones of the heat network, beside the particles of solve.cl.
//
// A panel or a zone can have very many links, so a whole work-group adds them up.
#include "common/group_sums.h"
#include "heat/network.h"
#include "laws/panel_links.h"
#include "laws/shell.h"
#include "particles/particles.h"

#define ENCLOSURE_ARGUMENTS                                                                        \
  global const real *restrict model_tables, global const NetworkLaws *restrict laws,               \
      global real *restrict enclosure_state, uint count
#define OPEN_ENCLOSURE                                                                             \
  const Enclosure enclosure = ENCLOSURE_FROM_ARGUMENTS(count);                                     \
  const EnclosureState state = enclosure_state_in(enclosure, enclosure_state)
#define PANEL_COUNT (enclosure.first_zone - enclosure.first_panel)

// As FOR_LINKS, for this work-item's share of a node that its work-group adds up.
#define FOR_OWN_LINKS(link, other, i)                                                              \
  for (uint end_ = node_start[i] + LOCAL_ID, link, other;                                          \
       end_ < node_start[(i) + 1] &&                                                               \
       (link = sorted_ends[end_].index, other = ends[link].a ^ ends[link].b ^ (i), true);          \
       end_ += GROUP_SIZE)

// Replaces each work-item's values by their sums over the group. All must call it.
INLINE void add_over_group(local real2 *totals, real2 *values, int count) {
  const GroupSums sums = {totals, count};
  for (int k = 0; k < count; k++) {
    *own_total(sums, k) = values[k];
  }
  group_sums_join(sums, count);
  for (int k = 0; k < count; k++) {
    values[k] = group_sum(sums, k);
  }
  GROUP_BARRIER();
}

// The node of the wall as a whole. For a shell, its temperature is the thermostat's set point.
INLINE uint wall_node_of(Enclosure enclosure, uint panel) {
  return enclosure.first_wall + (uint)enclosure.panels[panel].wall;
}

kernel void warm_shells(ENCLOSURE_ARGUMENTS, real seconds) {
  OPEN_ENCLOSURE;
  FOR_SHARE(panel, PANEL_COUNT) {
    warm_column(enclosure, state, panel, seconds);
  }
}

kernel void describe_panels(ENCLOSURE_ARGUMENTS, global real2 *restrict temperatures) {
  OPEN_ENCLOSURE;
  FOR_SHARE(panel, PANEL_COUNT) {
    global const WallNode *face = nodes_of(enclosure, state, panel);
    temperatures[enclosure.first_panel + panel] =
        has_column(enclosure, panel) ? (real2)(face->temperature, face->temperature_low)
                                     : temperatures[wall_node_of(enclosure, panel)];
  }
}

// One work-group for each zone.
kernel void describe_zones(ENCLOSURE_ARGUMENTS, NETWORK_ARGUMENTS, PARTICLE_ARGUMENTS,
                           global real2 *restrict temperatures, global Zone *restrict zones,
                           local real2 *totals, real turning, Joining given) {
  OPEN_ENCLOSURE;
  const Particles particles = particles_in(stepped, in_place, layout);
  const uint zone = get_group_id(0);
  real2 bulk[1] = {(real2)(0)};
  FOR_OWN_LINKS(link, other, enclosure.first_zone + zone) {
    if (other < count) {
      global const Group *group = model_in(model_tables).groups + (int)group_of(particles, other);
      const real aspect = aspect_in(layout, particles, other);
      bulk[0] = total_add(
          bulk[0],
          MASS_OF(group->density, radius_of(particles, other), aspect) / group->bulk_density, 0);
    }
  }
  add_over_group(totals, bulk, 1);
  if (LOCAL_ID == 0) {
    zones[zone] = describe_zone(&enclosure.laws->stream, enclosure.tables, state.gas[zone],
                                bulk[0].x, turning, joined_by(enclosure, state, zone, given));
    temperatures[enclosure.first_zone + zone] = (real2)(state.gas[zone], 0);
  }
}

// Follows convert_particles. One work-group for each zone.
kernel void collect_releases(ENCLOSURE_ARGUMENTS, NETWORK_ARGUMENTS, PARTICLE_ARGUMENTS,
                             local real2 *totals) {
  OPEN_ENCLOSURE;
  const Particles particles = particles_in(stepped, in_place, layout);
  const uint zone = get_group_id(0);
  real2 sums[3] = {(real2)(0), (real2)(0), (real2)(0)};
  FOR_OWN_LINKS(link, other, enclosure.first_zone + zone) {
    if (other < count) {
      global const Group *group = model_in(model_tables).groups + (int)group_of(particles, other);
      const Joining own = joining_from(
          group,
          MASS_OF(group->density, radius_of(particles, other), aspect_in(layout, particles, other)),
          contents_of(particles, other).rate, temperature_of(particles, other));
      sums[0] = total_add(sums[0], own.steam, 0);
      sums[1] = total_add(sums[1], own.co2, 0);
      sums[2] = total_add(sums[2], own.warmth, 0);
    }
  }
  add_over_group(totals, sums, 3);
  if (LOCAL_ID == 0) {
    const Joining all = {sums[0].x, sums[1].x, sums[2].x};
    state.joining[zone] = all;
  }
}

// One work-group for each panel.
kernel void find_panel_conductances(ENCLOSURE_ARGUMENTS,
                                    global const WallOptics *restrict wall_optics,
                                    global const uint *restrict spot_reports,
                                    global const LinkEnds *restrict ends, LinkRanges ranges,
                                    global const real2 *restrict temperatures,
                                    global const Zone *restrict zones,
                                    global real *restrict conductances, local real2 *totals) {
  const Enclosure enclosure = ENCLOSURE_FROM_ARGUMENTS(count);
  const uint panel = get_group_id(0);
  global const Panel *own = enclosure.panels + panel;
  const real temperature = temperatures[enclosure.first_panel + panel].x;
  GasView view = {0, {{0, 0, 0}}};
  for (uint spot = (uint)own->first_spot + LOCAL_ID; spot < (uint)own->end_spot;
       spot += GROUP_SIZE) {
    const uint other = ends[ranges.first_spot + spot].b;
    conductances[ranges.first_spot + spot] =
        spot_conductance(enclosure, &laws->optics, wall_optics[(int)own->wall].absorptance, spot,
                         spot_reports[spot], other, temperature, temperatures[other].x, &view);
  }
  real2 sums[1 + GREY_GASES];
  for (int k = 0; k <= GREY_GASES; k++) {
    sums[k] = (real2)(k < GREY_GASES ? view.grey.areas[k] : view.bare, 0);
  }
  add_over_group(totals, sums, 1 + GREY_GASES);
  if (LOCAL_ID == 0 && ranges.end > ranges.first_gas) {
    const GasView whole_view = {sums[GREY_GASES].x, {{sums[0].x, sums[1].x, sums[2].x}}};
    const uint facing = node_facing(enclosure, panel);
    conductances[ranges.first_gas + count + panel] =
        facing < enclosure.first_zone
            ? 0
            : panel_to_gas(&enclosure.laws->stream, zones[facing - enclosure.first_zone],
                           whole_view, temperature);
  }
}

// One work-group for each panel. Each writes a row of OUTLOOKS, from `first_row` on.
kernel void sum_panels(ENCLOSURE_ARGUMENTS, NETWORK_ARGUMENTS,
                       global const real2 *restrict temperatures, global PanelHeat *restrict heats,
                       ROW_ARGUMENTS, uint first_row) {
  OPEN_ENCLOSURE;
  const uint panel = get_group_id(0);
  const uint node = enclosure.first_panel + panel;
  real2 sums[3] = {(real2)(0), (real2)(0), (real2)(0)};
  FOR_OWN_LINKS(link, other, node) {
    sums[0].x += conductances[link];
    sums[1].x += is_elsewhere(enclosure, node, other) ? conductances[link] : 0;
    sums[2].x += conductances[link] * excess(temperatures[other], temperatures[node]);
  }
  add_over_group(totals, sums, 3);
  if (LOCAL_ID == 0) {
    const PanelHeat heat = {sums[0].x, sums[1].x, sums[2].x};
    global real2 *row = rows + (first_row + panel) * OUTLOOKS;
    real outlook[OUTLOOKS] = {0, 0, 0, 0, -MAXFLOAT};
    if (has_column(enclosure, panel)) {
      const PanelPace pace = pace_of_panel(assess_column(enclosure, state, panel), heat);
      outlook[OUTLOOK_RATE] = pace.rate;
      outlook[OUTLOOK_HEATING] = pace.heating;
      outlook[OUTLOOK_HOTTEST] = temperatures[node].x;
      outlook[OUTLOOK_MINUS_COLDEST] = -temperatures[node].x;
    }
    heats[panel] = heat;
    for (int column = 0; column < OUTLOOKS; column++) {
      row[column] = (real2)(outlook[column], 0);
    }
  }
}

// The host has put the most that each heater can give into `figures`.
kernel void set_heaters(ENCLOSURE_ARGUMENTS, global const real2 *restrict temperatures,
                        global const real *restrict shifts, global const PanelHeat *restrict heats,
                        global real *restrict figures, real duration) {
  OPEN_ENCLOSURE;
  FOR_SHARE(wall, enclosure.wall_count) {
    global real *heater = figures + first_figure_of(wall) + SHELL_HEATER;
    *heater = heater_power(enclosure, state, wall, heats, *heater,
                           temperatures[count + wall].x + shifts[count + wall], duration);
  }
}

// A held panel shifts with its wall, in both buffers of shifts.
kernel void condense_columns(ENCLOSURE_ARGUMENTS, global const real *restrict figures,
                             global PanelHeat *restrict heats, global real *restrict shifts,
                             global real *restrict older, real lead) {
  OPEN_ENCLOSURE;
  FOR_SHARE(panel, PANEL_COUNT) {
    const uint node = enclosure.first_panel + panel;
    if (has_column(enclosure, panel)) {
      condense_column(enclosure, state, panel, figures, lead, heats + panel);
    } else {
      shifts[node] = older[node] = shifts[wall_node_of(enclosure, panel)];
    }
  }
}

// As relax_shifts, with one work-group for each panel.
kernel void relax_panels(ENCLOSURE_ARGUMENTS, NETWORK_ARGUMENTS,
                         global const PanelHeat *restrict heats, global const real *restrict shifts,
                         global real *restrict older, local real2 *totals, real weight) {
  const Enclosure enclosure = ENCLOSURE_FROM_ARGUMENTS(count);
  const uint panel = get_group_id(0);
  const uint node = enclosure.first_panel + panel;
  real2 pull[1] = {(real2)(0)};
  FOR_OWN_LINKS(link, other, node) {
    pull[0].x += conductances[link] * shifts[other];
  }
  add_over_group(totals, pull, 1);
  if (LOCAL_ID == 0 && has_column(enclosure, panel)) {
    older[node] += weight * (relaxed_face(heats + panel, pull[0].x) - older[node]);
  }
}

// One work-group takes the gas through all zones, and gives those their shifts.
kernel void sweep_gas(ENCLOSURE_ARGUMENTS, NETWORK_ARGUMENTS,
                      global const real2 *restrict temperatures, global const Zone *restrict zones,
                      global real *restrict shifts, global real *restrict figures,
                      local real2 *totals) {
  OPEN_ENCLOSURE;
  const uint inlet = count + enclosure.wall_count + AMBIENT_INLET;
  real found[GAS_FIGURES] = {0};
  for (uint turn = 0; turn < (uint)enclosure.laws->stream.zone_count; turn++) {
    const uint zone = zone_in_turn(&enclosure.laws->stream, turn);
    const uint node = enclosure.first_zone + zone;
    real2 sums[4] = {(real2)(0), (real2)(0), (real2)(0), (real2)(0)};
    FOR_OWN_LINKS(link, other, node) {
      if (conductances[link] > 0) {
        const int kind = other >= count;
        const real warmer = excess(temperatures[other], temperatures[node]) + shifts[other];
        sums[kind] = total_add(sums[kind], conductances[link], 0);
        sums[2 + kind] = total_add(sums[2 + kind], conductances[link] * warmer, 0);
      }
    }
    add_over_group(totals, sums, 4);
    const ZoneSums zone_sums = {sums[0].x, sums[1].x, sums[2].x, sums[3].x};
    const real shift =
        sweep_zone(enclosure, zones[zone], zone_sums, temperatures[inlet].x + shifts[inlet], found);
    if (LOCAL_ID == 0) {
      shifts[node] = shift;
      state.gas[zone] = zones[zone].temperature + shift;
    }
  }
  for (int k = 0; LOCAL_ID == 0 && k < GAS_FIGURES; k++) {
    figures[k] = found[k];
  }
}

// As find_powers, with one work-group for each panel.
kernel void find_panel_powers(ENCLOSURE_ARGUMENTS, NETWORK_ARGUMENTS,
                              global const real2 *restrict temperatures,
                              global const real *restrict shifts,
                              global const real *restrict figures, global PanelHeat *restrict heats,
                              local real2 *totals, real duration) {
  OPEN_ENCLOSURE;
  const uint panel = get_group_id(0);
  const uint node = enclosure.first_panel + panel;
  real2 sums[3] = {(real2)(0), (real2)(0), (real2)(0)};
  FOR_OWN_LINKS(link, other, node) {
    const real flow = conductances[link] * (excess(temperatures[other], temperatures[node]) +
                                            (shifts[other] - shifts[node]));
    sums[0] = total_add(sums[0], flow, 0);
    sums[1] = total_add(sums[1], other >= enclosure.first_zone ? flow : 0, 0);
    sums[2] = total_add(sums[2], is_given(enclosure, other) ? flow : 0, 0);
  }
  add_over_group(totals, sums, 3);
  if (LOCAL_ID == 0 && has_column(enclosure, panel)) {
    heats[panel].intake = sums[0].x;
    heats[panel].from_gas = sums[1].x;
    heats[panel].from_held = sums[2].x;
    step_column(enclosure, state, panel, figures, duration, heats + panel);
  }
}

kernel void finish_shells(ENCLOSURE_ARGUMENTS, global const PanelHeat *restrict heats,
                          global real *restrict figures, real duration) {
  OPEN_ENCLOSURE;
  FOR_SHARE(wall, enclosure.wall_count) {
    if (enclosure.shells[wall].sublayer_count > 0) {
      finish_shell(enclosure, state, wall, heats, duration, figures + first_figure_of(wall));
    }
  }
}
