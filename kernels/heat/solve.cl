// Steps the heat network, by the method that host/backend/heat_clock.c describes. It is built with
// one lane, and serves every choice of laws.
//
// `temperatures` has a value and its remainder for each node, and a buffer of `shifts` has how far
// each node is from that at the moment for which the flows are worked out. The host writes the
// entries of the held nodes. Each particle adds up its own links, in a fixed order, and
// enclosure.cl does the same for the panels and zones.
#include "common/group_sums.h"
#include "heat/network.h"
#include "heat/warming.h"
#include "particles/particles.h"

// Each link has an item for each end, by which they are sorted.
kernel void list_link_ends(global const LinkEnds *restrict ends, global SortItem *restrict items,
                           uint link_count) {
  FOR_SHARE(link, link_count) {
    items[2 * link] = (SortItem){ends[link].a, link};
    items[2 * link + 1] = (SortItem){ends[link].b, link};
  }
}

// W/m2 from all beams. See beams.cl for the hits.
INLINE real irradiance_at(point position, global const Beam *beams, global const real2 *beam_hits,
                          int beam_count) {
  real sum = 0;
  for (int b = 0; b < beam_count; b++) {
    const point at = beam_frame(beams + b, position);
    if (in_beam(at)) {
      const real first_hit = -beam_hits[b * BEAM_COLUMNS + beam_column(at)].x;
      sum += beam_intensity(beams + b, max(at.z - first_hit, REAL(0.0)));
    }
  }
  return sum;
}

INLINE int material_in(Model model, Particles particles, uint i) {
  return (int)model.groups[(int)group_of(particles, i)].material;
}

// Between particle a and another node. `held` is as parcel_factor takes it.
INLINE global const PairLaw *law_between(Model model, Particles particles, LinkEnds ends,
                                         uint held) {
  const int column =
      held == NO_NODE ? material_in(model, particles, ends.b) : model.material_count + held;
  return (global const PairLaw *)model.pair_laws +
         material_in(model, particles, ends.a) * (model.material_count + model.wall_count) + column;
}

INLINE uint held_end(Enclosure enclosure, LinkEnds ends) {
  return ends.b < enclosure.first_wall ? NO_NODE : held_node_behind(enclosure, ends.b);
}

// `ray_start` and `exposed` are read only if there are `rays`, `paths` only where they are
// measured, and `falling` and `zones` only with a freeboard.
kernel void describe_nodes(constant const Space *space, global const real *restrict model_tables,
                           global const NetworkLaws *restrict laws, PARTICLE_ARGUMENTS,
                           global const Beam *restrict beams,
                           global const real2 *restrict beam_hits,
                           global const uint *restrict ray_start,
                           global const real *restrict exposed, global const real *restrict falling,
                           global const LinkEnds *restrict ends,
                           global const real *restrict exchange_areas,
                           global const real *restrict paths, global const Zone *restrict zones,
                           LinkRanges ranges, uint rays, global real2 *restrict temperatures,
                           global HeatNode *restrict nodes, global real *restrict conductances) {
  const Model model = model_in(model_tables);
  const Particles particles = particles_in(stepped, in_place, layout);
  const uint first_zone = ENCLOSURE_FROM_ARGUMENTS(layout.count).first_zone;
  const bool has_gas = ranges.end > ranges.first_gas;
  FOR_SHARE(i, layout.count) {
    NodeFacts facts = {radius_of(particles, i),
                       aspect_in(layout, particles, i),
                       temperature_of(particles, i),
                       particles.velocity[i].xyz,
                       rays ? exposed[i] : 1,
                       .falls = has_gas ? falling[i] : 0,
                       .composition = contents_in(layout, particles, i).value};
    for (uint link = rays ? ray_start[i] : 0; rays && link < ray_start[i + 1]; link++) {
      const uint b = ends[ranges.first_ray + link].b;
      const bool to_particle = b < layout.count;
      facts.to_rays +=
          own_ray_conductance(exchange_areas[link], to_particle, facts.temperature,
                              to_particle ? temperature_of(particles, b) : temperatures[b].x);
      if (laws->optics.measures_paths > 0) {
        facts.grey = with_absorbed(&laws->enclosure.stream, facts.grey,
                                   exchange_areas[link] * (to_particle ? 2 : 1), paths[link]);
      }
    }
    if (model.beam_count > 0) {
      facts.irradiance = irradiance_at(wide_round(position_of(space, particles, i)), beams,
                                       beam_hits, model.beam_count);
    }
    nodes[i] = heat_node(laws, model.tables, model.groups + (int)group_of(particles, i),
                         law_between(model, particles, (LinkEnds){i, i}, NO_NODE), facts,
                         has_gas ? zones[ends[ranges.first_gas + i].b - first_zone] : no_zone());
    temperatures[i] = (real2)(facts.temperature, particles.velocity_low[i].w);
    if (has_gas) {
      conductances[ranges.first_gas + i] = nodes[i].to_freeboard;
    }
  }
}

kernel void find_conductances(
    global const real *restrict model_tables, global const NetworkLaws *restrict laws, Switches on,
    PARTICLE_ARGUMENTS, global const real2 *restrict temperatures,
    global const HeatNode *restrict nodes, LinkRanges ranges, global const LinkEnds *restrict ends,
    global const ContactLink *restrict contacts, global const GapLink *restrict gaps,
    global const real *restrict exchange_areas, global const real *restrict paths,
    global real *restrict conductances) {
  const Model model = model_in(model_tables);
  const Particles particles = particles_in(stepped, in_place, layout);
  const Enclosure enclosure = ENCLOSURE_FROM_ARGUMENTS(layout.count);
  FOR_SHARE(link, ranges.first_ray) {
    const real a = temperatures[ends[link].a].x;
    const real b = temperatures[ends[link].b].x;
    const uint held = held_end(enclosure, ends[link]);
    const PairLaw law = law_at_temperatures(on, *law_between(model, particles, ends[link], held),
                                            model.tables, a, b);
    const real conductance =
        link < ranges.first_gap
            ? contact_link_conductance(on, law, contacts[link])
            : gap_link_conductance(laws, model.tables, law_across_gap(law, enclosure, held),
                                   gaps[link - ranges.first_gap], (a + b) / 2);
    conductances[link] = conductance * parcel_factor(laws, enclosure, held, false, 0, (a + b) / 2);
  }
  FOR_SHARE(ray_link, ranges.first_spot - ranges.first_ray) {
    const LinkEnds link = ends[ranges.first_ray + ray_link];
    const real a = temperatures[link.a].x;
    const real b = temperatures[link.b].x;
    const real path = laws->optics.measures_paths > 0 ? paths[ray_link] : 0;
    const real lag =
        nodes[link.a].surface_lag + (link.b < layout.count ? nodes[link.b].surface_lag : 0);
    const real radiated = ray_link_conductance(laws, exchange_areas[ray_link], path, a, b, lag);
    conductances[ranges.first_ray + ray_link] =
        radiated *
        parcel_factor(laws, enclosure, held_end(enclosure, link), true, path, (a + b) / 2);
  }
}

// Also leaves each particle the power that it gets now, and writes a row of OUTLOOKS for each
// work-group.
kernel void sum_links(NETWORK_ARGUMENTS, global const real2 *restrict temperatures,
                      global const real4 *restrict stepped, global real4 *restrict in_place,
                      ParticleLayout layout, uint wall_count, global NodeSums *restrict sums,
                      ROW_ARGUMENTS) {
  const Particles particles = particles_in(stepped, in_place, layout);
  const WritableParticles changed = writable_particles_in(0, in_place, layout);
  global const real2 *ambient = temperatures + layout.count + wall_count;
  real outlook[OUTLOOKS] = {0, 0, 0, 0, -MAXFLOAT};
  FOR_SHARE(i, layout.count) {
    const HeatNode node = nodes[i];
    const real2 own = temperatures[i];
    NodeSums sum = {node.to_gas + node.to_surroundings,
                    node.source + node.to_gas * excess(ambient[AMBIENT_GAS], own) +
                        node.to_surroundings * excess(ambient[AMBIENT_SURROUNDINGS], own)};
    FOR_LINKS(link, other, i) {
      sum.conductance += conductances[link];
      sum.power += conductances[link] * excess(temperatures[other], own);
    }
    sums[i] = sum;
    changed.network_power[i] = sum.power;
    outlook[OUTLOOK_SQUARED_SPEED] +=
        point_dot(particles.velocity[i].xyz, particles.velocity[i].xyz);
    outlook[OUTLOOK_RATE] = greater(sum.conductance / node.capacity, outlook[OUTLOOK_RATE]);
    outlook[OUTLOOK_HEATING] = greater(fabs(sum.power) / node.capacity, outlook[OUTLOOK_HEATING]);
    outlook[OUTLOOK_HOTTEST] = greater(own.x, outlook[OUTLOOK_HOTTEST]);
    outlook[OUTLOOK_MINUS_COLDEST] = greater(-own.x, outlook[OUTLOOK_MINUS_COLDEST]);
  }
  const GroupSums row = {totals, OUTLOOKS};
  for (int column = 0; column < OUTLOOKS; column++) {
    *own_total(row, column) = (real2)(outlook[column], 0);
  }
  write_group_row(row, OUTLOOK_SUMS, rows);
}

// One of Chebyshev's iterations. `older` holds the shifts before the last, and gets the next.
kernel void relax_shifts(NETWORK_ARGUMENTS, global const NodeSums *restrict sums,
                         global const real *restrict shifts, global real *restrict older,
                         uint count, real lead, real weight) {
  FOR_SHARE(i, count) {
    real power = sums[i].power;
    FOR_LINKS(link, other, i) {
      power += conductances[link] * shifts[other];
    }
    older[i] += weight * (power / (nodes[i].capacity / lead + sums[i].conductance) - older[i]);
  }
}

INLINE void add_to_row(GroupSums row, uint account, real flow) {
  if (flow != 0) {
    group_sum_add(row, account, flow);
  }
}

// Gives each particle its power over the heat step. The two ends of a link work out the same flow,
// to the last bit. Each work-group adds what comes from outside the bed to its row of accounts, in
// W. The freeboard's gas keeps its own.
kernel void find_powers(global const real *restrict model_tables,
                        global const NetworkLaws *restrict laws, NETWORK_ARGUMENTS,
                        LinkRanges ranges, global const real2 *restrict temperatures,
                        global const real *restrict shifts, global real4 *restrict in_place,
                        ParticleLayout layout, uint wall_count, ROW_ARGUMENTS) {
  const WritableParticles changed = writable_particles_in(0, in_place, layout);
  global const real2 *ambient = temperatures + layout.count + wall_count;
  const Enclosure enclosure = ENCLOSURE_FROM_ARGUMENTS(layout.count);
  const GroupSums row = group_sums_start(totals, wall_count + MECHANISMS);
  FOR_SHARE(i, layout.count) {
    const HeatNode node = nodes[i];
    const real2 own = temperatures[i];
    const real from_gas = node.to_gas * (excess(ambient[AMBIENT_GAS], own) - shifts[i]);
    const real radiated =
        node.to_surroundings * (excess(ambient[AMBIENT_SURROUNDINGS], own) - shifts[i]);
    add_to_row(row, wall_count + ACCOUNT_CONVECTION, from_gas);
    add_to_row(row, wall_count + ACCOUNT_RADIATION, radiated);
    add_to_row(row, wall_count + ACCOUNT_SOURCES, node.source);
    real power = from_gas + radiated + node.source;
    FOR_LINKS(link, other, i) {
      const real flow =
          conductances[link] * (excess(temperatures[other], own) + (shifts[other] - shifts[i]));
      power += flow;
      if (other == layout.count + wall_count + AMBIENT_SURROUNDINGS) {
        add_to_row(row, wall_count + ACCOUNT_RADIATION, flow);
      } else if (other >= layout.count && other < enclosure.first_zone) {
        add_to_row(row, held_node_behind(enclosure, other), flow);
        add_to_row(
            row, wall_count + (link < ranges.first_ray ? ACCOUNT_GAS_GAP : ACCOUNT_WALL_RADIATION),
            link < ranges.first_gap ? 0 : flow);
      }
    }
    changed.network_power[i] = power;
  }
  write_group_row(row, row.count, rows);
}

// For fixed particles. Moving ones get their power step by step.
kernel void warm_particles(global const real *restrict model_tables, global real4 *restrict stepped,
                           global real4 *restrict in_place, ParticleLayout layout, real duration) {
  const Model model = model_in(model_tables);
  const Particles particles = particles_in(stepped, in_place, layout);
  const WritableParticles changed = writable_particles_in(stepped, in_place, layout);
  FOR_SHARE(i, layout.count) {
    const real aspect = aspect_in(layout, particles, i);
    Contents contents = contents_in(layout, particles, i);
    const real2 after = warmed(model, (int)group_of(particles, i), radius_of(particles, i), aspect,
                               (real2)(temperature_of(particles, i), particles.velocity_low[i].w),
                               &contents, particles.network_power[i], duration);
    if (has_array(layout, ARRAY_moisture)) {
      store_composition(changed, i, contents);
    }
    changed.velocity[i].w = after.x;
    changed.velocity_low[i].w = after.y;
  }
}
