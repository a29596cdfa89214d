// Walks an SVG document: its page, groups, layers and clones.
#include "readers/svg.h"

#include "base/limits.h"
#include "base/text.h"
#include "readers/svg_element.h"

#include <libxml/parser.h>
#include <string.h>

enum { MOST_HIDING_RULES = 64 };

static const char *const skippable[] = {"text",          "flowRoot", "image",
                                        "foreignObject", "hidden",   "clipped"};
enum { SKIPPED_HIDDEN = 4, SKIPPED_CLIP };

typedef struct {
  const char *name;
  const kd_svg_options *options;
  kd_shape *shape;
  kd_pen pen;
  xmlHashTable *ids;
  char hiding[MOST_HIDING_RULES][64]; // CSS selectors, such as .st1, that hide an element
  size_t hiding_count, visited, skipped[KD_COUNT(skippable)];
  bool found_layer, found_id;
  kd_speller layers;
  kd_error *error;
} drawing;

// What an element takes from those around it.
typedef struct {
  kd_svg_context context;
  kd_affine transform;
  bool in_layer, in_id, invisible;
  int depth;
} scope;

static kd_origin origin_of(const drawing *d, const xmlNode *node) {
  return (kd_origin){d->name, (int)xmlGetLineNo(node), 0};
}

static bool equals(const char *a, const char *b) {
  return a && b && strcmp(a, b) == 0;
}

static bool has_property(const xmlNode *node, const char *property, const char *value) {
  const char *style = kd_svg_attribute(node, "style");
  if (style && strstr(style, property)) {
    return kd_svg_declares(style, strlen(style), property, value);
  }
  return equals(kd_svg_attribute(node, property), value);
}

static bool has_word(const char *list, const char *word) {
  for (; list && *list; list += strcspn(list, " "), list += *list == ' ') {
    if (strcspn(list, " ") == strlen(word) && strncmp(list, word, strlen(word)) == 0) {
      return true;
    }
  }
  return false;
}

static bool is_hidden(const drawing *d, const xmlNode *node) {
  for (size_t i = 0; i < d->hiding_count; i++) {
    if (has_word(kd_svg_attribute(node, d->hiding[i][0] == '.' ? "class" : "id"),
                 d->hiding[i] + 1)) {
      return true;
    }
  }
  return has_property(node, "display", "none");
}

// Illustrator hides layers through a style sheet.
static void read_style_sheet(drawing *d, const char *sheet) {
  for (const char *body; (body = strchr(sheet, '{')) && strchr(body, '}');
       sheet = strchr(body, '}') + 1) {
    if (!kd_svg_declares(body + 1, strcspn(body + 1, "}"), "display", "none")) {
      continue;
    }
    while ((sheet += strspn(sheet, " \t\n\r,")) < body && d->hiding_count < MOST_HIDING_RULES) {
      const size_t length = strcspn(sheet, " \t\n\r,{");
      if (*sheet == '.' || *sheet == '#') {
        kd_format(d->hiding[d->hiding_count++], sizeof d->hiding[0], "%.*s", (int)length, sheet);
      }
      sheet += length;
    }
  }
}

static void survey(drawing *d, xmlNode *node) {
  for (; node; node = node->next) {
    if (node->type == XML_ELEMENT_NODE) {
      const char *id = kd_svg_attribute(node, "id");
      if (id) {
        xmlHashAddEntry(d->ids, (const xmlChar *)id, node);
      }
      survey(d, node->children);
    } else if (node->content && node->parent && node->parent->type == XML_ELEMENT_NODE &&
               kd_svg_is(node->parent, "style")) {
      read_style_sheet(d, (const char *)node->content);
    }
  }
}

static kd_status visit(drawing *d, const xmlNode *node, scope s, const xmlNode *user);

static kd_status visit_children(drawing *d, const xmlNode *node, scope s) {
  for (const xmlNode *child = node->children; child; child = child->next) {
    if (child->type == XML_ELEMENT_NODE) {
      KD_TRY(visit(d, child, s, NULL));
    } else if (child->type == XML_ENTITY_REF_NODE) {
      return KD_REFUSE(d->error, origin_of(d, node),
                       "the entity &%s; is not expanded; save as plain SVG", child->name);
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

static kd_status visit_clone(drawing *d, const xmlNode *node, scope s) {
  const char *link = kd_svg_attribute(node, "href");
  const xmlNode *original =
      link && *link == '#' ? xmlHashLookup(d->ids, (const xmlChar *)link + 1) : NULL;
  if (!original) {
    return KD_REFUSE(d->error, origin_of(d, node),
                     "this clone points to '%.60s', which is not in this "
                     "file; other files are never loaded",
                     link ? link : "");
  }
  shift(&s, node);
  return visit(d, original, s, node);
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

static kd_status visit_content(drawing *d, const xmlNode *node, scope s, const xmlNode *user) {
  if (kd_svg_is(node, "use")) {
    return visit_clone(d, node, s);
  }
  if (kd_svg_is(node, "svg") || (user && kd_svg_is(node, "symbol"))) {
    shift(&s, node);
    const vec size = viewport_size(&s, node, s.context.viewport);
    enter_viewport(&s, node, user ? viewport_size(&s, user, size) : size);
    return visit_children(d, node, s);
  }
  if (kd_svg_is(node, "g") || kd_svg_is(node, "a") || kd_svg_is(node, "switch")) {
    return visit_children(d, node, s);
  }
  d->pen.transform = s.transform;
  d->pen.shape = s.in_layer && s.in_id ? d->shape : NULL;
  if (s.invisible) {
    d->skipped[SKIPPED_HIDDEN]++;
  } else if (!kd_svg_draw(&s.context, node)) {
    for (size_t i = 0; i < SKIPPED_HIDDEN; i++) {
      d->skipped[i] += kd_svg_is(node, skippable[i]);
    }
  }
  return KD_OK;
}

static kd_status pen_status(drawing *d, const xmlNode *node) {
  if (d->pen.status != KD_OK) {
    kd_error_locate(d->error, origin_of(d, node), (const char *)node->name);
  }
  return d->pen.status;
}

// `user` is the clone through which the node is reached, if any.
static kd_status visit(drawing *d, const xmlNode *node, scope s, const xmlNode *user) {
  if (++s.depth > KD_MOST_SVG_NESTING || ++d->visited > KD_MOST_SVG_SHAPES) {
    return KD_REFUSE(d->error, origin_of(d, node),
                     "groups and clones pass the limit of %d levels or %d "
                     "elements; does a clone contain itself?",
                     KD_MOST_SVG_NESTING, KD_MOST_SVG_SHAPES);
  }
  if (is_hidden(d, node)) {
    d->skipped[SKIPPED_HIDDEN]++;
    return KD_OK;
  }
  choose(d, node, &s);
  d->skipped[SKIPPED_CLIP] +=
      kd_svg_attribute(node, "clip-path") && !has_property(node, "clip-path", "none");
  s.invisible = has_property(node, "visibility", "hidden") ||
                has_property(node, "visibility", "collapse") ||
                (s.invisible && !has_property(node, "visibility", "visible"));
  const char *text = kd_svg_attribute(node, "transform");
  kd_affine own;
  if (!kd_affine_parse(text ? text : "", &own)) {
    return KD_REFUSE(d->error, origin_of(d, node), "cannot read transform=\"%.60s\"", text);
  }
  s.transform = kd_affine_join(s.transform, own);
  KD_TRY(visit_content(d, node, s, user));
  return pen_status(d, node);
}

// Programs disagree on the size of a pixel, and none writes it into the file.
static double guess_dpi(const xmlNode *root, const char **reason) {
  for (const xmlAttr *attribute = root->properties; attribute; attribute = attribute->next) {
    const char *version = attribute->children ? (const char *)attribute->children->content : NULL;
    double number;
    if (attribute->ns && equals((const char *)attribute->ns->prefix, "inkscape") &&
        equals((const char *)attribute->name, "version") && version &&
        kd_text_number(&version, &number)) {
      *reason = number < 0.92 ? "as Inkscape before 0.92 counts" : "as Inkscape counts";
      return number < 0.92 ? 90 : 96;
    }
  }
  const xmlNode *const starts[] = {root->doc->children, root->children};
  for (size_t i = 0; i < KD_COUNT(starts); i++) {
    for (const xmlNode *node = starts[i]; node; node = node->next) {
      if (node->type == XML_COMMENT_NODE && node->content &&
          strstr((const char *)node->content, "Illustrator")) {
        *reason = "as Illustrator counts";
        return 72;
      }
    }
  }
  *reason = "assumed, as in the SVG standard";
  return 96;
}

static bool is_relative(const xmlNode *root, const char *name) {
  const char *text = kd_svg_attribute(root, name);
  return !text || !*text || strchr(text, '%') || strcmp(text, "auto") == 0;
}

static kd_status visit_page(drawing *d, const xmlNode *root, kd_svg_facts *facts) {
  const char *reason = "as given";
  const double dpi = isnan(d->options->dpi) ? guess_dpi(root, &reason) : d->options->dpi;
  const double metres = d->options->scale * 0.0254 / dpi;
  scope s = {.context = {&d->pen, dpi, vec_make(300, 150, 0)},
             .transform = {metres, 0, 0, -metres, 0, 0},
             .in_layer = !d->options->layer,
             .in_id = !d->options->id};
  double box[4];
  const bool boxed = kd_svg_view_box(&s.context, root, box);
  s.context.viewport = boxed ? vec_make(box[2], box[3], 0) : s.context.viewport;
  vec size = viewport_size(&s, root, s.context.viewport);
  if (boxed && is_relative(root, "width") != is_relative(root, "height")) {
    size = vec_scale(s.context.viewport,
                     is_relative(root, "width") ? size.y / box[3] : size.x / box[2]);
  }
  enter_viewport(&s, root, size);
  KD_TRY(pen_status(d, root));
  KD_TRY(visit_children(d, root, s));

  facts->drawing = d->pen.bounds;
  kd_format(facts->note, sizeof facts->note, "%g dpi, %s", dpi, reason);
  for (size_t i = 0; i < KD_COUNT(skippable); i++) {
    if (d->skipped[i] > 0) {
      kd_append(facts->note, sizeof facts->note,
                i == SKIPPED_CLIP ? "; took %zu %s element%s whole" : "; skipped %zu %s element%s",
                d->skipped[i], skippable[i], d->skipped[i] > 1 ? "s" : "");
    }
  }
  return KD_OK;
}

static kd_status read_document(drawing *d, xmlDoc *document, kd_svg_facts *facts) {
  const kd_origin file = {.file = d->name};
  const xmlNode *root = xmlDocGetRootElement(document);
  if (!root || !kd_svg_is(root, "svg")) {
    return KD_REFUSE(d->error, file, "this is XML but not SVG: its root is not <svg>");
  }
  survey(d, document->children);
  KD_TRY(visit_page(d, root, facts));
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
                     facts->note);
  }
  return KD_OK;
}

static void keep_first_error(void *context, xmlError *found) {
  drawing *d = ((xmlParserCtxt *)context)->_private;
  if (found->level == XML_ERR_FATAL && d->pen.status == KD_OK) {
    const char *message = found->message ? found->message : "";
    d->pen.status =
        KD_REFUSE(d->error, ((kd_origin){d->name, found->line, found->int2}),
                  "this is not well-formed SVG: %.*s", (int)strcspn(message, "\n"), message);
  }
}

static kd_status parse(drawing *d, kd_arena *scratch, kd_bytes file, kd_svg_facts *facts) {
  if (file.size >= 2 && memcmp(file.bytes, "\x1f\x8b", 2) == 0) {
    return KD_REFUSE(d->error, ((kd_origin){.file = d->name}),
                     "the file is compressed; save it as plain SVG");
  }
  KD_TRY(kd_text_decode(scratch, d->name, &file, d->error));
  const size_t blank = strspn(file.bytes, " \t\n");
  if (blank == file.size) {
    return KD_REFUSE(d->error, ((kd_origin){.file = d->name}), "the file is empty");
  }
  xmlParserCtxt *parser = xmlNewParserCtxt();
  if (!parser || !d->ids) {
    xmlFreeParserCtxt(parser);
    return KD_FAIL(d->error, KD_FAILED, "out of host memory");
  }
  parser->_private = d;
  parser->sax->serror = (xmlStructuredErrorFunc)keep_first_error;
  // Without XML_PARSE_NOENT and XML_PARSE_DTDLOAD, libxml2 opens nothing that the file names.
  const unsigned options = (unsigned)XML_PARSE_NONET | XML_PARSE_BIG_LINES | XML_PARSE_IGNORE_ENC;
  xmlDoc *document = xmlCtxtReadMemory(parser, file.bytes + blank, (int)(file.size - blank), NULL,
                                       "UTF-8", (int)options);
  kd_status status = d->pen.status;
  if (status == KD_OK) {
    status = document ? read_document(d, document, facts)
                      : KD_REFUSE(d->error, ((kd_origin){.file = d->name}),
                                  "this is not well-formed SVG");
  }
  xmlFreeDoc(document);
  xmlFreeParserCtxt(parser);
  return status;
}

kd_status kd_svg_parse(kd_shape *shape, const char *name, kd_bytes file,
                       const kd_svg_options *options, kd_svg_facts *facts, kd_error *error) {
  drawing d = {.name = name,
               .options = options,
               .shape = shape,
               .error = error,
               .ids = xmlHashCreate(64),
               .pen = {.tolerance = options->tolerance, .bounds = kd_no_bounds(), .error = error},
               .layers = {.word = options->layer ? options->layer : ""}};
  kd_arena scratch = {0};
  const kd_status status = parse(&d, &scratch, file, facts);
  kd_arena_release(&scratch);
  xmlHashFree(d.ids, NULL);
  return status;
}
