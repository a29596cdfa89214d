// The device's side of backend/heat_clock.h.
#include "solver/network.h"

kd_status kd_network_open(kd_network *network, const kd_contact_inputs *inputs, kd_error *error) {
  if (!inputs->model->on.network) {
    return KD_OK;
  }
  *network =
      (kd_network){.compute = inputs->compute, .inputs = inputs, .graph.links = &network->links};
  KD_TRY(kd_links_open(&network->links, inputs, error));
  KD_TRY(kd_enclosure_open(&network->enclosure, &network->graph, error));
  KD_TRY(kd_conversion_open(&network->conversion, &network->graph, &network->enclosure, error));
  KD_TRY(kd_beams_open(&network->beams, inputs->particles, error));
  const kd_defines one_lane = kd_plan_defines(&inputs->compute->plan, 1);
  const kd_kernel_request kernels[] = {
      KD_KERNEL(network, list_link_ends),    KD_KERNEL(network, describe_nodes),
      KD_KERNEL(network, find_conductances), KD_KERNEL(network, sum_links),
      KD_KERNEL(network, relax_shifts),      KD_KERNEL(network, find_powers),
      KD_KERNEL(network, warm_particles),    {0}};
  return kd_make_special_kernels(inputs->compute, "heat/solve.cl", &one_lane, kernels, error);
}

void kd_network_close(kd_network *network) {
  kd_links_close(&network->links);
  kd_enclosure_close(&network->enclosure);
  kd_beams_close(&network->beams);
  KD_FREE_BUFFERS(network->compute, &network->graph.sorted_ends, &network->graph.node_start,
                  &network->graph.temperatures, &network->graph.nodes, &network->graph.conductances,
                  &network->sums);
}

static size_t particle_count(const kd_network *network) {
  return network->inputs->particles->layout.count;
}

static size_t node_count(const kd_network *network) {
  return particle_count(network) + kd_other_node_count(network->inputs->model);
}

void kd_network_reserve(kd_network *network) {
  kd_compute *compute = network->compute;
  const size_t count = particle_count(network);
  const size_t word = compute->plan.word;
  kd_reserve(compute, &network->graph.temperatures, node_count(network) * kd_total_size(compute));
  kd_reserve(compute, &network->graph.nodes, kd_device_size(word, count * sizeof(HeatNode)));
  kd_reserve(compute, &network->sums, kd_device_size(word, count * sizeof(NodeSums)));
  kd_reserve(compute, &network->graph.conductances, network->links.ranges.end * word);
}

static kd_status find_links(void *holder, uint32_t draw, kd_error *error) {
  kd_network *network = holder;
  kd_compute *compute = network->compute;
  const size_t count = node_count(network);
  KD_TRY(kd_links_find(&network->links, draw, error));
  const size_t links = network->links.ranges.end;
  kd_give_back(compute, &network->graph.sorted_ends);
  network->graph.sorted_ends = kd_borrow(compute, 2 * links * sizeof(SortItem));
  KD_LAUNCH(compute, network->list_link_ends,
            kd_shared_out(compute, links, 3 * links * sizeof(SortItem)),
            KD_BUFFER(ends, network->links.ends), KD_BUFFER(items, network->graph.sorted_ends),
            KD_UINT(link_count, links));
  kd_sort(compute, &network->graph.sorted_ends, 2 * links, count, NULL);
  kd_reserve(compute, &network->graph.node_start, (count + 1) * sizeof(uint32_t));
  kd_index_keys(compute, network->graph.sorted_ends, 2 * links, count, network->graph.node_start);
  kd_network_reserve(network);
  return kd_queue_status(compute->queue, error);
}

// Of one pass over the links of every particle.
static size_t pass_bytes(const kd_network *network) {
  return network->graph.sorted_ends.used + network->links.ends.used +
         network->graph.conductances.used + network->graph.nodes.used +
         network->graph.temperatures.used;
}

// `staged` must last until the next wait.
static void send_held_temperatures(kd_network *network, double time,
                                   double staged[2 * KD_MOST_HELD_NODES]) {
  kd_compute *compute = network->compute;
  const size_t held_count = kd_held_node_count(network->inputs->model);
  double held[KD_MOST_HELD_NODES];
  kd_held_temperatures(network->inputs->model, time, held);
  for (size_t k = 0; k < held_count; k++) {
    double remainder;
    kd_split(compute->plan.word, &held[k], &remainder, 1);
    kd_put_real(compute->plan.word, staged, 2 * k, held[k]);
    kd_put_real(compute->plan.word, staged, 2 * k + 1, remainder);
  }
  kd_buffer_write(compute->queue, &network->graph.temperatures,
                  particle_count(network) * kd_total_size(compute),
                  held_count * kd_total_size(compute), staged);
}

static void find_conductances(kd_network *network) {
  kd_compute *compute = network->compute;
  const kd_contact_inputs *inputs = network->inputs;
  const kd_links *links = &network->links;
  const size_t count = particle_count(network);
  KD_LAUNCH(compute, network->describe_nodes,
            kd_shared_out(compute, count, 6 * count * kd_record_size(compute)),
            KD_BUFFER(space, inputs->particles->space->table),
            KD_BUFFER(model_tables, inputs->model_tables), KD_BUFFER(laws, links->laws),
            KD_PARTICLE_ARGUMENTS(inputs->particles), KD_BUFFER(beams, network->beams.table),
            KD_BUFFER(beam_hits, network->beams.hits), KD_BUFFER(ray_start, links->ray_start),
            KD_BUFFER(exposed, links->exposed), KD_BUFFER(falling, links->falling),
            KD_BUFFER(ends, links->ends), KD_BUFFER(exchange_areas, links->exchange_areas),
            KD_BUFFER(paths, links->paths), KD_BUFFER(zones, network->enclosure.zones),
            KD_STRUCT(ranges, links->ranges), KD_UINT(rays, links->rays),
            KD_BUFFER(temperatures, network->graph.temperatures),
            KD_BUFFER(nodes, network->graph.nodes),
            KD_BUFFER(conductances, network->graph.conductances));
  KD_LAUNCH(compute, network->find_conductances,
            kd_shared_out(compute, links->ranges.first_spot,
                          pass_bytes(network) + links->contacts.used + links->gaps.used),
            KD_BUFFER(model_tables, inputs->model_tables), KD_BUFFER(laws, links->laws),
            KD_STRUCT(on, inputs->model->on), KD_PARTICLE_ARGUMENTS(inputs->particles),
            KD_BUFFER(temperatures, network->graph.temperatures),
            KD_BUFFER(nodes, network->graph.nodes), KD_STRUCT(ranges, links->ranges),
            KD_BUFFER(ends, links->ends), KD_BUFFER(contacts, links->contacts),
            KD_BUFFER(gaps, links->gaps), KD_BUFFER(exchange_areas, links->exchange_areas),
            KD_BUFFER(paths, links->paths), KD_BUFFER(conductances, network->graph.conductances));
}

static kd_status assess(void *holder, double time, kd_heat_outlook *outlook, kd_error *error) {
  kd_network *network = holder;
  kd_compute *compute = network->compute;
  const size_t count = particle_count(network);
  double staged[2 * KD_MOST_HELD_NODES];
  send_held_temperatures(network, time, staged);
  kd_beams_aim(&network->beams, time);
  kd_enclosure_describe(&network->enclosure, time);
  find_conductances(network);
  const size_t groups = kd_row_count(compute, network->sum_links, count);
  kd_rows rows = kd_borrow_so_many_rows(compute,
                                        groups + kd_conversion_rows(&network->conversion) +
                                            kd_panel_count(network->inputs->model),
                                        OUTLOOKS);
  kd_enclosure_assess(&network->enclosure, rows);
  KD_LAUNCH(
      compute, network->sum_links, kd_in_groups(network->sum_links, groups, pass_bytes(network)),
      KD_NETWORK_ARGUMENTS(&network->graph), KD_BUFFER(temperatures, network->graph.temperatures),
      KD_PARTICLE_ARGUMENTS(network->inputs->particles),
      KD_UINT(wall_count, network->inputs->model->wall_count), KD_BUFFER(sums, network->sums),
      KD_ROW_ARGUMENTS(compute, network->sum_links, rows));
  kd_conversion_assess(&network->conversion, network->sums, rows, groups);
  double found[OUTLOOKS] = {0};
  KD_TRY(kd_read_rows(compute, &rows, OUTLOOK_SUMS, found, error));
  *outlook = (kd_heat_outlook){count,
                               found[OUTLOOK_RATE],
                               found[OUTLOOK_HEATING],
                               -found[OUTLOOK_MINUS_COLDEST],
                               found[OUTLOOK_HOTTEST],
                               sqrt(found[OUTLOOK_SQUARED_SPEED] / fmax((double)count, 1))};
  return KD_OK;
}

// `staged` has those of the held nodes, and must last until the next wait. The rest are zero.
static kd_buffer borrow_shifts(kd_network *network, const void *staged) {
  kd_compute *compute = network->compute;
  const size_t own = particle_count(network) * compute->plan.word;
  const kd_buffer shifts = kd_borrow(compute, node_count(network) * compute->plan.word);
  kd_buffer_clear(compute->queue, &shifts, shifts.used);
  kd_buffer_write(compute->queue, &shifts, own,
                  kd_held_node_count(network->inputs->model) * compute->plan.word, staged);
  return shifts;
}

static kd_status solve(void *holder, const kd_heat_step *step, double *flows, double *releases,
                       kd_error *error) {
  kd_network *network = holder;
  kd_compute *compute = network->compute;
  const kd_model *model = network->inputs->model;
  const kd_particles *particles = network->inputs->particles;
  const size_t count = particle_count(network);
  double staged[KD_MOST_HELD_NODES];
  kd_put_reals(compute->plan.word, staged, step->held_shifts, sizeof staged);
  kd_buffer shifts = borrow_shifts(network, staged);
  kd_buffer older = borrow_shifts(network, staged);
  kd_enclosure_begin_step(&network->enclosure, step, shifts, older);
  double weight = 1;
  for (size_t iteration = 0; iteration < step->iterations; iteration++) {
    weight = kd_chebyshev_weight(step, iteration, weight);
    KD_LAUNCH(compute, network->relax_shifts, kd_shared_out(compute, count, pass_bytes(network)),
              KD_NETWORK_ARGUMENTS(&network->graph), KD_BUFFER(sums, network->sums),
              KD_BUFFER(shifts, shifts), KD_BUFFER(older, older), KD_UINT(count, count),
              KD_REAL(lead, compute, step->lead), KD_REAL(weight, compute, weight));
    kd_enclosure_relax(&network->enclosure, shifts, older, weight);
    kd_buffer_swap(&shifts, &older);
  }
  kd_rows rows =
      kd_borrow_rows(compute, network->find_powers, count, model->wall_count + MECHANISMS);
  KD_LAUNCH(compute, network->find_powers,
            kd_in_groups(network->find_powers, rows.count, pass_bytes(network)),
            KD_BUFFER(model_tables, network->inputs->model_tables),
            KD_BUFFER(laws, network->links.laws), KD_NETWORK_ARGUMENTS(&network->graph),
            KD_STRUCT(ranges, network->links.ranges),
            KD_BUFFER(temperatures, network->graph.temperatures), KD_BUFFER(shifts, shifts),
            KD_BUFFER(in_place, particles->buffers[IN_PLACE]), KD_STRUCT(layout, particles->layout),
            KD_UINT(wall_count, model->wall_count),
            KD_ROW_ARGUMENTS(compute, network->find_powers, rows));
  kd_enclosure_end_step(&network->enclosure, step, shifts);
  KD_GIVE_BACK(compute, &shifts, &older);
  const kd_status status =
      kd_conversion_solve(&network->conversion, step->duration, releases, error);
  if (kd_model_soaks(model)) {
    KD_LAUNCH(compute, network->warm_particles,
              kd_shared_out(compute, count, 6 * count * kd_record_size(compute)),
              KD_BUFFER(model_tables, network->inputs->model_tables),
              KD_PARTICLE_ARGUMENTS(particles), KD_REAL(duration, compute, step->duration));
  }
  KD_TRY(kd_read_rows(compute, &rows, rows.columns, flows, error));
  return status;
}

const kd_network_calls kd_device_network = {find_links, assess, solve};
