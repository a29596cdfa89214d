// Dries and converts the particles, beside the heat step of solve.cl.
#include "common/group_sums.h"
#include "heat/network.h"
#include "laws/conversion.h"
#include "particles/particles.h"

// `ends` and `zones` are read only with a freeboard.
#define CHARGE_ARGUMENTS                                                                           \
  global const real *restrict model_tables, global const NetworkLaws *restrict laws,               \
      global const real4 *restrict stepped, global real4 *restrict in_place,                       \
      ParticleLayout layout, global const HeatNode *restrict nodes,                                \
      global const LinkEnds *restrict ends, LinkRanges ranges, global const Zone *restrict zones

INLINE Charge charge_of(CHARGE_ARGUMENTS, global const Group *group, uint i) {
  const Particles particles = particles_in(stepped, in_place, layout);
  const uint first_zone = ENCLOSURE_FROM_ARGUMENTS(layout.count).first_zone;
  const Humidity zone = ranges.end > ranges.first_gas
                            ? zones[ends[ranges.first_gas + i].b - first_zone].humidity
                            : no_zone().humidity;
  return describe_charge(laws, group, radius_of(particles, i), aspect_in(layout, particles, i),
                         temperature_of(particles, i), particles.velocity_low[i].w,
                         contents_of(particles, i), nodes[i], zone);
}

#define CHARGE_OF(group, i)                                                                        \
  charge_of(model_tables, laws, stepped, in_place, layout, nodes, ends, ranges, zones, group, i)

// Follows sum_links, and adds each particle's sink to its sums. Each work-group writes a row of
// OUTLOOKS, from `first_row` on.
kernel void add_sinks(CHARGE_ARGUMENTS, global NodeSums *restrict sums, ROW_ARGUMENTS,
                      uint first_row) {
  const Particles particles = particles_in(stepped, in_place, layout);
  const GroupSums row = group_sums_start(totals, OUTLOOKS);
  real heating = 0;
  FOR_SHARE(i, layout.count) {
    global const Group *group = model_in(model_tables).groups + (int)group_of(particles, i);
    const Sink sink = sink_of(group, CHARGE_OF(group, i), sums[i].power, sums[i].conductance);
    sums[i].power -= sink.power;
    sums[i].conductance += sink.slope;
    heating = greater(fabs(sums[i].power) / nodes[i].capacity, heating);
  }
  *own_total(row, OUTLOOK_HEATING) = (real2)(heating, 0);
  *own_total(row, OUTLOOK_MINUS_COLDEST) = (real2)(-MAXFLOAT, 0);
  write_group_row(row, OUTLOOK_SUMS, rows + first_row * OUTLOOKS);
}

// Follows find_powers. Gives each particle its rates, and takes from its power what leaves with the
// vapour and the gas. Each work-group writes a row of RELEASES.
kernel void convert_particles(CHARGE_ARGUMENTS, ROW_ARGUMENTS, real duration) {
  const Model model = model_in(model_tables);
  const Particles particles = particles_in(stepped, in_place, layout);
  const WritableParticles changed = writable_particles_in(0, in_place, layout);
  const GroupSums row = group_sums_start(totals, RELEASES);
  FOR_SHARE(i, layout.count) {
    global const Group *group = model.groups + (int)group_of(particles, i);
    const Charge charge = CHARGE_OF(group, i);
    const Composition rate = rates_of_change(group, charge, changed.network_power[i], duration);
    real releases[RELEASES];
    changed.network_power[i] -= find_releases(group, model.tables, charge, rate, releases);
    changed.composition_rate[i] = (real2)(rate.moisture, rate.conversion);
    for (int k = 0; k < RELEASES; k++) {
      group_sum_add(row, k, releases[k]);
    }
  }
  write_group_row(row, RELEASES, rows);
}
