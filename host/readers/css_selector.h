// The selectors of CSS, as far as they can be decided from a document alone.
#ifndef KD_READERS_CSS_SELECTOR_H
#define KD_READERS_CSS_SELECTOR_H

#include "base/arena.h"

#include <libxml/tree.h>

typedef struct {
  struct kd_css_test *tests;
  size_t count;
  unsigned specificity;
  bool understood;
} kd_css_selector;

// Reads one selector of a list, and moves *cursor past its comma, or to the end of the text.
kd_status kd_css_selector_read(kd_arena *arena, const char **cursor, kd_css_selector *selector,
                               kd_error *error);

// Each test takes one from *budget. Nothing matches once that is spent.
bool kd_css_matches(const kd_css_selector *selector, const xmlNode *node, size_t *budget);

#endif
