// What a contact remembers from one step to the next.
#ifndef KD_LAWS_HISTORY_H
#define KD_LAWS_HISTORY_H

#include "common/algebra.h"
#include "laws/switches.h"

// A contact model uses either the springs or the forces. Swapping a and b negates every vector.
typedef struct {
  vec shear, roll; // m: the stretch of the tangential and of the rolling spring
  mask sliding;    // whether dynamic friction holds, where it differs from static
  mask joined;     // with cohesion, only bodies that are joined have a history
  vec force;       // N on a, between rigid bodies
  vec guess;       // N: the force from which the solver's next iteration starts
} History;

// Lists and checkpoints keep only the vectors that the model uses, and carry them along without
// knowing what they are. The functions below say which they are.
enum { MOST_HISTORY_VECTORS = 2 };

INLINE int history_vector_count(Switches on) {
  return on.normal == NORMAL_RIGID || on.rolling != ROLLING_NONE
             ? 2
             : on.tangential == TANGENTIAL_SPRING || on.cohesion != COHESION_NONE;
}

INLINE History history_from_vectors(Switches on, vec first, vec second, mask sliding, mask joined) {
  const History springs = {first, second, sliding, joined, vec_zero(), vec_zero()};
  const History forces = {vec_zero(), vec_zero(), sliding, joined, first, second};
  return on.normal == NORMAL_RIGID ? forces : springs;
}

INLINE vec history_vector(Switches on, History history, int index) {
  if (on.normal == NORMAL_RIGID) {
    return index == 0 ? history.force : history.guess;
  }
  return index == 0 ? history.shear : history.roll;
}

#endif
