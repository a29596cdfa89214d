// The particles and their contacts at one moment, in a form that suits any back end.
#ifndef KD_STATE_STATE_H
#define KD_STATE_STATE_H

#include "base/arena.h"
#include "laws/composition.h"
#include "laws/gear.h"
#include "laws/history.h"
#include "state/fields.h"

// As the laws take it.
static inline vec kd_particle_shape(const kd_particle *particle) {
  return particle->angle == 0
             ? vec_make(1, 0, particle->aspect)
             : vec_make(cos(particle->angle), sin(particle->angle), particle->aspect);
}

static inline Composition kd_composition_of(const kd_particle *particle) {
  return (Composition){particle->moisture, particle->conversion};
}

// The history of one contact.
typedef struct {
  int32_t first;  // an id
  int32_t second; // a larger id, or -1 less a wall's index
  bool sliding;
  vec vectors[MOST_HISTORY_VECTORS]; // as history_vector gives them
  vec normal;                        // of a wall contact, in the wall's frame
} kd_contact_history;

// What Gear's method remembers of one particle.
typedef struct {
  int32_t id;
  Gear terms[2]; // for velocity, and for spin
} kd_gear_history;

// Particles are in order of id. Springs, and with Verlet's method velocities, are as the last
// step left them: `last_step` and half of it behind the positions.
typedef struct {
  kd_arena arena;
  kd_particle *particles;
  size_t count;
  kd_contact_history *contacts;
  size_t contact_count;
  kd_gear_history *gear; // for each particle, or for none
  size_t gear_count;
  double last_step;
} kd_state;

void kd_state_release(kd_state *state);

// Makes Gear's method start anew from this state.
static inline void kd_state_forget_gear(kd_state *state) {
  state->gear_count = 0;
  state->last_step = 0;
}

// Puts particles in order of id, and contacts in order of their two ids.
void kd_state_sort(kd_state *state);
void kd_state_sort_gear(kd_state *state);

// Returns `count` if there is no such particle.
size_t kd_particle_index(const kd_particle *particles, size_t count, int32_t id);

// Adds the contact of two particles, given in either order.
kd_status kd_state_add_history(kd_state *state, kd_contact_history contact, kd_error *error);

#endif
