// Writes a tree as YAML, through libyaml's emitter.
#include "case/document.h"

#include <string.h>
#include <yaml.h>

typedef struct {
  kd_arena *arena;
  kd_bytes text;
  kd_error *error;
} sink;

static int collect(void *context, unsigned char *bytes, size_t size) {
  sink *out = context;
  char *text =
      kd_arena_reserve(out->arena, out->text.bytes, out->text.size + size + 1, 1, out->error);
  if (text) {
    memcpy(text + out->text.size, bytes, size);
    out->text = (kd_bytes){text, out->text.size + size};
  }
  return text != NULL;
}

// Returns the node's number in the document, or 0.
static int add(yaml_document_t *document, const kd_node *node) {
  if (node->kind <= KD_SCALAR) {
    const bool looks_null = !*node->text || !strcmp(node->text, "null") || !strcmp(node->text, "~");
    const char *text = node->kind == KD_NULL ? "null" : node->text;
    return yaml_document_add_scalar(document, NULL, (const yaml_char_t *)text, -1,
                                    looks_null && node->kind == KD_SCALAR
                                        ? YAML_DOUBLE_QUOTED_SCALAR_STYLE
                                        : YAML_ANY_SCALAR_STYLE);
  }
  const int parent = node->kind == KD_MAPPING
                         ? yaml_document_add_mapping(document, NULL, YAML_BLOCK_MAPPING_STYLE)
                         : yaml_document_add_sequence(document, NULL, YAML_FLOW_SEQUENCE_STYLE);
  for (size_t i = 0; parent && i < node->count; i++) {
    const int key = node->kind == KD_MAPPING ? add(document, node->entries[i].key) : -1;
    const int value = add(document, node->entries[i].value);
    if (!key || !value ||
        !(key > 0 ? yaml_document_append_mapping_pair(document, parent, key, value)
                  : yaml_document_append_sequence_item(document, parent, value))) {
      return 0;
    }
  }
  return parent;
}

kd_status kd_document_write(kd_arena *arena, const kd_node *root, const char **text,
                            kd_error *error) {
  sink out = {.arena = arena, .error = error};
  yaml_document_t document;
  yaml_emitter_t emitter;
  bool done = yaml_emitter_initialize(&emitter);
  if (done) {
    yaml_emitter_set_output(&emitter, collect, &out);
    yaml_emitter_set_unicode(&emitter, 1);
    done = yaml_document_initialize(&document, NULL, NULL, NULL, 1, 1);
    if (done && !add(&document, root)) {
      yaml_document_delete(&document);
      done = false;
    }
    done = done && yaml_emitter_dump(&emitter, &document) && yaml_emitter_flush(&emitter);
    yaml_emitter_delete(&emitter);
  }
  *text = out.text.bytes;
  return done ? KD_OK : KD_FAIL(error, KD_FAILED, "cannot write the case as YAML");
}
