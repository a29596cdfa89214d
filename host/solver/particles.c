// Allocates, fills, reads, sorts and saves every array of the table of fields alike.
#include "solver/particles.h"

// How many particles are converted before they are sent.
enum { APPEND_CHUNK = 65536 };

// Kernels go up to a group of lanes past the last particle. The room also makes each array start on
// a cache line, and at another place in a page than the one before, where they would compete for
// the same part of a processor's cache.
static size_t room_for(const kd_particles *particles, size_t count) {
  return kd_divide_up(count + particles->compute->plan.lanes, 256) * 256 + 32;
}

static size_t bytes_of(const kd_particles *particles, int array, size_t count) {
  return count * kd_arrays[array].words * particles->compute->plan.word;
}

static size_t offset_of(const kd_particles *particles, const ParticleLayout *layout, int array,
                        size_t index) {
  return kd_word_index(layout, array, index) * particles->compute->plan.word;
}

// Keeps the particles that are there. A bed that grows gets a quarter more than it needs.
static void reserve(kd_particles *particles, size_t count) {
  kd_compute *compute = particles->compute;
  const ParticleLayout old = particles->layout;
  if (room_for(particles, count) <= particles->room) {
    return;
  }
  size_t words[STORAGES];
  particles->room = room_for(particles, old.count ? count + count / 4 : count);
  particles->layout = kd_lay_out(old.arrays, old.count, particles->room, words);
  kd_pool_release(&compute->pool, compute->queue); // its buffers have been outgrown as well
  for (int storage = 0; storage < STORAGES; storage++) {
    kd_buffer larger = {0};
    kd_buffer_reserve(compute->queue, &larger, words[storage] * compute->plan.word, 0, 0);
    for (int array = 0; array < ARRAY_COUNT; array++) {
      if (kd_has_array(&old, array) && kd_arrays[array].storage == storage) {
        kd_buffer_copy(compute->queue, &particles->buffers[storage],
                       offset_of(particles, &old, array, 0), &larger,
                       offset_of(particles, &particles->layout, array, 0),
                       bytes_of(particles, array, old.count));
      }
    }
    kd_buffer_free(compute->queue, &particles->buffers[storage]);
    particles->buffers[storage] = larger;
  }
}

kd_status kd_particles_open(kd_particles *particles, kd_compute *compute, const kd_model *model,
                            const kd_device_space *space, kd_error *error) {
  // Gear's method is off in a stage with fixed particles.
  const unsigned features =
      (kd_scene_features(model->scene) & (model->on.gear ? ~0U : ~(unsigned)WITH_GEAR)) |
      (model->on.network ? WITH_NETWORK : 0);
  *particles = (kd_particles){compute, model, space, .layout.arrays = kd_arrays_for(features)};
  reserve(particles, 0);
  const kd_kernel_request kernels[] = {KD_KERNEL(particles, gather_particles),
                                       KD_KERNEL(particles, flag_in_region),
                                       KD_KERNEL(particles, list_flagged),
                                       KD_KERNEL(particles, mark_as_left),
                                       {0}};
  return kd_make_general_kernels(compute, kernels, error);
}

void kd_particles_close(kd_particles *particles) {
  KD_FREE_BUFFERS(particles->compute, &particles->buffers[STEPPED], &particles->buffers[IN_PLACE]);
}

static kd_status append_chunk(kd_particles *particles, kd_particle_copy *copy,
                              const kd_particle *added, const kd_gear_history *gear, size_t count,
                              kd_error *error) {
  kd_compute *compute = particles->compute;
  ParticleLayout *layout = &particles->layout;
  KD_TRY(kd_copy_reserve(copy, compute->plan.word, layout->arrays, count, error));
  for (size_t i = 0; i < count; i++) {
    kd_encode_particle(copy, particles->space, i, &added[i], gear ? &gear[i] : NULL);
  }
  for (int array = 0; array < ARRAY_COUNT; array++) {
    if (kd_has_array(layout, array)) {
      kd_buffer_write(compute->queue, &particles->buffers[kd_arrays[array].storage],
                      offset_of(particles, layout, array, layout->count),
                      bytes_of(particles, array, count), kd_copy_words(copy, array, 0));
    }
  }
  layout->count += (unsigned)count;
  return kd_queue_wait(compute->queue, error);
}

kd_status kd_particles_append(kd_particles *particles, const kd_particle *added,
                              const kd_gear_history *gear, size_t count, kd_error *error) {
  kd_particle_copy copy = {0};
  reserve(particles, particles->layout.count + count);
  kd_status status = kd_queue_status(particles->compute->queue, error);
  for (size_t first = 0; first < count && status == KD_OK; first += APPEND_CHUNK) {
    status = append_chunk(particles, &copy, added + first, gear ? gear + first : NULL,
                          count - first < APPEND_CHUNK ? count - first : APPEND_CHUNK, error);
  }
  kd_copy_release(&copy);
  return status;
}

kd_buffer kd_particles_borrow_copy(kd_particles *particles, int storage) {
  kd_compute *compute = particles->compute;
  return kd_pool_borrow(&compute->pool, compute->queue, particles->buffers[storage].used, 0);
}

void kd_particles_gather(kd_particles *particles, kd_buffer order, int storage, kd_buffer to,
                         ParticleLayout layout) {
  kd_compute *compute = particles->compute;
  size_t bytes = 0;
  layout.arrays &= kd_arrays_in(storage);
  for (int array = 0; array < ARRAY_COUNT; array++) {
    bytes += kd_has_array(&layout, array) ? 2 * bytes_of(particles, array, layout.count) : 0;
  }
  KD_LAUNCH(compute, particles->gather_particles,
            kd_shared_out(compute, layout.count, bytes + layout.count * sizeof(SortItem)),
            KD_BUFFER(order, order), KD_BUFFER(from, particles->buffers[storage]),
            KD_STRUCT(from_layout, particles->layout), KD_BUFFER(to, to),
            KD_STRUCT(to_layout, layout));
}

void kd_particles_reorder(kd_particles *particles, kd_buffer sorted) {
  particles->layout.count = (unsigned)kd_particles_present(particles);
  particles->left = 0;
  for (int storage = 0; storage < STORAGES; storage++) {
    kd_buffer copy = kd_particles_borrow_copy(particles, storage);
    kd_particles_gather(particles, sorted, storage, copy, particles->layout);
    kd_buffer_swap(&copy, &particles->buffers[storage]);
    kd_give_back(particles->compute, &copy);
  }
}

static unsigned arrays_to_read(const kd_particles *particles, bool with_gear) {
  return particles->layout.arrays & (with_gear ? ~0U : ~kd_array_bit(ARRAY_gear));
}

static void read_arrays(const kd_particles *particles, const kd_particle_copy *copy) {
  const ParticleLayout *layout = &particles->layout;
  for (int array = 0; array < ARRAY_COUNT; array++) {
    if (kd_has_array(&copy->layout, array)) {
      kd_buffer_read(particles->compute->queue, &particles->buffers[kd_arrays[array].storage],
                     offset_of(particles, layout, array, 0),
                     bytes_of(particles, array, layout->count), kd_copy_words(copy, array, 0));
    }
  }
}

kd_status kd_particles_read(const kd_particles *particles, bool with_gear, kd_particle_copy *copy,
                            kd_error *error) {
  KD_TRY(kd_copy_reserve(copy, particles->compute->plan.word, arrays_to_read(particles, with_gear),
                         particles->layout.count, error));
  read_arrays(particles, copy);
  return KD_OK;
}

kd_status kd_particles_read_mapped(const kd_particles *particles, kd_mapped memory[STORAGES],
                                   kd_particle_copy *copy, kd_error *error) {
  const size_t count = particles->layout.count;
  size_t words[STORAGES];
  *copy = (kd_particle_copy){.word = particles->compute->plan.word,
                             .layout =
                                 kd_lay_out(arrays_to_read(particles, false), count, count, words)};
  for (int storage = 0; storage < STORAGES; storage++) {
    KD_TRY(kd_mapped_reserve(particles->compute->queue, &memory[storage],
                             words[storage] * copy->word, error));
    copy->buffers[storage] = memory[storage].bytes;
  }
  read_arrays(particles, copy);
  return KD_OK;
}

kd_particle kd_particles_decode(const kd_particles *particles, const kd_particle_copy *copy,
                                size_t index) {
  return kd_decode_particle(copy, particles->space, &particles->model->scene->period, index);
}

// The statement comes from the table, so it changes when the packing does.
static kd_status archive_array(kd_particles *particles, int array, kd_archive *archive,
                               kd_error *error) {
  const kd_array *described = &kd_arrays[array];
  char meaning[256];
  kd_format(meaning, sizeof meaning, "for each particle, %zu words of the kind %s: %s",
            described->words, described->kind, described->about);
  if (array == ARRAY_position) {
    kd_append(meaning, sizeof meaning, ", as fractions of a span (in 32-bit words, times 2^32)");
  }
  for (size_t f = 0; f < KD_FIELD_COUNT; f++) {
    if (kd_field_homes[f].array == array && kd_field_homes[f].word > 0) {
      kd_append(meaning, sizeof meaning, "; the fourth is %s", kd_fields[f].name);
    }
  }
  return kd_archive_part(
      particles->compute, archive, (kd_block_label){described->name, "1", meaning, false},
      &particles->buffers[described->storage], offset_of(particles, &particles->layout, array, 0),
      bytes_of(particles, array, particles->layout.count), error);
}

kd_status kd_particles_archive(kd_particles *particles, kd_archive *archive, kd_error *error) {
  size_t count = particles->layout.count;
  KD_TRY(kd_archive_count(archive, "particle_count", "particles in each array, in sorted order",
                          &count, error));
  if (archive->pass == KD_ARCHIVE_LOAD) {
    reserve(particles, count);
    particles->layout.count = (unsigned)count;
  }
  for (int array = 0; array < ARRAY_COUNT; array++) {
    KD_TRY(kd_has_array(&particles->layout, array) ? archive_array(particles, array, archive, error)
                                                   : KD_OK);
  }
  return KD_OK;
}
