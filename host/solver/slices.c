// A slice stays on the device while there is room, and is otherwise sent from the host each time.
#include "solver/slices.h"

// Of the device's memory. The rest is for finding the links of further slices, and for stepping
// one.
#define SHARE_FOR_SLICES 0.7

typedef struct {
  kd_buffer *at[KD_SLICE_BUFFERS];
} buffer_list;

static buffer_list buffers_of(kd_network *network) {
  kd_particles *particles = network->inputs->particles;
  kd_links *links = &network->links;
  return (buffer_list){{&particles->buffers[STEPPED], &particles->buffers[IN_PLACE], &links->ends,
                        &links->contacts, &links->gaps, &links->exchange_areas, &links->ray_start,
                        &links->exposed, &links->paths, &links->falling, &links->spot_reports,
                        &network->graph.sorted_ends, &network->graph.node_start}};
}

kd_status kd_slices_keep(kd_slices *slices, kd_network *network, kd_error *error) {
  kd_compute *compute = network->compute;
  kd_queue *queue = compute->queue;
  const buffer_list own = buffers_of(network);
  size_t bytes = 0;
  for (int k = 0; k < KD_SLICE_BUFFERS; k++) {
    bytes += own.at[k]->used;
  }
  const kd_slice described = {.is_on_host = (double)(queue->bytes + bytes) >
                                            SHARE_FOR_SLICES * (double)queue->device.memory,
                              .layout = network->inputs->particles->layout,
                              .ranges = network->links.ranges,
                              .rays = network->links.rays};
  KD_PUSH(&compute->arena, slices->kept, slices->count, described, error);
  kd_slice *slice = &slices->kept[slices->count - 1];
  for (int k = 0; k < KD_SLICE_BUFFERS; k++) {
    if (slice->is_on_host) {
      slice->buffers[k].used = own.at[k]->used;
      slice->on_host[k] = kd_download(compute, &compute->arena, own.at[k], error);
      KD_NEED(slice->on_host[k]);
    } else {
      kd_buffer_reserve(queue, &slice->buffers[k], own.at[k]->used, 0, 0);
      kd_buffer_copy(queue, own.at[k], 0, &slice->buffers[k], 0, own.at[k]->used);
    }
  }
  return kd_queue_status(queue, error);
}

static void swap_buffers(kd_slice *slice, kd_network *network) {
  const buffer_list own = buffers_of(network);
  for (int k = 0; k < KD_SLICE_BUFFERS; k++) {
    kd_buffer_swap(own.at[k], &slice->buffers[k]);
  }
}

void kd_slices_enter(kd_slices *slices, kd_network *network, size_t index) {
  kd_slice *slice = &slices->kept[index];
  if (slices->lent) {
    swap_buffers(slices->lent, network);
  }
  slices->lent = slice->is_on_host ? NULL : slice;
  if (slices->lent) {
    swap_buffers(slice, network);
  }
  const buffer_list own = buffers_of(network);
  for (int k = 0; slice->is_on_host && k < KD_SLICE_BUFFERS; k++) {
    kd_reserve(network->compute, own.at[k], slice->buffers[k].used);
    kd_buffer_write(network->compute->queue, own.at[k], 0, own.at[k]->used, slice->on_host[k]);
  }
  network->inputs->particles->layout = slice->layout;
  network->links.ranges = slice->ranges;
  network->links.rays = slice->rays;
  kd_network_reserve(network);
}

// Each buffer has one holder, whether a slice is lent or not.
void kd_slices_close(kd_slices *slices, kd_network *network) {
  for (kd_slice *slice = slices->kept; slice && slice < slices->kept + slices->count; slice++) {
    for (int k = 0; k < KD_SLICE_BUFFERS; k++) {
      kd_buffer_free(network->compute->queue, &slice->buffers[k]);
    }
  }
}
