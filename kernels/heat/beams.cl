// Finds where each column of each beam first meets the bed.
#include "laws/ambient.h"
#include "particles/particles.h"

// Each work-item writes a row for its share of the particles. It holds minus the distance along
// each column, so that reduce_rows, which keeps the largest, finds the nearest.
kernel void find_beam_hits(constant const Space *space, global const Beam *restrict beams,
                           PARTICLE_ARGUMENTS, global real2 *restrict rows, uint beam_count) {
  const Particles particles = particles_in(stepped, in_place, layout);
  global real2 *row = rows + get_global_id(0) * beam_count * BEAM_COLUMNS;
  for (uint column = 0; column < beam_count * BEAM_COLUMNS; column++) {
    row[column] = (real2)(-MAXFLOAT, 0);
  }
  FOR_SHARE(i, layout.count) {
    const point position = wide_round(position_of(space, particles, i));
    for (uint b = 0; b < beam_count; b++) {
      global const Beam *beam = beams + b;
      const point at = beam_frame(beam, position);
      for (int column = 0; in_beam(at) && column < BEAM_COLUMNS; column++) {
        if (shades(beam, at, radius_of(particles, i), column) &&
            -at.z > row[b * BEAM_COLUMNS + column].x) {
          row[b * BEAM_COLUMNS + column] = (real2)(-at.z, 0);
        }
      }
    }
  }
}
