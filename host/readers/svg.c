// Walks an SVG document as a browser paints it: its page, groups, layers, clones and clips.
#include "readers/svg.h"

#include "base/limits.h"
#include "base/text.h"
#include "readers/svg_document.h"
#include "readers/svg_element.h"
#include "readers/svg_outline.h"

#include <string.h>

// The first few are the names of elements.
static const char *const skippable[] = {"text",   "flowRoot",  "image",   "foreignObject",
                                        "hidden", "unpainted", "off-page"};
enum { SKIPPED_HIDDEN = 4, SKIPPED_UNPAINTED, SKIPPED_OFF_PAGE };

// Lines times the edges that clip them.
#define MOST_CLIPPING 1e9

typedef struct {
  kd_svg_document *document;
  const kd_svg_options *options;
  kd_shape *shape;
  kd_svg_facts *facts;
  kd_pen pen;
  kd_lines spare;
  kd_bounds page;
  bool drops_off_page;
  size_t on_page, off_page, across_page_edge; // shapes
  size_t visited, skipped[KD_COUNT(skippable)];
  double clipping;
  bool found_layer, found_id;
  kd_speller layers;
  kd_error *error;
} drawing;

// What an element takes from those around it.
typedef struct {
  kd_svg_context context;
  kd_affine transform;
  kd_svg_style style;
  const kd_clip *clip;
  kd_clip *gathering; // the clip whose outlines are being drawn, if any
  bool in_layer, in_id;
  int depth;
} scope;

#define REFUSE_AT(d, node, ...)                                                                    \
  KD_REFUSE((d)->error, kd_svg_origin((d)->document, node), __VA_ARGS__)

static bool equals(const char *a, const char *b) {
  return a && b && strcmp(a, b) == 0;
}

// Puts the element's place before the message of a failure.
static kd_status located(const drawing *d, const xmlNode *node, kd_status status) {
  if (status != KD_OK) {
    kd_error_locate(d->error, kd_svg_origin(d->document, node), (const char *)node->name);
  }
  return status;
}

static bool is_svg_element(const xmlNode *node) {
  const char *space = node->ns ? (const char *)node->ns->href : NULL;
  return node->type == XML_ELEMENT_NODE && (!space || strstr(space, "svg"));
}

// Browsers have the extensions of XHTML and MathML, and pass over requiredFeatures.
static kd_status meets_conditions(const drawing *d, const xmlNode *node, bool *met) {
  const char *extensions = kd_svg_attribute(node, "requiredExtensions");
  const char *languages = kd_svg_attribute(node, "systemLanguage");
  *met = (!extensions || strstr(extensions, "xhtml") || strstr(extensions, "MathML")) &&
         (!languages || *languages);
  return *met && languages && !kd_svg_is(node, "text")
             ? REFUSE_AT(d, node,
                         "whether this is painted depends on the reader's language; remove "
                         "systemLanguage")
             : KD_OK;
}

static kd_status visit(drawing *d, const xmlNode *node, scope s, const xmlNode *user);

// Of a <switch>, only the first that meets its conditions is painted.
static kd_status visit_children(drawing *d, const xmlNode *node, scope s) {
  bool chosen = false;
  for (const xmlNode *child = node->children; child; child = child->next) {
    if (child->type == XML_ENTITY_REF_NODE) {
      return REFUSE_AT(d, node, "the entity &%s; is not expanded; save as plain SVG", child->name);
    }
    if (is_svg_element(child) &&
        !kd_is_listed((const char *)child->name, "|title|desc|metadata|style|defs|")) {
      bool met = false;
      KD_TRY(chosen ? KD_OK : meets_conditions(d, child, &met));
      KD_TRY(met ? visit(d, child, s, NULL) : KD_OK);
      d->skipped[SKIPPED_HIDDEN] += !met;
      chosen = chosen || (met && kd_svg_is(node, "switch"));
    }
  }
  return KD_OK;
}

static void shift(scope *s, const xmlNode *node) {
  const double x = kd_svg_length(&s->context, node, "x", 0, 0);
  const double y = kd_svg_length(&s->context, node, "y", 1, 0);
  s->transform = kd_affine_join(s->transform, (kd_affine){1, 0, 0, 1, x, y});
}

static void enter_viewport(scope *s, const xmlNode *node, vec size) {
  double box[4];
  s->context.viewport = size;
  if (kd_svg_view_box(&s->context, node, box)) {
    s->transform = kd_affine_join(s->transform, kd_svg_fit(node, box, size));
    s->context.viewport = vec_make(box[2], box[3], 0);
  }
}

static vec viewport_size(const scope *s, const xmlNode *node, vec fallback) {
  const double width = kd_svg_length(&s->context, node, "width", 0, fallback.x);
  return vec_make(width, kd_svg_length(&s->context, node, "height", 1, fallback.y), 0);
}

static void choose(drawing *d, const xmlNode *node, scope *s) {
  const char *id = kd_svg_attribute(node, "id");
  const char *label = kd_svg_attribute(node, "label");
  if (kd_svg_is(node, "g") && (label || id)) {
    if (s->depth == 1 || equals(kd_svg_attribute(node, "groupmode"), "layer")) {
      kd_speller_offer(&d->layers, label ? label : id);
    }
    const bool chosen = equals(label, d->options->layer) || equals(id, d->options->layer);
    d->found_layer |= chosen;
    s->in_layer |= chosen;
  }
  d->found_id |= equals(id, d->options->id);
  s->in_id |= equals(id, d->options->id);
}

static kd_status visit_clone(drawing *d, const xmlNode *node, scope s) {
  const char *link = kd_svg_attribute(node, "href");
  const xmlNode *original = kd_svg_linked(d->document, link);
  if (!original) {
    return REFUSE_AT(
        d, node,
        "this clone points to '%.60s', which is not in this file; other files are never loaded",
        link ? link : "");
  }
  shift(&s, node);
  return visit(d, original, s, node);
}

static void draw_box(drawing *d, kd_affine transform, vec size) {
  d->pen.transform = transform;
  d->pen.lines.count = 0;
  kd_pen_move(&d->pen, vec_zero());
  kd_pen_line(&d->pen, vec_make(size.x, 0, 0));
  kd_pen_line(&d->pen, size);
  kd_pen_line(&d->pen, vec_make(0, size.y, 0));
}

static kd_bounds bounds_of(const kd_lines *lines) {
  kd_bounds bounds = kd_no_bounds();
  for (size_t k = 0; k < lines->count; k++) {
    bounds = kd_bounds_add(kd_bounds_add(bounds, lines->items[k].from), lines->items[k].to);
  }
  return bounds;
}

static kd_status visit_viewport(drawing *d, const xmlNode *node, scope s, const xmlNode *user) {
  shift(&s, node);
  const vec own_size = viewport_size(&s, node, s.context.viewport);
  const vec size = user ? viewport_size(&s, user, own_size) : own_size;
  kd_clip clip = {.outer = s.clip};
  if (!kd_svg_style_is(&s.style, KD_SVG_OVERFLOW, "|visible|auto|")) {
    draw_box(d, s.transform, size);
    KD_TRY(kd_clip_add(&clip, &d->document->arena, &d->pen.lines, d->error));
    s.clip = &clip;
  }
  enter_viewport(&s, node, size);
  KD_TRY(located(d, node, d->pen.status));
  return visit_children(d, node, s);
}

// Returns whether the shape is to be left out.
static bool place_on_page(drawing *d, kd_bounds bounds, bool stroked) {
  const double slack = 1e-3 * vec_length(kd_bounds_size(d->page));
  const vec shared = kd_bounds_size(kd_bounds_meet(bounds, d->page));
  const vec outside = vec_sub(kd_bounds_size(bounds), shared);
  const bool off = shared.x < -slack || shared.y < -slack;
  const vec uncovered = vec_sub(kd_bounds_size(d->page), shared);
  d->off_page += off;
  d->across_page_edge += !off && fmax(outside.x, outside.y) > slack;
  d->on_page += !off;
  if (d->pen.lines.count <= 5 && !off && fmax(uncovered.x, uncovered.y) < 20 * slack) {
    d->facts->page_edge = stroked ? KD_PAGE_FRAME : KD_PAGE_BACKDROP;
  }
  return off && d->drops_off_page;
}

static kd_status keep_lines(drawing *d, const xmlNode *node, const scope *s) {
  kd_lines *lines = &d->pen.lines;
  for (const kd_clip *clip = s->clip; clip; clip = clip->outer) {
    d->clipping += (double)lines->count * (double)clip->edges.count;
  }
  if (d->clipping > MOST_CLIPPING) {
    return REFUSE_AT(d, node,
                     "the drawing's clips are too involved; release or apply them in the editor");
  }
  KD_TRY(kd_lines_clip(lines, &d->spare, s->clip, 2 * d->options->tolerance, &d->document->arena,
                       d->error));
  if (lines->count == 0 || place_on_page(d, bounds_of(lines), kd_svg_stroke_shows(&s->style))) {
    d->skipped[lines->count == 0 ? SKIPPED_HIDDEN : SKIPPED_OFF_PAGE]++;
    return KD_OK;
  }
  d->facts->drawing = kd_bounds_join(d->facts->drawing, bounds_of(lines));
  for (size_t k = 0; k < lines->count && s->in_layer && s->in_id; k++) {
    KD_TRY(located(
        d, node,
        kd_shape_add_segment(d->shape, lines->items[k].from, lines->items[k].to, d->error)));
  }
  return KD_OK;
}

static kd_status visit_shape(drawing *d, const xmlNode *node, const scope *s) {
  kd_lines *lines = &d->pen.lines;
  if (s->style.values[KD_SVG_SHAPING]) {
    return REFUSE_AT(d, node, "its '%s' is set by CSS, which is not honoured; save as plain SVG",
                     s->style.values[KD_SVG_SHAPING]);
  }
  d->pen.transform = s->transform;
  lines->count = 0;
  kd_svg_draw(&s->context, node);
  KD_TRY(located(d, node, d->pen.status));
  if (s->gathering) {
    s->gathering->even_odd = kd_svg_style_is(&s->style, KD_SVG_CLIP_RULE, "|evenodd|");
    return kd_clip_add(s->gathering, &d->document->arena, lines, d->error);
  }
  const size_t drawn = lines->count;
  if (!kd_svg_stroke_shows(&s->style)) {
    lines->count = kd_svg_fill_shows(&s->style) ? drawn : 0;
    kd_lines_drop_flat(lines);
  }
  if (lines->count < drawn && !s->style.values[KD_SVG_STROKE] && kd_svg_fill_shows(&s->style) &&
      !d->facts->strokeless_line) {
    d->facts->strokeless_line = kd_svg_origin(d->document, node).line;
  }
  d->skipped[SKIPPED_UNPAINTED] += lines->count == 0 && drawn > 0;
  return lines->count > 0 ? keep_lines(d, node, s) : KD_OK;
}

static kd_status visit_content(drawing *d, const xmlNode *node, scope s, const xmlNode *user) {
  if (kd_svg_is(node, "use")) {
    return visit_clone(d, node, s);
  }
  if (kd_svg_is(node, "svg") || (user && kd_svg_is(node, "symbol"))) {
    return visit_viewport(d, node, s, user);
  }
  if (kd_svg_is(node, "g") || kd_svg_is(node, "a") || kd_svg_is(node, "switch")) {
    return visit_children(d, node, s);
  }
  if (kd_svg_style_is(&s.style, KD_SVG_VISIBILITY, "|hidden|collapse|")) {
    d->skipped[SKIPPED_HIDDEN]++;
    return KD_OK;
  }
  return visit_shape(d, node, &s);
}

static kd_status apply_transform(const drawing *d, const xmlNode *node, scope *s) {
  const char *text = s->style.values[KD_SVG_TRANSFORM];
  const char *about = s->style.values[KD_SVG_TRANSFORM_ORIGIN];
  kd_affine own;
  vec origin = vec_zero();
  if (!text) {
    return KD_OK;
  }
  if (!kd_affine_parse(text, s->style.transform_is_css, s->context.viewport, &own)) {
    return REFUSE_AT(d, node, "cannot read transform=\"%.60s\"", text);
  }
  if (s->style.values[KD_SVG_TRANSFORM_BOX] &&
      !kd_svg_style_is(&s->style, KD_SVG_TRANSFORM_BOX, "|view-box|")) {
    return REFUSE_AT(d, node, "transform-box is not honoured; apply the transform in the editor");
  }
  if (about && !kd_svg_transform_origin(&s->context, about, &origin)) {
    return REFUSE_AT(d, node, "cannot read transform-origin=\"%.60s\"", about);
  }
  own.e += origin.x - own.a * origin.x - own.c * origin.y;
  own.f += origin.y - own.b * origin.x - own.d * origin.y;
  s->transform = kd_affine_join(s->transform, own);
  return KD_OK;
}

static kd_status check_honoured(const drawing *d, const xmlNode *node, const kd_svg_style *style) {
  const char *name = style->values[KD_SVG_MASK] && !kd_svg_style_is(style, KD_SVG_MASK, "|none|")
                         ? "mask"
                         : style->values[KD_SVG_MOVING];
  for (const xmlNode *child = node->children; child && !name; child = child->next) {
    const bool moves =
        is_svg_element(child) &&
        kd_is_listed((const char *)child->name, "|set|animate|animateTransform|animateMotion|");
    name = moves ? (const char *)child->name : NULL;
  }
  return name ? REFUSE_AT(
                    d, node,
                    "'%s' changes what is painted, and is not honoured; remove it in the editor",
                    name)
              : KD_OK;
}

// Finds the element's style and transform. *shows is false if it and all within it are hidden.
static kd_status enter(drawing *d, const xmlNode *node, scope *s, bool *shows) {
  if (++s->depth > KD_MOST_SVG_NESTING || ++d->visited > KD_MOST_SVG_SHAPES) {
    return REFUSE_AT(d, node,
                     "groups and clones pass the limit of %d levels or %d elements; does a clone "
                     "contain itself?",
                     KD_MOST_SVG_NESTING, KD_MOST_SVG_SHAPES);
  }
  KD_TRY(located(d, node, kd_svg_style_apply(&d->document->sheet, node, &s->style, d->error)));
  *shows = !kd_svg_style_is(&s->style, KD_SVG_DISPLAY, "|none|") &&
           (s->gathering || !kd_svg_style_is_zero(&s->style, KD_SVG_OPACITY));
  d->skipped[SKIPPED_HIDDEN] += !*shows;
  KD_TRY(*shows ? check_honoured(d, node, &s->style) : KD_OK);
  return *shows ? apply_transform(d, node, s) : KD_OK;
}

// A link to something that is no clip has no effect.
static kd_status apply_clip(drawing *d, const xmlNode *node, scope *s, kd_clip *clip) {
  const char *link = s->style.values[KD_SVG_CLIP_PATH];
  const xmlNode *path = kd_svg_linked(d->document, link);
  if (!link || kd_is_listed(link, "|none|") ||
      (strncmp(link, "url(", 4) == 0 && (!path || !kd_svg_is(path, "clipPath")))) {
    return KD_OK;
  }
  if (!path || s->gathering || kd_svg_attribute(path, "clip-path") ||
      equals(kd_svg_attribute(path, "clipPathUnits"), "objectBoundingBox")) {
    return REFUSE_AT(d, node,
                     "a clip of this kind is not honoured; release or apply it in the editor");
  }
  *clip = (kd_clip){.outer = s->clip};
  scope within = {s->context, s->transform, .gathering = clip, .depth = s->depth};
  bool shows;
  KD_TRY(enter(d, path, &within, &shows));
  s->clip = clip;
  return visit_children(d, path, within);
}

// `user` is the clone through which the node is reached, if any.
static kd_status visit(drawing *d, const xmlNode *node, scope s, const xmlNode *user) {
  // What paints no outline is passed over, whatever its style asks for.
  if (!kd_svg_is_shape(node) &&
      !kd_is_listed((const char *)node->name,
                    user ? "|use|svg|g|a|switch|symbol|" : "|use|svg|g|a|switch|")) {
    for (size_t i = 0; i < SKIPPED_HIDDEN; i++) {
      d->skipped[i] += kd_svg_is(node, skippable[i]);
    }
    return KD_OK;
  }
  bool shows;
  kd_clip clip;
  KD_TRY(enter(d, node, &s, &shows));
  if (!shows) {
    return KD_OK;
  }
  choose(d, node, &s);
  KD_TRY(apply_clip(d, node, &s, &clip));
  return visit_content(d, node, s, user);
}

static bool is_relative(const xmlNode *root, const char *name) {
  const char *text = kd_svg_attribute(root, name);
  return !text || !*text || strchr(text, '%') || strcmp(text, "auto") == 0;
}

static kd_status visit_page(drawing *d, double dpi) {
  const xmlNode *root = d->document->root;
  const double metres = d->options->scale * 0.0254 / dpi;
  scope s = {.context = {&d->pen, dpi, vec_make(300, 150, 0)},
             .transform = {metres, 0, 0, -metres, 0, 0},
             .in_layer = !d->options->layer,
             .in_id = !d->options->id,
             .depth = -1};
  double box[4];
  const bool boxed = kd_svg_view_box(&s.context, root, box);
  s.context.viewport = boxed ? vec_make(box[2], box[3], 0) : s.context.viewport;
  vec size = viewport_size(&s, root, s.context.viewport);
  if (boxed && is_relative(root, "width") != is_relative(root, "height")) {
    size = vec_scale(s.context.viewport,
                     is_relative(root, "width") ? size.y / box[3] : size.x / box[2]);
  }
  KD_TRY(located(d, root, d->pen.status));
  bool shows;
  kd_clip clip;
  KD_TRY(enter(d, root, &s, &shows));
  draw_box(d, s.transform, size);
  const bool sized = boxed || !(is_relative(root, "width") || is_relative(root, "height"));
  d->page = sized ? bounds_of(&d->pen.lines) : kd_ball_bounds(vec_zero(), 1e10);
  enter_viewport(&s, root, size);
  KD_TRY(located(d, root, d->pen.status));
  KD_TRY(apply_clip(d, root, &s, &clip));
  return shows ? visit_children(d, root, s) : KD_OK;
}

// Scraps beside the page are left out. But a drawing that reaches over the page's edge was not made
// to fit it, and is taken whole.
static kd_status visit_drawing(drawing *d) {
  const drawing fresh = *d;
  const char *reason = "as given";
  const double dpi =
      isnan(d->options->dpi) ? kd_svg_guess_dpi(d->document, &reason) : d->options->dpi;
  *d->facts = (kd_svg_facts){.drawing = kd_no_bounds()};
  KD_TRY(visit_page(d, dpi));
  if (d->off_page > 0 && d->on_page > 0 && d->across_page_edge == 0) {
    *d = fresh;
    *d->facts = (kd_svg_facts){.drawing = kd_no_bounds()};
    d->shape->facet_count = 0;
    d->drops_off_page = true;
    KD_TRY(visit_page(d, dpi));
  }
  char *note = d->facts->note;
  kd_format(note, sizeof d->facts->note, "%g dpi, %s%s", dpi, reason,
            !d->drops_off_page && d->off_page + d->across_page_edge > 0
                ? "; took what lies beyond the page too"
                : "");
  for (size_t i = 0; i < KD_COUNT(skippable); i++) {
    if (d->skipped[i] > 0) {
      kd_append(note, sizeof d->facts->note, "; skipped %zu %s element%s", d->skipped[i],
                skippable[i], d->skipped[i] > 1 ? "s" : "");
    }
  }
  return KD_OK;
}

static kd_status read_drawing(drawing *d) {
  const kd_origin file = {.file = d->document->name};
  KD_TRY(visit_drawing(d));
  if (d->options->layer && !d->found_layer) {
    return KD_REFUSE(d->error, file, "there is no visible layer '%s'; %s", d->options->layer,
                     kd_speller_advice(&d->layers));
  }
  if (d->options->id && !d->found_id) {
    return KD_REFUSE(d->error, file, "there is no visible element with the id '%s'",
                     d->options->id);
  }
  if (d->shape->facet_count == 0) {
    return KD_REFUSE(d->error, file, "the drawing is empty: it has no visible path or shape (%s)",
                     d->facts->note);
  }
  return KD_OK;
}

kd_status kd_svg_parse(kd_shape *shape, const char *name, kd_bytes file,
                       const kd_svg_options *options, kd_svg_facts *facts, kd_error *error) {
  kd_svg_document document;
  drawing d = {&document,
               options,
               shape,
               facts,
               .pen = {.arena = &document.arena, .tolerance = options->tolerance, .error = error},
               .layers = {.word = options->layer ? options->layer : ""},
               .error = error};
  kd_status status = kd_svg_document_read(&document, name, file, error);
  status = status == KD_OK ? read_drawing(&d) : status;
  kd_svg_document_release(&document);
  return status;
}
