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
    sums->particle_view += contact->out.view;
    sums->contacts += contact->out.touching;
    sums->unlike_contacts += unlike * contact->out.touching;
  }
  mechanisms[ACCOUNT_DISSIPATION] += contact->out.dissipation;
}

static void add_wall(kd_world *world, const kd_contact *contact, double *mechanisms) {
  const Exchange *out = &contact->out;
  add_side(&world->sums[contact->a], contact, 1, out->torque_a,
           out->dissipation * contact->law.dissipation_a);
  world->sums[contact->a].wall_view += out->view;
  world->flows[contact->b] += out->heat;
  mechanisms[ACCOUNT_GAS_GAP] += out->gas_heat;
  mechanisms[ACCOUNT_WALL_RADIATION] += out->radiant_heat;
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

static double area_of(const kd_particle *particle) {
  return surface_of(particle->radius, particle->aspect);
}

static void add_ambient(kd_world *world, size_t i, double *mechanisms) {
  const kd_model *model = world->model;
  const Ambient *ambient = &model->ambient;
  const kd_particle *particle = &world->bodies[i].particle;
  kd_sums *sums = &world->sums[i];
  const double area = area_of(particle);
  const size_t enclosure = ambient->enclosure >= 0 ? (size_t)ambient->enclosure : 0;
  const double wall_temperature = world->poses[enclosure].temperature;
  const ParticleSurface surface = {
      area, exposed_share(sums->wall_view / area, sums->particle_view / area, ambient->buried),
      kd_group_of(world, i)->emissivity, particle->temperature, particle->velocity};
  const AmbientConductances conductances =
      ambient_conductances(model->on, ambient, surface, wall_temperature);
  const double convection = conductances.gas * (ambient->gas_temperature - surface.temperature);
  const double radiation =
      conductances.surroundings * (ambient->surroundings - surface.temperature);
  const double from_wall = conductances.enclosure * (wall_temperature - surface.temperature);
  sums->heat += convection + radiation + from_wall;
  sums->conductance += conductances.gas + conductances.surroundings + conductances.enclosure;
  mechanisms[ACCOUNT_CONVECTION] += convection;
  mechanisms[ACCOUNT_RADIATION] += radiation;
  mechanisms[ACCOUNT_WALL_RADIATION] += from_wall;
  world->flows[enclosure] += from_wall;
}

static void add_beam(kd_world *world, const Beam *beam, double *mechanisms) {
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
    const kd_particle *particle = &world->bodies[i].particle;
    const vec at = beam_frame(beam, particle->position);
    if (in_beam(at)) {
      const double heat = kd_group_of(world, i)->absorptance * area_of(particle) / 4 *
                          beam_intensity(beam, at.z - first_hits[beam_column(at)]);
      world->sums[i].heat += heat;
      mechanisms[ACCOUNT_SOURCES] += heat;
    }
  }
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
  for (size_t i = 0; MORE_HEAT(model->on) && i < world->base.count; i++) {
    add_ambient(world, i, mechanisms);
  }
  for (size_t source = 0; source < model->beam_count; source++) {
    const Beam beam = kd_beam_at(model, source, kd_model_time(model, world->base.counters.step));
    add_beam(world, &beam, mechanisms);
  }
}
