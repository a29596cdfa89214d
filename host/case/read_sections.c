// Reads the keys that hold other keys, and refuses those that the table does not know.
#include "base/text.h"
#include "case/keys.h"

#include <string.h>

const kd_key *kd_key_child(const kd_key *key, size_t index) {
  const kd_key *const lists[] = {key->shared, key->children};
  for (size_t i = 0; i < KD_COUNT(lists); i++) {
    for (const kd_key *child = lists[i]; child && child->name; child++) {
      if (index-- == 0) {
        return child;
      }
    }
  }
  return NULL;
}

const kd_key *kd_key_find(const kd_key *key, const char *name, unsigned flag) {
  const kd_key *child;
  for (size_t i = 0; (child = kd_key_child(key, i)); i++) {
    if (name ? strcmp(child->name, name) == 0 : (child->flags & flag) != 0) {
      break;
    }
  }
  return child;
}

static kd_status refuse_unknown(const kd_reader *r, const kd_key *key, const char *label,
                                const kd_node *word) {
  if (kd_is_digit(*word->text)) {
    return KD_REFUSE(
        r->error, word->origin,
        "'%s' is not a key of %s; if a decimal comma stands before it, write a decimal point",
        word->text, label);
  }
  kd_speller speller = {.word = word->text};
  for (size_t i = 0; kd_key_child(key, i); i++) {
    kd_speller_offer(&speller, kd_key_child(key, i)->name);
  }
  return KD_REFUSE(r->error, word->origin, "unknown key '%s' in %s; %s", word->text, label,
                   strchr(word->text, ':') ? "put a space after the colon"
                                           : kd_speller_advice(&speller));
}

static kd_status check_exclusive(const kd_reader *r, const kd_key *key, const char *label,
                                 const kd_node *node, unsigned flag) {
  const char *given = NULL;
  char all[256] = "";
  const kd_key *child;
  for (size_t i = 0; (child = kd_key_child(key, i)); i++) {
    if (!(child->flags & flag)) {
      continue;
    }
    kd_append(all, sizeof all, "%s%s", *all ? ", " : "", child->name);
    if (kd_node_find(node, child->name) && given) {
      return KD_REFUSE(r->error, kd_node_origin(node, child->name),
                       "%s has both '%s' and '%s'; keep one", label, given, child->name);
    }
    given = kd_node_find(node, child->name) ? child->name : given;
  }
  if (flag == KD_ONE_OF && *all && !given) {
    return KD_REFUSE(r->error, node->origin, "%s needs one of: %s", label, all);
  }
  return KD_OK;
}

kd_status kd_keys_check(const kd_reader *reader, const kd_key *key, const char *label,
                        const kd_node *node) {
  for (size_t i = 0; i < node->count; i++) {
    if (!kd_key_find(key, node->entries[i].key->text, 0)) {
      return refuse_unknown(reader, key, label, node->entries[i].key);
    }
  }
  KD_TRY(check_exclusive(reader, key, label, node, KD_ONE_OF));
  return check_exclusive(reader, key, label, node, KD_RIVAL);
}

static const kd_key *shorthand_for(const kd_key *key, const kd_node *node) {
  const bool word =
      (*node->text >= 'a' && *node->text <= 'z') || (*node->text >= 'A' && *node->text <= 'Z');
  const kd_key *child;
  for (size_t i = 0; word && (child = kd_key_child(key, i)); i++) {
    if ((child->flags & KD_SHORTHAND) && child->type == KD_KEY_CHOICE) {
      return child;
    }
  }
  return kd_key_find(key, NULL, KD_SHORTHAND);
}

static kd_status read_section(const kd_reader *r, const kd_key *key, const char *label,
                              const kd_node *node, kd_section *section) {
  section->node = node;
  const kd_key *shorthand = NULL;
  if (node && node->kind != KD_MAPPING) {
    shorthand = shorthand_for(key, node);
    if (!shorthand) {
      return KD_REFUSE(r->error, node->origin, "%s: expected keys with values, as in {%s: ...}",
                       label, kd_key_child(key, 0)->name);
    }
  } else if (node) {
    KD_TRY(kd_keys_check(r, key, label, node));
  }
  const kd_key *child;
  for (size_t i = 0; (child = kd_key_child(key, i)); i++) {
    const kd_node *value = child == shorthand ? node : kd_node_find(node, child->name);
    if (node && !value && (child->flags & KD_REQUIRED)) {
      return KD_REFUSE(r->error, node->origin, "%s needs '%s': %s", label, child->name,
                       child->about);
    }
    KD_TRY(kd_key_read(r, child, value, section));
  }
  return KD_OK;
}

static kd_status check_name(const kd_reader *r, const kd_node *name) {
  const size_t length = strlen(name->text);
  if (length == 0 || length > 63 || strchr(name->text, '.')) {
    return KD_REFUSE(r->error, name->origin, "a name has 1 to 63 bytes and no dot");
  }
  return KD_OK;
}

static kd_status read_items(const kd_reader *r, const kd_key *key, const kd_node *node, char *to) {
  const bool named = key->type == KD_KEY_NAMED;
  static const kd_node none = {0};
  if (!node) {
    node = &none;
  } else if (node->kind != (named ? KD_MAPPING : KD_SEQUENCE)) {
    return KD_REFUSE(r->error, node->origin, "%s: expected %s", key->name,
                     named ? "names, each with its keys" : "a list, each item starting with '- '");
  }
  if (key->most && node->count > key->most) {
    return KD_REFUSE(r->error, node->origin, "%s: more than the limit of %zu", key->name,
                     key->most);
  }
  char *items = kd_arena_reserve(r->arena, NULL, node->count, key->size, r->error);
  KD_NEED(items);

  for (size_t i = 0; i < node->count; i++) {
    const kd_entry entry = node->entries[i];
    kd_section *section = (kd_section *)(items + i * key->size);
    char label[128];
    if (named) {
      KD_TRY(check_name(r, entry.key));
      section->name = entry.key->text;
      kd_format(label, sizeof label, "%s.%s", key->name, section->name);
    } else {
      kd_format(label, sizeof label, "%s.%zu", key->name, i);
    }
    KD_TRY(read_section(r, key, label, entry.value, section));
  }
  memcpy(to, &items, sizeof items);
  memcpy(to + sizeof items, &node->count, sizeof node->count);
  return KD_OK;
}

static kd_status read_fallback(const kd_reader *r, const kd_key *key, void *to) {
  kd_arena scratch = {0};
  kd_bytes text = {kd_arena_text(&scratch, key->fallback, strlen(key->fallback), r->error),
                   strlen(key->fallback)};
  const kd_node *node = NULL;
  kd_status status =
      text.bytes ? kd_document_parse(&scratch, "default", text, false, &node, r->error) : KD_FAILED;
  if (status == KD_OK) {
    status = kd_value_read(r, key, node, to);
  }
  kd_arena_release(&scratch);
  return status;
}

kd_status kd_key_read(const kd_reader *reader, const kd_key *key, const kd_node *node, void *base) {
  char *to = (char *)base + key->offset;
  if (key->type == KD_KEY_SECTION) {
    return read_section(reader, key, key->name, node, (kd_section *)to);
  }
  if (key->type == KD_KEY_NAMED || key->type == KD_KEY_LIST) {
    return read_items(reader, key, node, to);
  }
  return !node && key->fallback ? read_fallback(reader, key, to)
                                : kd_value_read(reader, key, node, to);
}
