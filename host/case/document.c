// Builds a tree from libyaml's events.
#include "case/document.h"

#include "base/limits.h"
#include "base/text.h"

#include <string.h>
#include <yaml.h>

enum { MOST_ANCHORS = 1000, MOST_KEYS = 1000 };

typedef struct {
  const char *name;
  const kd_node *node;
} anchor;

typedef struct {
  kd_arena *arena;
  const char *name;
  kd_bytes text;
  bool positions;
  yaml_parser_t parser;
  yaml_event_t event;
  anchor *anchors;
  size_t anchor_count, values;
  kd_error *error;
} builder;

static kd_origin origin_of(const builder *b, yaml_mark_t mark) {
  return b->positions ? (kd_origin){b->name, (int)mark.line + 1, (int)mark.column + 1}
                      : (kd_origin){.file = b->name};
}

static kd_status syntax_error(const builder *b) {
  yaml_mark_t mark = b->parser.problem_mark;
  if (b->parser.error == YAML_READER_ERROR) {
    for (size_t i = 0; i < b->parser.problem_offset && i < b->text.size; i++) {
      mark.column = b->text.bytes[i] == '\n' ? 0 : mark.column + 1;
      mark.line += b->text.bytes[i] == '\n';
    }
  }
  const char *line = b->text.bytes;
  for (size_t i = 0; i < mark.line && strchr(line, '\n'); i++) {
    line = strchr(line, '\n') + 1;
  }
  char hint[128] = "";
  if (line[strspn(line, " ")] == '\t') {
    kd_format(hint, sizeof hint, "; indent with spaces, not tabs");
  } else if (b->parser.context && b->positions) {
    kd_format(hint, sizeof hint, " (%s that starts on line %zu)", b->parser.context,
              b->parser.context_mark.line + 1);
  }
  return KD_REFUSE(b->error, origin_of(b, mark), "this is not valid YAML: %s%s",
                   b->parser.problem ? b->parser.problem : "out of memory", hint);
}

static kd_status next_event(builder *b) {
  yaml_event_delete(&b->event);
  return yaml_parser_parse(&b->parser, &b->event) ? KD_OK : syntax_error(b);
}

static const kd_entry *find_entry(const kd_node *node, const char *key) {
  for (size_t i = 0; node && node->kind == KD_MAPPING && i < node->count; i++) {
    if (strcmp(node->entries[i].key->text, key) == 0) {
      return &node->entries[i];
    }
  }
  return NULL;
}

const kd_node *kd_node_find(const kd_node *node, const char *key) {
  const kd_entry *entry = find_entry(node, key);
  return entry && entry->value->kind != KD_NULL ? entry->value : NULL;
}

kd_origin kd_node_origin(const kd_node *node, const char *key) {
  const kd_node *value = key ? kd_node_find(node, key) : NULL;
  return value ? value->origin : node ? node->origin : (kd_origin){0};
}

static kd_status add_entry(builder *b, kd_node *node, kd_entry entry) {
  if (entry.key && node->count == MOST_KEYS) {
    return KD_REFUSE(b->error, entry.key->origin, "more than %d keys in one place", MOST_KEYS);
  }
  KD_PUSH(b->arena, node->entries, node->count, entry, b->error);
  node->weight += entry.value->weight;
  node->height = entry.value->height < node->height ? node->height : entry.value->height + 1;
  return KD_OK;
}

// YAML's "<<" key: takes over the keys that the mapping does not give itself.
static kd_status merge(builder *b, kd_node *node, const kd_node *from) {
  if (from->kind != KD_MAPPING && from->kind != KD_SEQUENCE) {
    return KD_REFUSE(b->error, from->origin, "'<<' needs a mapping, as in <<: *steel");
  }
  for (size_t i = 0; i < from->count; i++) {
    if (from->kind == KD_SEQUENCE) {
      KD_TRY(merge(b, node, from->entries[i].value));
    } else if (!find_entry(node, from->entries[i].key->text)) {
      KD_TRY(add_entry(b, node, from->entries[i]));
    }
  }
  return KD_OK;
}

static kd_status build(builder *b, int depth, const kd_node **out);

static kd_status build_key(builder *b, const kd_node *node, int depth, const kd_node **key) {
  KD_TRY(build(b, depth + 1, key));
  if ((*key)->kind != KD_SCALAR) {
    return KD_REFUSE(b->error, (*key)->origin, "a key must be a plain word");
  }
  const kd_entry *earlier = find_entry(node, (*key)->text);
  if (earlier) {
    return KD_REFUSE(b->error, (*key)->origin, "'%s' is given twice; it is also on line %d",
                     (*key)->text, earlier->key->origin.line);
  }
  return next_event(b);
}

static kd_status build_entries(builder *b, kd_node *node, int depth) {
  const kd_node *merged = NULL;
  KD_TRY(next_event(b));
  while (b->event.type != YAML_SEQUENCE_END_EVENT && b->event.type != YAML_MAPPING_END_EVENT) {
    kd_entry entry = {0};
    if (node->kind == KD_MAPPING) {
      KD_TRY(build_key(b, node, depth, &entry.key));
    }
    KD_TRY(build(b, depth + 1, &entry.value));
    if (entry.key && !merged && strcmp(entry.key->text, "<<") == 0) {
      merged = entry.value;
    } else {
      KD_TRY(add_entry(b, node, entry));
    }
    KD_TRY(next_event(b));
  }
  return merged ? merge(b, node, merged) : KD_OK;
}

static kd_status build_scalar(builder *b, kd_node *node) {
  char *text = kd_arena_text(b->arena, (const char *)b->event.data.scalar.value,
                             b->event.data.scalar.length, b->error);
  KD_NEED(text);
  node->text = kd_text_trim(text);
  const bool null = !*text || strcmp(text, "~") == 0 || strcmp(text, "null") == 0;
  node->kind = null && b->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE ? KD_NULL : KD_SCALAR;
  return KD_OK;
}

static kd_status find_anchor(const builder *b, kd_origin origin, const kd_node **out) {
  const char *name = (const char *)b->event.data.alias.anchor;
  for (size_t i = b->anchor_count; i-- > 0;) {
    if (strcmp(b->anchors[i].name, name) == 0) {
      *out = b->anchors[i].node;
      return KD_OK;
    }
  }
  return KD_REFUSE(b->error, origin, "the alias *%s has no anchor &%s above it", name, name);
}

static kd_status build_new(builder *b, kd_origin origin, int depth, const kd_node **out) {
  const yaml_event_type_t type = b->event.type;
  const char *label =
      (const char *)(type == YAML_SCALAR_EVENT          ? b->event.data.scalar.anchor
                     : type == YAML_MAPPING_START_EVENT ? b->event.data.mapping_start.anchor
                                                        : b->event.data.sequence_start.anchor);
  if (label) {
    label = kd_arena_text(b->arena, label, strlen(label), b->error);
    KD_NEED(label);
  }
  kd_node *node;
  KD_NEW(b->arena, node, 1, b->error);
  *node = (kd_node){.kind = type == YAML_MAPPING_START_EVENT ? KD_MAPPING : KD_SEQUENCE,
                    .origin = origin,
                    .text = "",
                    .weight = 1};
  *out = node;
  KD_TRY(type == YAML_SCALAR_EVENT ? build_scalar(b, node) : build_entries(b, node, depth));
  if (label && b->anchor_count == MOST_ANCHORS) {
    return KD_REFUSE(b->error, origin, "more than %d anchors", MOST_ANCHORS);
  }
  if (label) {
    KD_PUSH(b->arena, b->anchors, b->anchor_count, ((anchor){label, node}), b->error);
  }
  return KD_OK;
}

static kd_status build(builder *b, int depth, const kd_node **out) {
  const kd_origin origin = origin_of(b, b->event.start_mark);
  const bool alias = b->event.type == YAML_ALIAS_EVENT;
  if (alias) {
    KD_TRY(find_anchor(b, origin, out));
  }
  b->values += alias ? (*out)->weight : 1;
  if (b->values > KD_MOST_YAML_VALUES) {
    return KD_REFUSE(b->error, origin,
                     "more than the limit of %d values, with aliases expanded; put long particle "
                     "lists in a CSV file",
                     KD_MOST_YAML_VALUES);
  }
  if (depth + (alias ? (*out)->height : 0) > KD_MOST_NESTING) {
    return KD_REFUSE(b->error, origin, "nested deeper than the limit of %d levels",
                     KD_MOST_NESTING);
  }
  return alias ? KD_OK : build_new(b, origin, depth, out);
}

static kd_status build_stream(builder *b, const kd_node **root) {
  kd_node *nothing;
  KD_NEW(b->arena, nothing, 1, b->error);
  *nothing = (kd_node){.origin = origin_of(b, (yaml_mark_t){0}), .text = ""};
  *root = nothing;
  while (b->event.type != YAML_STREAM_END_EVENT) {
    KD_TRY(next_event(b));
    if (b->event.type != YAML_DOCUMENT_START_EVENT) {
      continue;
    }
    const kd_node *found = NULL;
    KD_TRY(next_event(b));
    KD_TRY(build(b, 0, &found));
    if (found->kind != KD_NULL && (*root)->kind != KD_NULL) {
      return KD_REFUSE(b->error, found->origin, "a second YAML document; remove the '---' above");
    }
    *root = found->kind == KD_NULL ? *root : found;
  }
  return KD_OK;
}

kd_status kd_document_parse(kd_arena *arena, const char *name, kd_bytes text, bool positions,
                            const kd_node **root, kd_error *error) {
  KD_TRY(kd_text_decode(arena, name, &text, error));
  builder b = {.arena = arena, .name = name, .text = text, .positions = positions, .error = error};
  if (!yaml_parser_initialize(&b.parser)) {
    return KD_FAIL(error, KD_FAILED, "out of host memory");
  }
  yaml_parser_set_input_string(&b.parser, (const unsigned char *)text.bytes, text.size);
  const kd_status status = build_stream(&b, root);
  yaml_event_delete(&b.event);
  yaml_parser_delete(&b.parser);
  return status;
}

kd_status kd_document_read(kd_arena *arena, const char *path, const kd_node **root,
                           kd_error *error) {
  kd_bytes text;
  const char *name = kd_arena_text(arena, path, strlen(path), error);
  KD_NEED(name);
  KD_TRY(kd_file_read(arena, name, KD_MOST_CASE_BYTES, &text, error));
  return kd_document_parse(arena, name, text, true, root, error);
}
