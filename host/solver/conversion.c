// Launches the kernels of heat/conversion.cl.
#include "solver/conversion.h"

kd_status kd_conversion_open(kd_conversion_step *conversion, const kd_graph *graph,
                             kd_enclosure *enclosure, kd_error *error) {
  kd_compute *compute = graph->links->compute;
  if (!kd_model_converts(graph->links->inputs->model)) {
    return KD_OK;
  }
  *conversion = (kd_conversion_step){compute, enclosure, .graph = graph};
  const kd_defines one_lane = kd_plan_defines(&compute->plan, 1);
  const kd_kernel_request kernels[] = {
      KD_KERNEL(conversion, add_sinks), KD_KERNEL(conversion, convert_particles), {0}};
  return kd_make_special_kernels(compute, "heat/conversion.cl", &one_lane, kernels, error);
}

static const kd_contact_inputs *inputs_of(const kd_conversion_step *conversion) {
  return conversion->graph->links->inputs;
}

static size_t particle_count(const kd_conversion_step *conversion) {
  return inputs_of(conversion)->particles->layout.count;
}

// Launches so many work-groups of the kernel of that name, with CHARGE_ARGUMENTS and the rest.
#define LAUNCH(conversion, kernel, groups, ...)                                                    \
  KD_LAUNCH((conversion)->compute, (conversion)->kernel,                                           \
            kd_in_groups((conversion)->kernel, groups, 4 * (conversion)->graph->nodes.used),       \
            KD_BUFFER(model_tables, inputs_of(conversion)->model_tables),                          \
            KD_BUFFER(laws, (conversion)->graph->links->laws),                                     \
            KD_PARTICLE_ARGUMENTS(inputs_of(conversion)->particles),                               \
            KD_BUFFER(nodes, (conversion)->graph->nodes),                                          \
            KD_BUFFER(ends, (conversion)->graph->links->ends),                                     \
            KD_STRUCT(ranges, (conversion)->graph->links->ranges),                                 \
            KD_BUFFER(zones, (conversion)->enclosure->zones), __VA_ARGS__)

size_t kd_conversion_rows(const kd_conversion_step *conversion) {
  return conversion->compute
             ? kd_row_count(conversion->compute, conversion->add_sinks, particle_count(conversion))
             : 0;
}

void kd_conversion_assess(kd_conversion_step *conversion, kd_buffer sums, kd_rows rows,
                          size_t first_row) {
  if (conversion->compute) {
    LAUNCH(conversion, add_sinks, kd_conversion_rows(conversion), KD_BUFFER(sums, sums),
           KD_ROW_ARGUMENTS(conversion->compute, conversion->add_sinks, rows),
           KD_UINT(first_row, first_row));
  }
}

kd_status kd_conversion_solve(kd_conversion_step *conversion, double duration, double *releases,
                              kd_error *error) {
  kd_compute *compute = conversion->compute;
  if (!compute) {
    return KD_OK;
  }
  kd_rows rows =
      kd_borrow_rows(compute, conversion->convert_particles, particle_count(conversion), RELEASES);
  LAUNCH(conversion, convert_particles, rows.count,
         KD_ROW_ARGUMENTS(compute, conversion->convert_particles, rows),
         KD_REAL(duration, compute, duration));
  kd_enclosure_collect_releases(conversion->enclosure);
  return kd_read_rows(compute, &rows, RELEASES, releases, error);
}
