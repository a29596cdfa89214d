// Checks what is carried from step to step: contact histories, Gear's terms and driven walls.
#include "compare/trial.h"

static bool precedes(const kd_contact_history *a, const kd_contact_history *b) {
  return a->first != b->first ? a->first < b->first : a->second < b->second;
}

// The contact between the same two bodies, or NULL. Of several with one wall, it is the one whose
// normal is nearest. Contacts are asked for in order, and *cursor keeps the place.
static const kd_contact_history *counterpart(const kd_state *state,
                                             const kd_contact_history *wanted, size_t *cursor) {
  const kd_contact_history *best = NULL;
  while (*cursor < state->contact_count && precedes(&state->contacts[*cursor], wanted)) {
    ++*cursor;
  }
  for (size_t n = *cursor; n < state->contact_count && !precedes(wanted, &state->contacts[n]);
       n++) {
    const kd_contact_history *found = &state->contacts[n];
    best = !best || vec_dot(found->normal, wanted->normal) > vec_dot(best->normal, wanted->normal)
               ? found
               : best;
  }
  return best;
}

// A contact that barely touches may be missing for one subject, or slide for one alone. So those
// are only counted.
static void check_springs(const kd_trial *trial) {
  static const char *const names[MOST_HISTORY_VECTORS] = {"tangential history", "rolling history"};
  const kd_state *first = &trial->outcomes[KD_FIRST].after;
  kd_finding vectors[MOST_HISTORY_VECTORS] = {0};
  size_t cursors[KD_SUBJECTS] = {0};
  double unmatched[KD_SUBJECTS] = {0};
  for (const kd_contact_history *own = first->contacts;
       own && own < first->contacts + first->contact_count; own++) {
    vec values[MOST_HISTORY_VECTORS][KD_SUBJECTS];
    for (int k = 0; k < KD_SUBJECTS; k++) {
      const kd_contact_history *other = counterpart(&trial->outcomes[k].after, own, &cursors[k]);
      const bool matches = other && other->sliding == own->sliding;
      unmatched[k] += !matches;
      for (int v = 0; v < MOST_HISTORY_VECTORS; v++) {
        values[v][k] = (matches ? other : own)->vectors[v];
      }
    }
    for (int v = 0; v < MOST_HISTORY_VECTORS; v++) {
      kd_finding_add(&vectors[v], values[v], own->first);
    }
  }
  kd_finding contacts = {0};
  kd_finding_add_numbers(&contacts, unmatched);
  kd_judge(trial, "step_tiles (contacts)", "contacts that differ", "1", contacts,
           floor(2 + 1e-3 * (double)first->contact_count));
  for (int v = 0; v < history_vector_count(trial->model->on); v++) {
    kd_judge(trial, "step_tiles (contacts)", names[v], "m", vectors[v], 0);
  }
}

// The terms of spin are given as speeds of the surface.
static void check_gear(const kd_trial *trial) {
  const kd_state *first = &trial->outcomes[KD_FIRST].after;
  kd_finding finding = {0};
  for (size_t n = 0; n < first->gear_count * 2 * GEAR_TERMS; n++) {
    const size_t i = n / 2 / GEAR_TERMS;
    vec values[KD_SUBJECTS];
    for (int k = 0; k < KD_SUBJECTS; k++) {
      values[k] = vec_scale(trial->outcomes[k].after.gear[i].terms[n % 2].term[n / 2 % GEAR_TERMS],
                            n % 2 ? first->particles[i].radius : 1);
    }
    kd_finding_add(&finding, values, first->particles[i].id);
  }
  kd_judge(trial, "step_tiles (integration)", "Gear's terms", "m/s", finding, 0);
}

// The forces among rigid bodies are not unique, so a wall may differ by as much as a particle.
static double rigid_slack(const kd_trial *trial) {
  const kd_outcome *first = &trial->outcomes[KD_FIRST];
  double largest = 0;
  for (size_t i = 0; i < first->after.count; i++) {
    largest = fmax(largest, vec_length(vec_sub(first->after.particles[i].velocity,
                                               first->subject.start[i].velocity)));
  }
  return largest;
}

static void check_drives(const kd_trial *trial) {
  const kd_model *model = trial->model;
  const kd_wall_motion *before = kd_run_model(trial->comparison->leader)->walls;
  kd_finding speed = {0};
  kd_finding travel = {0};
  double floor = 0;
  for (size_t w = 0; w < model->wall_count; w++) {
    double speeds[KD_SUBJECTS];
    double travels[KD_SUBJECTS];
    for (int k = 0; k < KD_SUBJECTS; k++) {
      speeds[k] = trial->outcomes[k].subject.model.walls[w].drive_speed - before[w].drive_speed;
      travels[k] = trial->outcomes[k].subject.model.walls[w].drive_travel - before[w].drive_travel;
    }
    kd_finding_add_numbers(&speed, speeds);
    kd_finding_add_numbers(&travel, travels);
    // Where force and push balance, the change of speed is a small difference of the two.
    const double kick =
        fabs(model->drives[w].force) * model->drives[w].inverse_mass * model->time_step;
    floor = fmax(floor, 30 * trial->comparison->epsilon * (fabs(before[w].drive_speed) + kick) +
                            (kd_model_iterates(model)
                                 ? 0.5 * (kick + fabs(speeds[KD_FIRST]) + rigid_slack(trial))
                                 : 0));
  }
  kd_judge(trial, "move_driven_walls", "speed of a driven wall", "m/s", speed, floor);
  kd_judge(trial, "move_driven_walls", "travel of a driven wall", "m", travel,
           floor * model->time_step + 1e-13 * vec_length(kd_bounds_size(model->scene->bounds)));
}

void kd_check_histories(const kd_trial *trial) {
  const kd_model *model = trial->model;
  if (!model->particles_move) {
    return;
  }
  if (!kd_model_iterates(model) && history_vector_count(model->on) > 0) {
    check_springs(trial);
  }
  if (model->on.gear) {
    check_gear(trial);
  }
  if (model->on.drives) {
    check_drives(trial);
  }
}
