// Sums the forces and heat flows on each particle and wall.
#include "reference/world.h"

#include <string.h>

static void add_side(kd_sums *sums, const kd_link *link, double sign, vec torque,
                     double dissipation) {
  const Exchange *out = &link->out;
  sums->force = vec_madd(sums->force, out->force, sign);
  sums->torque = vec_add(sums->torque, torque);
  sums->heat += sign * out->heat + dissipation;
  sums->conductance += out->conductance;
  sums->contact_force += vec_length(out->force);
  sums->overlap = greater(sums->overlap, link->touch.overlap);
}

static void add_pair(kd_world *world, const kd_link *link, double *mechanisms) {
  const bool unlike =
      world->bodies[link->a].particle.group != world->bodies[link->b].particle.group;
  for (int side = 0; side < 2; side++) {
    kd_sums *sums = &world->sums[side ? link->b : link->a];
    add_side(sums, link, side ? -1 : 1, side ? link->out.torque_b : link->out.torque_a,
             link->out.dissipation / 2);
    sums->particle_view += link->out.view;
    sums->contacts += link->out.touching;
    sums->unlike_contacts += unlike * link->out.touching;
  }
  mechanisms[ACCOUNT_DISSIPATION] += link->out.dissipation;
}

static void add_wall(kd_world *world, const kd_link *link, double *mechanisms) {
  const Exchange *out = &link->out;
  add_side(&world->sums[link->a], link, 1, out->torque_a,
           out->dissipation * link->law.dissipation_a);
  world->sums[link->a].wall_view += out->view;
  world->flows[link->b] += out->heat;
  mechanisms[ACCOUNT_GAS_GAP] += out->gas_heat;
  mechanisms[ACCOUNT_WALL_RADIATION] += out->radiant_heat;
  mechanisms[ACCOUNT_DISSIPATION] += out->dissipation * link->law.dissipation_a;
  double *loads = world->loads[link->b];
  const vec arm =
      vec_sub(world->bodies[link->a].particle.position, point_at(world->poses[link->b].center));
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
  const Skin skin = {
      area, exposed_share(sums->wall_view / area, sums->particle_view / area, ambient->buried),
      kd_group_of(world, i)->emissivity, particle->temperature, particle->velocity};
  const Links links = ambient_links(model->on, ambient, skin, wall_temperature);
  const double convection = links.gas * (ambient->gas_temperature - skin.temperature);
  const double radiation = links.surroundings * (ambient->surroundings - skin.temperature);
  const double from_wall = links.enclosure * (wall_temperature - skin.temperature);
  sums->heat += convection + radiation + from_wall;
  sums->conductance += links.gas + links.surroundings + links.enclosure;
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
  for (kd_link *link = world->links; link && link < world->links + world->link_count; link++) {
    kd_contact *contact = &link->contact;
    Springs springs = {contact->shear, contact->roll, contact->sliding};
    link->out = exchange(model->on, link->law, link->body_a.temperature, link->body_b.temperature,
                         link->touch, &springs);
    *contact = (kd_contact){contact->first, contact->second, springs.sliding,
                            springs.shear,  springs.roll,    contact->normal};
    (contact->second < 0 ? add_wall : add_pair)(world, link, mechanisms);
  }
  for (size_t i = 0; MORE_HEAT(model->on) && i < world->base.count; i++) {
    add_ambient(world, i, mechanisms);
  }
  for (size_t source = 0; source < (size_t)model->on.beams; source++) {
    const Beam beam = kd_beam_at(model, source, kd_model_time(model, world->base.counters.step));
    add_beam(world, &beam, mechanisms);
  }
}
