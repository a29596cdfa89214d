// Checks what acts on each particle, and what a step does to it.
#include "compare/trial.h"

enum {
  FORCE,
  TORQUE,
  CONTACT_FORCE,
  HEAT,
  VELOCITY,
  POSITION,
  SPIN,
  ANGLE,
  TEMPERATURE,
  MOISTURE,
  CONVERSION,
  QUANTITIES
};

static vec quantity_of(const kd_trial *trial, int subject, size_t i, int quantity) {
  const kd_model *model = trial->model;
  const kd_outcome *outcome = &trial->outcomes[subject];
  const kd_sample *sample = &outcome->before.samples[i];
  const kd_particle *start = &outcome->subject.start[i];
  const kd_particle *end = &outcome->after.particles[i];
  const double mass = kd_particle_mass(model->scene, start);
  switch (quantity) {
  case FORCE:
    return vec_scale(sample->acceleration, mass);
  case TORQUE:
    return vec_scale(sample->angular_acceleration,
                     mass * GYRATION_OF(start->radius, start->aspect));
  case CONTACT_FORCE:
    return vec_make(sample->contact_force, 0, 0);
  case HEAT:
    return vec_make(sample->heating * kd_particle_capacity(model, start), 0, 0);
  case VELOCITY:
    return vec_sub(end->velocity, start->velocity);
  case POSITION:
    return kd_separation(&model->scene->period, end->position, start->position);
  case SPIN:
    return vec_sub(end->spin, start->spin);
  case ANGLE:
    return vec_make(remainder(end->angle - start->angle, 2 * KD_PI), 0, 0);
  case MOISTURE:
    return vec_make(end->moisture - start->moisture, 0, 0);
  case CONVERSION:
    return vec_make(end->conversion - start->conversion, 0, 0);
  default:
    return vec_make(end->temperature - start->temperature, 0, 0);
  }
}

// Leaves in `gap` the largest error of all but the worst few.
static kd_status excuse_few(kd_trial *trial, int subject, int quantity, kd_gap *gap) {
  const kd_state *state = &trial->comparison->state;
  double(*errors)[2]; // with the id
  KD_NEW(&trial->arena, errors, state->count, trial->comparison->error);
  for (size_t i = 0; i < state->count; i++) {
    errors[i][0] = fabs(quantity_of(trial, subject, i, quantity).x -
                        quantity_of(trial, KD_FIRST, i, quantity).x);
    errors[i][1] = state->particles[i].id;
  }
  kd_gap_excuse_few(gap, errors, state->count,
                    state->count * kd_ray_count(trial->model, state->count));
  return KD_OK;
}

static kd_status find(kd_trial *trial, int quantity, kd_finding *finding) {
  const kd_state *state = &trial->comparison->state;
  *finding = (kd_finding){0};
  for (size_t i = 0; i < state->count; i++) {
    vec values[KD_SUBJECTS];
    for (int k = 0; k < KD_SUBJECTS; k++) {
      values[k] = quantity_of(trial, k, i, quantity);
    }
    kd_finding_add(finding, values, state->particles[i].id);
  }
  if ((quantity == HEAT || quantity >= TEMPERATURE) && kd_trial_samples(trial)) {
    KD_TRY(excuse_few(trial, KD_SECOND, quantity, &finding->gap));
    KD_TRY(excuse_few(trial, KD_SMALLER_TWIN, quantity, &finding->rounding));
  }
  return KD_OK;
}

// What rounding the stored values does by itself, even where nothing acts.
static void find_floors(const kd_trial *trial, double floors[QUANTITIES]) {
  const kd_snapshot *before = &trial->outcomes[KD_FIRST].before;
  const double epsilon = trial->comparison->epsilon;
  const double radius = trial->model->scene->largest_radius;
  for (const kd_sample *sample = before->samples; sample < before->samples + before->count;
       sample++) {
    floors[FORCE] = fmax(floors[FORCE], 30 * epsilon * sample->contact_force);
    floors[VELOCITY] = fmax(floors[VELOCITY], 4 * epsilon * vec_length(sample->particle.velocity));
    floors[SPIN] = fmax(floors[SPIN], 4 * epsilon * vec_length(sample->particle.spin));
    floors[POSITION] = fmax(floors[POSITION],
                            0.1 * epsilon * radius + 2e-15 * vec_length(sample->particle.position));
    floors[TEMPERATURE] = fmax(floors[TEMPERATURE], 1e-14 * sample->particle.temperature);
  }
  floors[TORQUE] = floors[FORCE] * radius;
  floors[ANGLE] = 4 * epsilon;
  floors[MOISTURE] = floors[CONVERSION] = 1e-14;
}

static const char *kernel_of(const kd_model *model, int quantity) {
  if (model->on.network && (quantity == HEAT || quantity >= TEMPERATURE)) {
    return model->particles_move ? "step_tiles and the heat network" : "the heat network";
  }
  return quantity <= HEAT ? "step_tiles (contacts)" : "step_tiles (integration)";
}

static void judge(const kd_trial *trial, int quantity, kd_finding finding, double floor) {
  static const char *const names[QUANTITIES][2] = {{"force", "N"},
                                                   {"torque", "N m"},
                                                   {"sum of contact forces", "N"},
                                                   {"heat flow", "W"},
                                                   {"integrated velocity", "m/s"},
                                                   {"integrated position", "m"},
                                                   {"integrated spin", "rad/s"},
                                                   {"integrated angle", "rad"},
                                                   {"integrated temperature", "K"},
                                                   {"integrated moisture", "1"},
                                                   {"integrated conversion", "1"}};
  kd_judge(trial, kernel_of(trial->model, quantity), names[quantity][0], names[quantity][1],
           finding, floor);
}

kd_status kd_check_rates(kd_trial *trial) {
  double floors[QUANTITIES] = {0};
  find_floors(trial, floors);
  for (int quantity = FORCE; quantity <= HEAT; quantity++) {
    kd_finding finding;
    KD_TRY(find(trial, quantity, &finding));
    judge(trial, quantity, finding, floors[quantity]);
  }
  return KD_OK;
}

kd_status kd_check_integration(kd_trial *trial) {
  const kd_model *model = trial->model;
  const double radius = model->scene->smallest_radius;
  kd_finding found[QUANTITIES];
  double floors[QUANTITIES] = {0};
  find_floors(trial, floors);
  for (int quantity = VELOCITY; quantity < QUANTITIES; quantity++) {
    KD_TRY(find(trial, quantity, &found[quantity]));
  }
  floors[SPIN] += 30 * trial->comparison->epsilon * found[VELOCITY].gap.scale / radius;
  if (kd_model_iterates(model)) {
    // The two sweep in different orders, and with friction the forces of a step are not unique.
    floors[VELOCITY] +=
        0.5 * (found[VELOCITY].gap.scale + vec_length(model->gravity) * model->time_step);
    floors[SPIN] += 2.5 * floors[VELOCITY] / radius;
    floors[POSITION] += floors[VELOCITY] * model->time_step;
    floors[TEMPERATURE] += found[TEMPERATURE].gap.scale;
  }
  if (kd_trial_samples(trial) && !model->particles_move) {
    // The step is long enough to spread the effect of a turned ray to all temperatures.
    for (int quantity = TEMPERATURE; quantity < QUANTITIES; quantity++) {
      floors[quantity] += 1e-3 * found[quantity].gap.scale;
    }
  }
  for (int quantity = VELOCITY; quantity < QUANTITIES; quantity++) {
    if ((quantity != ANGLE || model->on.ellipses) &&
        (quantity < MOISTURE || model->on.composition)) {
      judge(trial, quantity, found[quantity], floors[quantity]);
    }
  }
  return KD_OK;
}
