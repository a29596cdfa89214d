// Seeded damage to sound files: each reader accepts or refuses the result, and never crashes.
#include "check.h"

#include "base/files.h"
#include "base/random.h"
#include "targets.h"

#include <string.h>

static const struct sample {
  const char *path;
  input_target *feed;
} samples[] = {
    {"fuzz/seeds/case/all.yaml", feed_case},     {"fuzz/seeds/models/kiln.yaml", feed_models},
    {"fuzz/seeds/table/bed.csv", feed_table},    {"fuzz/seeds/lammps/bed.data", feed_lammps},
    {"fuzz/seeds/lammps/bed.dump", feed_lammps}, {"fuzz/seeds/svg/shapes.svg", feed_svg},
    {"fuzz/seeds/stl/wedge.stl", feed_stl},      {"format-1/run/checkpoint.nc", feed_checkpoint}};

static size_t damage(kd_random *random, uint8_t *bytes, size_t size) {
  static const char marks[] = "0123456789-+.e,;:[]{}<>\"'&*# \n\t\xff";
  for (uint64_t changes = 1 + kd_random_bits(random) % 3; changes > 0; changes--) {
    const size_t at = kd_random_bits(random) % size;
    const size_t from = kd_random_bits(random) % size;
    if (kd_random_bits(random) % 3) {
      bytes[at] = (uint8_t)marks[from % sizeof marks];
    } else {
      memmove(bytes + at, bytes + from, (size - (at > from ? at : from)) % 17);
    }
  }
  return kd_random_bits(random) % 8 ? size : kd_random_bits(random) % size;
}

static void damaged_files_are_read_or_refused(void **state) {
  (void)state;
  for (const struct sample *sample = samples; sample < samples + KD_COUNT(samples); sample++) {
    kd_arena arena = {0};
    kd_error error;
    kd_bytes file;
    char path[KD_PATH_SIZE];
    kd_path_join(path, KD_TESTS, sample->path);
    ASSERT_OK(kd_file_read(&arena, path, 1U << 20U, &file, &error));
    uint8_t *copy = kd_arena_reserve(&arena, NULL, file.size, 1, &error);
    require(copy, error.message);
    ASSERT_OK(sample->feed((const uint8_t *)file.bytes, file.size, &error));
    kd_random random = kd_random_stream(6, (uint64_t)(sample - samples));
    int refused = 0;
    for (int round = 0; round < 300; round++) {
      memcpy(copy, file.bytes, file.size);
      const kd_status status = sample->feed(copy, damage(&random, copy, file.size), &error);
      require(status == KD_OK || (status == KD_BAD_INPUT && strchr(error.message, ':')),
              error.message);
      refused += status != KD_OK;
    }
    assert_true(refused > 0);
    kd_arena_release(&arena);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(damaged_files_are_read_or_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
