// The device's pair list against a list made by trying every pair.
#include "check.h"

#include "run/internal.h"

#include <string.h>

static const char *const scenes[] = {
    // Equal sizes in open space, then mixed sizes with one, two and three periodic axes.
    "particles: {a: {material: m, radius: 1e-3, fill: {inside: {sphere: {radius: 0.016}}, count: "
    "2300}}}",
    "domain: {periodic: {z: [0, 0.0052]}}\n"
    "particles: {a: {material: m, radius: {uniform: [5e-4, 1.1e-3]}, fill: {inside: {cylinder: "
    "{radius: 0.02}}, count: 1200}}}",
    "dimensions: 2\ndomain: {periodic: {x: [-0.03, 0.041], y: [5, 5.05]}}\n"
    "particles: {a: {material: m, radius: {uniform: [1e-4, 1e-3]}, fill: {fraction: 0.6}}}",
    "domain: {periodic: {x: [0, 0.03], y: [0, 0.021], z: [-0.02, 0]}}\n"
    "particles: {a: {material: m, radius: {table: [[4e-4, 0.98], [1e-3, 0.017], [4e-3, 0.003]]}, "
    "fill: {count: 2500}}}",
    // Clusters so far apart that their cells share keys.
    "particles: {a: {material: m, radius: 1e-3, fill: {inside: {sphere: {radius: 0.008}}, count: "
    "250}},\n"
    "  b: {material: m, radius: 1e-3, fill: {inside: {sphere: {radius: 0.008, center: [100, -3, "
    "0.64]}}, count: 250}}}"};

static size_t check_scene(const char *device, const char *scene, int seed) {
  kd_arena arena = {0};
  kd_error error;
  const kd_node *tree;
  kd_run *run;
  char *text = kd_arena_format(&arena, &error,
                               "kilndem: 1\nseed: %d\ngravity: [0, 0, 0]\nmaterials: {m: {density: "
                               "2500, youngs_modulus: 1e6}}\n"
                               "stages: [{duration: 1}]\n%s\n",
                               seed, scene);
  require(text, error.message);
  ASSERT_OK(
      kd_document_parse(&arena, "scene", (kd_bytes){text, strlen(text)}, true, &tree, &error));
  ASSERT_OK(kd_run_open(&run, "scene", &(kd_options){.device = device},
                        (kd_run_extras){.tree = tree}, &error));
  kd_state state = {0};
  kd_pair *pairs;
  size_t count;
  double skin;
  ASSERT_OK(run->backend->calls->save(run->backend, &state, &error));
  ASSERT_OK(run->backend->calls->pairs(run->backend, &arena, &pairs, &count, &skin, &error));
  bool *listed = kd_arena_reserve(&arena, NULL, state.count * state.count, sizeof *listed, &error);
  require(listed, error.message);
  for (size_t k = 0; k < count; k++) {
    assert_true(pairs[k].first < pairs[k].second);
    listed[(size_t)(pairs[k].first - 1) * state.count + (size_t)(pairs[k].second - 1)] = true;
  }
  size_t near = 0;
  for (size_t i = 0; i < state.count; i++) {
    for (size_t j = i + 1; j < state.count; j++) {
      const kd_particle *a = &state.particles[i];
      const kd_particle *b = &state.particles[j];
      const double gap = vec_length(kd_separation(&run->scene.period, a->position, b->position)) -
                         a->radius - b->radius;
      near += gap < skin;
      if (fabs(gap - skin) > 2e-9 && listed[i * state.count + j] != (gap < skin)) {
        fail_msg("%s: particles %d and %d have a gap of %g, and the skin is %g", device, a->id,
                 b->id, gap, skin);
      }
    }
  }
  kd_state_release(&state);
  ASSERT_OK(kd_close(run, &error));
  kd_arena_release(&arena);
  return near;
}

static void the_list_holds_exactly_the_pairs_within_the_skin(void **device) {
  for (size_t i = 0; i < KD_COUNT(scenes); i++) {
    for (int seed = 1; seed <= 2; seed++) {
      assert_true(check_scene(*device, scenes[i], seed) > 300);
    }
  }
}

#define ON(device)                                                                                 \
  cmocka_unit_test_prestate(the_list_holds_exactly_the_pairs_within_the_skin, (char[]){device})

int main(void) {
  const struct CMUnitTest tests[] = {ON("reference"), ON("cpu"), ON("cpu:lanes=1"),
                                     ON("cpu:double")};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
