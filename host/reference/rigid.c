// Contact dynamics by Gauss-Seidel sweeps: each contact sees the newest forces of the others.
#include "reference/world.h"

// A particle's velocities at the end of the step, under the forces so far.
typedef struct {
  vec velocity, spin;
  double change, load; // sums over its contacts in this sweep, in N
} trial;

typedef struct {
  kd_world *world;
  trial *trials;
  double pushes[KD_MOST_NAMES]; // on each driven wall, along its direction
  Drive drives[KD_MOST_NAMES];
} solver;

static void push(solver *s, size_t i, vec force, vec torque) {
  const double step = s->world->timing.kick;
  s->trials[i].velocity = vec_madd(s->trials[i].velocity, force, step / kd_mass_of(s->world, i));
  s->trials[i].spin = vec_madd(s->trials[i].spin, torque, step / kd_inertia_of(s->world, i));
}

static void apply(solver *s, const kd_contact *contact, vec force) {
  const Exchange out = pushed_rigidly(s->world->model->on, contact->touch, force);
  push(s, contact->a, force, out.torque_a);
  if (contact->second > 0) {
    push(s, contact->b, vec_scale(force, -1), out.torque_b);
  } else {
    s->pushes[contact->b] -= vec_dot(force, point_at(s->drives[contact->b].direction));
  }
}

static void relax(solver *s, kd_contact *contact) {
  const double step = s->world->timing.kick;
  const bool wall = contact->second < 0;
  trial *a = &s->trials[contact->a];
  trial other = wall ? (trial){.velocity = contact->body_b.velocity} : s->trials[contact->b];
  if (wall) {
    const Drive *drive = &s->drives[contact->b];
    other.velocity = vec_madd(other.velocity, point_at(drive->direction),
                              driven_speed(drive, s->pushes[contact->b], step) - drive->speed);
  }
  const double mobility =
      1 / kd_mass_of(s->world, contact->a) +
      (wall ? s->drives[contact->b].inverse_mass : 1 / kd_mass_of(s->world, contact->b));
  const vec velocity =
      surface_slip(contact->touch, vec_sub(a->velocity, other.velocity), a->spin, other.spin);
  const vec force = rigid_force(contact->law, contact->touch, contact->history.force, velocity,
                                1 / (mobility * step));
  const vec change = vec_sub(force, contact->history.force);
  apply(s, contact, change);
  contact->history.force = force;
  for (int side = 0; side < (wall ? 1 : 2); side++) {
    s->trials[side ? contact->b : contact->a].change += vec_length(change);
    s->trials[side ? contact->b : contact->a].load += vec_length(force);
  }
}

static double sweep(solver *s) {
  kd_world *world = s->world;
  for (size_t k = 0; k < world->contact_count; k++) {
    relax(s, &world->contacts[k]);
  }
  double residual = 0;
  for (size_t i = 0; i < world->base.count; i++) {
    trial *t = &s->trials[i];
    residual = fmax(residual, t->change / (t->load + kd_mass_of(world, i) * STANDARD_GRAVITY));
    t->change = t->load = 0;
  }
  return residual;
}

kd_status kd_solve_rigid(kd_world *world, kd_error *error) {
  const kd_model *model = world->model;
  kd_counters *counters = &world->base.counters;
  kd_arena scratch = {0};
  solver s = {.world = world};
  KD_NEW(&scratch, s.trials, world->base.count, error);
  for (size_t w = 0; w < model->wall_count; w++) {
    s.drives[w] = model->drives[w];
    s.drives[w].speed = model->walls[w].drive_speed;
  }
  for (size_t i = 0; i < world->base.count; i++) {
    const kd_particle *particle = &world->bodies[i].particle;
    s.trials[i] = (trial){vec_madd(particle->velocity, model->gravity, world->timing.kick),
                          particle->spin, 0, 0};
  }
  for (size_t k = 0; k < world->contact_count; k++) {
    apply(&s, &world->contacts[k], world->contacts[k].history.force);
  }
  counters->iterations = 0;
  do {
    counters->residual = sweep(&s);
  } while ((int64_t)++counters->iterations < model->spec->solver.max_iterations &&
           counters->residual > kd_tolerance(model, counters->iterations));
  counters->all_iterations += counters->iterations;
  counters->unconverged += counters->residual > model->spec->solver.tolerance;
  kd_arena_release(&scratch);
  return KD_OK;
}
