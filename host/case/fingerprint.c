// Walks the tree of a case, and passes over the keys that are idle.
#include "case/fingerprint.h"

#include "base/random.h"

#include <fnmatch.h>
#include <string.h>

// Lists of patterns for dotted paths, which end with a dot.
static const char *const never_matter[] = {"title.", "stages.", NULL};
static const char *const wall_motions[] = {"walls.*.motion.", NULL};
static const char *const heat_flows[] = {"heat.", "materials.*.conductivity.",
                                         "materials.*.emissivity.", "materials.*.absorptance.",
                                         NULL};
static const char *const wall_temperatures[] = {"walls.*.temperature.",
                                                "walls.*.shell.layers.",
                                                "walls.*.shell.power.",
                                                "walls.*.shell.thermostat.",
                                                "walls.*.shell.outside.",
                                                "walls.*.shell.start.",
                                                NULL};
// These show in the results of a stage without heat, but move nothing.
static const char *const heat_contents[] = {"particles.*.temperature.",
                                            "materials.*.specific_heat.",
                                            "materials.*.real_youngs_modulus.",
                                            "materials.*.bulk_density.",
                                            "walls.*.shell.",
                                            "output.",
                                            NULL};

typedef struct {
  const char *const *lists[5];
} idle_keys;

static bool is_idle(const idle_keys *idle, const char *path) {
  for (size_t k = 0; k < KD_COUNT(idle->lists); k++) {
    for (const char *const *pattern = idle->lists[k]; pattern && *pattern; pattern++) {
      if (fnmatch(*pattern, path, 0) == 0) {
        return true;
      }
    }
  }
  return false;
}

static uint64_t hash_tree(uint64_t hash, const kd_node *node, const idle_keys *idle,
                          const char *path) {
  hash = kd_hash(kd_hash(hash, path, strlen(path) + 1), node->text, strlen(node->text) + 1);
  for (size_t i = 0; i < node->count; i++) {
    char inner[256];
    kd_format(inner, sizeof inner, "%s%s.", path,
              node->entries[i].key ? node->entries[i].key->text : "");
    hash = is_idle(idle, inner) ? hash : hash_tree(hash, node->entries[i].value, idle, inner);
  }
  return hash;
}

static bool softens(const kd_spec *spec) {
  for (size_t i = 0; i < spec->material_count; i++) {
    if (KD_GIVEN(spec->materials[i].softening)) {
      return true;
    }
  }
  return false;
}

uint64_t kd_hash_stage(uint64_t hash, const kd_case *the_case, size_t stage) {
  const kd_spec *spec = &the_case->by_stage[stage];
  const bool cold = !kd_stage_heats(spec, stage);
  const idle_keys idle = {{never_matter, cold ? heat_flows : NULL,
                           cold && !softens(spec) ? wall_temperatures : NULL,
                           spec->stages[stage].walls == KD_FIXED ? wall_motions : NULL}};
  hash = hash_tree(hash, spec->stages[stage].at.node, &(idle_keys){{NULL}}, "");
  return hash_tree(hash, spec->at.node, &idle, "");
}

uint64_t kd_hash_motion(uint64_t hash, const kd_case *the_case, size_t stage) {
  for (const kd_spec *spec = the_case->by_stage; spec <= the_case->by_stage + stage; spec++) {
    const idle_keys idle = {{never_matter, heat_flows, softens(spec) ? NULL : wall_temperatures,
                             softens(spec) ? NULL : heat_contents}};
    hash = hash_tree(hash, spec->at.node, &idle, "");
  }
  const int walls = the_case->by_stage[stage].stages[stage].walls;
  return kd_hash(hash, &walls, sizeof walls);
}
