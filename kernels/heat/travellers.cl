// Carries the particles of a replay from slice to slice. There is a Traveller for each path, and
// the id of a slice's particle is its path, counted from 1.
#include "heat/warming.h"
#include "laws/traveller.h"
#include "particles/particles.h"

kernel void seat_travellers(global const Traveller *restrict travellers,
                            global real4 *restrict stepped, global real4 *restrict in_place,
                            ParticleLayout layout) {
  const Particles particles = particles_in(stepped, in_place, layout);
  const WritableParticles seats = writable_particles_in(stepped, in_place, layout);
  FOR_SHARE(i, layout.count) {
    const Traveller traveller = travellers[id_of(particles, i) - 1];
    seats.position[i].w = traveller.radius;
    seats.velocity[i].w = traveller.temperature;
    seats.velocity_low[i].w = traveller.temperature_low;
    if (has_array(layout, ARRAY_angle)) {
      seats.angle[i].w = traveller.aspect;
    }
    if (has_array(layout, ARRAY_moisture)) {
      store_composition(seats, i, traveller.contents);
    }
  }
}

kernel void take_powers(PARTICLE_ARGUMENTS, global Traveller *restrict travellers) {
  const Particles particles = particles_in(stepped, in_place, layout);
  FOR_SHARE(i, layout.count) {
    global Traveller *traveller = travellers + id_of(particles, i) - 1;
    traveller->power = particles.network_power[i];
    traveller->contents.rate = contents_in(layout, particles, i).rate;
  }
}

kernel void warm_travellers(global const real *restrict model_tables, PARTICLE_ARGUMENTS,
                            global Traveller *restrict travellers, real duration) {
  const Model model = model_in(model_tables);
  const Particles particles = particles_in(stepped, in_place, layout);
  FOR_SHARE(i, layout.count) {
    global Traveller *traveller = travellers + id_of(particles, i) - 1;
    Contents contents = traveller->contents;
    const real2 after =
        warmed(model, (int)group_of(particles, i), traveller->radius, traveller->aspect,
               (real2)(traveller->temperature, traveller->temperature_low), &contents,
               traveller->power, duration);
    traveller->contents = contents;
    traveller->temperature = after.x;
    traveller->temperature_low = after.y;
  }
}

// Of the `count` paths that are listed from `first` on.
kernel void gather_travellers(global const Traveller *restrict from,
                              global const uint *restrict paths, global Traveller *restrict to,
                              uint first, uint count) {
  FOR_SHARE(k, count) {
    to[k] = from[paths[first + k]];
  }
}
