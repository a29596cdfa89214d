// Plans the work for a device, builds the kernels, and sends a stage's tables.
#include "base/random.h"
#include "laws/gear.h"
#include "solver/parts.h"

#include <string.h>

// Raise this when the meaning of any kept buffer changes. Older checkpoints then resume from
// their portable part.
enum { LAYOUT_VERSION = 1 };

unsigned kd_solver_lanes(const kd_device *device, kd_solver_options options) {
  const unsigned native = options.double_precision ? device->double_width : device->float_width;
  return options.lanes                ? options.lanes
         : !device->cpu || native < 2 ? 1
         : native >= 16               ? 16
         : native >= 8                ? 8
                                      : 4;
}

double kd_solver_bytes_each(const kd_spec *spec, kd_solver_options options, double *in_largest) {
  const double record = options.double_precision ? 32 : 16;
  const bool rigid = spec->solver.method == METHOD_CONTACT_DYNAMICS;
  const double springs = rigid || spec->contact.rolling == ROLLING_SPRING
                             ? 2
                             : spec->contact.tangential == TANGENTIAL_SPRING;
  const double reach = spec->heat.radiation.between_particles ? 1.8
                       : rigid                                ? 1.4
                       : KD_GIVEN(spec->heat.gas_gap)         ? 1.15
                                                              : 1;
  const double slots = (spec->dimensions == 3 ? 6.6 : 3.4) * reach * (options.lanes == 1 ? 1.9 : 1);
  const double records =
      9 + (rigid ? 2 : 0) + (spec->solver.method == METHOD_GEAR ? 4 * GEAR_TERMS : 0);
  *in_largest = slots * record;
  return records * record + slots * (6 + springs * record) + 2.8 * springs * (record + 4) + 24;
}

static void plan_work(kd_solver *s, kd_solver_options options) {
  const kd_model *model = s->model;
  const kd_device *device = &s->queue->device;
  const size_t lanes = kd_solver_lanes(device, options);
  const size_t real = options.double_precision ? sizeof(double) : sizeof(float);
  s->plan = lanes == 1 ? (kd_plan){real,
                                   1,
                                   .tile = 1,
                                   .interleave = 32,
                                   .group_size = 64,
                                   .scan_chunk = 64,
                                   .radix_bits = 4}
                       : (kd_plan){real,
                                   lanes,
                                   .tile = 2048,
                                   .interleave = 1,
                                   .group_size = 1,
                                   .scan_chunk = 32768,
                                   .radix_bits = 11};
  const size_t ledger = (kd_account_count(model) + model->wall_count + 1) * 2 * real;
  while (s->plan.group_size > 1 && (s->plan.group_size > device->largest_group ||
                                    s->plan.group_size * ledger > device->local_memory / 2)) {
    s->plan.group_size /= 2;
  }
  s->plan.wall_slots = 1;
  for (size_t w = 0; w < model->wall_count; w++) {
    const size_t most = (size_t)model->scene->walls[w].most_contacts;
    s->plan.wall_slots = most > s->plan.wall_slots ? most : s->plan.wall_slots;
  }
  s->with.rolls = KEEPS_ROLL(model->on);
  s->with.ellipses = (uint32_t)model->on.ellipses;
  s->with.rigid = model->on.normal == NORMAL_RIGID;

  s->plan.site_records = 2 + s->with.rolls;
}

// Each program's defines extend those of the one before. None is an ordinary parameter, so that
// the points of a study share their programs.
static void add_defines(const kd_solver *s, int program, char *text, size_t size) {
#define DEFINE(name, value) kd_append(text, size, "#define %s %zu\n", name, (size_t)(value));
#define AS_DEFINE(name) DEFINE("SWITCH_" #name, model->on.name)
  const kd_model *model = s->model;
  if (program == KD_LISTS) {
    DEFINE("DOUBLE", s->plan.real == sizeof(double))
    DEFINE("LANES", s->plan.lanes)
    DEFINE("TILE", s->plan.tile)
    DEFINE("INTERLEAVE", s->plan.interleave)
    DEFINE("SCAN_CHUNK", s->plan.scan_chunk)
    DEFINE("RADIX_BITS", s->plan.radix_bits)
    DEFINE("REDUCE_WIDTH", KD_REDUCE_WIDTH)
  } else if (program == KD_WALLS) {
    unsigned kinds = 0;
    for (size_t w = 0; w < model->wall_count; w++) {
      kinds |= model->scene->walls[w].shape.kinds;
    }
    DEFINE("WALLS", model->wall_count)
    DEFINE("FACET_KINDS", kinds)
    DEFINE("WALL_SLOTS", s->plan.wall_slots)
    DEFINE("SITE_RECORDS", s->plan.site_records)
  } else if (program == KD_STEP) {
    DEFINE("GROUP_SIZE", s->plan.group_size)
    DEFINE("MATERIALS", model->material_count)
    DEFINE("RIGID", s->with.rigid)
    DEFINE("OUTGROWS_CACHE", s->plan.lanes > 1 && model->scene->start_count > 100000)
    DEFINE("ACCOUNTS", kd_account_count(model))
    SWITCHES(AS_DEFINE)
  }
}

static kd_status bind_arguments(kd_solver *s, kd_binding **bindings, size_t *count,
                                kd_error *error) {
  const kd_argument_kind real_kind = s->plan.real == sizeof(double) ? KD_ARG_DOUBLE : KD_ARG_FLOAT;
#define BIND_BUFFER(name, uses) {#name, KD_ARG_BUFFER, &BUFFER(name).memory},
#define BIND_WHOLE(name) {#name, KD_ARG_UINT, &s->with.name},
#define BIND_REAL(name) {#name, real_kind, &s->with.name},
  const kd_binding all[] = {KD_BUFFERS(BIND_BUFFER) KD_WHOLE_ARGUMENTS(BIND_WHOLE)
                                KD_REAL_ARGUMENTS(BIND_REAL)};
  *count = KD_COUNT(all);
  KD_NEW(&s->arena, *bindings, *count, error);
  memcpy(*bindings, all, sizeof all);
  return KD_OK;
}

static kd_status build_kernels(kd_solver *s, kd_error *error) {
  static const char *const files[KD_PROGRAMS][8] = {
      [KD_LISTS] = {"common/scan.cl", "neighbours/sort.cl", "neighbours/bin.cl",
                    "neighbours/pairs.cl", "neighbours/history.cl", "particles/select.cl",
                    "observe/statistics.cl"},
      [KD_WALLS] = {"neighbours/walls.cl", "neighbours/clearance.cl"},
      [KD_STEP] = {"motion/step.cl"},
      [KD_BEAMS] = {"heat/beams.cl"},
      [KD_DRIVES] = {"motion/drives.cl"}};
#define AS_ROW(name, program) {#name, program},
  static const struct {
    const char *name;
    int program;
  } kernels[] = {KD_KERNELS(AS_ROW)};
  kd_binding *bindings;
  size_t binding_count;
  KD_TRY(bind_arguments(s, &bindings, &binding_count, error));
  char defines[2048] = "";
  for (int p = 0; p < KD_PROGRAMS; p++) {
    const kd_program *program;
    add_defines(s, p, defines, sizeof defines);
    if ((p == KD_BEAMS && !s->model->on.beams) || (p == KD_DRIVES && !s->model->on.drives)) {
      continue;
    }
    KD_TRY(kd_program_get(s->queue, files[p], defines, &program, error));
    for (int k = 0; k < KD_KERNEL_COUNT; k++) {
      KD_TRY(kernels[k].program == p
                 ? kd_kernel_make(s->queue, &s->kernel[k], program, kernels[k].name, bindings,
                                  binding_count, error)
                 : KD_OK);
    }
  }
  kd_format(s->base.layout, sizeof s->base.layout, "opencl %d, %zu, %016llx", LAYOUT_VERSION,
            sizeof s->now, (unsigned long long)kd_hash(KD_HASH_START, defines, strlen(defines)));
  return KD_OK;
}

// A device may allow some kernel smaller groups than it allows in general.
static kd_status fit_kernels(kd_solver *s, kd_error *error) {
  for (;; s->plan.group_size /= 2) {
    KD_TRY(build_kernels(s, error));
    bool fits = true;
    for (int k = 0; k < KD_KERNEL_COUNT; k++) {
      fits = fits && (!s->kernel[k].handle || s->kernel[k].largest_group >= s->plan.group_size);
    }
    if (fits || s->plan.group_size == 1) {
      return KD_OK;
    }
    for (int k = 0; k < KD_KERNEL_COUNT; k++) {
      kd_kernel_release(&s->kernel[k]);
    }
  }
}

// All walls' facets and nodes go into one table each.
static kd_status upload_shapes(kd_solver *s, kd_arena *scratch, kd_error *error) {
  Facet *facets = NULL;
  Node *nodes = NULL;
  size_t facet_count = 0;
  size_t node_count = 0;
  for (size_t w = 0; w < s->model->wall_count; w++) {
    const kd_shape *shape = &s->model->scene->walls[w].shape;
    const size_t first_node = node_count;
    for (size_t i = 0; i < shape->node_count; i++) {
      Node node = shape->nodes[i];
      node.after += (double)first_node;
      node.leaf += node.leaf >= 0 ? (double)(facet_count * LEAF_SIZE) : 0;
      KD_PUSH(scratch, nodes, node_count, node, error);
    }
    for (size_t i = 0; i < shape->facet_count; i++) {
      Facet facet = shape->facets[i];
      kd_split(s, facet.origin, facet.origin_low, 3);
      kd_split(s, &facet.u[0], &facet.u[1],
               facet.kind >= FACET_CYLINDER && facet.kind <= FACET_BEAD);
      KD_PUSH(scratch, facets, facet_count, facet, error);
    }
  }
  if (facet_count * LEAF_SIZE > 1U << 24U) {
    return KD_REFUSE(error, KD_WHERE(*s->model->spec, "walls"),
                     "the walls have %zu facets in all, over the limit of %u", facet_count,
                     (1U << 24U) / LEAF_SIZE);
  }
  KD_TRY(kd_upload_reals(s, B_nodes, nodes, node_count * sizeof *nodes, error));
  return kd_upload_reals(s, B_facets, facets, facet_count * sizeof *facets, error);
}

static kd_status stage_table(kd_solver *s, int buffer, char **staged, size_t double_bytes,
                             kd_error *error) {
  const size_t size = double_bytes / sizeof(double) * s->plan.real;
  kd_reserve(s, buffer, size);
  KD_NEW(&s->arena, *staged, size, error);
  return KD_OK;
}

static kd_status upload_tables(kd_solver *s, kd_arena *scratch, kd_error *error) {
  const kd_model *model = s->model;
  const size_t walls = model->wall_count;
  for (int b = 0; b < KD_BUFFER_COUNT; b++) { // some drivers refuse an argument without memory
    if (!(kd_buffer_kinds[b].uses & KD_BORROWED)) {
      kd_reserve(s, b, 0);
    }
  }
  kd_reserve(s, B_signals, sizeof s->signals);
  kd_reserve(s, B_beam_hits, (size_t)model->on.beams * BEAM_COLUMNS * 2 * s->plan.real);
  kd_reserve(s, B_pushes, walls * 2 * s->plan.real);
  KD_TRY(stage_table(s, B_poses, &s->staged_poses, (MOST_BATCH + 1) * walls * sizeof(Pose), error));
  KD_TRY(stage_table(s, B_beams, &s->staged_beams,
                     (MOST_BATCH + 1) * (size_t)model->on.beams * sizeof(Beam), error));
  KD_TRY(stage_table(s, B_walls, &s->staged_walls, walls * sizeof(Wall), error));
  KD_TRY(stage_table(s, B_drives, &s->staged_drives, walls * sizeof(Drive), error));
  Drive *drives;
  KD_NEW(scratch, drives, walls, error);
  KD_NEW(&s->arena, s->wall_speeds, walls, error);
  KD_NEW(&s->arena, s->wall_sweeps, walls, error);
  for (size_t w = 0; w < walls; w++) {
    drives[w] = model->drives[w];
    drives[w].speed = model->walls[w].drive_speed;
    drives[w].travel = model->walls[w].drive_travel;
    kd_split(s, &drives[w].travel, &drives[w].travel_low, 1);
    s->wall_speeds[w] = kd_fastest_travel(&model->walls[w]) + drives[w].most_speed;
    s->wall_sweeps[w] = kd_fastest_sweep(&model->walls[w]);
  }
  KD_TRY(kd_upload_reals(s, B_drives, drives, walls * sizeof *drives, error));
  KD_TRY(kd_upload_reals(s, B_settings, &s->settings, sizeof s->settings, error));
  KD_TRY(
      kd_upload_reals(s, B_groups, model->groups, model->spec->group_count * sizeof(Group), error));
  KD_TRY(kd_upload_reals(s, B_pair_laws, model->laws,
                         model->material_count * kd_law_columns(model) * sizeof(PairLaw), error));
  KD_TRY(kd_upload_reals(s, B_tables, model->tables, model->table_size * sizeof(double), error));
  KD_TRY(kd_upload_reals(s, B_ambient, &model->ambient, sizeof model->ambient, error));
  return upload_shapes(s, scratch, error);
}

static void release(kd_backend *backend) {
  kd_solver *s = (kd_solver *)backend;
  clFinish(s->queue->commands);
  for (int k = 0; k < KD_KERNEL_COUNT; k++) {
    kd_kernel_release(&s->kernel[k]);
  }
  for (int b = 0; b < KD_BUFFER_COUNT; b++) {
    if (!(kd_buffer_kinds[b].uses & KD_BORROWED)) {
      kd_buffer_free(s->queue, &s->buffer[b]);
    }
  }
  for (int level = 0; level < KD_SCAN_LEVELS; level++) {
    kd_buffer_free(s->queue, &s->scan_sums[level]);
  }
  for (int slot = 0; slot < KD_CAPTURE_SLOTS; slot++) {
    if (s->captures[slot].arrived) {
      clReleaseEvent(s->captures[slot].arrived);
    }
    kd_arena_release(&s->captures[slot].arena);
  }
  kd_arena_release(&s->arena);
}

kd_status kd_solver_open(kd_backend **backend, kd_queue *queue, kd_solver_options options,
                         kd_model *model, kd_error *error) {
  static const kd_backend_calls calls = {kd_solver_load,
                                         kd_solver_save,
                                         kd_solver_archive,
                                         kd_solver_advance,
                                         kd_solver_measure,
                                         kd_solver_capture,
                                         kd_solver_collect,
                                         kd_solver_select,
                                         kd_solver_append,
                                         kd_solver_pairs,
                                         release};
  kd_arena arena = {0};
  kd_solver *s;
  KD_NEW(&arena, s, 1, error);
  s->base = (kd_backend){.calls = &calls, .model = model};
  s->arena = arena;
  s->queue = queue;
  s->model = model;
  *backend = &s->base;
  plan_work(s, options);
  kd_plan_space(s);
  s->now.generation = 1;
  s->now.pace = (model->particles_move ? 0.008 : 1e-6) * s->usual_radius;
  KD_TRY(fit_kernels(s, error));
  kd_arena scratch = {0};
  const kd_status status = upload_tables(s, &scratch, error);
  kd_arena_release(&scratch);
  return status;
}
