// The balances of heat and mass: what has come in and gone out, against what the bed and the
// shells hold.
#include "run/measure.h"

#include <string.h>

void kd_fill_balances(kd_run *run) {
  const kd_progress *at = &run->at;
  const kd_model *model = &run->model;
  kd_row *row = &run->row;
  double *mechanisms[MECHANISMS] = {&row->gas_gap_heat,    &row->wall_radiation_heat,
                                    &row->convection_heat, &row->radiation_heat,
                                    &row->source_heat,     &row->dissipation_heat};
  double gained = at->inflow[KD_CARRIED_HEAT] - at->outflow[KD_CARRIED_HEAT];
  for (size_t w = 0; w < model->wall_count; w++) {
    const Pose pose = kd_pose_at(&model->walls[w], row->time, 0);
    row->wall_heat[w] = at->earlier_heat[w] + at->accounts[w];
    row->wall_temperature[w] = kd_stage_heats(model->spec, model->stage) ? pose.temperature : 0;
    memcpy(row->wall_position[w], pose.center, sizeof pose.center);
    memcpy(row->wall_force[w], run->loads[w] + LOAD_FORCE, sizeof row->wall_force[w]);
    memcpy(row->wall_torque[w], run->loads[w] + LOAD_TORQUE, sizeof row->wall_torque[w]);
    row->conduction_heat += row->wall_heat[w];
    gained += row->wall_heat[w];
  }
  for (size_t k = 0; k < MECHANISMS; k++) {
    *mechanisms[k] = at->earlier_heat[model->wall_count + k] + at->accounts[model->wall_count + k];
    gained += k > ACCOUNT_WALL_RADIATION ? *mechanisms[k] : 0;
  }
  row->conduction_heat -= row->gas_gap_heat + row->wall_radiation_heat;
  gained += kd_fill_enclosure(run) + kd_fill_composition(run);
  row->heat_balance_error = (row->thermal_energy - at->start_energy) +
                            (row->shell_energy - at->start_shell_energy) - gained;
  row->beam_energy = at->beam_energy + kd_beam_energy(model, model->start_time, row->time);
  row->inflow_mass = at->inflow[KD_CARRIED_MASS];
  row->inflow_heat = at->inflow[KD_CARRIED_HEAT];
  row->outflow_mass = at->outflow[KD_CARRIED_MASS];
  row->outflow_heat = 0 - at->outflow[KD_CARRIED_HEAT];
  row->mass_balance_error = row->mass - at->start_mass - at->inflow[KD_CARRIED_MASS] +
                            at->outflow[KD_CARRIED_MASS] + row->evaporated_mass +
                            row->released_gas_mass;
  row->outlet_temperature = at->leavers[KD_LEAVER_MASS] > 0
                                ? at->leavers[KD_LEAVER_WARMTH] / at->leavers[KD_LEAVER_MASS]
                                : at->last_row[KD_LAST_OUTLET];
  row->residence_time = at->leavers[KD_LEAVER_MASS] > 0
                            ? at->leavers[KD_LEAVER_STAY] / at->leavers[KD_LEAVER_MASS]
                            : at->last_row[KD_LAST_RESIDENCE];
}
