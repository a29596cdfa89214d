// A YAML document as a tree that remembers where each value was written.
#ifndef KD_CASE_DOCUMENT_H
#define KD_CASE_DOCUMENT_H

#include "base/files.h"

typedef enum { KD_NULL, KD_SCALAR, KD_SEQUENCE, KD_MAPPING } kd_node_kind;

// Nodes are never changed once built, so trees share them.
typedef struct kd_node kd_node;

typedef struct {
  const kd_node *key; // NULL in a sequence
  const kd_node *value;
} kd_entry;

struct kd_node {
  kd_node_kind kind;
  kd_origin origin;
  const char *text;
  kd_entry *entries;
  size_t count;
  size_t weight; // values in the subtree, with aliases expanded
  int height;
};

// `name` must outlive the tree. Without `positions`, messages give the name alone.
kd_status kd_document_parse(kd_arena *arena, const char *name, kd_bytes text, bool positions,
                            const kd_node **root, kd_error *error);
kd_status kd_document_read(kd_arena *arena, const char *path, const kd_node **root,
                           kd_error *error);

// NULL unless `node` is a mapping that gives the key a value.
const kd_node *kd_node_find(const kd_node *node, const char *key);

// Where the key's value stands, or else where the node does.
kd_origin kd_node_origin(const kd_node *node, const char *key);

// Makes *root a tree with `value` at a dotted path. Missing mappings are made; an item of a
// sequence is named by its index or by its `name`.
kd_status kd_document_set(kd_arena *arena, const kd_node **root, const char *path,
                          const kd_node *value, kd_error *error);

// The same for "KEY=VALUE" from the command line.
kd_status kd_document_assign(kd_arena *arena, const kd_node **root, const char *assignment,
                             kd_error *error);

// The tree as YAML.
kd_status kd_document_write(kd_arena *arena, const kd_node *root, const char **text,
                            kd_error *error);

#endif
