// Finds where each column of each beam first meets the bed.
#include "laws/ambient.h"
#include "particles/particles.h"

// Each work-group writes a row. It holds minus the distance along each column, so that reduce_rows,
// which keeps the largest, finds the nearest.
//
// The work-items bring one particle each into `placed`, as its place in the beam and its radius.
// Then each goes through all of those for the columns that fall to it.
kernel void find_beam_hits(constant const Space *space, global const Beam *restrict beams,
                           PARTICLE_ARGUMENTS, local real4 *placed, global real2 *restrict rows,
                           uint beam_count) {
  const Particles particles = particles_in(stepped, in_place, layout);
  const uint share = (layout.count + get_global_size(0) - 1) / get_global_size(0);
  for (uint b = 0; b < beam_count; b++) {
    global const Beam *beam = beams + b;
    global real2 *row = rows + (get_group_id(0) * beam_count + b) * BEAM_COLUMNS;
    for (uint column = LOCAL_ID; column < BEAM_COLUMNS; column += GROUP_SIZE) {
      row[column] = (real2)(-MAXFLOAT, 0);
    }
    for (uint n = 0; n < share; n++) {
      const uint i = get_global_id(0) * share + n;
      placed[LOCAL_ID] =
          i < layout.count ? (real4)(beam_frame(beam, wide_round(position_of(space, particles, i))),
                                     radius_of(particles, i))
                           : (real4)(-1);
      GROUP_BARRIER();
      for (uint k = 0; k < GROUP_SIZE; k++) {
        const real4 at = placed[k];
        for (uint column = LOCAL_ID; in_beam(at.xyz) && column < BEAM_COLUMNS;
             column += GROUP_SIZE) {
          if (shades(beam, at.xyz, at.w, column) && -at.z > row[column].x) {
            row[column] = (real2)(-at.z, 0);
          }
        }
      }
      GROUP_BARRIER();
    }
  }
}
