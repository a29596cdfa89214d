// Reads a study file into its points, and finds the settling that they share.
#include "run/plan.h"
#include "base/random.h"
#include "case/fingerprint.h"
#include "study/outcome.h"

#include <string.h>

typedef struct {
  kd_section at;
  int64_t format;
  const char *title, *base;
  const kd_node *set, *slurm, *match;
} study_file;

// `vary` is read by hand, since it may be a mapping or a list.
static const kd_key keys[] = {
    {"kilndem", KD_KEY_INTEGER, offsetof(study_file, format),
     .about = "the format version, as in 'kilndem: 1'", .flags = KD_REQUIRED},
    {"title", KD_KEY_TEXT, offsetof(study_file, title), .about = "shown in the report"},
    {"base", KD_KEY_PATH, offsetof(study_file, base), .about = "the case to vary",
     .flags = KD_REQUIRED},
    {"set", KD_KEY_TREE, offsetof(study_file, set),
     .about = "changes to the base case for all points"},
    {"slurm", KD_KEY_TREE, offsetof(study_file, slurm), .about = "long options of sbatch"},
    {"match", KD_KEY_TREE, offsetof(study_file, match),
     .about = "a figure, with the value to find along the last key"},
    {"vary", KD_KEY_TREE, 0,
     .about = "dotted keys, each with a list of values; or a list of points"},
    {0}};

static void write_label(const kd_node *node, char *text, size_t size) {
  kd_append(text, size, "%s",
            !node                   ? "as in the base"
            : node->kind == KD_NULL ? "none"
                                    : node->text);
  for (size_t i = 0; node && i < node->count && strlen(text) + 1 < size; i++) {
    const kd_entry entry = node->entries[i];
    kd_append(text, size, "%s%s%s",
              i           ? ", "
              : entry.key ? "{"
                          : "[",
              entry.key ? entry.key->text : "", entry.key ? ": " : "");
    write_label(entry.value, text, size);
    kd_append(text, size, "%s", i + 1 < node->count ? "" : entry.key ? "}" : "]");
  }
}

static kd_status key_index(kd_study *study, const kd_node *key, size_t *index, kd_error *error) {
  for (*index = 0; *index < study->key_count && strcmp(study->keys[*index], key->text) != 0;) {
    ++*index;
  }
  if (*index == KD_MOST_STUDY_KEYS) {
    return KD_REFUSE(error, key->origin, "a study varies at most %d keys", KD_MOST_STUDY_KEYS);
  }
  study->keys[*index] = key->text;
  study->key_count += *index == study->key_count;
  return KD_OK;
}

static kd_status read_grid(kd_study *study, const kd_node *vary, kd_error *error) {
  study->point_count = 1;
  for (size_t i = 0, k; i < vary->count; i++) {
    const kd_node *values = vary->entries[i].value;
    KD_TRY(key_index(study, vary->entries[i].key, &k, error));
    study->lengths[k] = values->count;
    study->point_count *= values->count;
    if (values->kind != KD_SEQUENCE || study->point_count == 0 ||
        study->point_count > KD_MOST_POINTS) {
      return KD_REFUSE(
          error, values->origin,
          "expected a list of values, as in [10 rpm, 20 rpm], and at most %d points in all",
          KD_MOST_POINTS);
    }
  }
  KD_NEW(&study->arena, study->points, study->point_count, error);
  for (size_t p = 0; p < study->point_count; p++) {
    for (size_t k = study->key_count, rest = p; k-- > 0; rest /= study->lengths[k]) {
      study->points[p].values[k] = vary->entries[k].value->entries[rest % study->lengths[k]].value;
    }
  }
  return KD_OK;
}

static kd_status read_list(kd_study *study, const kd_node *vary, kd_error *error) {
  KD_NEW(&study->arena, study->points, vary->count, error);
  for (; study->point_count < vary->count; study->point_count++) {
    const kd_node *point = vary->entries[study->point_count].value;
    if (point->kind != KD_MAPPING || study->point_count == KD_MOST_POINTS) {
      return KD_REFUSE(
          error, point->origin,
          "expected a point, as in {walls.drum.temperature: 600 K}, and at most %d in all",
          KD_MOST_POINTS);
    }
    for (size_t i = 0, k; i < point->count; i++) {
      KD_TRY(key_index(study, point->entries[i].key, &k, error));
      study->points[study->point_count].values[k] = point->entries[i].value;
    }
  }
  return KD_OK;
}

static kd_status make_trees(kd_study *study, const kd_node *set, kd_error *error) {
  const kd_node *base;
  KD_TRY(kd_document_read(&study->arena, study->base, &base, error));
  for (size_t i = 0; set && i < set->count; i++) {
    KD_TRY(kd_document_set(&study->arena, &base, set->entries[i].key->text, set->entries[i].value,
                           error));
  }
  for (size_t p = 0; p < study->point_count; p++) {
    kd_point *point = &study->points[p];
    point->tree = base;
    kd_format(point->folder, sizeof point->folder, "point-%03zu", p);
    for (size_t k = 0; k < study->key_count; k++) {
      char label[256] = "";
      write_label(point->values[k], label, sizeof label);
      point->labels[k] = kd_arena_text(&study->arena, label, strlen(label), error);
      KD_NEED(point->labels[k]);
      KD_TRY(point->values[k] ? kd_document_set(&study->arena, &point->tree, study->keys[k],
                                                point->values[k], error)
                              : KD_OK);
    }
  }
  return KD_OK;
}

kd_status kd_study_read(kd_study *study, const char *path, kd_error *error) {
  const kd_node *root;
  const char *slash = strrchr(path, '/');
  const kd_reader reader = {
      &study->arena, &(kd_units){0},
      kd_arena_text(&study->arena, path, slash ? (size_t)(slash - path) + 1 : 0, error), NULL,
      error};
  KD_NEED(reader.folder);
  KD_TRY(kd_document_read(&study->arena, path, &root, error));
  const kd_node *vary = kd_node_find(root, "vary");
  if (!kd_node_find(root, "kilndem") || !kd_node_find(root, "base") || !vary || vary->count == 0) {
    return KD_REFUSE(
        error, root->origin,
        "this is not a study; one has 'kilndem: 1', 'base' (a case file) and 'vary' (%s)",
        keys[KD_COUNT(keys) - 2].about);
  }
  KD_TRY(kd_keys_check(&reader, &(kd_key){.children = keys}, "the study", root));
  study_file file = {0};
  kd_status status = KD_OK;
  for (const kd_key *key = keys; key->offset && status == KD_OK; key++) {
    status = kd_key_read(&reader, key, kd_node_find(root, key->name), &file);
  }
  kd_units_release(reader.units);
  KD_TRY(status);
  if (file.format != KD_CASE_FORMAT) {
    return KD_REFUSE(error, kd_node_origin(root, "kilndem"),
                     "this format version is unknown; this release reads %d", KD_CASE_FORMAT);
  }
  study->title = file.title ? file.title : "kilndem study";
  study->base = file.base;
  study->slurm = file.slurm;
  KD_TRY(vary->kind == KD_MAPPING ? read_grid(study, vary, error) : read_list(study, vary, error));
  KD_TRY(make_trees(study, file.set, error));
  return kd_read_match(study, file.match, error);
}

// hashes[k] covers all that decides the results of the stages up to k.
static void hash_stages(const kd_case *the_case, uint64_t *hashes, size_t count) {
  char text[128];
  uint64_t hash = KD_HASH_START;
  // The default intervals of output follow from these: the given seconds, and the kilns' m s/kg.
  double lengths[2] = {0, 0};
  for (size_t stage = 0; stage < the_case->stage_count; stage++) {
    const kd_stage_spec *spec = &the_case->by_stage->stages[stage];
    lengths[0] += fmax(spec->duration, 0);
    lengths[1] += fmax(spec->kiln.length / spec->kiln.feed, 0);
  }
  for (size_t w = 0; w < the_case->by_stage->wall_count; w++) {
    const kd_wall_frame frame = kd_wall_frame_of(the_case, w);
    kd_format(text, sizeof text, "%a %a %a %d", frame.pivot.x, frame.pivot.y, frame.pivot.z,
              frame.travels);
    hash = kd_hash(hash, text, strlen(text));
  }
  for (size_t stage = 0; stage < count && stage + 1 < the_case->stage_count; stage++) {
    const kd_spec *spec = &the_case->by_stage[stage];
    const bool by_default = isnan(spec->output.frames + spec->output.series);
    kd_format(text, sizeof text, "%a %a", by_default * lengths[0], by_default * lengths[1]);
    hash = kd_hash(hash, text, strlen(text));
    hashes[stage] = hash = kd_hash_stage(hash, the_case, stage);
  }
}

enum { MOST_SHARED = 8 };

static kd_status check_point(kd_study *study, kd_point *point, kd_case *the_case, bool thorough,
                             kd_warnings *warnings, uint64_t *hashes, kd_error *error) {
  KD_TRY(kd_case_from_tree(the_case, study->base, point->tree, warnings, error));
  kd_scene scene = {0};
  const kd_status status =
      thorough ? kd_prepare_case(&scene, the_case, kd_host_budget(), warnings, error) : KD_OK;
  kd_scene_release(&scene);
  KD_TRY(status);
  hash_stages(the_case, hashes, MOST_SHARED);
  point->case_text = kd_arena_text(&study->arena, the_case->text, strlen(the_case->text), error);
  return point->case_text ? KD_OK : KD_FAILED;
}

// Whether two points lie next to each other along one key of a grid, or in a list.
static bool are_neighbours(const kd_study *study, size_t a, size_t b) {
  const size_t apart = a > b ? a - b : b - a;
  size_t stride = 1;
  for (size_t k = study->key_count; k-- > 0 && stride < apart;) {
    stride *= study->lengths[k] > 0 ? study->lengths[k] : 1;
  }
  return apart <= 1 || apart == stride;
}

kd_status kd_study_check(kd_study *study, bool thorough, size_t only, const kd_options *options,
                         kd_error *error) {
  uint64_t(*hashes)[MOST_SHARED];
  KD_NEW(&study->arena, hashes, study->point_count, error);
  kd_warnings warnings = {.callback = options->on_warning, .context = options->context};
  for (size_t p = 0; p < study->point_count; p++) {
    if (only != KD_ALL_POINTS && !are_neighbours(study, p, only)) {
      continue;
    }
    kd_case the_case = {0};
    const kd_status status = check_point(study, &study->points[p], &the_case, thorough,
                                         p == 0 && thorough ? &warnings : NULL, hashes[p], error);
    kd_case_release(&the_case);
    if (status != KD_OK && (only == KD_ALL_POINTS || only == p)) {
      kd_append(error->message, sizeof error->message, " (at point %zu of the study)", p);
      return status;
    }
  }
  for (size_t p = 0; p < study->point_count; p++) {
    kd_point *point = &study->points[p];
    for (size_t other = 0; hashes[p][0] && other < study->point_count; other++) {
      for (size_t k = point->shared_stages;
           other != p && k < MOST_SHARED && hashes[p][k] && hashes[p][k] == hashes[other][k]; k++) {
        point->shared_stages = k + 1;
        point->shared_hash = hashes[p][k];
      }
    }
  }
  return KD_OK;
}
