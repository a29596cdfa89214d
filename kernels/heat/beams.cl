// Finds where each beam meets the bed, as rows that `reduce_rows` joins.
#include "particles/space.h"

#include "laws/ambient.h"

kernel void find_beam_hits(constant const Settings *settings, constant const Grid *grid,
                           global const Beam *restrict beams,
                           global const fraction4 *restrict place,
                           global const fraction4 *restrict anchor,
                           global const whole4 *restrict whole_spans, global real2 *restrict rows,
                           uint particle_count, uint tick) {
  global real2 *row = rows + get_global_id(0) * SWITCH_beams * BEAM_COLUMNS;
  for (int column = 0; column < SWITCH_beams * BEAM_COLUMNS; column++) {
    row[column] = (real2)(-MAXFLOAT, 0);
  }
  FOR_SHARE(i, particle_count) {
    const point position = position_now(settings, grid, whole_spans[i], anchor[i], place[i]);
    for (int b = 0; b < SWITCH_beams; b++) {
      global const Beam *beam = beams + tick * SWITCH_beams + b;
      const point at = beam_frame(beam, position);
      for (int column = 0; in_beam(at) && column < BEAM_COLUMNS; column++) {
        if (shades(beam, at, as_real(place[i].w), column) &&
            -at.z > row[b * BEAM_COLUMNS + column].x) {
          row[b * BEAM_COLUMNS + column] = (real2)(-at.z, 0);
        }
      }
    }
  }
}
