// Reads a case file, once for each stage that changes keys.
#include "case/case.h"

#include <string.h>

int kd_material_index(const kd_spec *spec, const char *name) {
  for (size_t i = 0; name && i < spec->material_count; i++) {
    if (strcmp(spec->materials[i].at.name, name) == 0) {
      return (int)i;
    }
  }
  return -1;
}

int kd_wall_index(const kd_spec *spec, const char *name) {
  for (size_t i = 0; name && i < spec->wall_count; i++) {
    if (strcmp(spec->walls[i].at.name, name) == 0) {
      return (int)i;
    }
  }
  return -1;
}

const kd_material *kd_face_material(const kd_spec *spec, const kd_wall_spec *wall) {
  const char *name =
      !wall->material && KD_GIVEN(wall->shell) ? wall->shell.layers->material : wall->material;
  return name ? &spec->materials[kd_material_index(spec, name)] : NULL;
}

int kd_cohesion_model(const kd_spec *spec) {
  int model = spec->contact.values.cohesion.model;
  for (size_t i = 0; model == COHESION_NONE && i < spec->contact.pair_count; i++) {
    model = spec->contact.pairs[i].values.cohesion.model;
  }
  return model;
}

bool kd_spec_is_wet(const kd_spec *spec) {
  bool wet = false;
  for (size_t g = 0; g < spec->group_count; g++) {
    wet = wet || spec->groups[g].moisture > 0;
  }
  return wet;
}

// It is also asked before the names of materials have been checked.
bool kd_spec_reacts(const kd_spec *spec) {
  bool reacts = false;
  for (size_t g = 0; g < spec->group_count; g++) {
    const int material = kd_material_index(spec, spec->groups[g].material);
    reacts = reacts || (material >= 0 && KD_GIVEN(spec->materials[material].reaction));
  }
  return reacts;
}

bool kd_stage_heats(const kd_spec *spec, size_t stage) {
  return spec->stages[stage].heat && (KD_GIVEN(spec->heat) || kd_spec_reacts(spec));
}

// Cuts the first word off a dotted path.
static void next_word(const char **path, char word[64]) {
  kd_format(word, 64, "%.*s", (int)strcspn(*path, "."), *path);
  *path += strcspn(*path, ".");
  *path += **path == '.';
}

const kd_key *kd_key_at(const char *path) {
  const kd_key *key = &kd_case_key;
  while (key && *path) {
    char word[64];
    if (key->type == KD_KEY_NAMED || key->type == KD_KEY_LIST) {
      next_word(&path, word);
    }
    next_word(&path, word);
    key = kd_key_find(key, word, 0);
  }
  return key && key->type == KD_KEY_SECTION ? kd_key_find(key, NULL, KD_SHORTHAND) : key;
}

// Whether the dotted path leads to a key that stages may change. An unknown key passes, so that
// reading reports it with a suggestion.
static bool may_change(const kd_node *root, const char *path) {
  const kd_key *key = &kd_case_key;
  const kd_node *node = root;
  while (*path && !(key->flags & KD_STAGED)) {
    char word[64];
    next_word(&path, word);
    const bool item_name = key->type == KD_KEY_NAMED && node == kd_node_find(root, key->name);
    node = kd_node_find(node, word);
    if (item_name && !node) {
      return false;
    }
    const kd_key *child = item_name ? key : kd_key_find(key, word, 0);
    if (!child) {
      return key->type != KD_KEY_LIST;
    }
    key = child;
  }
  return (key->flags & KD_STAGED) != 0;
}

static kd_status apply_set(kd_arena *arena, const kd_node **root, const kd_node *set,
                           kd_error *error) {
  for (size_t i = 0; i < set->count; i++) {
    const kd_entry entry = set->entries[i];
    if (!may_change(*root, entry.key->text)) {
      return KD_REFUSE(error, entry.key->origin,
                       "a stage cannot set '%s'; it can set gravity, contact, heat, the time step, "
                       "output intervals, the outflow, and properties of the materials and walls "
                       "that exist, such as walls.NAME.temperature, .motion and .enabled",
                       entry.key->text);
    }
    KD_TRY(kd_document_set(arena, root, entry.key->text, entry.value, error));
  }
  return KD_OK;
}

static kd_status check_format(const kd_node *root, kd_error *error) {
  if (root->kind != KD_MAPPING) {
    return KD_REFUSE(error, root->origin, "this is not a case file; one starts with 'kilndem: 1'");
  }
  const kd_node *format = kd_node_find(root, "kilndem");
  if (format && strcmp(format->text, "1") != 0 && strcmp(format->text, "1.0") != 0) {
    return KD_REFUSE(error, format->origin, "format version '%s' is unknown; this release reads %d",
                     format->text, KD_CASE_FORMAT);
  }
  return KD_OK;
}

static kd_status check_shell_starts(const kd_spec *spec, const kd_spec *first, kd_error *error) {
  for (size_t w = 0; w < spec->wall_count; w++) {
    const kd_wall_spec *wall = &spec->walls[w];
    if (KD_GIVEN(wall->shell) != KD_GIVEN(first->walls[w].shell)) {
      return KD_REFUSE(error, KD_WHERE(*wall, "shell"), "a stage cannot give the wall '%s' a shell",
                       wall->at.name);
    }
    if (KD_GIVEN(wall->shell) && kd_node_find(wall->at.node, "temperature") !=
                                     kd_node_find(first->walls[w].at.node, "temperature")) {
      return KD_REFUSE(error, KD_WHERE(*wall, "temperature"),
                       "the 'temperature' of a wall with a shell is where it starts, so a stage "
                       "cannot set it; set shell.thermostat or shell.power");
    }
  }
  return KD_OK;
}

static kd_status read_stages(kd_case *the_case, const kd_reader *reader, const kd_node *root) {
  kd_spec spec = {0};
  KD_TRY(kd_key_read(reader, &kd_case_key, root, &spec));
  if (spec.stage_count == 0) {
    return KD_REFUSE(reader->error, KD_WHERE(spec, "stages"),
                     "stages is empty; add one, such as {duration: 1 s}");
  }
  the_case->stage_count = spec.stage_count;
  KD_NEW(reader->arena, the_case->by_stage, spec.stage_count, reader->error);
  for (size_t i = 0; i < the_case->stage_count; i++) {
    if (spec.stages[i].set) {
      KD_TRY(apply_set(reader->arena, &root, spec.stages[i].set, reader->error));
      // The groups and stages cannot change, and may be long: they are read once.
      for (size_t k = 0; kd_key_child(&kd_case_key, k); k++) {
        const kd_key *key = kd_key_child(&kd_case_key, k);
        if (key->offset != offsetof(kd_spec, groups) && key->offset != offsetof(kd_spec, stages)) {
          KD_TRY(kd_key_read(reader, key, kd_node_find(root, key->name), &spec));
        }
      }
      spec.at.node = root;
      KD_TRY(kd_keys_check(reader, &kd_case_key, kd_case_key.name, root));
    }
    KD_TRY(i > 0 ? check_shell_starts(&spec, the_case->by_stage, reader->error) : KD_OK);
    KD_TRY(kd_spec_check(&spec, i, reader->warnings, reader->error));
    the_case->by_stage[i] = spec;
  }
  return KD_OK;
}

kd_status kd_case_from_tree(kd_case *the_case, const char *path, const kd_node *root,
                            kd_warnings *warnings, kd_error *error) {
  KD_TRY(check_format(root, error));
  kd_arena *arena = &the_case->arena;
  const char *slash = strrchr(path, '/');
  const char *folder = kd_arena_text(arena, path, slash ? (size_t)(slash - path) + 1 : 0, error);
  the_case->path = kd_arena_text(arena, path, strlen(path), error);
  KD_NEED(folder && the_case->path);
  the_case->root = root;
  kd_units units = {0};
  const kd_reader reader = {arena, &units, folder, warnings, error};
  const kd_status status = read_stages(the_case, &reader, root);
  kd_units_release(&units);
  KD_TRY(status);
  return kd_document_write(arena, root, &the_case->text, error);
}

kd_status kd_case_read(kd_case *the_case, const char *path, const char *const *assignments,
                       size_t assignment_count, kd_warnings *warnings, kd_error *error) {
  const kd_node *root;
  KD_TRY(kd_document_read(&the_case->arena, path, &root, error));
  KD_TRY(check_format(root, error));
  for (size_t i = 0; i < assignment_count; i++) {
    KD_TRY(kd_document_assign(&the_case->arena, &root, assignments[i], error));
  }
  return kd_case_from_tree(the_case, path, root, warnings, error);
}

void kd_case_release(kd_case *the_case) {
  kd_arena_release(&the_case->arena);
}
