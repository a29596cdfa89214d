// Carries the shells from stage to stage, and reports on them and on the freeboard's gas.
#include "backend/enclosure_state.h"
#include "model/freeboard.h"
#include "model/shells.h"
#include "results/axial.h"
#include "run/measure.h"
#include "scene/drum.h"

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

static void warn_outside(kd_run *run, const char *what, const char *number, double value,
                         double least, double most) {
  if (value < least || value > most) {
    kd_warn(&run->warnings,
            "%s is outside the range of the correlation for %s: it is %.4g at t = %.4g s, and the "
            "range is %g to %g",
            number, what, value, run->row.time, least, most);
  }
}

static void warn_of_gas(kd_run *run) {
  const kd_freeboard_spec *spec = &run->model.spec->heat.freeboard;
  const double *figures = run->backend->heat_clock.figures;
  const bool correlates = isnan(spec->bed_coefficient) ||
                          (isnan(spec->wall_coefficient) && figures[GAS_WALL_CONDUCTANCE] > 0);
  for (int most = 0; correlates && most < 2; most++) {
    warn_outside(run, "the freeboard's convection", "the Reynolds number",
                 figures[GAS_LEAST_REYNOLDS + most], LEAST_REYNOLDS, MOST_REYNOLDS);
    warn_outside(run, "the freeboard's convection", "the Reynolds number of rotation",
                 figures[GAS_LEAST_TURNING_REYNOLDS + most], LEAST_TURNING_REYNOLDS,
                 MOST_TURNING_REYNOLDS);
  }
  const bool radiates = run->model.network.laws.enclosure.stream.absorption[0] > 0;
  for (size_t zone = 0; radiates && zone < kd_zone_count(&run->model); zone++) {
    warn_outside(run, "the freeboard's radiation", "the temperature in K",
                 run->zone_temperatures[zone], KD_LEAST_GREY_KELVIN, KD_MOST_GREY_KELVIN);
  }
}

// A shell that is hardly warmer than the air loses too little for its coefficient to matter.
void kd_warn_of_correlations(kd_run *run) {
  if (!run->backend->heat_clock.has_enclosure_state) {
    return;
  }
  if (kd_zone_count(&run->model) > 0) {
    warn_of_gas(run);
  }
  for (size_t w = 0; w < run->scene.wall_count; w++) {
    const struct kd_outside *outside = &run->model.spec->walls[w].shell.outside;
    const double outer = run->row.shell_temperature[w];
    if (isnan(outside->coefficient) && fabs(outer - outside->temperature) > 10) {
      warn_outside(run, "the free convection around a shell", "the Rayleigh number",
                   kd_rayleigh_number(&run->scene, w, outer, outside->temperature),
                   KD_LEAST_RAYLEIGH, KD_MOST_RAYLEIGH);
    }
  }
}

// The first drum that has several rings, or -1.
static int ringed_wall(const kd_scene *scene) {
  for (size_t w = 0; w < scene->wall_count; w++) {
    if (scene->panelling.shells[w].along > 1 && scene->panelling.shells[w].wraps == 0) {
      return (int)w;
    }
  }
  return -1;
}

static void fill_rings(const kd_run *run, size_t w, const kd_snapshot *bed, kd_axial *axial) {
  const kd_model *model = &run->model;
  const Shell *shell = &run->scene.panelling.shells[w];
  const kd_placement placement = kd_placement_at(&model->walls[w], kd_time(run));
  const bool backward = kd_solids_direction(&run->scene, model->spec, w) < 0;
  const bool has_gas =
      kd_zone_count(model) > 0 && model->network.laws.enclosure.stream.wall == (double)w;
  const size_t around = (size_t)shell->around;
  const size_t sublayers = run->at.shells_started > 0 ? (size_t)shell->sublayer_count : 0;
  double stats[KD_MOST_RINGS][STATS] = {{0}};
  double reacting[KD_MOST_RINGS] = {0};
  for (size_t i = 0; i < bed->count; i++) {
    double own[STATS];
    const unsigned ring = ring_at(shell, kd_to_wall(&placement, bed->samples[i].particle.position));
    kd_particle_statistics(model, &bed->samples[i].particle, own);
    kd_join_statistics(stats[ring], own);
    reacting[ring] +=
        kd_group_reacts(model, (size_t)bed->samples[i].particle.group) ? own[STAT_SOLID] : 0;
  }
  axial->count = (size_t)shell->along;
  for (size_t k = 0; k < axial->count; k++) {
    const size_t ring = backward ? axial->count - 1 - k : k;
    axial->position[k] = ((double)k + 0.5) / shell->along * shell->length;
    axial->bed_temperature[k] = kd_ratio(stats[ring][STAT_WARMTH], stats[ring][STAT_CAPACITY]);
    axial->moisture[k] = kd_ratio(stats[ring][STAT_WATER], stats[ring][STAT_SOLID]);
    axial->conversion[k] = kd_ratio(stats[ring][STAT_REACTED], reacting[ring]);
    axial->gas_temperature[k] = has_gas ? run->zone_temperatures[ring] : 0;
    axial->wall_temperature[k] = sublayers > 0 ? 0 : run->row.wall_temperature[w];
    for (size_t place = 0; sublayers > 0 && place < around; place++) {
      const Panel *panel =
          &run->scene.panelling.panels[(size_t)shell->first_panel + ring * around + place];
      const double *column = run->shell_temperatures + (size_t)panel->first_node;
      axial->wall_temperature[k] += column[0] / shell->around;
      axial->shell_temperature[k] += column[sublayers - 1] / shell->around;
    }
  }
}

kd_status kd_write_rings(kd_run *run, kd_error *error) {
  const int wall = ringed_wall(&run->scene);
  if (wall < 0 || !run->model.on.heat) {
    return KD_OK;
  }
  kd_snapshot bed = {0};
  kd_axial axial = {0};
  const kd_provenance provenance = kd_run_provenance(run);
  const kd_status status = kd_backend_snapshot(run->backend, &bed, error);
  if (status == KD_OK) {
    fill_rings(run, (size_t)wall, &bed, &axial);
  }
  kd_snapshot_release(&bed);
  return status == KD_OK ? kd_axial_write(run->folder, &axial, &provenance, error) : status;
}
