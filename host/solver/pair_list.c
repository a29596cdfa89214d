// Deals the particles out in tiles, makes room for each tile's pairs, and has them listed.
#include "solver/pair_list.h"

kd_status kd_pair_list_open(kd_pair_list *list, kd_cell_grid *grid, kd_error *error) {
  kd_compute *compute = grid->compute;
  *list = (kd_pair_list){
      compute, grid, .history_vectors = (size_t)history_vector_count(grid->particles->model->on)};
  const kd_kernel_request on_gpu[] = {
      KD_KERNEL(list, find_pairs), KD_KERNEL(list, pack_pairs), {0}};
  const kd_kernel_request on_cpu[] = {KD_KERNEL(list, split_positions),
                                      KD_KERNEL(list, find_pairs),
                                      KD_KERNEL(list, measure_slices),
                                      {0}};
  KD_TRY(kd_make_general_kernels(compute, compute->plan.tile == 1 ? on_gpu : on_cpu, error));
  if (list->find_pairs->group_size < compute->plan.interleave) {
    return KD_FAIL(error, KD_NO_DEVICE, "%s cannot run find_pairs in work-groups of %zu",
                   compute->queue->device.name, compute->plan.interleave);
  }
  kd_defines defines = kd_plan_defines(&compute->plan, compute->plan.lanes);
  kd_define(&defines, "HISTORY_VECTORS", list->history_vectors);
  const kd_kernel_request history[] = {KD_KERNEL(list, count_histories),
                                       KD_KERNEL(list, save_histories),
                                       KD_KERNEL(list, restore_histories),
                                       {0}};
  return list->history_vectors > 0
             ? kd_make_special_kernels(compute, "neighbours/history.cl", &defines, history, error)
             : KD_OK;
}

void kd_pair_list_close(kd_pair_list *list) {
  KD_FREE_BUFFERS(list->compute, &list->slice_start, &list->pair_counts, &list->owners,
                  &list->partners, &list->history);
}

size_t kd_pair_list_size(const kd_pair_list *list) {
  const kd_plan *plan = &list->compute->plan;
  const size_t slots = list->partners.used / sizeof(uint32_t);
  const size_t unpadded = slots > plan->lanes ? slots - plan->lanes : 0;
  return plan->tile > 1 ? unpadded * 8 / 9 : unpadded * 7 / 8;
}

// The tiles are of one size, in whole groups of lanes. A pair across two tiles is worked out twice,
// so large ones are cheaper, while many keep more cores busy. An even number suits two cores.
static Tiling tiling_for(const kd_plan *plan, size_t count) {
  if (count == 0) {
    return (Tiling){0, (unsigned)plan->lanes, 0};
  }
  size_t tiles = kd_divide_up(count, plan->tile);
  if (plan->tile > 1 && count > 600) {
    tiles = (size_t)fmax((double)tiles, sqrt((double)count) / 24);
    tiles += tiles % 2;
  }
  const size_t size = kd_divide_up(count, tiles * plan->lanes) * plan->lanes;
  return (Tiling){(unsigned)count, (unsigned)size, (unsigned)kd_divide_up(count, size)};
}

static size_t slice_count(const kd_pair_list *list) {
  return kd_divide_up(list->tiling.tile_count, list->compute->plan.interleave);
}

// What the searches of one rebuild share.
typedef struct {
  kd_buffer by_axis, first_pair, overflowed;
  double skin;
} search;

// With `even_room` of 0 or more, each tile gets that many slots in `partners`, and the slices are
// left as they are. Otherwise it writes into the slices.
static void find_pairs(kd_pair_list *list, const search *with, kd_buffer partners,
                       int32_t even_room) {
  kd_compute *compute = list->compute;
  const size_t bytes = 3 * kd_record_size(compute) * list->tiling.particle_count +
                       (even_room == 0 ? 0 : 6 * kd_pair_list_size(list));
  KD_LAUNCH(compute, list->find_pairs, kd_one_each(list->tiling.tile_count, bytes),
            KD_GRID_ARGUMENTS(list->grid), KD_BUFFER(cell_start, list->grid->cell_start),
            KD_PARTICLE_ARGUMENTS(list->grid->particles), KD_BUFFER(by_axis, with->by_axis),
            KD_STRUCT(tiling, list->tiling), KD_BUFFER(slice_start, list->slice_start),
            KD_BUFFER(pair_counts, list->pair_counts), KD_BUFFER(owners, list->owners),
            KD_BUFFER(partners, partners), KD_BUFFER(first_pair, with->first_pair),
            KD_BUFFER(overflowed, with->overflowed), KD_STRUCT(even_room, even_room),
            KD_REAL(skin, compute, with->skin));
}

// A search for a partner may read up to a group of lanes past the last slot.
static void reserve_indices(kd_pair_list *list, size_t slots) {
  kd_compute *compute = list->compute;
  kd_reserve(compute, &list->partners, (slots + compute->plan.lanes) * sizeof(uint32_t));
  kd_reserve(compute, &list->owners, compute->plan.tile > 1 ? slots * sizeof(uint16_t) : 0);
}

static void reserve_histories(kd_pair_list *list, size_t slots) {
  kd_reserve(list->compute, &list->history,
             slots * list->history_vectors * kd_record_size(list->compute));
}

// Large tiles usually fit the room that they had. If not, the counts of that search give the room.
static kd_status list_in_large_tiles(kd_pair_list *list, const search *with, bool try_old_room,
                                     kd_error *error) {
  kd_compute *compute = list->compute;
  const size_t tiles = list->tiling.tile_count;
  uint32_t overflowed = 1;
  uint32_t slots = 0;
  KD_LAUNCH(compute, list->split_positions,
            kd_shared_out(compute, list->tiling.particle_count, 2 * with->by_axis.used),
            KD_PARTICLE_ARGUMENTS(list->grid->particles), KD_BUFFER(by_axis, with->by_axis));
  find_pairs(list, with, list->partners, try_old_room ? -1 : 0);
  if (try_old_room) {
    kd_buffer_read(compute->queue, &with->overflowed, 0, sizeof overflowed, &overflowed);
    KD_TRY(kd_queue_wait(compute->queue, error));
  }
  if (overflowed) {
    KD_LAUNCH(compute, list->measure_slices,
              kd_shared_out(compute, tiles, tiles * sizeof(uint32_t)),
              KD_BUFFER(pair_counts, list->pair_counts), KD_BUFFER(slice_slots, list->slice_start),
              KD_UINT(tile_count, tiles));
    kd_scan(compute, (kd_tally){list->slice_start, tiles, &slots});
    KD_TRY(kd_queue_wait(compute->queue, error));
    reserve_indices(list, slots);
    reserve_histories(list, slots);
    find_pairs(list, with, list->partners, -1);
  }
  return KD_OK;
}

// The room of small tiles changes every time. So the search writes into the buffer of the
// histories, which have been saved, and is packed once its counts are known. No index looks like a
// history's tag. Only where a particle has too many neighbours for that is there a second search.
static kd_status list_in_small_tiles(kd_pair_list *list, const search *with, kd_error *error) {
  kd_compute *compute = list->compute;
  const size_t places = slice_count(list) * compute->plan.interleave;
  const int32_t even_room = places ? (int32_t)(list->history.used / sizeof(uint32_t) / places) : 0;
  uint32_t overflowed = 0;
  uint32_t slots = 0;
  find_pairs(list, with, list->history, even_room);
  kd_scan(compute, (kd_tally){list->slice_start, slice_count(list), &slots});
  kd_buffer_read(compute->queue, &with->overflowed, 0, sizeof overflowed, &overflowed);
  KD_TRY(kd_queue_wait(compute->queue, error));
  reserve_indices(list, slots);
  if (overflowed) {
    find_pairs(list, with, list->partners, -1);
  } else {
    KD_LAUNCH(compute, list->pack_pairs,
              kd_one_each(list->tiling.tile_count, 2 * list->partners.used),
              KD_STRUCT(tiling, list->tiling), KD_BUFFER(slice_start, list->slice_start),
              KD_BUFFER(pair_counts, list->pair_counts), KD_BUFFER(found, list->history),
              KD_BUFFER(partners, list->partners), KD_STRUCT(even_room, even_room));
  }
  reserve_histories(list, slots);
  return KD_OK;
}

kd_status kd_pair_list_build(kd_pair_list *list, double skin, bool measure, kd_buffer first_pair,
                             kd_error *error) {
  kd_compute *compute = list->compute;
  const size_t count = list->grid->particles->layout.count;
  const size_t tiles_before = list->tiling.tile_count;
  list->tiling = tiling_for(&compute->plan, count);
  kd_reserve(compute, &list->pair_counts, list->tiling.tile_count * sizeof(uint32_t));
  kd_reserve(compute, &list->slice_start, (slice_count(list) + 1) * sizeof(uint32_t));
  if (!list->partners.memory) { // some drivers refuse an argument without memory
    reserve_indices(list, 0);
    reserve_histories(list, 0);
  }
  const bool large = compute->plan.tile > 1;
  search with = {
      kd_borrow(compute, large ? (count + compute->plan.lanes) * kd_record_size(compute) : 0),
      first_pair, kd_borrow(compute, sizeof(uint32_t)), skin};
  kd_buffer_clear(compute->queue, &with.overflowed, sizeof(uint32_t));
  const kd_status status =
      large ? list_in_large_tiles(list, &with, !measure && list->tiling.tile_count == tiles_before,
                                  error)
            : list_in_small_tiles(list, &with, error);
  kd_give_back(compute, &with.by_axis);
  kd_give_back(compute, &with.overflowed);
  return status;
}

kd_status kd_pair_list_read(kd_pair_list *list, const kd_particle_copy *copy, kd_arena *arena,
                            kd_pair **pairs, size_t *count, kd_error *error) {
  const kd_plan *plan = &list->compute->plan;
  const uint32_t *starts = kd_download(list->compute, arena, &list->slice_start, error);
  const uint32_t *counts = kd_download(list->compute, arena, &list->pair_counts, error);
  const uint32_t *partners = kd_download(list->compute, arena, &list->partners, error);
  const uint16_t *owners = kd_download(list->compute, arena, &list->owners, error);
  KD_NEED(starts && counts && partners && owners);
  *pairs = NULL;
  *count = 0;
  for (size_t tile = 0; tile < list->tiling.tile_count; tile++) {
    for (size_t k = 0; k < counts[tile]; k++) {
      const size_t slot =
          starts[tile / plan->interleave] + tile % plan->interleave + k * plan->interleave;
      const int32_t a =
          kd_decode_id(copy, tile * list->tiling.tile_size + (plan->tile > 1 ? owners[slot] : 0));
      const int32_t b = kd_decode_id(copy, partners[slot]);
      KD_PUSH(arena, *pairs, *count, ((kd_pair){a < b ? a : b, a < b ? b : a}), error);
    }
  }
  return KD_OK;
}

kd_status kd_pair_list_archive(kd_pair_list *list, kd_archive *archive, kd_error *error) {
  kd_compute *compute = list->compute;
  size_t tile_size = list->tiling.tile_size;
  KD_TRY(kd_archive_count(archive, "tile_size", "particles in each tile but the last", &tile_size,
                          error));
  if (archive->pass == KD_ARCHIVE_LOAD && tile_size > 0) {
    const size_t count = list->grid->particles->layout.count;
    list->tiling =
        (Tiling){(unsigned)count, (unsigned)tile_size, (unsigned)kd_divide_up(count, tile_size)};
  }
  KD_TRY(kd_archive_buffer(compute, archive, "slice_start",
                           "uint32: the first slot of each slice of tiles", &list->slice_start,
                           error));
  KD_TRY(kd_archive_buffer(compute, archive, "pair_counts", "uint32: the pairs of each tile",
                           &list->pair_counts, error));
  KD_TRY(kd_archive_buffer(compute, archive, "pair_owners",
                           "uint16 for each slot: the pair's particle within the tile",
                           &list->owners, error));
  KD_TRY(kd_archive_buffer(compute, archive, "pair_partners",
                           "uint32 for each slot: the pair's other particle", &list->partners,
                           error));
  return kd_archive_buffer(compute, archive, "pair_history",
                           "for each slot, a record for each history vector; the first one's "
                           "fourth word is its generation, negative while it slides",
                           &list->history, error);
}
