// Launches the kernels of heat/enclosure.cl.
#include "solver/enclosure.h"

#include "model/freeboard.h"
#include "model/shells.h"

#include <string.h>

// The most sums that a work-group of these kernels keeps.
enum { MOST_SUMS = 4 };

static size_t reals(const kd_enclosure *enclosure, size_t host_size) {
  return kd_device_size(enclosure->compute->plan.word, host_size);
}

kd_status kd_enclosure_open(kd_enclosure *enclosure, const kd_graph *graph, kd_error *error) {
  kd_compute *compute = graph->links->compute;
  const kd_model *model = graph->links->inputs->model;
  if (kd_panel_count(model) == 0) {
    return KD_OK;
  }
  *enclosure = (kd_enclosure){compute, model, .graph = graph};
  kd_reserve(compute, &enclosure->state, kd_enclosure_size(model) * compute->plan.word);
  kd_reserve(compute, &enclosure->heats,
             reals(enclosure, kd_panel_count(model) * sizeof(PanelHeat)));
  kd_reserve(compute, &enclosure->zones, reals(enclosure, kd_zone_count(model) * sizeof(Zone)));
  kd_reserve(compute, &enclosure->figures,
             first_figure_of((unsigned)model->wall_count) * compute->plan.word);
  const kd_defines one_lane = kd_plan_defines(&compute->plan, 1);
  const kd_kernel_request kernels[] = {KD_KERNEL(enclosure, warm_shells),
                                       KD_KERNEL(enclosure, describe_panels),
                                       KD_KERNEL(enclosure, describe_zones),
                                       KD_KERNEL(enclosure, find_panel_conductances),
                                       KD_KERNEL(enclosure, sum_panels),
                                       KD_KERNEL(enclosure, set_heaters),
                                       KD_KERNEL(enclosure, condense_columns),
                                       KD_KERNEL(enclosure, relax_panels),
                                       KD_KERNEL(enclosure, sweep_gas),
                                       KD_KERNEL(enclosure, find_panel_powers),
                                       KD_KERNEL(enclosure, finish_shells),
                                       KD_KERNEL(enclosure, collect_releases),
                                       {0}};
  return kd_make_special_kernels(compute, "heat/enclosure.cl", &one_lane, kernels, error);
}

void kd_enclosure_close(kd_enclosure *enclosure) {
  KD_FREE_BUFFERS(enclosure->compute, &enclosure->state, &enclosure->heats, &enclosure->zones,
                  &enclosure->figures);
}

static const kd_contact_inputs *inputs_of(const kd_enclosure *enclosure) {
  return enclosure->graph->links->inputs;
}

static bool has_shells(const kd_enclosure *enclosure) {
  return enclosure->compute && enclosure->model->scene->panelling.node_count > 0;
}

static bool has_gas(const kd_enclosure *enclosure) {
  return enclosure->compute && kd_zone_count(enclosure->model) > 0;
}

// Each of these launches the kernel of that name with ENCLOSURE_ARGUMENTS and the rest.
#define LAUNCH(enclosure, kernel, work, ...)                                                       \
  KD_LAUNCH((enclosure)->compute, (enclosure)->kernel, work,                                       \
            KD_BUFFER(model_tables, inputs_of(enclosure)->model_tables),                           \
            KD_BUFFER(laws, (enclosure)->graph->links->laws),                                      \
            KD_BUFFER(enclosure_state, (enclosure)->state),                                        \
            KD_UINT(count, inputs_of(enclosure)->particles->layout.count), __VA_ARGS__)
#define LAUNCH_SHARED(enclosure, kernel, things, ...)                                              \
  LAUNCH(enclosure, kernel, kd_shared_out((enclosure)->compute, things, (enclosure)->state.used),  \
         __VA_ARGS__)
#define LAUNCH_GROUPS(enclosure, kernel, groups, ...)                                              \
  LAUNCH(enclosure, kernel, kd_in_groups((enclosure)->kernel, groups, (enclosure)->state.used),    \
         __VA_ARGS__)
#define TOTALS(enclosure, kernel)                                                                  \
  KD_LOCAL(totals, MOST_SUMS *(enclosure)->kernel->group_size *kd_total_size((enclosure)->compute))

void kd_enclosure_describe(kd_enclosure *enclosure, double time) {
  const kd_graph *graph = enclosure->graph;
  if (enclosure->compute) {
    LAUNCH_SHARED(enclosure, describe_panels, kd_panel_count(enclosure->model),
                  KD_BUFFER(temperatures, graph->temperatures));
  }
  if (has_gas(enclosure)) {
    const Joining given = kd_joined_upstream(enclosure->model, time);
    LAUNCH_GROUPS(
        enclosure, describe_zones, kd_zone_count(enclosure->model), KD_NETWORK_ARGUMENTS(graph),
        KD_PARTICLE_ARGUMENTS(inputs_of(enclosure)->particles),
        KD_BUFFER(temperatures, graph->temperatures), KD_BUFFER(zones, enclosure->zones),
        TOTALS(enclosure, describe_zones),
        KD_REAL(turning, enclosure->compute, kd_freeboard_turning(enclosure->model, time)),
        KD_REALS(given, enclosure->compute, given));
  }
}

void kd_enclosure_assess(kd_enclosure *enclosure, kd_rows rows) {
  if (!enclosure->compute) {
    return;
  }
  const kd_graph *graph = enclosure->graph;
  const kd_links *links = graph->links;
  const size_t panels = kd_panel_count(enclosure->model);
  if (links->ranges.end > links->ranges.first_spot) {
    LAUNCH_GROUPS(enclosure, find_panel_conductances, panels,
                  KD_BUFFER(wall_optics, links->wall_optics),
                  KD_BUFFER(spot_reports, links->spot_reports), KD_BUFFER(ends, links->ends),
                  KD_STRUCT(ranges, links->ranges), KD_BUFFER(temperatures, graph->temperatures),
                  KD_BUFFER(zones, enclosure->zones), KD_BUFFER(conductances, graph->conductances),
                  TOTALS(enclosure, find_panel_conductances));
  }
  LAUNCH_GROUPS(enclosure, sum_panels, panels, KD_NETWORK_ARGUMENTS(graph),
                KD_BUFFER(temperatures, graph->temperatures), KD_BUFFER(heats, enclosure->heats),
                KD_ROW_ARGUMENTS(enclosure->compute, enclosure->sum_panels, rows),
                KD_UINT(first_row, rows.count - panels));
}

static void sweep(kd_enclosure *enclosure, kd_buffer shifts) {
  if (has_gas(enclosure)) {
    LAUNCH_GROUPS(enclosure, sweep_gas, 1, KD_NETWORK_ARGUMENTS(enclosure->graph),
                  KD_BUFFER(temperatures, enclosure->graph->temperatures),
                  KD_BUFFER(zones, enclosure->zones), KD_BUFFER(shifts, shifts),
                  KD_BUFFER(figures, enclosure->figures), TOTALS(enclosure, sweep_gas));
  }
}

void kd_enclosure_begin_step(kd_enclosure *enclosure, const kd_heat_step *step, kd_buffer shifts,
                             kd_buffer older) {
  kd_compute *compute = enclosure->compute;
  if (!compute) {
    return;
  }
  const size_t walls = enclosure->model->wall_count;
  for (unsigned w = 0; w < walls; w++) {
    kd_put_real(compute->plan.word, enclosure->sent_figures, first_figure_of(w) + SHELL_HEATER,
                step->heaters[w]);
  }
  kd_buffer_write(compute->queue, &enclosure->figures, 0, enclosure->figures.used,
                  enclosure->sent_figures);
  LAUNCH_SHARED(enclosure, set_heaters, walls,
                KD_BUFFER(temperatures, enclosure->graph->temperatures), KD_BUFFER(shifts, shifts),
                KD_BUFFER(heats, enclosure->heats), KD_BUFFER(figures, enclosure->figures),
                KD_REAL(duration, compute, step->duration));
  LAUNCH_SHARED(enclosure, condense_columns, kd_panel_count(enclosure->model),
                KD_BUFFER(figures, enclosure->figures), KD_BUFFER(heats, enclosure->heats),
                KD_BUFFER(shifts, shifts), KD_BUFFER(older, older),
                KD_REAL(lead, compute, step->lead));
  sweep(enclosure, shifts);
}

void kd_enclosure_relax(kd_enclosure *enclosure, kd_buffer shifts, kd_buffer older, double weight) {
  if (has_shells(enclosure)) {
    LAUNCH_GROUPS(enclosure, relax_panels, enclosure->model->scene->panelling.shell_panel_count,
                  KD_NETWORK_ARGUMENTS(enclosure->graph), KD_BUFFER(heats, enclosure->heats),
                  KD_BUFFER(shifts, shifts), KD_BUFFER(older, older),
                  TOTALS(enclosure, relax_panels), KD_REAL(weight, enclosure->compute, weight));
  }
  sweep(enclosure, older);
}

static void fetch_figures(kd_enclosure *enclosure) {
  kd_buffer_read(enclosure->compute->queue, &enclosure->figures, 0, enclosure->figures.used,
                 enclosure->read_figures);
}

void kd_enclosure_end_step(kd_enclosure *enclosure, const kd_heat_step *step, kd_buffer shifts) {
  kd_compute *compute = enclosure->compute;
  if (has_shells(enclosure)) {
    LAUNCH_GROUPS(
        enclosure, find_panel_powers, enclosure->model->scene->panelling.shell_panel_count,
        KD_NETWORK_ARGUMENTS(enclosure->graph),
        KD_BUFFER(temperatures, enclosure->graph->temperatures), KD_BUFFER(shifts, shifts),
        KD_BUFFER(figures, enclosure->figures), KD_BUFFER(heats, enclosure->heats),
        TOTALS(enclosure, find_panel_powers), KD_REAL(duration, compute, step->duration));
    LAUNCH_SHARED(enclosure, finish_shells, enclosure->model->wall_count,
                  KD_BUFFER(heats, enclosure->heats), KD_BUFFER(figures, enclosure->figures),
                  KD_REAL(duration, compute, step->duration));
  }
  if (compute) {
    fetch_figures(enclosure);
  }
}

void kd_enclosure_collect_releases(kd_enclosure *enclosure) {
  if (has_gas(enclosure)) {
    LAUNCH_GROUPS(enclosure, collect_releases, kd_zone_count(enclosure->model),
                  KD_NETWORK_ARGUMENTS(enclosure->graph),
                  KD_PARTICLE_ARGUMENTS(inputs_of(enclosure)->particles),
                  TOTALS(enclosure, collect_releases));
  }
}

static kd_status read_state(void *holder, double *state, kd_error *error) {
  kd_enclosure *enclosure = holder;
  return kd_download_reals(enclosure->compute, &enclosure->state, state,
                           kd_enclosure_size(enclosure->model) * sizeof *state, error);
}

static kd_status write_state(void *holder, const double *state, kd_error *error) {
  kd_enclosure *enclosure = holder;
  const size_t size = kd_enclosure_size(enclosure->model);
  kd_arena scratch = {0};
  double *split;
  KD_NEW(&scratch, split, size, error);
  memcpy(split, state, size * sizeof *state);
  WallNode *nodes = enclosure_state_in(kd_enclosure_of(enclosure->model, 0), split).nodes;
  for (size_t k = 0; k < enclosure->model->scene->panelling.node_count; k++) {
    kd_round_to_word(enclosure->compute->plan.word, &nodes[k].temperature,
                     &nodes[k].temperature_low);
  }
  const kd_status status =
      kd_upload_reals(enclosure->compute, &enclosure->state, split, size * sizeof *split, error);
  kd_arena_release(&scratch);
  return status;
}

static kd_status sweep_unshifted(void *holder, kd_error *error) {
  kd_enclosure *enclosure = holder;
  kd_compute *compute = enclosure->compute;
  kd_buffer shifts = kd_borrow(compute, enclosure->graph->temperatures.used / 2);
  kd_buffer_clear(compute->queue, &shifts, shifts.used);
  sweep(enclosure, shifts);
  fetch_figures(enclosure);
  kd_give_back(compute, &shifts);
  return kd_queue_wait(compute->queue, error);
}

static const double *figures(void *holder) {
  kd_enclosure *enclosure = holder;
  kd_get_reals(enclosure->compute->plan.word, enclosure->read_figures, enclosure->last_figures,
               first_figure_of((unsigned)enclosure->model->wall_count) * sizeof(double));
  return enclosure->last_figures;
}

static void warm(void *holder, double seconds) {
  kd_enclosure *enclosure = holder;
  LAUNCH_SHARED(enclosure, warm_shells, kd_panel_count(enclosure->model),
                KD_REAL(seconds, enclosure->compute, seconds));
}

const kd_enclosure_calls kd_device_enclosure = {read_state, write_state, sweep_unshifted, figures,
                                                warm};
