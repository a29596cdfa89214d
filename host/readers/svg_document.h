// An SVG file as a tree, with its ids, its style sheets and the size of its pixel.
#ifndef KD_READERS_SVG_DOCUMENT_H
#define KD_READERS_SVG_DOCUMENT_H

#include "base/files.h"
#include "readers/svg_style.h"

#include <libxml/hash.h>

typedef struct {
  kd_arena arena;
  const char *name;
  xmlDoc *tree;
  const xmlNode *root;
  xmlHashTable *ids;
  kd_svg_sheet sheet;
} kd_svg_document;

// Release the document even when this fails.
kd_status kd_svg_document_read(kd_svg_document *document, const char *name, kd_bytes file,
                               kd_error *error);
void kd_svg_document_release(kd_svg_document *document);

static inline kd_origin kd_svg_origin(const kd_svg_document *document, const xmlNode *node) {
  return (kd_origin){document->name, (int)xmlGetLineNo(node), 0};
}

// The element that "#id" or "url(#id)" points to, or NULL.
const xmlNode *kd_svg_linked(const kd_svg_document *document, const char *link);

// Programs disagree on the size of a pixel, and none writes it into the file.
double kd_svg_guess_dpi(const kd_svg_document *document, const char **reason);

#endif
