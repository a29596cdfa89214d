// Reads the outlines of an SVG drawing as segments.
#ifndef KD_READERS_SVG_H
#define KD_READERS_SVG_H

#include "base/files.h"
#include "geometry/shape.h"

typedef struct {
  const char *layer, *id; // NULL for all
  double dpi;             // NAN for that of the program that saved the file
  double scale;
  double tolerance; // m: how far a segment may stray from its curve
} kd_svg_options;

// Whether a rectangle runs along the edge of the page: with a stroke, or as a fill alone.
typedef enum { KD_NO_PAGE_EDGE, KD_PAGE_FRAME, KD_PAGE_BACKDROP } kd_page_edge;

typedef struct {
  kd_bounds drawing; // of all that is visible, chosen or not
  kd_page_edge page_edge;
  int strokeless_line; // where the first line is that does not show for want of any stroke, or 0
  char note[384];      // the dpi that was used, and what was skipped
} kd_svg_facts;

// Adds segments in metres, with y upward and the page's top left corner at the origin.
kd_status kd_svg_parse(kd_shape *shape, const char *name, kd_bytes file,
                       const kd_svg_options *options, kd_svg_facts *facts, kd_error *error);

#endif
