// Impacts of unit mass, radius, stiffness and speed.
#include "model/rebound.h"

#include "laws/normal.h"

// `phase` is the share of the first step that is spent in contact.
static double rebound(int normal, double damping_ratio, double steps, double phase) {
  const Switches on = {.normal = normal};
  const PairLaw law = {.modulus = 1, .stiffness = 1, .damping_ratio = damping_ratio};
  const double step = (normal == NORMAL_HERTZ ? 2.87 : KD_PI) / steps;
  Touch touch = {.overlap = phase * step, .radius = 1, .mass = 1, .elapsed = step};
  double speed = 1;
  for (double force = 1; (force > 0 || speed > 0) && fabs(speed) < 2;) {
    force = normal_force(on, law, touch, speed, false).force;
    speed -= force * step;
    touch.overlap += speed * step;
  }
  return -speed;
}

double kd_damping_for(int normal, double restitution) {
  double low = 0;
  double high = restitution < 1 ? 16 : 0;
  while (high - low > 1e-7) {
    const double middle = (low + high) / 2;
    // The error is of first order in the step, so Richardson's rule removes it.
    const double found =
        2 * rebound(normal, middle, 4000, 0.5) - rebound(normal, middle, 2000, 0.5);
    *(found > restitution ? &low : &high) = middle;
  }
  return (low + high) / 2;
}

double kd_steps_for(int normal, double restitution, double damping_ratio) {
  int steps = 15;
  for (int phase = 0; phase < 8 && steps < 2000;) {
    const double found = rebound(normal, damping_ratio, steps, (phase + 0.5) / 8);
    const bool close = fabs(found - restitution) <= 0.008 * restitution;
    phase = close ? phase + 1 : 0;
    steps += close ? 0 : steps / 8;
  }
  return steps;
}
