// Fetches the particles within a region, for the outlet and for a feed that looks for room.
#include "solver/particles.h"

typedef struct {
  kd_buffer region, ranks, order;
  kd_particle_copy copy;
} selection;

// Fills `order` with the particles in the region.
static kd_status find(kd_particles *particles, Region region, selection *chosen, uint32_t *count,
                      kd_error *error) {
  kd_compute *compute = particles->compute;
  const size_t all = particles->layout.count;
  kd_shift_to_device(particles->space, region.low);
  kd_shift_to_device(particles->space, region.high);
  kd_shift_to_device(particles->space, region.center);
  chosen->region = kd_borrow(compute, sizeof region);
  KD_TRY(kd_upload_reals(compute, &chosen->region, &region, sizeof region, error));
  chosen->ranks = kd_borrow(compute, (all + 1) * sizeof(uint32_t));
  KD_LAUNCH(compute, particles->flag_in_region,
            kd_shared_out(compute, all + 1, 3 * kd_record_size(compute) * all),
            KD_BUFFER(space, particles->space->table), KD_BUFFER(region, chosen->region),
            KD_PARTICLE_ARGUMENTS(particles), KD_BUFFER(ranks, chosen->ranks));
  kd_scan(compute, (kd_tally){chosen->ranks, all, count});
  KD_TRY(kd_queue_wait(compute->queue, error));
  chosen->order = kd_borrow(compute, *count * sizeof(SortItem));
  KD_LAUNCH(compute, particles->list_flagged,
            kd_shared_out(compute, *count ? all : 0, all * sizeof(uint32_t)),
            KD_BUFFER(ranks, chosen->ranks), KD_BUFFER(order, chosen->order), KD_UINT(count, all));
  return KD_OK;
}

static kd_status fetch(kd_particles *particles, selection *chosen, size_t count, kd_state *found,
                       kd_error *error) {
  kd_compute *compute = particles->compute;
  const unsigned arrays = particles->layout.arrays & ~kd_array_bit(ARRAY_gear);
  size_t words[STORAGES];
  const ParticleLayout layout = kd_lay_out(arrays, count, count, words);
  KD_TRY(kd_copy_reserve(&chosen->copy, compute->plan.word, arrays, count, error));
  for (int storage = 0; storage < STORAGES; storage++) {
    kd_buffer gathered = kd_borrow(compute, words[storage] * compute->plan.word);
    kd_particles_gather(particles, chosen->order, storage, gathered, layout);
    kd_buffer_read(compute->queue, &gathered, 0, gathered.used, chosen->copy.buffers[storage]);
    kd_give_back(compute, &gathered);
  }
  KD_TRY(kd_queue_wait(compute->queue, error));
  for (size_t i = 0; i < count; i++) {
    KD_PUSH(&found->arena, found->particles, found->count,
            kd_particles_decode(particles, &chosen->copy, i), error);
  }
  kd_state_sort(found);
  return KD_OK;
}

static kd_status select_within(kd_particles *particles, const Region *region, bool remove,
                               selection *chosen, kd_state *found, kd_error *error) {
  kd_compute *compute = particles->compute;
  uint32_t count = 0;
  KD_TRY(find(particles, *region, chosen, &count, error));
  KD_TRY(count > 0 ? fetch(particles, chosen, count, found, error) : KD_OK);
  if (remove) {
    KD_LAUNCH(compute, particles->mark_as_left,
              kd_shared_out(compute, count, count * sizeof(SortItem)),
              KD_BUFFER(order, chosen->order), KD_BUFFER(in_place, particles->buffers[IN_PLACE]),
              KD_STRUCT(layout, particles->layout), KD_UINT(count, count));
    particles->left += count;
  }
  return kd_queue_status(compute->queue, error);
}

kd_status kd_particles_select(kd_particles *particles, const Region *region, bool remove,
                              kd_state *found, kd_error *error) {
  selection chosen = {0};
  const kd_status status = select_within(particles, region, remove, &chosen, found, error);
  kd_give_back(particles->compute, &chosen.region);
  kd_give_back(particles->compute, &chosen.ranks);
  kd_give_back(particles->compute, &chosen.order);
  kd_copy_release(&chosen.copy);
  return status;
}
