// Looks into a recording.
#include "state/recording.h"

void kd_recording_release(kd_recording *recording) {
  kd_arena_release(&recording->arena);
  *recording = (kd_recording){0};
}

kd_moment kd_moment_of(const kd_recording *recording, size_t moment) {
  size_t first = 0;
  for (size_t k = 0; k < moment; k++) {
    first += (size_t)recording->moments[k].place_count;
  }
  return (kd_moment){recording->places + first, (size_t)recording->moments[moment].place_count};
}

kd_particle kd_particle_at(kd_particle particle, const kd_place *place) {
  particle.position = place->position;
  particle.velocity = place->velocity;
  particle.spin = place->spin;
  particle.angle = place->angle;
  return particle;
}
