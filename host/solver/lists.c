// Rebuilds the lists: sorts the particles, finds pairs and wall sites, and carries springs over.
//
// The buffers of the next step are idle meanwhile, and serve as scratch space.
#include "laws/gear.h"
#include "solver/parts.h"

enum { LONGEST_INTERVAL = 4096, REFIT_INTERVAL = 32 };
// A float counts generations exactly up to twice this.
#define LAST_GENERATION 0x1p23

static bool keeps_springs(const kd_solver *s) {
  return s->model->on.tangential == TANGENTIAL_SPRING || KEEPS_ROLL(s->model->on);
}

// A step costs more with a wider skin and rebuilds cost less, so the best skin grows with the root
// of the pace. It depends on counts of steps alone, never on a clock, so that runs repeat.
static void choose_skin(kd_solver *s) {
  kd_ledger *now = &s->now;
  const double radius = s->usual_radius;
  const uint64_t interval = s->base.counters.step - now->built_at;
  if (interval > 0) {
    const double pace = now->skin / 2 / (double)interval;
    now->pace = now->halted || pace < now->pace ? sqrt(now->pace * pace) : now->pace;
  }
  // Width 1 lists each pair twice, and a large bed is short of memory and of cache.
  const double thrift = (s->plan.lanes == 1 ? 0.6 : 1) * (now->live > 4000000 ? 0.6 : 1);
  const double best =
      fmin(fmax(sqrt(29 * radius * now->pace), 0.1 * radius), 0.7 * radius) * thrift;
  now->skin = isnan(s->model->spec->solver.skin) ? fmin(best, s->widest_skin) : s->widest_skin;
}

// Sets the step by which the walls may have used up half a skin, and tells them how far that is.
static void plan_walls(kd_solver *s) {
  const kd_model *model = s->model;
  const uint64_t step = s->base.counters.step;
  double interval = model->particles_move ? LONGEST_INTERVAL : LAST_GENERATION / 2;
  for (size_t w = 0; w < model->wall_count; w++) {
    const double speed = s->wall_speeds[w] +
                         (s->wall_sweeps[w] > 0 ? s->wall_sweeps[w] * kd_wall_reach(model, w) : 0);
    interval = speed > 0
                   ? fmin(interval, fmax(floor(s->now.skin / 2 / (speed * model->time_step)), 1))
                   : interval;
  }
  size_t first_node = 0;
  for (size_t w = 0; w < model->wall_count; w++) {
    const kd_wall_motion *motion = &model->walls[w];
    const size_t nodes = motion->wall->shape.node_count;
    const double time = interval * model->time_step;
    const Wall wall = {(double)first_node,
                       (double)(first_node + (motion->spec->enabled ? nodes : 0)),
                       s->wall_speeds[w] * time, s->wall_sweeps[w] * time};
    kd_put_reals(s, s->staged_walls + w * sizeof wall / sizeof(double) * s->plan.real, &wall,
                 sizeof wall);
    first_node += nodes;
    // A wall that comes back through a periodic face jumps.
    const bool wraps =
        s->wall_speeds[w] > 0 && motion->wall->shape.facet_count > motion->wall->own_facets;
    const vec here = kd_placement_at(motion, kd_model_time(model, step)).shift;
    for (uint64_t ahead = 1; wraps && (double)ahead < interval; ahead++) {
      const vec there = kd_placement_at(motion, kd_model_time(model, step + ahead)).shift;
      interval =
          vec_length(vec_sub(there, here)) > 1.5 * wall.slack_distance ? (double)ahead : interval;
    }
  }
  s->now.deadline = step + (uint64_t)interval;
  kd_buffer_write(s->queue, &BUFFER(walls), 0, BUFFER(walls).used, s->staged_walls);
}

static void sort_items(kd_solver *s) {
  const size_t count = s->now.held;
  size_t bits = 1;
  while ((size_t)s->now.grid.key_count >> bits) {
    bits++;
  }
  const size_t digit_bits = kd_divide_up(bits, kd_divide_up(bits, s->plan.radix_bits));
  const size_t chunk = s->plan.lanes == 1 ? 64
                                          : kd_divide_up(count, count < 4096     ? 1
                                                                : count < 200000 ? 4
                                                                                 : 32);
  const size_t chunks = kd_divide_up(count, chunk);
  s->with.chunk_size = (uint32_t)chunk;
  s->with.digits = 1U << digit_bits;
  kd_reserve(s, B_histogram, chunks * s->with.digits * sizeof(uint32_t));
  for (s->with.shift = 0; s->with.shift < bits; s->with.shift += (uint32_t)digit_bits) {
    s->with.count = (uint32_t)count;
    kd_launch(s, K_sort_count, chunks, count * 8);
    kd_scan(s, BUFFER(histogram), chunks * s->with.digits);
    s->with.count = (uint32_t)count;
    kd_launch(s, K_sort_scatter, chunks, count * 16);
    kd_swap(&BUFFER(items), &BUFFER(items_next));
  }
}

static void reorder(kd_solver *s, int kernel, int buffer, int spare, size_t records) {
  BUFFER(from) = s->buffer[buffer];
  BUFFER(to) = s->buffer[spare];
  kd_launch_over(s, kernel, records, records * (2 * kd_record(s) + 8));
  kd_swap(&s->buffer[buffer], &s->buffer[spare]);
}

static void sort_particles(kd_solver *s) {
  const size_t held = s->now.held;
  BUFFER(items) = BUFFER(motion_next);
  BUFFER(items_next) = BUFFER(spin_next);
  s->with.particle_count = (uint32_t)held;
  kd_launch_over(s, K_bin, held, held * (4 * kd_record(s) + 8));
  if (held > 0) {
    sort_items(s);
  }
  BUFFER(sorted) = BUFFER(first_pair) = BUFFER(items);
  BUFFER(candidate_start) = BUFFER(moved_to) = BUFFER(items_next);
  s->with.count = (uint32_t)held;
  for (int b = 0; b < KD_BUFFER_COUNT; b++) {
    if (kd_buffer_serves(s, b, KD_SORTED)) {
      reorder(s, K_reorder, b, B_place_next, held);
    }
  }
  if (s->model->on.gear) {
    s->with.columns = 2 * GEAR_TERMS;
    reorder(s, K_reorder_rows, B_gear, B_gear_next, held * s->with.columns);
  }
  BUFFER(by_axis) = BUFFER(place_next);
  const size_t keys = (size_t)s->now.grid.key_count + 1;
  kd_launch_over(s, K_index_cells, s->plan.lanes == 1 ? kd_divide_up(keys, 8) : keys,
                 keys * 12 + held * 8);
}

static size_t pair_bytes(const kd_solver *s) {
  return s->base.counters.listed_pairs * (sizeof(uint32_t) + kd_record(s));
}

static void use_old_lists(kd_solver *s) {
  s->with.particle_count = s->now.listed;
  s->with.tile_size = s->now.tile_size;
  s->with.tile_count = s->now.tile_count;
  s->with.generation = s->now.generation;
}

// The count arrives with the next wait.
static void count_springs(kd_solver *s) {
  const size_t tiles = s->now.tile_count;
  s->with.stash_count = 0;
  if (keeps_springs(s) && tiles > 0) {
    use_old_lists(s);
    kd_reserve(s, B_stash_start, (tiles + 1) * sizeof(uint32_t));
    kd_launch(s, K_count_springs, tiles + 1, pair_bytes(s));
    kd_scan(s, BUFFER(stash_start), tiles + 1);
    kd_buffer_read(s->queue, &BUFFER(stash_start), tiles * sizeof(uint32_t), sizeof(uint32_t),
                   &s->with.stash_count);
  }
}

static void stash_springs(kd_solver *s) {
  const size_t count = s->with.stash_count;
  kd_reserve(s, B_stash_shear, count * kd_record(s));
  kd_reserve(s, B_stash_partner, count * sizeof(uint32_t));
  kd_reserve(s, B_stash_roll, s->with.rolls * count * kd_record(s));
  use_old_lists(s);
  kd_launch(s, K_stash_springs, count ? s->now.tile_count : 0,
            pair_bytes(s) + count * (kd_record(s) + 4));
}

kd_status kd_fill_stash(kd_solver *s, kd_error *error) {
  count_springs(s);
  KD_TRY(kd_queue_wait(s->queue, error));
  stash_springs(s);
  return kd_queue_wait(s->queue, error);
}

// The two counts arrive with the next wait.
static void count_sites(kd_solver *s, uint32_t counts[2]) {
  const size_t live = s->now.live;
  s->with.particle_count = s->now.live;
  kd_reserve(s, B_site_start_next, (live + 1) * sizeof(uint32_t));
  kd_launch_over(s, K_count_sites, live + 1, live * (2 * kd_record(s) + 8));
  for (int k = 0; k < 2; k++) {
    const kd_buffer starts = k ? BUFFER(candidate_start) : BUFFER(site_start_next);
    kd_scan(s, starts, live + 1);
    kd_buffer_read(s->queue, &starts, live * sizeof(uint32_t), sizeof(uint32_t), &counts[k]);
  }
}

static void list_sites(kd_solver *s, size_t sites, size_t candidates) {
  const size_t springs = sites * s->plan.wall_slots * s->plan.site_records * kd_record(s);
  kd_reserve(s, B_sites_next, sites * 4 * sizeof(uint32_t));
  kd_reserve(s, B_site_springs_next, springs);
  kd_reserve(s, B_site_origin, sites * kd_record(s));
  kd_reserve(s, B_candidates, candidates * sizeof(uint32_t));
  kd_reserve(s, B_bounds, candidates * kd_record(s));
  s->with.site_count = s->now.site_count = (uint32_t)sites;
  s->with.listed_count = s->now.listed;
  kd_launch_over(s, K_list_sites, s->now.live,
                 (size_t)s->now.live * 4 + (sites * 4 + candidates) * kd_record(s));
  kd_launch_over(s, K_carry_sites, sites, 2 * springs);
  kd_swap(&BUFFER(site_start), &BUFFER(site_start_next));
  kd_swap(&BUFFER(sites), &BUFFER(sites_next));
  kd_swap(&BUFFER(site_springs), &BUFFER(site_springs_next));
}

// Returns whether the tiles are as many as before, so that their slices may still do.
static bool plan_tiles(kd_solver *s) {
  kd_ledger *now = &s->now;
  const uint32_t before = now->tile_count;
  size_t tiles = kd_divide_up(now->live, s->plan.tile);
  if (s->plan.tile > 1 && now->live > 600) {
    tiles += tiles % 2;
  }
  s->with.tile_size = now->tile_size =
      (uint32_t)(kd_divide_up(now->live + !tiles, (tiles + !tiles) * s->plan.lanes) *
                 s->plan.lanes);
  s->with.tile_count = now->tile_count = (uint32_t)kd_divide_up(now->live, now->tile_size);
  const size_t groups = kd_divide_up(now->tile_count ? now->tile_count : 1, s->plan.group_size);
  const size_t row = kd_account_count(s->model) * 2 * s->plan.real;
  if (groups > now->tally_rows) {
    kd_buffer_reserve(s->queue, &BUFFER(tallies), groups * row, 0, now->tally_rows * row);
    now->tally_rows = (uint32_t)groups;
  }
  kd_reserve(s, B_pair_counts, now->tile_count * sizeof(uint32_t));
  return now->tile_count == before;
}

// Turns the counts of the last search into room for each slice.
static kd_status size_slices(kd_solver *s, kd_error *error) {
  const size_t slices = kd_divide_up(s->now.tile_count, s->plan.interleave);
  kd_reserve(s, B_slice_next, (slices + 1) * sizeof(uint32_t));
  kd_launch_over(s, K_measure_slices, slices + 1, s->now.tile_count * sizeof(uint32_t));
  kd_scan(s, BUFFER(slice_next), slices + 1);
  kd_buffer_read(s->queue, &BUFFER(slice_next), slices * sizeof(uint32_t), sizeof(uint32_t),
                 &s->now.slots);
  KD_TRY(kd_queue_wait(s->queue, error));
  const size_t slots = s->now.slots;
  kd_swap(&BUFFER(slice_start), &BUFFER(slice_next));
  kd_reserve(s, B_partners, (slots + s->plan.lanes) * sizeof(uint32_t));
  kd_reserve(s, B_owners, s->plan.tile > 1 ? slots * sizeof(uint16_t) : 0);
  kd_reserve(s, B_shear, keeps_springs(s) ? slots * kd_record(s) : 0);
  kd_reserve(s, B_roll, s->with.rolls * slots * kd_record(s));
  s->base.counters.listed_pairs = s->plan.tile > 1 ? slots * 8 / 9 : slots * 3 / 4;
  return kd_queue_status(s->queue, error);
}

static void search(kd_solver *s, bool count_only) {
  s->with.count_only = count_only;
  kd_launch(s, K_find_pairs, s->now.tile_count,
            3 * kd_record(s) * s->now.live + (count_only ? 0 : s->base.counters.listed_pairs * 6));
}

// Large tiles try the room that they had. Small ones count first, as theirs changes every time.
static kd_status list_pairs(kd_solver *s, kd_error *error) {
  const bool hopeful =
      plan_tiles(s) && s->plan.tile > 1 && s->base.counters.rebuilds % REFIT_INTERVAL != 0;
  uint32_t overflow = 1;
  if (hopeful) {
    kd_buffer_clear(s->queue, &BUFFER(signals), SIGNAL_HALT * sizeof(uint32_t));
    search(s, false);
    kd_buffer_read(s->queue, &BUFFER(signals), SIGNAL_OVERFLOW * sizeof overflow, sizeof overflow,
                   &overflow);
    KD_TRY(kd_queue_wait(s->queue, error));
  } else {
    kd_reserve(s, B_slice_start,
               (kd_divide_up(s->now.tile_count, s->plan.interleave) + 1) * sizeof(uint32_t));
    search(s, true);
  }
  if (overflow) {
    KD_TRY(size_slices(s, error));
    search(s, false);
  }
  return KD_OK;
}

static kd_status rebuild(kd_solver *s, kd_error *error) {
  kd_ledger *now = &s->now;
  kd_counters *counters = &s->base.counters;
  KD_TRY(counters->rebuilds % REFIT_INTERVAL == 0 ? kd_fit_grid(s, error) : KD_OK);
  choose_skin(s);
  s->with.skin = now->skin;
  plan_walls(s);
  kd_upload_poses(s, 0);
  sort_particles(s);
  uint32_t site_counts[2] = {0};
  if (s->model->wall_count > 0) {
    count_sites(s, site_counts);
  }
  if (!s->stash_loaded) {
    count_springs(s);
  }
  KD_TRY(kd_queue_wait(s->queue, error));
  if (!s->stash_loaded) {
    stash_springs(s);
  }
  s->stash_loaded = false;

  s->with.old_generation = now->generation;
  s->with.generation = now->generation =
      now->generation < LAST_GENERATION ? now->generation + 2 : 1;
  kd_buffer_clear(s->queue, &BUFFER(shear), now->generation == 1 ? BUFFER(shear).room : 0);
  s->with.particle_count = now->live;
  if (s->model->wall_count > 0) {
    list_sites(s, site_counts[0], site_counts[1]);
  }
  s->with.count = now->held;
  kd_launch_over(s, K_set_anchors, now->held, now->held * (3 * kd_record(s) + 12));
  KD_TRY(list_pairs(s, error));
  kd_launch_over(s, K_restore_springs, s->with.stash_count,
                 s->with.stash_count * (2 * kd_record(s) + 32));
  s->with.drift = kd_model_timing(s->model, counters->last_step).drift;
  kd_launch_over(s, K_find_clearance, now->live, now->live * kd_record(s));

  now->listed = now->held = now->live;
  now->stale = now->halted = false;
  now->built_at = counters->step;
  counters->rebuilds++;
  return kd_queue_status(s->queue, error);
}

kd_status kd_ensure_lists(kd_solver *s, kd_error *error) {
  KD_TRY(s->now.stale || s->base.counters.step >= s->now.deadline ? rebuild(s, error) : KD_OK);
  use_old_lists(s);
  s->with.skin = s->now.skin;
  s->with.site_count = s->now.site_count;
  s->base.bytes = s->queue->most_bytes;
  return KD_OK;
}
