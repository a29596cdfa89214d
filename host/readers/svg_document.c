// Parses the file with libxml2, which is never let open anything that the file names.
#include "readers/svg_document.h"

#include "base/gzip.h"
#include "base/limits.h"
#include "base/text.h"
#include "readers/svg_element.h"

#include <libxml/entities.h>
#include <libxml/parser.h>
#include <string.h>

enum { MOST_XML_NESTING = 256, LONGEST_EXPANSION = 1024 };

static bool equals(const char *a, const char *b) {
  return a && b && strcmp(a, b) == 0;
}

// Illustrator keeps styles in entities. Only short ones that the file itself gives in plain text
// are expanded.
static void expand_entities(xmlNode *node, xmlAttr *attribute) {
  char value[LONGEST_EXPANSION] = "";
  bool has_entity = false;
  for (const xmlNode *part = attribute->children; part; part = part->next) {
    const xmlEntity *entity =
        part->type == XML_ENTITY_REF_NODE ? xmlGetDocEntity(node->doc, part->name) : NULL;
    const char *text = (const char *)(entity ? entity->content : part->content);
    if (!text || strlen(value) + strlen(text) >= sizeof value ||
        (part->type == XML_ENTITY_REF_NODE &&
         (!entity || entity->etype != XML_INTERNAL_GENERAL_ENTITY || strchr(text, '&')))) {
      return;
    }
    has_entity = has_entity || entity;
    kd_append(value, sizeof value, "%s", text);
  }
  if (has_entity) {
    xmlSetNsProp(node, attribute->ns, attribute->name, (const xmlChar *)value);
  }
}

static kd_status read_style_element(kd_svg_document *document, const xmlNode *node,
                                    kd_error *error) {
  const char *media = kd_svg_attribute(node, "media");
  char *text =
      kd_arena_format(&document->arena, error, "@media %.80s {", media && *media ? media : "all");
  KD_NEED(text);
  size_t length = strlen(text);
  for (const xmlNode *part = node->children; part; part = part->next) {
    if (part->type == XML_ENTITY_REF_NODE) {
      return KD_FAIL(error, KD_BAD_INPUT, "the entity &%s; is not expanded", part->name);
    }
    if (part->content && part->type != XML_COMMENT_NODE) {
      const size_t more = strlen((const char *)part->content);
      KD_RESERVE(&document->arena, text, length + more + 1, error);
      memcpy(text + length, part->content, more + 1);
      length += more;
    }
  }
  return kd_svg_sheet_add(&document->sheet, text, error);
}

static kd_status survey(kd_svg_document *document, xmlNode *node, int depth, kd_error *error) {
  for (; node; node = node->next) {
    if (node->type == XML_PI_NODE && kd_svg_is(node, "xml-stylesheet")) {
      return KD_REFUSE(error, kd_svg_origin(document, node),
                       "the drawing needs an outside style sheet, and other files are never "
                       "loaded; save it as plain SVG");
    }
    if (node->type != XML_ELEMENT_NODE) {
      continue;
    }
    if (depth > MOST_XML_NESTING) {
      return KD_REFUSE(error, kd_svg_origin(document, node), "elements pass the limit of %d levels",
                       KD_MOST_SVG_NESTING);
    }
    for (xmlAttr *attribute = node->properties; attribute; attribute = attribute->next) {
      expand_entities(node, attribute);
    }
    const char *id = kd_svg_attribute(node, "id");
    if (id) {
      xmlHashAddEntry(document->ids, (const xmlChar *)id, node);
    }
    if (kd_svg_is(node, "style") && read_style_element(document, node, error) != KD_OK) {
      kd_append(error->message, sizeof error->message, "; save the drawing as plain SVG");
      kd_error_locate(error, kd_svg_origin(document, node), "style");
      return error->status;
    }
    KD_TRY(survey(document, node->children, depth + 1, error));
  }
  return KD_OK;
}

typedef struct {
  const char *name;
  kd_status status;
  kd_error *error;
} parse_outcome;

static void keep_first_error(void *context, xmlError *found) {
  parse_outcome *outcome = ((xmlParserCtxt *)context)->_private;
  if (found->level == XML_ERR_FATAL && outcome->status == KD_OK) {
    const char *message = found->message ? found->message : "";
    outcome->status =
        KD_REFUSE(outcome->error, ((kd_origin){outcome->name, found->line, found->int2}),
                  "this is not well-formed SVG: %.*s", (int)strcspn(message, "\n"), message);
  }
}

// Embedded images can be longer than libxml2 lets an attribute be. Their line ends are kept.
static void drop_embedded_data(char *text) {
  char *to = text;
  for (const char *from = text; *from;) {
    const bool starts = strncmp(from, ";base64,", strlen(";base64,")) == 0;
    const char *end = starts ? from + strcspn(from, "\"')<") : from + 1;
    for (; from < end; from++) {
      *to = *from;
      to += !starts || *from == '\n';
    }
  }
  *to = '\0';
}

static kd_status parse(kd_svg_document *document, const char *text, kd_error *error) {
  xmlParserCtxt *parser = xmlNewParserCtxt();
  if (!parser || !document->ids) {
    xmlFreeParserCtxt(parser);
    return KD_FAIL(error, KD_FAILED, "out of host memory");
  }
  parse_outcome outcome = {document->name, KD_OK, error};
  parser->_private = &outcome;
  parser->sax->serror = (xmlStructuredErrorFunc)keep_first_error;
  // Without XML_PARSE_NOENT and XML_PARSE_DTDLOAD, nothing is opened. XML_PARSE_HUGE lets a
  // path be over 10 MB, but also lifts the guard against entities that multiply.
  const unsigned options = (unsigned)XML_PARSE_NONET | XML_PARSE_BIG_LINES | XML_PARSE_IGNORE_ENC |
                           (strstr(text, "<!ENTITY") ? 0 : XML_PARSE_HUGE);
  document->tree = xmlCtxtReadMemory(parser, text, (int)strlen(text), NULL, "UTF-8", (int)options);
  xmlFreeParserCtxt(parser);
  return outcome.status == KD_OK && !document->tree
             ? KD_REFUSE(error, ((kd_origin){.file = document->name}),
                         "this is not well-formed SVG")
             : outcome.status;
}

kd_status kd_svg_document_read(kd_svg_document *document, const char *name, kd_bytes file,
                               kd_error *error) {
  const kd_origin origin = {.file = name};
  *document =
      (kd_svg_document){.name = name, .ids = xmlHashCreate(64), .sheet.arena = &document->arena};
  KD_TRY(kd_unpack(&document->arena, name, KD_MOST_SVG_BYTES, &file, error));
  KD_TRY(kd_text_decode(&document->arena, name, &file, error));
  drop_embedded_data(file.bytes);
  const char *text = file.bytes + strspn(file.bytes, " \t\n");
  if (!*text) {
    return KD_REFUSE(error, origin, "the file is empty");
  }
  KD_TRY(parse(document, text, error));
  document->root = xmlDocGetRootElement(document->tree);
  if (!document->root || !kd_svg_is(document->root, "svg")) {
    return KD_REFUSE(error, origin, "this is XML but not SVG: its root is not <svg>");
  }
  return survey(document, document->tree->children, 0, error);
}

void kd_svg_document_release(kd_svg_document *document) {
  xmlFreeDoc(document->tree);
  xmlHashFree(document->ids, NULL);
  kd_arena_release(&document->arena);
}

const xmlNode *kd_svg_linked(const kd_svg_document *document, const char *link) {
  char id[256];
  const bool wrapped = link && strncmp(link, "url(", 4) == 0;
  link = wrapped ? link + 4 + strspn(link + 4, " '\"") : link;
  if (!link || *link != '#') {
    return NULL;
  }
  kd_format(id, sizeof id, "%.*s", (int)strcspn(link + 1, wrapped ? " '\")" : ""), link + 1);
  return xmlHashLookup(document->ids, (const xmlChar *)id);
}

double kd_svg_guess_dpi(const kd_svg_document *document, const char **reason) {
  const xmlNode *root = document->root;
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
      // Its "Export As" writes no comment, but names each layer by data-name.
      if (node->type == XML_ELEMENT_NODE ? kd_svg_attribute(node, "data-name") != NULL
                                         : node->type == XML_COMMENT_NODE && node->content &&
                                               strstr((const char *)node->content, "Illustrator")) {
        *reason = "as Illustrator counts";
        return 72;
      }
    }
  }
  *reason = "assumed, as in the SVG standard";
  return 96;
}
