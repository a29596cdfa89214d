// A checkpoint's exact state must survive a change in the rules that choose its units.
#include "check.h"

#include "results/exact_state.h"
#include "run/internal.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// A run with contacts, and a back end for the same case as a retuned release would open it.
typedef struct {
  char folder[32];
  kd_run *run;
  kd_scene scene;
  kd_model model;
  kd_backend *retuned;
} fixture;

static void write_exact(const fixture *f, const char *name, kd_backend *backend) {
  kd_error error;
  kd_nc file;
  const kd_provenance provenance = kd_run_provenance(f->run);
  kd_nc_create(&file, f->folder, name, true, &provenance);
  ASSERT_OK(kd_exact_define(&file, kd_backend_exact_state(backend), &error));
  kd_nc_end_definitions(&file);
  ASSERT_OK(kd_exact_write(&file, kd_backend_exact_state(backend), &error));
  ASSERT_OK(kd_nc_publish(&file, &error));
  kd_nc_close(&file);
}

static double stored_span(const fixture *f, const char *name) {
  kd_error error;
  kd_nc file;
  double span = 0;
  ASSERT_OK(kd_nc_open(&file, f->folder, name, &error));
  kd_nc_get(&file, "exact_span", SIZE_MAX, 0, 1, &span);
  kd_nc_close(&file);
  return span;
}

static int set_up(void **state) {
  static fixture f;
  kd_error error;
  kd_state saved = {0};
  f = (fixture){.folder = "/tmp/kilndem-exact-XXXXXX"};
  require(mkdtemp(f.folder), "cannot make a folder");
  ASSERT_OK(
      kd_open(&f.run, KD_TESTS "/format-1/case.yaml", &(kd_options){.device = "cpu"}, &error));
  ASSERT_OK(kd_advance(f.run, 0.02, &error));
  ASSERT_OK(kd_run_save_state(f.run, &saved, &error));
  assert_true(saved.contact_count >= 3);
  kd_state_release(&saved);
  write_exact(&f, "run.nc", f.run->backend);

  f.scene = f.run->scene;
  for (size_t i = 0; i < KD_SIZE_SAMPLES; i++) {
    f.scene.radius_samples[i] *= 0.7; // the span and the grid follow from these
  }
  ASSERT_OK(kd_model_build(&f.model, &f.scene, 0, 0, NULL, NULL, &error));
  ASSERT_OK(kd_engine_backend(&f.run->engine, &f.model, &f.retuned, &error));
  f.retuned->counters = f.run->backend->counters;
  write_exact(&f, "retuned.nc", f.retuned);
  *state = &f;
  return 0;
}

static int tear_down(void **state) {
  fixture *f = *state;
  char path[KD_PATH_SIZE];
  f->retuned->calls->release(f->retuned);
  kd_model_release(&f->model);
  for (int k = 0; k < 2; k++) {
    kd_path_join(path, f->folder, k ? "run.nc" : "retuned.nc");
    unlink(path);
  }
  rmdir(f->folder);
  return (int)kd_close(f->run, &(kd_error){0});
}

static bool open_and_check(const fixture *f, kd_nc *file) {
  kd_error error;
  bool fits = false;
  ASSERT_OK(kd_nc_open(file, f->folder, "run.nc", &error));
  ASSERT_OK(kd_exact_fits(file, kd_backend_exact_state(f->retuned), &fits, &error));
  return fits;
}

static void positions_keep_the_span_that_they_were_stored_in(void **state) {
  const fixture *f = *state;
  kd_error error;
  kd_nc file;
  assert_true(fabs(stored_span(f, "retuned.nc") / stored_span(f, "run.nc") - 1) > 0.05);
  assert_true(open_and_check(f, &file));
  ASSERT_OK(kd_exact_read(&file, kd_backend_exact_state(f->retuned), &error));
  kd_nc_close(&file);
  kd_backend *const backends[2] = {f->run->backend, f->retuned};
  kd_state ends[2] = {{.count = 0}, {.count = 0}};
  for (int k = 0; k < 2; k++) {
    ASSERT_OK(backends[k]->calls->advance(backends[k], 500, &error));
    ASSERT_OK(backends[k]->calls->save(backends[k], &ends[k], &error));
  }
  require(ends[0].count == 4 && ends[1].count == 4, "particles were lost");
  for (size_t i = 0; i < ends[0].count; i++) {
    assert_near(vec_length(vec_sub(ends[0].particles[i].position, ends[1].particles[i].position)),
                0, 1e-9);
  }
  kd_state_release(&ends[0]);
  kd_state_release(&ends[1]);
}

static void a_block_with_another_meaning_is_not_taken(void **state) {
  const fixture *f = *state;
  static const char meaning[] = "the same bytes, in another order";
  char path[KD_PATH_SIZE];
  int id = 0;
  int variable = 0;
  kd_path_join(path, f->folder, "run.nc");
  assert_int_equal(nc_open(path, NC_WRITE, &id), NC_NOERR);
  assert_int_equal(nc_inq_varid(id, "exact_pair_history", &variable), NC_NOERR);
  assert_int_equal(nc_put_att_text(id, variable, "long_name", strlen(meaning), meaning), NC_NOERR);
  assert_int_equal(nc_close(id), NC_NOERR);
  kd_nc file;
  assert_false(open_and_check(f, &file));
  kd_nc_close(&file);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup_teardown(positions_keep_the_span_that_they_were_stored_in, set_up,
                                      tear_down),
      cmocka_unit_test_setup_teardown(a_block_with_another_meaning_is_not_taken, set_up,
                                      tear_down)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
