// SVG's transforms, and a pen that turns its lines and curves into segments.
#ifndef KD_READERS_SVG_PATH_H
#define KD_READERS_SVG_PATH_H

#include "base/arena.h"
#include "base/vec.h"

// x' = a x + c y + e, y' = b x + d y + f
typedef struct {
  double a, b, c, d, e, f;
} kd_affine;

// Applies `inner` first.
kd_affine kd_affine_join(kd_affine outer, kd_affine inner);
// In CSS, lengths and angles have units. A percentage is of `viewport`.
bool kd_affine_parse(const char *text, bool css, vec viewport, kd_affine *transform);

// Reads the next number of a list, past spaces and one comma.
bool kd_svg_number(const char **cursor, double *value);

// On the page, in metres.
typedef struct {
  vec from, to;
  bool starts_subpath;
} kd_line;

typedef struct {
  kd_line *items;
  size_t count;
} kd_lines;

// Points are given in user units. After a failure the pen draws nothing more.
typedef struct {
  kd_arena *arena;
  kd_lines lines; // that it has drawn
  kd_affine transform;
  double tolerance;
  vec at, start;
  bool lifted; // since its last line
  size_t strokes;
  kd_status status;
  kd_error *error; // its message names no place
} kd_pen;

void kd_pen_move(kd_pen *pen, vec to);
void kd_pen_line(kd_pen *pen, vec to);
// Part of an ellipse, from the pen's place, which is at `from` radians.
void kd_pen_ellipse(kd_pen *pen, vec center, vec radii, double tilt, double from, double sweep);
// Path data, the `d` attribute.
void kd_pen_path(kd_pen *pen, const char *data);

#endif
