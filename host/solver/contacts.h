// What the kernels that work out contacts have in common: stepping, observing and contact dynamics.
// It is the host's side of kernels/contacts/work.h.
#ifndef KD_SOLVER_CONTACTS_H
#define KD_SOLVER_CONTACTS_H

#include "solver/neighbours.h"

typedef struct {
  kd_compute *compute;
  const kd_model *model;
  kd_particles *particles;
  kd_walls *walls;
  kd_neighbours *neighbours;
  kd_buffer model_tables; // see kernels/laws/model_tables.h
} kd_contact_inputs;

kd_argument kd_pair_constants(const kd_contact_inputs *inputs);
#define KD_CONTACT_ARGUMENTS(inputs)                                                               \
  KD_BUFFER(space, (inputs)->particles->space->table),                                             \
      KD_BUFFER(model_tables, (inputs)->model_tables), kd_pair_constants(inputs),                  \
      KD_BUFFER(poses, (inputs)->walls->poses), KD_BUFFER(facets, (inputs)->walls->facets),        \
      KD_PAIR_LIST_ARGUMENTS(&(inputs)->neighbours->pair_list),                                    \
      KD_WALL_LIST_ARGUMENTS(&(inputs)->neighbours->wall_list)

kd_status kd_contact_inputs_open(kd_contact_inputs *inputs, kd_neighbours *neighbours,
                                 kd_error *error);
void kd_contact_inputs_close(kd_contact_inputs *inputs);

// Builds such a kernel's file for the laws in use. One that does not run at every step is built
// with a single lane, which takes a third of the time to compile.
kd_status kd_build_contact_kernels(const kd_contact_inputs *inputs, const char *file,
                                   bool runs_every_step, const kd_kernel_request *kernels,
                                   kd_error *error);

// A work-item for each tile, in at least one work-group.
kd_workload kd_contact_workload(const kd_contact_inputs *inputs);
// The work-groups that a kernel has for that.
size_t kd_contact_groups(const kd_contact_inputs *inputs, const kd_kernel *kernel);

#endif
