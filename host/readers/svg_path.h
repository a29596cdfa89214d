// SVG's transforms, and a pen that turns its lines and curves into segments.
#ifndef KD_READERS_SVG_PATH_H
#define KD_READERS_SVG_PATH_H

#include "geometry/shape.h"

// x' = a x + c y + e, y' = b x + d y + f
typedef struct {
  double a, b, c, d, e, f;
} kd_affine;

// Applies `inner` first.
kd_affine kd_affine_join(kd_affine outer, kd_affine inner);
bool kd_affine_parse(const char *text, kd_affine *transform);

// Reads the next number of a list, past spaces and one comma.
bool kd_svg_number(const char **cursor, double *value);

// Points are given in user units. After a failure the pen draws nothing more.
typedef struct {
  kd_shape *shape; // NULL to measure only
  kd_affine transform;
  double tolerance;
  vec at, start;
  kd_bounds bounds;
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
