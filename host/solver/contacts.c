// Sends the tables of a stage's model, and specialises kernels on its laws.
#include "solver/contacts.h"

#include "contacts/layout.h"
#include "laws/model_tables.h"

#include <string.h>

// The particles beyond which a bed no longer fits the cache of one core, and that of a processor.
enum { FIT_OWN_CACHE = 3000, FIT_SHARED_CACHE = 100000 };

static size_t reals_in(size_t bytes) {
  return bytes / sizeof(double);
}

kd_status kd_contact_inputs_open(kd_contact_inputs *inputs, kd_neighbours *neighbours,
                                 kd_error *error) {
  const kd_model *model = neighbours->walls->model;
  *inputs = (kd_contact_inputs){neighbours->particles->compute, model, neighbours->particles,
                                neighbours->walls, .neighbours = neighbours};
  const size_t group_bytes = model->spec->group_count * sizeof(Group);
  const size_t law_bytes = model->material_count * kd_law_columns(model) * sizeof(PairLaw);
  const size_t first_law = reals_in(sizeof(ModelHeader) + group_bytes);
  const size_t first_table = first_law + reals_in(law_bytes);
  const ModelHeader header = {{model->gravity.x, model->gravity.y, model->gravity.z},
                              model->gap_ratio,
                              (double)model->material_count,
                              (double)model->wall_count,
                              (double)model->beam_count,
                              (double)first_law,
                              (double)first_table};
  kd_arena scratch = {0};
  double *reals;
  KD_NEW(&scratch, reals, first_table + model->table_size, error);
  memcpy(reals, &header, sizeof header);
  memcpy(reals + reals_in(sizeof header), model->groups, group_bytes);
  memcpy(reals + first_law, model->laws, law_bytes);
  memcpy(reals + first_table, model->tables, model->table_size * sizeof(double));
  const kd_status status =
      kd_upload_reals(inputs->compute, &inputs->model_tables, reals,
                      (first_table + model->table_size) * sizeof(double), error);
  kd_arena_release(&scratch);
  return status;
}

void kd_contact_inputs_close(kd_contact_inputs *inputs) {
  KD_FREE_BUFFERS(inputs->compute, &inputs->model_tables);
}

kd_argument kd_pair_constants(const kd_contact_inputs *inputs) {
  PairConstants constants = {0};
  _Static_assert(sizeof constants <= KD_MOST_ARGUMENT_BYTES, "too many constants for an argument");
  for (int axis = 0; axis < 3; axis++) {
    constants.fraction_unit[axis] = inputs->particles->space->span[axis] *
                                    (inputs->compute->plan.word == sizeof(double) ? 1 : 0x1p-32);
  }
  if (inputs->model->material_count > 0) {
    memcpy(&constants.first_law, inputs->model->laws, sizeof constants.first_law);
  }
  return KD_REALS(constants, inputs->compute, constants);
}

kd_status kd_build_contact_kernels(const kd_contact_inputs *inputs, const char *file,
                                   bool runs_every_step, const kd_kernel_request *kernels,
                                   kd_error *error) {
  const kd_model *model = inputs->model;
  unsigned facet_kinds = 0;
  for (size_t w = 0; w < model->wall_count; w++) {
    facet_kinds |= model->scene->walls[w].shape.kinds;
  }
  const size_t lanes = runs_every_step ? inputs->compute->plan.lanes : 1;
  kd_defines defines = kd_plan_defines(&inputs->compute->plan, lanes);
  kd_define(&defines, "FACET_KINDS", facet_kinds);
  kd_define(&defines, "WALL_SLOTS", inputs->neighbours->wall_list.slots);
  kd_define(&defines, "SEVERAL_WALLS", model->wall_count > 1);
  kd_define(&defines, "HISTORY_VECTORS", inputs->neighbours->pair_list.history_vectors);
  kd_define(&defines, "ONE_MATERIAL", model->material_count == 1);
  const size_t cached = lanes > 1 ? model->scene->start_count : 0;
  kd_define(&defines, "OUTGROWS_OWN_CACHE", cached > FIT_OWN_CACHE);
  kd_define(&defines, "OUTGROWS_SHARED_CACHE", cached > FIT_SHARED_CACHE);
#define AS_DEFINE(name) kd_define(&defines, "SWITCH_" #name, (size_t)model->on.name);
  SWITCHES(AS_DEFINE)
  return kd_make_special_kernels(inputs->compute, file, &defines, kernels, error);
}

// The bytes are those of a step, if every record is fetched once.
kd_workload kd_contact_workload(const kd_contact_inputs *inputs) {
  const kd_pair_list *list = &inputs->neighbours->pair_list;
  const bool large_tiles = inputs->compute->plan.tile > 1; // small ones list each pair twice
  const size_t records = 9 * (size_t)list->tiling.particle_count +
                         list->touching * list->history_vectors * (large_tiles ? 2 : 4);
  const size_t bytes =
      records * kd_record_size(inputs->compute) + kd_pair_list_size(list) * (large_tiles ? 6 : 4);
  return kd_one_each(list->tiling.tile_count > 0 ? list->tiling.tile_count : 1, bytes);
}

size_t kd_contact_groups(const kd_contact_inputs *inputs, const kd_kernel *kernel) {
  return kd_divide_up(kd_contact_workload(inputs).items, kernel->group_size);
}
