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

// What an attribute reads as if it holds an entity that was not expanded.
#define KD_SVG_ENTITY "&entity;"

// In any namespace, but a plain one goes first; NULL if absent.
const char *kd_svg_attribute(const xmlNode *node, const char *name);

// In user units. `axis` is 0 for x, 1 for y, 2 for a radius.
double kd_svg_length(const kd_svg_context *context, const xmlNode *node, const char *name, int axis,
                     double fallback);

// The point that a value of transform-origin names. Returns false if it cannot be read.
bool kd_svg_transform_origin(const kd_svg_context *context, const char *text, vec *origin);

// Returns false if the element has no viewBox.
bool kd_svg_view_box(const kd_svg_context *context, const xmlNode *node, double box[4]);

// The transform that fits a viewBox into a viewport, by the element's preserveAspectRatio.
kd_affine kd_svg_fit(const xmlNode *node, const double box[4], vec size);

// Whether it is a path or a basic shape, which can be drawn.
bool kd_svg_is_shape(const xmlNode *node);
void kd_svg_draw(const kd_svg_context *context, const xmlNode *node);

#endif
