// One time step of the reference back end.
#include "reference/world.h"

// Whether a particle could reach anything within this distance.
static bool has_company(const kd_world *world, size_t i, double distance) {
  const kd_model *model = world->model;
  const kd_particle *particle = &world->bodies[i].particle;
  for (size_t j = 0; j < world->base.count; j++) {
    const kd_particle *other = &world->bodies[j].particle;
    if (j != i &&
        !(vec_length(kd_separation(&model->scene->period, particle->position, other->position)) >
          particle->radius + other->radius + 2 * distance)) {
      return true;
    }
  }
  for (size_t w = 0; w < model->wall_count; w++) {
    const kd_placement at =
        kd_placement_at(&model->walls[w], kd_model_time(model, world->base.counters.step));
    const double reach = particle->radius + distance;
    if (model->walls[w].spec->enabled &&
        kd_shape_nearest(&model->walls[w].wall->shape, kd_to_wall(&at, particle->position), reach)
                .distance < reach) {
      return true;
    }
  }
  return !isfinite(distance);
}

static vec acceleration_of(const kd_world *world, size_t i) {
  return vec_madd(world->model->gravity, world->sums[i].force, 1 / kd_mass_of(world, i));
}

static int fault_of(const kd_world *world, size_t i) {
  const kd_particle *particle = &world->bodies[i].particle;
  const kd_timing *timing = &world->timing;
  const vec travel = vec_scale(
      vec_madd(particle->velocity, acceleration_of(world, i), timing->kick), timing->drift);
  const bool slow =
      vec_length(travel) < INFINITY &&
      fmax(fmax(fabs(travel.x), fabs(travel.y)), fabs(travel.z)) <= MOST_TRAVEL * particle->radius;
  if (world->sums[i].fault) {
    return world->sums[i].fault;
  }
  if (!slow && has_company(world, i, vec_length(travel))) {
    return FAULT_TOO_FAST;
  }
  return world->sums[i].conductance * timing->thermal > kd_capacity_of(world, i)
             ? FAULT_THERMAL_STEP
             : FAULT_NONE;
}

// Changes the velocity by one step, and returns the velocity that carries the particle through it.
static vec integrate(const kd_world *world, vec *velocity, vec acceleration, Gear *gear) {
  const vec kick = vec_scale(acceleration, world->timing.kick);
  const Stride stride = world->model->on.gear ? gear_step(gear, kick, world->timing.elapsed == 0)
                                              : (Stride){kick, kick};
  const vec mean = vec_add(*velocity, stride.mean);
  *velocity = vec_add(*velocity, stride.gain);
  return mean;
}

static void move(kd_world *world, size_t i) {
  kd_body *body = &world->bodies[i];
  kd_particle *particle = &body->particle;
  const kd_timing *timing = &world->timing;
  const vec velocity =
      integrate(world, &particle->velocity, acceleration_of(world, i), &body->gear[0]);
  const vec spin =
      integrate(world, &particle->spin,
                vec_scale(world->sums[i].torque, 1 / kd_inertia_of(world, i)), &body->gear[1]);
  particle->position =
      kd_wrap(&world->model->scene->period, vec_madd(particle->position, velocity, timing->drift));
  if (world->model->on.ellipses) {
    particle->angle = remainder(particle->angle + spin.z * timing->drift, 2 * KD_PI);
  }
  kd_warm(world, i, world->sums[i].heat, timing->thermal);
}

static void move_walls(kd_world *world) {
  for (size_t w = 0; w < world->model->wall_count; w++) {
    kd_wall_motion *wall = &world->model->walls[w];
    Drive drive = world->model->drives[w];
    drive.speed = wall->drive_speed;
    wall->drive_speed = driven_speed(
        &drive, vec_dot(point_at(world->loads[w] + LOAD_FORCE), point_at(drive.direction)),
        world->timing.kick);
    wall->drive_travel += wall->drive_speed * world->timing.drift;
  }
}

static kd_contact_history history_to_keep(const kd_model *model, const kd_contact *contact) {
  const History history = contact->history;
  return (kd_contact_history){
      contact->first,
      contact->second,
      history.sliding,
      {history_vector(model->on, history, 0), history_vector(model->on, history, 1)},
      contact->wall_normal};
}

static kd_status step(kd_world *world, kd_error *error) {
  const kd_model *model = world->model;
  KD_TRY(kd_heat_clock_update(&world->base.heat_clock, world->base.counters.step, error));
  KD_TRY(kd_find_contacts(world, error));
  KD_TRY(kd_model_iterates(model) ? kd_solve_rigid(world, error) : KD_OK);
  kd_sum_forces(world);
  for (size_t i = 0; i < world->base.count; i++) {
    const int fault = fault_of(world, i);
    if (fault) {
      return kd_backend_fault(&world->base, fault, &world->bodies[i].particle, error);
    }
  }
  KD_RESERVE(&world->arena, world->histories, world->contact_count, error);
  world->history_count = 0;
  for (size_t k = 0; k < world->contact_count; k++) {
    if (model->on.cohesion == COHESION_NONE || world->contacts[k].history.joined) {
      world->histories[world->history_count++] = history_to_keep(model, &world->contacts[k]);
    }
  }
  for (size_t i = 0; i < world->base.count; i++) {
    move(world, i);
  }
  move_walls(world);
  for (size_t account = 0; account < kd_account_count(model); account++) {
    world->accounts[account] += world->flows[account] * world->timing.thermal;
  }
  world->base.counters.step++;
  world->base.counters.last_step = world->timing.drift;
  return KD_OK;
}

kd_status kd_reference_advance(kd_backend *backend, uint64_t steps, kd_error *error) {
  if (!backend->model->particles_move) {
    return kd_backend_soak(backend, steps, error);
  }
  for (; steps > 0; steps--) {
    KD_TRY(step((kd_world *)backend, error));
  }
  return KD_OK;
}
