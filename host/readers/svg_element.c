// Attributes, lengths and the basic shapes of SVG.
#include "readers/svg_element.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>

bool kd_svg_is(const xmlNode *node, const char *name) {
  return strcmp((const char *)node->name, name) == 0;
}

const char *kd_svg_attribute(const xmlNode *node, const char *name) {
  const xmlAttr *found = NULL;
  for (const xmlAttr *attribute = node->properties; attribute; attribute = attribute->next) {
    const char *own = (const char *)attribute->name;
    const char *colon = strchr(own, ':'); // after a prefix that was never declared
    if (strcmp(colon ? colon + 1 : own, name) == 0 && (!found || (!colon && !attribute->ns))) {
      found = attribute;
    }
  }
  const xmlNode *text = found ? found->children : NULL;
  return !found                                       ? NULL
         : !text                                      ? ""
         : text->type == XML_TEXT_NODE && !text->next ? (const char *)text->content
                                                      : KD_SVG_ENTITY;
}

static void cannot_read(const kd_svg_context *context, const char *name, const char *text) {
  if (context->pen->status == KD_OK) {
    context->pen->status =
        KD_FAIL(context->pen->error, KD_BAD_INPUT, "cannot read %s=\"%.40s\"", name, text);
  }
}

// NAN for a text that is no length.
static double length_of(const kd_svg_context *context, const char *text, int axis) {
  const double dpi = context->dpi;
  const double whole =
      axis < 2 ? vec_get(context->viewport, axis) : vec_length(context->viewport) / sqrt(2);
  const struct {
    const char *unit;
    double size;
  } units[] = {
      {"", 1},     {"px", 1},        {"mm", dpi / 25.4}, {"cm", dpi / 2.54}, {"m", dpi / 0.0254},
      {"in", dpi}, {"pt", dpi / 72}, {"pc", dpi / 6},    {"Q", dpi / 101.6}, {"%", whole / 100}};
  const char *unit = text + strspn(text, " ");
  double number;
  if (kd_text_number(&unit, &number)) {
    unit += strspn(unit, " ");
    for (size_t i = 0; i < KD_COUNT(units); i++) {
      if (strcspn(unit, " ") == strlen(units[i].unit) &&
          strncasecmp(unit, units[i].unit, strlen(units[i].unit)) == 0) {
        return number * units[i].size;
      }
    }
  }
  return NAN;
}

double kd_svg_length(const kd_svg_context *context, const xmlNode *node, const char *name, int axis,
                     double fallback) {
  const char *text = kd_svg_attribute(node, name);
  if (!text || !*text || strcmp(text, "auto") == 0) {
    return fallback;
  }
  const double length = length_of(context, text, axis);
  if (isnan(length)) {
    cannot_read(context, name, text);
  }
  return isnan(length) ? fallback : length;
}

bool kd_svg_transform_origin(const kd_svg_context *context, const char *text, vec *origin) {
  char words[2][32];
  for (int k = 0; k < 2; k++, text += strcspn(text, " "), text += strspn(text, " ")) {
    kd_format(words[k], sizeof words[k], "%.*s", *text ? (int)strcspn(text, " ") : 6,
              *text ? text : "center");
  }
  const bool swapped =
      kd_is_listed(words[0], "|top|bottom|") || kd_is_listed(words[1], "|left|right|");
  *origin = vec_zero();
  for (int axis = 0; axis < 2; axis++) {
    const char *word = words[swapped ? 1 - axis : axis];
    *vec_at(origin, axis) = length_of(context,
                                      kd_is_listed(word, "|left|top|")       ? "0"
                                      : kd_is_listed(word, "|center|")       ? "50%"
                                      : kd_is_listed(word, "|right|bottom|") ? "100%"
                                                                             : word,
                                      axis);
  }
  return isfinite(origin->x + origin->y);
}

bool kd_svg_view_box(const kd_svg_context *context, const xmlNode *node, double box[4]) {
  const char *text = kd_svg_attribute(node, "viewBox");
  const char *next = text;
  for (int k = 0; text && k < 4; k++) {
    if (!kd_svg_number(&next, &box[k]) || (k >= 2 && box[k] <= 0)) {
      cannot_read(context, "viewBox", text);
      return false;
    }
  }
  return text != NULL;
}

kd_affine kd_svg_fit(const xmlNode *node, const double box[4], vec size) {
  const char *rule = kd_svg_attribute(node, "preserveAspectRatio");
  rule = rule ? rule : "";
  double x = size.x / box[2];
  double y = size.y / box[3];
  if (!strstr(rule, "none")) {
    x = y = strstr(rule, "slice") ? fmax(x, y) : fmin(x, y);
  }
  const double left = strstr(rule, "xMin") ? 0 : strstr(rule, "xMax") ? 1 : 0.5;
  const double top = strstr(rule, "YMin") ? 0 : strstr(rule, "YMax") ? 1 : 0.5;
  return (kd_affine){x,
                     0,
                     0,
                     y,
                     left * (size.x - box[2] * x) - box[0] * x,
                     top * (size.y - box[3] * y) - box[1] * y};
}

static vec read_point(const kd_svg_context *context, const xmlNode *node, const char *x,
                      const char *y, double fallback) {
  const double first = kd_svg_length(context, node, x, 0, fallback);
  return vec_make(first, kd_svg_length(context, node, y, 1, fallback), 0);
}

// If only one of rx and ry is given, it serves for both.
static vec read_radii(const kd_svg_context *context, const xmlNode *node) {
  const vec radii = read_point(context, node, "rx", "ry", NAN);
  return vec_make(fmax(isnan(radii.x) ? radii.y : radii.x, 0),
                  fmax(isnan(radii.y) ? radii.x : radii.y, 0), 0);
}

static void draw_rectangle(const kd_svg_context *context, const xmlNode *node) {
  const vec half = vec_scale(read_point(context, node, "width", "height", 0), 0.5);
  const vec middle = vec_add(read_point(context, node, "x", "y", 0), half);
  vec radii = vec_min(read_radii(context, node), half);
  radii = radii.x > 0 && radii.y > 0 ? radii : vec_zero();
  if (!(half.x > 0 && half.y > 0)) {
    return;
  }
  kd_pen_move(context->pen, vec_make(middle.x + half.x, middle.y - half.y + radii.y, 0));
  for (int corner = 0; corner < 4; corner++) {
    const double angle = corner * KD_PI / 2;
    const vec center = vec_make(middle.x + (corner % 3 == 0 ? 1 : -1) * (half.x - radii.x),
                                middle.y + (corner < 2 ? 1 : -1) * (half.y - radii.y), 0);
    kd_pen_line(context->pen,
                vec_make(center.x + radii.x * cos(angle), center.y + radii.y * sin(angle), 0));
    if (radii.x > 0) {
      kd_pen_ellipse(context->pen, center, radii, 0, angle, KD_PI / 2);
    }
  }
}

static void draw_ellipse(const kd_svg_context *context, const xmlNode *node, vec radii) {
  const vec center = read_point(context, node, "cx", "cy", 0);
  if (radii.x > 0 && radii.y > 0) {
    kd_pen_move(context->pen, vec_make(center.x + radii.x, center.y, 0));
    kd_pen_ellipse(context->pen, center, radii, 0, 0, 2 * KD_PI);
  }
}

static void draw_points(const kd_svg_context *context, const xmlNode *node, bool closed) {
  const char *next = kd_svg_attribute(node, "points");
  bool started = false;
  while (next && next[strspn(next, " \t\n\r,")]) {
    const char *start = next;
    vec corner = vec_zero();
    if (!kd_svg_number(&next, &corner.x) || !kd_svg_number(&next, &corner.y)) {
      cannot_read(context, "points", start);
      return;
    }
    (started ? kd_pen_line : kd_pen_move)(context->pen, corner);
    started = true;
  }
  if (closed && started) {
    kd_pen_line(context->pen, context->pen->start);
  }
}

bool kd_svg_is_shape(const xmlNode *node) {
  return kd_is_listed((const char *)node->name, "|path|rect|circle|ellipse|line|polyline|polygon|");
}

void kd_svg_draw(const kd_svg_context *context, const xmlNode *node) {
  if (kd_svg_is(node, "path")) {
    const char *data = kd_svg_attribute(node, "d");
    kd_pen_path(context->pen, data ? data : "");
  } else if (kd_svg_is(node, "rect")) {
    draw_rectangle(context, node);
  } else if (kd_svg_is(node, "circle")) {
    const double radius = kd_svg_length(context, node, "r", 2, 0);
    draw_ellipse(context, node, vec_make(radius, radius, 0));
  } else if (kd_svg_is(node, "ellipse")) {
    draw_ellipse(context, node, read_radii(context, node));
  } else if (kd_svg_is(node, "line")) {
    kd_pen_move(context->pen, read_point(context, node, "x1", "y1", 0));
    kd_pen_line(context->pen, read_point(context, node, "x2", "y2", 0));
  } else if (kd_svg_is(node, "polyline") || kd_svg_is(node, "polygon")) {
    draw_points(context, node, kd_svg_is(node, "polygon"));
  }
}
