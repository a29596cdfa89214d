// What the files of the OpenCL back end share: its buffers, kernels and arguments, each in one
// table.
#ifndef KD_SOLVER_PARTS_H
#define KD_SOLVER_PARTS_H

#include "opencl/program.h"
#include "solver/solver.h"

// What becomes of a buffer. kernels/sums.h says what the particles' records hold.
enum {
  KD_EACH = 1U,      // a record of four reals for each particle
  KD_SORTED = 2U,    // follows its particle through the sort
  KD_KEPT = 4U,      // part of the exact state
  KD_FRAMED = 8U,    // read for a frame
  KD_PICKED = 16U,   // read to describe a particle
  KD_BORROWED = 32U, // only names another buffer for the next launch
  KD_STATE = KD_EACH | KD_SORTED | KD_KEPT | KD_FRAMED | KD_PICKED,
};

// clang-format off
// A kernel's argument of the same name is bound to the buffer.
#define KD_BUFFERS(X) \
  X(place, KD_STATE) X(motion, KD_STATE) X(spin, KD_STATE) X(carry, KD_STATE) X(whole_spans, KD_STATE) \
  X(shape, KD_STATE) X(anchor, KD_STATE & ~KD_SORTED) X(place_next, KD_EACH | KD_FRAMED) \
  X(motion_next, KD_EACH | KD_FRAMED) X(spin_next, KD_EACH | KD_FRAMED) X(shape_next, KD_EACH) \
  X(trial_motion, KD_EACH) X(trial_spin, KD_EACH | KD_KEPT) X(gear, KD_KEPT) X(gear_next, 0) \
  X(settings, 0) X(grid, 0) X(key_table, 0) X(groups, 0) X(pair_laws, 0) X(tables, 0) \
  X(ambient, 0) X(region, 0) X(walls, 0) X(nodes, 0) X(facets, 0) X(poses, 0) X(beams, 0) \
  X(beam_hits, 0) X(drives, KD_KEPT) X(pushes, 0) X(slice_start, KD_KEPT) X(pair_counts, KD_KEPT) \
  X(partners, KD_KEPT) X(owners, KD_KEPT) X(shear, KD_KEPT) X(roll, KD_KEPT) \
  X(site_start, KD_KEPT) X(sites, KD_KEPT) X(site_springs, KD_KEPT) X(site_origin, KD_KEPT) \
  X(candidates, KD_KEPT) X(bounds, KD_KEPT) X(site_start_next, 0) X(sites_next, 0) \
  X(site_springs_next, 0) X(site_loads, 0) X(stash_start, 0) X(stash_shear, 0) \
  X(stash_partner, 0) X(stash_roll, 0) X(cell_start, 0) X(histogram, 0) X(slice_next, 0) \
  X(tallies, KD_KEPT) X(signals, 0) X(rows, 0) X(partial_rows, 0) X(totals, 0) X(items, KD_BORROWED) \
  X(items_next, KD_BORROWED) X(sorted, KD_BORROWED) X(by_axis, KD_BORROWED) \
  X(moved_to, KD_BORROWED) X(candidate_start, KD_BORROWED) X(first_pair, KD_BORROWED) \
  X(values, KD_BORROWED) X(sums, KD_BORROWED) X(from, KD_BORROWED) X(to, KD_BORROWED)

#define KD_WHOLE_ARGUMENTS(X) \
  X(particle_count) X(count) X(listed_count) X(site_count) X(stash_count) X(tile_size) \
  X(tile_count) X(count_only) X(rolls) X(chunk_size) X(shift) X(digits) X(tick) X(pass) X(sweep) \
  X(subject) X(ellipses) X(rigid) X(columns) X(sum_count) X(to_offset)

#define KD_REAL_ARGUMENTS(X) \
  X(generation) X(old_generation) X(elapsed) X(kick) X(drift) X(thermal_step) X(lag) X(skin) X(momentum) \
  X(tolerance)

// Programs are split by what their defines depend on, so that most are built once for all cases.
enum { KD_LISTS, KD_WALLS, KD_STEP, KD_BEAMS, KD_DRIVES, KD_PROGRAMS };

#define KD_KERNELS(X) \
  X(scan_sums, KD_LISTS) X(scan_chunks, KD_LISTS) X(sort_count, KD_LISTS) \
  X(sort_scatter, KD_LISTS) X(reorder, KD_LISTS) X(reorder_rows, KD_LISTS) X(bin, KD_LISTS) \
  X(index_cells, KD_LISTS) X(set_anchors, KD_LISTS) X(find_pairs, KD_LISTS) \
  X(measure_slices, KD_LISTS) X(count_springs, KD_LISTS) X(stash_springs, KD_LISTS) \
  X(restore_springs, KD_LISTS) X(mark_selected, KD_LISTS) X(pack_selected, KD_LISTS) \
  X(remove_selected, KD_LISTS) X(statistics, KD_LISTS) X(wall_loads, KD_LISTS) X(reduce_rows, KD_LISTS) \
  X(count_sites, KD_WALLS) X(list_sites, KD_WALLS) X(carry_sites, KD_WALLS) \
  X(find_clearance, KD_WALLS) X(step_tiles, KD_STEP) X(find_beam_hits, KD_BEAMS) \
  X(drive_walls, KD_DRIVES)

// clang-format on

#define KD_AS_BUFFER(name, uses) B_##name,
#define KD_AS_KERNEL(name, program) K_##name,
#define KD_AS_WHOLE(name) uint32_t name;
#define KD_AS_REAL(name) double name;
enum { KD_BUFFERS(KD_AS_BUFFER) KD_BUFFER_COUNT };
enum { KD_KERNELS(KD_AS_KERNEL) KD_KERNEL_COUNT };

typedef struct {
  const char *name;
  unsigned uses;
} kd_buffer_kind;
extern const kd_buffer_kind kd_buffer_kinds[KD_BUFFER_COUNT];

// How the work is laid out on this device. These are the kernels' defines.
typedef struct {
  size_t real; // bytes
  size_t lanes, tile, interleave, group_size, scan_chunk, radix_bits, wall_slots, site_records;
} kd_plan;
enum { KD_REDUCE_WIDTH = 32, KD_SCAN_LEVELS = 6 };

// The host's share of the exact state.
typedef struct {
  uint32_t live;   // particles in the run
  uint32_t held;   // records in the buffers, with those of particles that have left
  uint32_t listed; // particles that the lists were built for
  uint32_t tile_size, tile_count, slots, site_count, tally_rows;
  uint32_t stale, halted;
  uint64_t built_at, deadline; // steps
  double generation, skin;
  double pace; // m: how far the fastest particle goes in a step
  Grid grid;
} kd_ledger;

// The host's copy of some of the particles' buffers.
typedef struct {
  kd_arena arena;
  char *records[KD_BUFFER_COUNT];
  size_t count;
  double lag;
  cl_event arrived;
} kd_copy;

typedef struct {
  kd_backend base;
  kd_arena arena;
  kd_queue *queue;
  kd_model *model;
  kd_plan plan;
  kd_buffer buffer[KD_BUFFER_COUNT], scan_sums[KD_SCAN_LEVELS];
  kd_kernel kernel[KD_KERNEL_COUNT];
  struct {
    KD_WHOLE_ARGUMENTS(KD_AS_WHOLE) KD_REAL_ARGUMENTS(KD_AS_REAL)
  } with;
  kd_ledger now;
  Settings settings;
  vec origin; // of the grid, in the world
  double usual_radius, widest_skin;
  double *wall_speeds, *wall_sweeps; // bounds, in m/s and rad/s
  char *staged_poses, *staged_beams, *staged_walls, *staged_drives;
  uint32_t signals[SIGNALS];
  bool stash_loaded, observed;
  kd_copy captures[KD_CAPTURE_SLOTS];
} kd_solver;

#define BUFFER(name) (s->buffer[B_##name])

static inline size_t kd_record(const kd_solver *s) {
  return 4 * s->plan.real;
}
static inline size_t kd_divide_up(size_t count, size_t size) {
  return (count + size - 1) / size;
}
static inline void kd_swap(kd_buffer *a, kd_buffer *b) {
  const kd_buffer first = *a;
  *a = *b;
  *b = first;
}

// buffers.c
bool kd_buffer_serves(const kd_solver *s, int buffer, unsigned use);
// Makes room for this many particles, and keeps those that are held.
void kd_reserve_particles(kd_solver *s, size_t count);
void kd_reserve(kd_solver *s, int buffer, size_t bytes);
// Converts doubles to the device's reals, and waits until they are written.
kd_status kd_upload_reals(kd_solver *s, int buffer, const void *doubles, size_t bytes,
                          kd_error *error);
// One work-item for each of `items`.
void kd_launch(kd_solver *s, int kernel, size_t items, size_t bytes);
// For kernels that share `count` things out among however many work-items there are.
void kd_launch_over(kd_solver *s, int kernel, size_t count, size_t bytes);
void kd_scan(kd_solver *s, kd_buffer values, size_t count);
// The number of rows for a kernel that reduces `count` things, with room reserved in `rows`.
size_t kd_reserve_rows(kd_solver *s, size_t count, size_t columns, size_t most);
// Joins the rows of `from` into one at `offset` of `to`. The first `sums` columns add up.
void kd_reduce(kd_solver *s, kd_buffer from, size_t rows, size_t columns, size_t sums, kd_buffer to,
               size_t offset);

// records.c
void kd_put_real(const kd_solver *s, void *reals, size_t index, double value);
double kd_get_real(const kd_solver *s, const void *reals, size_t index);
void kd_put_whole(const kd_solver *s, void *masks, size_t index, int64_t value);
int64_t kd_get_whole(const kd_solver *s, const void *masks, size_t index);
void kd_put_vec(const kd_solver *s, void *records, size_t index, vec v, double w);
vec kd_get_vec(const kd_solver *s, const void *records, size_t index);
void kd_put_reals(const kd_solver *s, void *reals, const void *doubles, size_t bytes);
// Splits values into what a real holds and what it loses.
void kd_split(const kd_solver *s, double *high, double *low, size_t count);
kd_status kd_copy_reserve(const kd_solver *s, kd_copy *copy, size_t count, unsigned use,
                          kd_error *error);
// Starts reading the buffers of this use.
kd_status kd_copy_read(kd_solver *s, kd_copy *copy, unsigned use, kd_error *error);
void kd_encode_particle(const kd_solver *s, kd_copy *copy, size_t index,
                        const kd_particle *particle);
kd_particle kd_decode_particle(const kd_solver *s, const kd_copy *copy, size_t index);

// grid.c
void kd_plan_space(kd_solver *s);
// Fits the grid's periods to where the particles are.
kd_status kd_fit_grid(kd_solver *s, kd_error *error);
kd_status kd_upload_grid(kd_solver *s, kd_error *error);

// lists.c
kd_status kd_ensure_lists(kd_solver *s, kd_error *error);
// Copies the springs of touching pairs into the stash, and waits.
kd_status kd_fill_stash(kd_solver *s, kd_error *error);

// steps.c
// Sends the poses of this many steps, and of the one after.
void kd_upload_poses(kd_solver *s, size_t steps);
void kd_launch_pass(kd_solver *s, int pass, size_t tick);
kd_status kd_read_drives(kd_solver *s, kd_error *error);
kd_status kd_solver_advance(kd_backend *backend, uint64_t steps, kd_error *error);

// observe.c
kd_status kd_solver_measure(kd_backend *backend, kd_measures *measures, kd_error *error);
kd_status kd_solver_capture(kd_backend *backend, int slot, kd_error *error);
kd_status kd_solver_collect(kd_backend *backend, int slot, kd_snapshot *snapshot, kd_error *error);
kd_status kd_solver_pairs(kd_backend *backend, kd_arena *arena, kd_pair **pairs, size_t *count,
                          double *skin, kd_error *error);

// particles.c
kd_status kd_solver_select(kd_backend *backend, const Region *region, bool remove, kd_state *found,
                           kd_error *error);
kd_status kd_solver_append(kd_backend *backend, const kd_particle *particles, size_t count,
                           kd_error *error);

// transfer.c
kd_status kd_solver_load(kd_backend *backend, const kd_state *state, kd_error *error);
kd_status kd_solver_save(kd_backend *backend, kd_state *state, kd_error *error);
kd_status kd_solver_archive(kd_backend *backend, kd_archive *archive, kd_error *error);

// Reads a whole buffer into the arena, and waits.
kd_status kd_download(kd_solver *s, kd_arena *arena, int buffer, void *to, kd_error *error);

#endif
