// Counts the links of each kind, makes room for all, and has them written.
#include "solver/links.h"

static kd_status upload_laws(kd_links *links, kd_error *error) {
  const kd_model *model = links->inputs->model;
  NetworkLaws laws = model->network.laws;
  kd_shift_to_device(links->inputs->particles->space, laws.optics.period_low);
  WallOptics walls[KD_MOST_NAMES];
  double first_node = 0;
  for (size_t w = 0; w < model->wall_count; w++) {
    walls[w] = model->network.walls[w];
    walls[w].first_node += first_node;
    walls[w].end_node += first_node;
    first_node += (double)model->scene->walls[w].shape.node_count;
  }
  KD_TRY(kd_upload_reals(links->compute, &links->laws, &laws, sizeof laws, error));
  return kd_upload_reals(links->compute, &links->wall_optics, walls,
                         model->wall_count * sizeof *walls, error);
}

kd_status kd_links_open(kd_links *links, const kd_contact_inputs *inputs, kd_error *error) {
  const kd_network_model *network = &inputs->model->network;
  kd_compute *compute = inputs->compute;
  *links = (kd_links){.compute = compute, .inputs = inputs};
  const kd_defines one_lane = kd_plan_defines(&compute->plan, 1);
  const kd_kernel_request centres[] = {
      KD_KERNEL(links, bin_centres), KD_KERNEL(links, pack_centres), {0}};
  const kd_kernel_request contacts[] = {KD_KERNEL(links, link_contacts), {0}};
  const kd_kernel_request gaps[] = {KD_KERNEL(links, find_gaps), {0}};
  const kd_kernel_request rays[] = {KD_KERNEL(links, cast_rays),
                                    KD_KERNEL(links, tally_rays),
                                    KD_KERNEL(links, list_ray_links),
                                    {0}};
  const kd_kernel_request panels[] = {
      KD_KERNEL(links, cast_spot_rays), KD_KERNEL(links, link_to_gas), {0}};
  KD_TRY(upload_laws(links, error));
  KD_TRY(kd_make_general_kernels(compute, centres, error));
  KD_TRY(network->contacts
             ? kd_build_contact_kernels(inputs, "heat/contacts.cl", false, contacts, error)
             : KD_OK);
  KD_TRY(network->gaps ? kd_make_special_kernels(compute, "heat/gaps.cl", &one_lane, gaps, error)
                       : KD_OK);
  KD_TRY(network->laws.enclosure.spot_count > 0
             ? kd_make_special_kernels(compute, "heat/enclosure_links.cl", &one_lane, panels, error)
             : KD_OK);
  return network->rays ? kd_make_special_kernels(compute, "heat/rays.cl", &one_lane, rays, error)
                       : KD_OK;
}

void kd_links_close(kd_links *links) {
  KD_FREE_BUFFERS(links->compute, &links->laws, &links->wall_optics, &links->ends, &links->contacts,
                  &links->gaps, &links->exchange_areas, &links->paths, &links->ray_start,
                  &links->exposed, &links->falling, &links->spot_reports);
}

// What finding links borrows.
typedef struct {
  kd_buffer cell_start, order, centres, box; // see kernels/heat/centres.cl
  kd_buffer contact_start, gap_start, reports;
  uint32_t contact_count, gap_count, ray_count;
} search;

#define SCENE_ARGUMENTS(links, work)                                                               \
  KD_GRID_ARGUMENTS(&(links)->inputs->neighbours->grid),                                           \
      KD_BUFFER(cell_start, (work)->cell_start), KD_BUFFER(order, (work)->order),                  \
      KD_BUFFER(centres, (work)->centres), KD_BUFFER(box, (work)->box),                            \
      KD_BUFFER(model_tables, (links)->inputs->model_tables), KD_BUFFER(laws, (links)->laws),      \
      KD_PARTICLE_ARGUMENTS((links)->inputs->particles),                                           \
      KD_BUFFER(wall_optics, (links)->wall_optics),                                                \
      KD_BUFFER(poses, (links)->inputs->walls->poses),                                             \
      KD_BUFFER(nodes, (links)->inputs->walls->nodes),                                             \
      KD_BUFFER(facets, (links)->inputs->walls->facets)

static void sort_centres(kd_links *links, search *work) {
  kd_compute *compute = links->compute;
  const kd_particles *particles = links->inputs->particles;
  const kd_cell_grid *grid = &links->inputs->neighbours->grid;
  const size_t count = particles->layout.count;
  const size_t last_key = (size_t)grid->shape.key_count;
  const size_t bytes = count * 4 * kd_record_size(compute);
  work->order = kd_borrow(compute, count * sizeof(SortItem));
  KD_LAUNCH(compute, links->bin_centres, kd_shared_out(compute, count, bytes),
            KD_GRID_ARGUMENTS(grid), KD_PARTICLE_ARGUMENTS(particles),
            KD_BUFFER(items, work->order));
  kd_sort(compute, &work->order, count, last_key, NULL);
  work->cell_start = kd_borrow(compute, (last_key + 1) * sizeof(uint32_t));
  kd_index_keys(compute, work->order, count, last_key, work->cell_start);
  work->centres = kd_borrow(compute, (count + CENTRE_PADDING) * kd_record_size(compute));
  work->box = kd_borrow(compute, BOX_COLUMNS * kd_total_size(compute));
  kd_rows rows = kd_borrow_rows(compute, links->pack_centres, count, BOX_COLUMNS);
  KD_LAUNCH(compute, links->pack_centres, kd_in_groups(links->pack_centres, rows.count, bytes),
            KD_BUFFER(space, particles->space->table), KD_PARTICLE_ARGUMENTS(particles),
            KD_BUFFER(order, work->order), KD_BUFFER(centres, work->centres),
            KD_ROW_ARGUMENTS(compute, links->pack_centres, rows));
  kd_reduce(compute, rows, 0, work->box, 0);
  kd_give_back(compute, &rows.buffer);
}

static void launch_contacts(kd_links *links, const search *work, bool count_only) {
  const kd_contact_inputs *inputs = links->inputs;
  KD_LAUNCH(links->compute, links->link_contacts, kd_contact_workload(inputs),
            KD_CONTACT_ARGUMENTS(inputs), KD_PARTICLE_ARGUMENTS(inputs->particles),
            KD_BUFFER(laws, links->laws), KD_BUFFER(contact_start, work->contact_start),
            KD_BUFFER(ends, links->ends), KD_BUFFER(contacts, links->contacts),
            KD_REAL(generation, links->compute, inputs->neighbours->generation),
            KD_UINT(with_pairs, inputs->model->network.all_contacts),
            KD_UINT(count_only, count_only));
}

static void launch_gaps(kd_links *links, const search *work, bool count_only) {
  const size_t count = links->inputs->particles->layout.count;
  const size_t bytes = (4 * count + 2 * (size_t)work->gap_count) * kd_record_size(links->compute);
  KD_LAUNCH(links->compute, links->find_gaps, kd_shared_out(links->compute, count, bytes),
            SCENE_ARGUMENTS(links, work), KD_BUFFER(gap_start, work->gap_start),
            KD_BUFFER(ends, links->ends), KD_BUFFER(gaps, links->gaps),
            KD_UINT(first_link, links->ranges.first_gap), KD_UINT(count_only, count_only));
}

static void cast_rays(kd_links *links, search *work, uint32_t draw) {
  kd_compute *compute = links->compute;
  const size_t count = links->inputs->particles->layout.count;
  const size_t all_rays = count * links->rays;
  work->reports = kd_borrow(compute, all_rays * sizeof(uint32_t));
  kd_reserve(compute, &links->ray_start, (count + 1) * sizeof(uint32_t));
  kd_reserve(compute, &links->exposed, count * compute->plan.word);
  KD_LAUNCH(compute, links->cast_rays,
            kd_shared_out(compute, all_rays, work->reports.used + 4 * work->centres.used),
            SCENE_ARGUMENTS(links, work), KD_BUFFER(reports, work->reports),
            KD_UINT(rays, links->rays), KD_UINT(draw, draw));
  KD_LAUNCH(compute, links->tally_rays, kd_shared_out(compute, count, 2 * work->reports.used),
            KD_BUFFER(reports, work->reports), KD_BUFFER(exposed, links->exposed),
            KD_BUFFER(ray_start, links->ray_start), KD_UINT(count, count),
            KD_UINT(rays, links->rays));
  kd_scan(compute, (kd_tally){links->ray_start, count, &work->ray_count});
}

// The counts arrive with the next wait.
static void count_links(kd_links *links, search *work, uint32_t draw) {
  kd_compute *compute = links->compute;
  const kd_contact_inputs *inputs = links->inputs;
  const kd_network_model *network = &inputs->model->network;
  const size_t count = inputs->particles->layout.count;
  kd_walls_send_poses(inputs->walls, inputs->neighbours->counters, 0);
  if (network->contacts) {
    const size_t tiles = inputs->neighbours->pair_list.tiling.tile_count;
    work->contact_start = kd_borrow(compute, (tiles + 1) * sizeof(uint32_t));
    launch_contacts(links, work, true);
    kd_scan(compute, (kd_tally){work->contact_start, tiles, &work->contact_count});
  }
  if (network->gaps || network->rays) {
    sort_centres(links, work);
  }
  if (network->gaps) {
    work->gap_start = kd_borrow(compute, (count + 1) * sizeof(uint32_t));
    launch_gaps(links, work, true);
    kd_scan(compute, (kd_tally){work->gap_start, count, &work->gap_count});
  }
  if (network->rays) {
    cast_rays(links, work, draw);
  }
}

static void link_enclosure(kd_links *links, const search *work, uint32_t draw) {
  kd_compute *compute = links->compute;
  const size_t count = links->inputs->particles->layout.count;
  const size_t spots = links->ranges.first_gas - links->ranges.first_spot;
  const size_t to_gas = links->ranges.end - links->ranges.first_gas;
  if (spots > 0) {
    kd_reserve(compute, &links->spot_reports, spots * sizeof(uint32_t));
    KD_LAUNCH(compute, links->cast_spot_rays,
              kd_shared_out(compute, spots, spots * 16 * compute->plan.word),
              SCENE_ARGUMENTS(links, work), KD_BUFFER(spot_reports, links->spot_reports),
              KD_BUFFER(ends, links->ends), KD_STRUCT(ranges, links->ranges), KD_UINT(draw, draw));
  }
  if (to_gas > 0) {
    kd_reserve(compute, &links->falling, count * compute->plan.word);
    KD_LAUNCH(compute, links->link_to_gas, kd_shared_out(compute, to_gas, 2 * work->centres.used),
              SCENE_ARGUMENTS(links, work), KD_BUFFER(falling, links->falling),
              KD_BUFFER(ends, links->ends), KD_STRUCT(ranges, links->ranges));
  }
}

static kd_status write_links(kd_links *links, const search *work, uint32_t draw, kd_error *error) {
  const kd_model *model = links->inputs->model;
  kd_compute *compute = links->compute;
  const kd_particles *particles = links->inputs->particles;
  const size_t word = compute->plan.word;
  const size_t first_ray = (size_t)work->contact_count + work->gap_count;
  const size_t first_spot = first_ray + work->ray_count;
  const size_t first_gas = first_spot + (size_t)model->network.laws.enclosure.spot_count;
  const size_t total =
      first_gas + (kd_zone_count(model) > 0 ? particles->layout.count + kd_panel_count(model) : 0);
  if (total > INT32_MAX) {
    return KD_FAIL(
        error, KD_FAILED,
        "the heat network has %zu links, over the limit of %d; lower heat.radiation.rays", total,
        INT32_MAX);
  }
  links->ranges = (LinkRanges){work->contact_count, (unsigned)first_ray, (unsigned)first_spot,
                               (unsigned)first_gas, (unsigned)total};
  kd_reserve(compute, &links->ends, total * sizeof(LinkEnds));
  kd_reserve(compute, &links->contacts,
             kd_device_size(word, work->contact_count * sizeof(ContactLink)));
  kd_reserve(compute, &links->gaps, kd_device_size(word, work->gap_count * sizeof(GapLink)));
  kd_reserve(compute, &links->exchange_areas, work->ray_count * word);
  kd_reserve(compute, &links->paths,
             model->network.laws.optics.measures_paths > 0 ? work->ray_count * word : 0);
  if (work->contact_count > 0) {
    launch_contacts(links, work, false);
  }
  if (work->gap_count > 0) {
    launch_gaps(links, work, false);
  }
  if (work->ray_count > 0) {
    KD_LAUNCH(compute, links->list_ray_links,
              kd_shared_out(compute, particles->layout.count,
                            work->reports.used + work->ray_count * (word + sizeof(LinkEnds))),
              KD_BUFFER(model_tables, links->inputs->model_tables), KD_BUFFER(laws, links->laws),
              KD_PARTICLE_ARGUMENTS(particles), KD_BUFFER(reports, work->reports),
              KD_BUFFER(ray_start, links->ray_start), KD_BUFFER(ends, links->ends),
              KD_BUFFER(exchange_areas, links->exchange_areas), KD_BUFFER(paths, links->paths),
              KD_UINT(first_link, first_ray), KD_UINT(rays, links->rays));
  }
  link_enclosure(links, work, draw);
  return KD_OK;
}

kd_status kd_links_find(kd_links *links, uint32_t draw, kd_error *error) {
  search work = {0};
  links->rays = kd_ray_count(links->inputs->model, links->inputs->particles->layout.count);
  count_links(links, &work, draw);
  kd_status status = kd_queue_wait(links->compute->queue, error);
  status = status == KD_OK ? write_links(links, &work, draw, error) : status;
  KD_GIVE_BACK(links->compute, &work.cell_start, &work.order, &work.centres, &work.box,
               &work.contact_start, &work.gap_start, &work.reports);
  return status;
}
