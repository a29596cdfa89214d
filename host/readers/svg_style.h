// The cascade of CSS, for the properties that decide whether and where an outline is painted.
#ifndef KD_READERS_SVG_STYLE_H
#define KD_READERS_SVG_STYLE_H

#include "readers/css_selector.h"

// Name, and whether an element inherits it.
#define KD_SVG_PROPERTIES(X)                                                                       \
  X(DISPLAY, "display", false)                                                                     \
  X(VISIBILITY, "visibility", true)                                                                \
  X(OPACITY, "opacity", false)                                                                     \
  X(COLOR, "color", true)                                                                          \
  X(FILL, "fill", true)                                                                            \
  X(FILL_OPACITY, "fill-opacity", true)                                                            \
  X(STROKE, "stroke", true)                                                                        \
  X(STROKE_OPACITY, "stroke-opacity", true)                                                        \
  X(STROKE_WIDTH, "stroke-width", true)                                                            \
  X(TRANSFORM, "transform", false)                                                                 \
  X(TRANSFORM_ORIGIN, "transform-origin", false)                                                   \
  X(TRANSFORM_BOX, "transform-box", false)                                                         \
  X(OVERFLOW, "overflow", false)                                                                   \
  X(CLIP_PATH, "clip-path", false)                                                                 \
  X(CLIP_RULE, "clip-rule", true)                                                                  \
  X(MASK, "mask", false)

#define KD_AS_SVG_PROPERTY(id, name, inherited) KD_SVG_##id,
// The last two stand for properties that are not honoured: those that move any element, and those
// that shape an outline.
enum { KD_SVG_PROPERTIES(KD_AS_SVG_PROPERTY) KD_SVG_MOVING, KD_SVG_SHAPING, KD_SVG_PROPERTY_COUNT };

typedef struct {
  const char *values[KD_SVG_PROPERTY_COUNT]; // NULL for the initial one; the last two hold a name
  bool transform_is_css;                     // and not an attribute, whose numbers have no units
} kd_svg_style;

// Set the arena, and zero the rest.
typedef struct {
  kd_arena *arena;
  struct kd_css_rule *rules;
  size_t rule_count, tests_run;
} kd_svg_sheet;

// The messages of these two name no place.
kd_status kd_svg_sheet_add(kd_svg_sheet *sheet, const char *text, kd_error *error);
// Turns the style of an element's parent into its own.
kd_status kd_svg_style_apply(kd_svg_sheet *sheet, const xmlNode *node, kd_svg_style *style,
                             kd_error *error);

// Whether the property has one of these values, given as for kd_is_listed.
bool kd_svg_style_is(const kd_svg_style *style, int property, const char *values);
// Whether it is a number, and at most 0.
bool kd_svg_style_is_zero(const kd_svg_style *style, int property);
bool kd_svg_fill_shows(const kd_svg_style *style);
bool kd_svg_stroke_shows(const kd_svg_style *style);

#endif
