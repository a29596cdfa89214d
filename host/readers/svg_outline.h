// What is done with the lines of an outline once they are drawn: dropping and clipping.
#ifndef KD_READERS_SVG_OUTLINE_H
#define KD_READERS_SVG_OUTLINE_H

#include "readers/svg_path.h"

// Drops the subpaths that enclose nothing, which a fill alone does not show.
void kd_lines_drop_flat(kd_lines *lines);

// A region of the page: the union of some filled outlines, within those of the clips around it.
typedef struct kd_clip {
  kd_lines edges; // each subpath is closed
  bool even_odd;  // the rule for what is inside
  const struct kd_clip *outer;
} kd_clip;

// Adds an outline to the clip.
kd_status kd_clip_add(kd_clip *clip, kd_arena *arena, const kd_lines *outline, kd_error *error);
// Keeps what lies in the region, or within `tolerance` of it. `spare` is room to work in.
kd_status kd_lines_clip(kd_lines *lines, kd_lines *spare, const kd_clip *clip, double tolerance,
                        kd_arena *arena, kd_error *error);

#endif
