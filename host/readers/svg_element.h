// What one SVG element says: its attributes, its lengths, its viewport and its outline.
#ifndef KD_READERS_SVG_ELEMENT_H
#define KD_READERS_SVG_ELEMENT_H

#include "readers/svg_path.h"

#include <libxml/tree.h>

// What lengths are measured against. Failures are left in the pen.
typedef struct {
  kd_pen *pen;
  double dpi;
  vec viewport; // in user units, for percentages
} kd_svg_context;

bool kd_svg_is(const xmlNode *node, const char *name);

// In any namespace; NULL if absent.
const char *kd_svg_attribute(const xmlNode *node, const char *name);

// Whether CSS declarations give the property this value.
bool kd_svg_declares(const char *declarations, size_t length, const char *property,
                     const char *value);

// In user units. `axis` is 0 for x, 1 for y, 2 for a radius.
double kd_svg_length(const kd_svg_context *context, const xmlNode *node, const char *name, int axis,
                     double fallback);

// Returns false if the element has no viewBox.
bool kd_svg_view_box(const kd_svg_context *context, const xmlNode *node, double box[4]);

// The transform that fits a viewBox into a viewport, by the element's preserveAspectRatio.
kd_affine kd_svg_fit(const xmlNode *node, const double box[4], vec size);

// Draws a path or basic shape. Returns false for any other element.
bool kd_svg_draw(const kd_svg_context *context, const xmlNode *node);

#endif
