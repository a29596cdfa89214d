// Launches the kernels of heat/travellers.cl.
#include "solver/travellers.h"

static size_t bytes_of(const kd_travellers *travellers, size_t count) {
  return kd_device_size(travellers->compute->plan.word, count * sizeof(Traveller));
}

kd_status kd_travellers_open(kd_travellers *travellers, const kd_contact_inputs *inputs,
                             size_t paths, const uint32_t *pairings, size_t count, size_t length,
                             kd_error *error) {
  kd_compute *compute = inputs->compute;
  *travellers = (kd_travellers){compute, inputs, .pairing_length = length};
  kd_reserve(compute, &travellers->by_path, bytes_of(travellers, paths));
  KD_TRY(kd_upload(compute, &travellers->pairings, pairings, count * length * sizeof *pairings,
                   error));
  const kd_defines one_lane = kd_plan_defines(&compute->plan, 1);
  const kd_kernel_request kernels[] = {KD_KERNEL(travellers, seat_travellers),
                                       KD_KERNEL(travellers, take_powers),
                                       KD_KERNEL(travellers, warm_travellers),
                                       KD_KERNEL(travellers, gather_travellers),
                                       {0}};
  return kd_make_special_kernels(compute, "heat/travellers.cl", &one_lane, kernels, error);
}

void kd_travellers_close(kd_travellers *travellers) {
  KD_FREE_BUFFERS(travellers->compute, &travellers->by_path, &travellers->pairings);
}

// For a kernel that visits each particle of the slice, and `records` of its records.
static kd_workload each_particle(const kd_travellers *travellers, size_t records) {
  const size_t count = travellers->inputs->particles->layout.count;
  return kd_shared_out(travellers->compute, count,
                       bytes_of(travellers, count) +
                           records * count * kd_record_size(travellers->compute));
}

void kd_travellers_seat(kd_travellers *travellers) {
  KD_LAUNCH(travellers->compute, travellers->seat_travellers, each_particle(travellers, 4),
            KD_BUFFER(travellers, travellers->by_path),
            KD_PARTICLE_ARGUMENTS(travellers->inputs->particles));
}

void kd_travellers_take_powers(kd_travellers *travellers) {
  KD_LAUNCH(travellers->compute, travellers->take_powers, each_particle(travellers, 1),
            KD_PARTICLE_ARGUMENTS(travellers->inputs->particles),
            KD_BUFFER(travellers, travellers->by_path));
}

void kd_travellers_warm(kd_travellers *travellers, double seconds) {
  KD_LAUNCH(travellers->compute, travellers->warm_travellers, each_particle(travellers, 2),
            KD_BUFFER(model_tables, travellers->inputs->model_tables),
            KD_PARTICLE_ARGUMENTS(travellers->inputs->particles),
            KD_BUFFER(travellers, travellers->by_path),
            KD_REAL(duration, travellers->compute, seconds));
}

static void gather(kd_travellers *travellers, kd_buffer paths, size_t first, size_t count,
                   kd_buffer to) {
  KD_LAUNCH(travellers->compute, travellers->gather_travellers,
            kd_shared_out(travellers->compute, count, 2 * bytes_of(travellers, count)),
            KD_BUFFER(from, travellers->by_path), KD_BUFFER(paths, paths), KD_BUFFER(to, to),
            KD_UINT(first, first), KD_UINT(count, count));
}

void kd_travellers_pair(kd_travellers *travellers, size_t pairing) {
  const size_t length = travellers->pairing_length;
  kd_buffer paired = kd_borrow(travellers->compute, bytes_of(travellers, length));
  gather(travellers, travellers->pairings, pairing * length, length, paired);
  kd_buffer_copy(travellers->compute->queue, &paired, 0, &travellers->by_path, 0, paired.used);
  kd_give_back(travellers->compute, &paired);
}

kd_status kd_travellers_read(kd_travellers *travellers, const uint32_t *paths, size_t count,
                             Traveller *to, kd_error *error) {
  kd_compute *compute = travellers->compute;
  kd_buffer listed = kd_borrow(compute, count * sizeof *paths);
  kd_buffer gathered = kd_borrow(compute, bytes_of(travellers, count));
  kd_buffer_write(compute->queue, &listed, 0, listed.used, paths);
  gather(travellers, listed, 0, count, gathered);
  const kd_status status = kd_download_reals(compute, &gathered, to, count * sizeof *to, error);
  KD_GIVE_BACK(compute, &listed, &gathered);
  return status;
}

kd_status kd_travellers_write(kd_travellers *travellers, size_t first_path, size_t count,
                              const Traveller *from, kd_error *error) {
  kd_compute *compute = travellers->compute;
  kd_arena scratch = {0};
  char *words;
  KD_NEW(&scratch, words, bytes_of(travellers, count), error);
  for (size_t k = 0; k < count; k++) {
    Traveller traveller = from[k];
    Contents *contents = &traveller.contents;
    kd_round_to_word(compute->plan.word, &traveller.temperature, &traveller.temperature_low);
    kd_round_to_word(compute->plan.word, &contents->value.moisture, &contents->low.moisture);
    kd_round_to_word(compute->plan.word, &contents->value.conversion, &contents->low.conversion);
    kd_put_reals(compute->plan.word, words + bytes_of(travellers, k), &traveller, sizeof traveller);
  }
  kd_buffer_write(compute->queue, &travellers->by_path, bytes_of(travellers, first_path),
                  bytes_of(travellers, count), words);
  const kd_status status = kd_queue_wait(compute->queue, error);
  kd_arena_release(&scratch);
  return status;
}
