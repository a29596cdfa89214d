// Changes a value at a dotted path, copying only the nodes on the way to it.
#include "case/document.h"

#include "base/limits.h"
#include "base/text.h"

#include <string.h>

static bool names_item(const kd_node *item, size_t index, const char *word) {
  char number[24];
  kd_format(number, sizeof number, "%zu", index);
  const kd_node *name = kd_node_find(item, "name");
  return strcmp(number, word) == 0 || (name && strcmp(name->text, word) == 0);
}

static size_t find_index(const kd_node *node, const char *word) {
  size_t i = 0;
  while (i < node->count &&
         !(node->kind == KD_MAPPING ? strcmp(node->entries[i].key->text, word) == 0
                                    : names_item(node->entries[i].value, i, word))) {
    i++;
  }
  return i;
}

static kd_status set(kd_arena *arena, const kd_node **place, const char *path, const kd_node *value,
                     int depth, kd_error *error) {
  const size_t length = strcspn(path, ".");
  if (length == 0 || depth > KD_MOST_NESTING) {
    return KD_REFUSE(error, value->origin, "a key is a dotted path, such as stages.0.duration");
  }
  kd_node *nodes; // the copy, and a key in case it needs one
  KD_NEW(arena, nodes, 2, error);
  const char *word = kd_arena_text(arena, path, length, error);
  KD_NEED(word);
  nodes[0] = (kd_node){.kind = KD_MAPPING, .origin = value->origin, .text = ""};
  nodes[1] = (kd_node){.kind = KD_SCALAR, .origin = value->origin, .text = word};
  const kd_node *old = *place && (*place)->kind >= KD_SEQUENCE ? *place : &nodes[0];
  const size_t index = find_index(old, word);
  if (index == old->count && old->kind == KD_SEQUENCE) {
    return KD_REFUSE(error, value->origin, "the list has no item '%s': it has %zu, counted from 0",
                     word, old->count);
  }
  kd_entry *entries;
  KD_NEW(arena, entries, old->count + 1, error);
  for (size_t i = 0; i < old->count; i++) {
    entries[i] = old->entries[i];
  }
  nodes[0] = *old;
  nodes[0].entries = entries;
  if (index == nodes[0].count) {
    entries[nodes[0].count++].key = &nodes[1];
  }
  *place = &nodes[0];
  if (path[length] == '.') {
    return set(arena, &entries[index].value, path + length + 1, value, depth + 1, error);
  }
  entries[index].value = value;
  return KD_OK;
}

kd_status kd_document_set(kd_arena *arena, const kd_node **root, const char *path,
                          const kd_node *value, kd_error *error) {
  return set(arena, root, path, value, 0, error);
}

kd_status kd_document_assign(kd_arena *arena, const kd_node **root, const char *assignment,
                             kd_error *error) {
  const char *name = kd_arena_format(arena, error, "--set %s", assignment);
  char *key = kd_arena_text(arena, assignment, strlen(assignment), error);
  KD_NEED(name && key);
  char *equals = strchr(key, '=');
  if (!equals) {
    return KD_REFUSE(error, ((kd_origin){.file = name}),
                     "write KEY=VALUE, as in --set \"stages.0.duration=2 s\"");
  }
  *equals = '\0';
  const kd_node *value;
  KD_TRY(kd_document_parse(arena, name, (kd_bytes){equals + 1, strlen(equals + 1)}, false, &value,
                           error));
  return kd_document_set(arena, root, kd_text_trim(key), value, error);
}
