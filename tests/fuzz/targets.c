// Feeds bytes to the readers.
#include "targets.h"

#include "readers/stl.h"
#include "readers/svg.h"
#include "reference/reference.h"
#include "results/checkpoint.h"
#include "run/plan.h"
#include "scene/sources.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static kd_bytes copy_of(kd_arena *arena, const uint8_t *bytes, size_t size) {
  char *copy = kd_arena_text(arena, (const char *)bytes, size, &(kd_error){0});
  if (!copy) {
    abort();
  }
  return (kd_bytes){copy, size};
}

static kd_status read_case(kd_case *the_case, const uint8_t *bytes, size_t size, kd_error *error) {
  const kd_node *root;
  KD_TRY(kd_document_parse(&the_case->arena, "case", copy_of(&the_case->arena, bytes, size), true,
                           &root, error));
  return kd_case_from_tree(the_case, "case", root, NULL, error);
}

kd_status feed_case(const uint8_t *bytes, size_t size, kd_error *error) {
  kd_case the_case = {0};
  const kd_status status = read_case(&the_case, bytes, size, error);
  kd_case_release(&the_case);
  return status;
}

static bool is_self_contained(const kd_spec *spec) {
  bool plain = true;
  for (const kd_wall_spec *wall = spec->walls; wall < spec->walls + spec->wall_count; wall++) {
    plain = plain && !KD_GIVEN(wall->svg) && !KD_GIVEN(wall->stl) && !KD_GIVEN(wall->rough);
  }
  for (size_t g = 0; g < spec->group_count; g++) {
    plain = plain && spec->groups[g].list_count > 0;
  }
  return plain;
}

// Goes on to the scene and the models, if the case is small and needs no other file.
kd_status feed_models(const uint8_t *bytes, size_t size, kd_error *error) {
  kd_case the_case = {0};
  kd_scene scene = {0};
  kd_status status = read_case(&the_case, bytes, size, error);
  if (status == KD_OK && is_self_contained(the_case.by_stage)) {
    status = kd_prepare_case(&scene, &the_case, (kd_budget){"this test", 1, 100}, NULL, error);
  }
  kd_scene_release(&scene);
  kd_case_release(&the_case);
  return status;
}

// The case of format-1, read once and kept.
static const kd_scene *kept_scene(void) {
  static kd_case the_case;
  static kd_scene scene;
  kd_error error;
  if (!scene.spec &&
      (kd_case_read(&the_case, KD_TESTS "/format-1/case.yaml", NULL, 0, NULL, &error) != KD_OK ||
       kd_scene_build(&scene, &the_case, (kd_budget){0}, NULL, &error) != KD_OK)) {
    abort();
  }
  return &scene;
}

static kd_status feed_particles(const uint8_t *bytes, size_t size, bool table, kd_error *error) {
  static kd_units units;
  kd_arena arena = {0};
  kd_batch batch = {.scene = kept_scene(), .arena = &arena, .error = error};
  const kd_particle_file source = kd_batch_file(&batch);
  const kd_bytes text = copy_of(&arena, bytes, size);
  const kd_status status = table || strstr(text.bytes, "ITEM: ")
                               ? kd_read_particle_text(&source, text, &units)
                               : kd_read_lammps_data(&source, text.bytes, 1);
  kd_arena_release(&arena);
  return status;
}

kd_status feed_table(const uint8_t *bytes, size_t size, kd_error *error) {
  return feed_particles(bytes, size, true, error);
}

kd_status feed_lammps(const uint8_t *bytes, size_t size, kd_error *error) {
  return feed_particles(bytes, size, false, error);
}

static kd_status feed_shape(const uint8_t *bytes, size_t size, bool svg, kd_error *error) {
  kd_arena arena = {0};
  kd_shape shape = {.arena = &arena};
  kd_svg_facts facts;
  const kd_bytes file = copy_of(&arena, bytes, size);
  kd_status status =
      svg ? kd_svg_parse(&shape, "wall", file,
                         &(kd_svg_options){.dpi = NAN, .scale = 1, .tolerance = 1e-3}, &facts,
                         error)
          : kd_stl_parse(&shape, "wall", file, 1, error);
  status = status == KD_OK ? kd_shape_index(&shape, error) : status;
  kd_arena_release(&arena);
  return status;
}

kd_status feed_svg(const uint8_t *bytes, size_t size, kd_error *error) {
  return feed_shape(bytes, size, true, error);
}

kd_status feed_stl(const uint8_t *bytes, size_t size, kd_error *error) {
  return feed_shape(bytes, size, false, error);
}

static kd_status load(const char *folder, kd_nc *file, kd_state *state, kd_model *model,
                      kd_error *error) {
  kd_progress progress = {0};
  kd_backend *backend;
  KD_TRY(kd_checkpoint_open(file, folder, &state->arena, &(kd_checkpoint){.progress = &progress},
                            error));
  KD_TRY(kd_portable_read(file, kept_scene(), state, error));
  KD_TRY(kd_model_build(model, kept_scene(), 0, 0, NULL, NULL, error));
  KD_TRY(kd_reference_open(&backend, model, error));
  const kd_exact_state exact = kd_backend_exact_state(backend);
  bool fits = false;
  kd_status status = backend->calls->load(backend, state, error);
  status = status == KD_OK ? kd_exact_fits(file, exact, &fits, error) : status;
  status = status == KD_OK && fits ? kd_exact_read(file, exact, error) : status;
  backend->calls->release(backend);
  return status;
}

// Any damage fails the checksum. To get past it, a file whose netCDF header is still that of the
// sample gets a new one; the header is read by netCDF, not by us.
kd_status feed_checkpoint(const uint8_t *bytes, size_t size, kd_error *error) {
  enum { TRAILER = 16, HEADER = 12000 };
  char folder[] = "/tmp/kilndem-fuzz-XXXXXX";
  char path[KD_PATH_SIZE];
  kd_state state = {0};
  kd_model model = {0};
  kd_nc file = {0};
  kd_bytes sample;
  if (!mkdtemp(folder) || kd_file_read(&state.arena, KD_TESTS "/format-1/run/checkpoint.nc",
                                       1U << 20U, &sample, error) != KD_OK) {
    abort();
  }
  const bool sum_anew = size > HEADER && memcmp(bytes, sample.bytes, HEADER) == 0;
  kd_path_join(path, folder, "checkpoint.nc");
  FILE *stream = fopen(path, "wbe");
  if (!stream || fwrite(bytes, 1, sum_anew ? size - TRAILER : size, stream) > size ||
      fclose(stream) != 0 || (sum_anew && kd_append_checksum(path, error) != KD_OK)) {
    abort();
  }
  const kd_status status = load(folder, &file, &state, &model, error);
  kd_nc_close(&file);
  kd_model_release(&model);
  kd_state_release(&state);
  unlink(path);
  rmdir(folder);
  return status;
}
