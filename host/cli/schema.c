// kilndem schema: the table of keys as a JSON Schema, or as the case reference.
#include "cli/cli.h"

#include <string.h>

static json_t *schema_of(const kd_key *key);

// A quantity may carry its unit, and is then text.
static json_t *quantity(void) {
  return json_pack("{s[ss]}", "type", "number", "string");
}

static json_t *list_of(json_t *item, int least, int most) {
  return most ? json_pack("{ss so si si}", "type", "array", "items", item, "minItems", least,
                          "maxItems", most)
              : json_pack("{ss so si}", "type", "array", "items", item, "minItems", least);
}

static json_t *either(json_t *a, json_t *b) {
  return json_pack("{s[oo]}", "anyOf", a, b);
}

static json_t *choices_of(const kd_key *key) {
  json_t *words = json_array();
  for (const char *const *word = key->choices; *word; word++) {
    json_array_append_new(words, json_string(*word));
  }
  return json_pack("{so}", "enum", words);
}

static json_t *section_of(const kd_key *key) {
  json_t *properties = json_object();
  json_t *required = json_array();
  const kd_key *child;
  for (size_t i = 0; (child = kd_key_child(key, i)); i++) {
    json_object_set_new(properties, child->name, schema_of(child));
    if (child->flags & KD_REQUIRED) {
      json_array_append_new(required, json_string(child->name));
    }
  }
  json_t *section = json_pack("{s[ss] so so sb}", "type", "object", "null", "properties",
                              properties, "required", required, "additionalProperties", false);
  for (size_t i = 0; (child = kd_key_child(key, i)); i++) {
    section = child->flags & KD_SHORTHAND ? either(section, schema_of(child)) : section;
  }
  return section;
}

static json_t *shape_of(const kd_key *key) {
  switch (key->type) {
  case KD_KEY_NUMBER:
  case KD_KEY_INTEGER:
  case KD_KEY_TEXT:
  case KD_KEY_PATH:
    return quantity();
  case KD_KEY_FLAG:
    return json_pack("{ss}", "type", "boolean");
  case KD_KEY_CHOICE:
    return choices_of(key);
  case KD_KEY_CHOICES:
    return either(choices_of(key), list_of(choices_of(key), 0, 0));
  case KD_KEY_NAMES:
  case KD_KEY_RANGE:
    return list_of(quantity(), 2, 2);
  case KD_KEY_VECTOR:
    return key->range == KD_DIRECTION
               ? either(list_of(quantity(), 2, 3), json_pack("{s[sss]}", "enum", "x", "y", "z"))
               : list_of(quantity(), 2, 3);
  case KD_KEY_POINTS:
    return list_of(list_of(quantity(), 2, 3), 2, 0);
  case KD_KEY_CURVE:
    return either(quantity(), list_of(list_of(quantity(), 2, 2), 1, 0));
  case KD_KEY_SECTION:
    return section_of(key);
  case KD_KEY_NAMED:
    return json_pack("{ss so}", "type", "object", "additionalProperties", section_of(key));
  case KD_KEY_LIST:
    return list_of(section_of(key), 0, 0);
  default:
    return json_pack("{ss}", "type", "object");
  }
}

// The kind of value, its unit and range, and whether it is needed.
static void describe_value(const kd_key *key, char *text, size_t size) {
  static const char *const kinds[] = {[KD_KEY_NUMBER] = "number",
                                      [KD_KEY_INTEGER] = "whole number",
                                      [KD_KEY_FLAG] = "true or false",
                                      [KD_KEY_CHOICE] = "",
                                      [KD_KEY_CHOICES] = "any of: ",
                                      [KD_KEY_TEXT] = "text",
                                      [KD_KEY_PATH] = "path",
                                      [KD_KEY_NAMES] = "two names",
                                      [KD_KEY_VECTOR] = "vector",
                                      [KD_KEY_RANGE] = "[low, high]",
                                      [KD_KEY_POINTS] = "list of points",
                                      [KD_KEY_CURVE] = "number or table",
                                      [KD_KEY_SECTION] = "keys",
                                      [KD_KEY_NAMED] = "named items",
                                      [KD_KEY_LIST] = "list",
                                      [KD_KEY_TREE] = "keys"};
  kd_format(text, size, "%s", key->range == KD_DIRECTION ? "direction" : kinds[key->type]);
  for (const char *const *word = key->choices; word && *word; word++) {
    kd_append(text, size, "%s`%s`", word == key->choices ? "" : ", ", *word);
  }
  if (key->type == KD_KEY_CURVE) {
    kd_append(text, size, " over %s", kd_quantity_unit(key->over));
  }
  if (key->quantity != KD_PURE) {
    kd_append(text, size, ", in %s", kd_quantity_unit(key->quantity));
  }
  if (key->range != KD_ANY && key->range != KD_DIRECTION) {
    kd_append(text, size, ", %s", kd_range_words(key->range));
  }
}

static json_t *schema_of(const kd_key *key) {
  char value[256];
  describe_value(key, value, sizeof value);
  json_t *schema = shape_of(key);
  json_object_set_new(schema, "description",
                      json_sprintf("%s (%s%s%s)", key->about, value,
                                   key->fallback ? "; default " : "",
                                   key->fallback ? key->fallback : ""));
  return schema;
}

// A table of keys that serves in several places is printed at the first.
typedef struct {
  struct {
    const kd_key *keys;
    char path[96];
  } seen[128];
  size_t count;
} printed;

static void print_keys(const kd_key *key, const char *path, printed *done) {
  const kd_key *child;
  for (size_t i = 0; (child = kd_key_child(key, i)); i++) {
    char name[96];
    char value[256];
    kd_format(name, sizeof name, "%s%s", path, child->name);
    describe_value(child, value, sizeof value);
    size_t earlier = 0;
    while (earlier < done->count && done->seen[earlier].keys != child->children) {
      earlier++;
    }
    if (earlier < done->count) {
      kd_format(value, sizeof value, "as `%s`", done->seen[earlier].path);
    }
    const char *need = child->flags & KD_REQUIRED ? "required"
                       : child->flags & KD_ONE_OF ? "one of these"
                                                  : "";
    if (!*path && child->children) {
      printf("\n## %s\n\n| Key | Value | Default | Meaning |\n|---|---|---|---|\n", child->name);
    }
    printf("| `%s`%s%s | %s | %s | %s |\n", name, child->flags & KD_SHORTHAND ? " ¹" : "",
           child->flags & KD_STAGED ? " ²" : "", value, child->fallback ? child->fallback : need,
           child->about);
    if (child->children && earlier == done->count) {
      done->seen[done->count].keys = child->children;
      kd_format(done->seen[done->count++].path, sizeof done->seen->path, "%s", name);
      kd_append(name, sizeof name, "%s.",
                child->type == KD_KEY_NAMED  ? ".NAME"
                : child->type == KD_KEY_LIST ? ".N"
                                             : "");
      print_keys(child, name, done);
    }
  }
}

kd_status kd_command_schema(const kd_arguments *arguments, kd_error *error) {
  if (!arguments->markdown.count) {
    json_t *schema = json_pack("{ss ss}", "$schema", "http://json-schema.org/draft-07/schema#",
                               "title", "kilndem case");
    json_object_update_new(schema, section_of(&kd_case_key));
    return kd_json_print(schema, stdout, error);
  }
  printf("# Case reference\n\nEvery key of a case file, as printed by `kilndem schema --markdown`. "
         "[Input](input.md) explains units,\n"
         "tables and stages, and [Models](models.md) the physics.\n\n"
         "¹ A plain value given for the section is this key's: `friction: 0.5` means `friction: "
         "{static: 0.5}`.\n\n"
         "² A stage's `set` may change this key and all below it.\n\n| Key | Value | Default | "
         "Meaning |\n|---|---|---|---|\n");
  print_keys(&kd_case_key, "", &(printed){.count = 0});
  return KD_OK;
}
