// Carries the shells from stage to stage, and reports on them and on the freeboard's gas.
#include "backend/enclosure_state.h"
#include "model/shells.h"
#include "run/measure.h"

#include <string.h>

// Until heat first flows they have no state, so runs that differ in their shells can share a start.
kd_status kd_prepare_shells(kd_run *run, kd_error *error) {
  KD_RESERVE(&run->arena, run->shell_temperatures, run->scene.panelling.node_count, error);
  run->model.shell_start = run->shell_temperatures;
  if (run->model.on.heat && run->scene.panelling.node_count > 0 && run->at.shells_started == 0) {
    kd_start_shells(&run->model, run->shell_temperatures);
    run->at.start_shell_energy = kd_shell_enthalpy(&run->scene, run->shell_temperatures);
    run->at.shells_started = 1;
  }
  return KD_OK;
}

void kd_renew_shells(kd_run *run) {
  const double before = kd_shell_enthalpy(&run->scene, run->shell_temperatures);
  kd_start_shells(&run->model, run->shell_temperatures);
  run->at.earlier_totals[first_figure_of(0) + SHELL_LEFT_BEHIND] +=
      before - kd_shell_enthalpy(&run->scene, run->shell_temperatures);
}

kd_status kd_measure_enclosure(kd_run *run, kd_error *error) {
  const kd_backend *backend = run->backend;
  memset(run->at.totals, 0, sizeof run->at.totals);
  kd_heat_clock_add_totals(&backend->heat_clock, backend->counters.step, run->at.totals);
  return kd_read_enclosure_temperatures(&backend->heat_clock, backend->counters.step,
                                        run->shell_temperatures, run->zone_temperatures, error);
}

static double total_of(const kd_run *run, unsigned figure) {
  return run->at.earlier_totals[figure] + run->at.totals[figure];
}

static double gas_outlet_temperature(const kd_run *run) {
  const kd_model *model = &run->model;
  if (kd_run_travels(run)) {
    return run->at.gas_profile[KD_PROFILE_KELVIN]
                              [model->spec->heat.freeboard.flow == KD_FLOW_COUNTER ? 0 : KD_LEGS];
  }
  return kd_curve_at(model->network.inlet, run->row.time) -
         run->backend->heat_clock.figures[GAS_COOLED];
}

double kd_fill_enclosure(kd_run *run) {
  const kd_scene *scene = &run->scene;
  kd_row *row = &run->row;
  double gained = row->freeboard_heat = total_of(run, GAS_TO_BED);
  row->gas_to_wall_heat = total_of(run, GAS_TO_WALLS);
  row->gas_outlet_temperature = kd_zone_count(&run->model) > 0 ? gas_outlet_temperature(run) : 0;
  if (run->at.shells_started == 0) {
    return gained;
  }
  for (unsigned w = 0; w < scene->wall_count; w++) {
    const unsigned first = first_figure_of(w);
    const size_t sublayers = (size_t)scene->panelling.shells[w].sublayer_count;
    row->heater_heat += total_of(run, first + SHELL_HEATER);
    row->shell_loss_heat += total_of(run, first + SHELL_LOSS);
    row->shell_radiation_heat += total_of(run, first + SHELL_FROM_HELD);
    row->lining_heat += total_of(run, first + SHELL_LEFT_BEHIND);
    if (sublayers > 0) {
      gained += total_of(run, first + SHELL_FROM_GAS) - row->wall_heat[w];
      row->wall_temperature[w] = kd_sublayer_mean(scene, run->shell_temperatures, w, 0);
      row->shell_temperature[w] =
          kd_sublayer_mean(scene, run->shell_temperatures, w, sublayers - 1);
      row->heater_power[w] = run->backend->heat_clock.figures[first + SHELL_HEATER];
    }
  }
  row->shell_energy = kd_shell_enthalpy(scene, run->shell_temperatures);
  return gained + row->heater_heat - row->shell_loss_heat + row->shell_radiation_heat -
         row->lining_heat;
}
