// The panels' and zones' part in each phase of a heat step. Without panels, all of it does nothing.
#ifndef KD_SOLVER_ENCLOSURE_H
#define KD_SOLVER_ENCLOSURE_H

#include "laws/shell.h"
#include "solver/graph.h"

// kernels/heat/enclosure.cl describes the buffers.
typedef struct {
  kd_compute *compute; // NULL without panels
  const kd_model *model;
  const kd_graph *graph;
  kd_buffer state, heats, zones, figures;
  // As the device has them, on their way there and back.
  double sent_figures[KD_ENCLOSURE_FIGURES], read_figures[KD_ENCLOSURE_FIGURES];
  double last_figures[KD_ENCLOSURE_FIGURES];
  kd_kernel *warm_shells, *describe_panels, *describe_zones, *find_panel_conductances, *sum_panels;
  kd_kernel *set_heaters, *condense_columns, *relax_panels, *sweep_gas, *find_panel_powers;
  kd_kernel *finish_shells, *collect_releases;
} kd_enclosure;

kd_status kd_enclosure_open(kd_enclosure *enclosure, const kd_graph *graph, kd_error *error);
void kd_enclosure_close(kd_enclosure *enclosure);

// Follows the held temperatures, and goes before the particles' nodes.
void kd_enclosure_describe(kd_enclosure *enclosure, double time);
// Follows the particles' conductances. Writes the last rows of the outlook, one for each panel.
void kd_enclosure_assess(kd_enclosure *enclosure, kd_rows rows);
// These follow the shifts of the held nodes, each of Chebyshev's iterations, and the last.
void kd_enclosure_begin_step(kd_enclosure *enclosure, const kd_heat_step *step, kd_buffer shifts,
                             kd_buffer older);
void kd_enclosure_relax(kd_enclosure *enclosure, kd_buffer shifts, kd_buffer older, double weight);
// The figures arrive with the next wait.
void kd_enclosure_end_step(kd_enclosure *enclosure, const kd_heat_step *step, kd_buffer shifts);

// Follows the rates at which the particles dry and react.
void kd_enclosure_collect_releases(kd_enclosure *enclosure);

// They take a kd_enclosure.
extern const kd_enclosure_calls kd_device_enclosure;

#endif
