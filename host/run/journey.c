// Takes a replayed slice through a kiln, as often as it takes to find the profile of the gas.
//
// On a journey the slice meets the gas that the profile has at its place. Trials note what it takes
// there, and correct the profile. Meanwhile the stage's clock stands still and nothing is written.
// The first only scouts the start of the kiln. The last journey is the stage as the results show
// it.
#include "model/shells.h"
#include "results/axial.h"
#include "run/measure.h"
#include "scene/drum.h"

#include <string.h>

enum { SCOUTED_LEGS = 10 };

static const struct kd_kiln_spec *kiln_of(const kd_run *run) {
  return &kd_model_stage(&run->model)->kiln;
}

static size_t wall_of(const kd_run *run) {
  return (size_t)kd_kiln_wall(&run->scene, run->model.stage);
}

static double step_of(const kd_run *run, size_t station) {
  return round((double)kd_model_steps(&run->model) * (double)station / KD_LEGS);
}

static double seconds_to(const kd_run *run, size_t station) {
  return step_of(run, station) * run->model.time_step;
}

static size_t legs_ahead(const kd_run *run) {
  return run->at.is_trial > 0 && run->at.trials == 0 ? SCOUTED_LEGS : KD_LEGS;
}

// The first station after this step.
static size_t station_after(const kd_run *run, double step) {
  size_t station = 1;
  while (station <= KD_LEGS && step_of(run, station) <= step) {
    station++;
  }
  return station;
}

double kd_next_station(const kd_run *run) {
  return kd_run_travels(run) ? step_of(run, station_after(run, (double)run->backend->counters.step))
                             : INFINITY;
}

// Makes the values at the stations a curve over the time of the journey.
static kd_status load_profile(kd_run *run, const double *values, kd_curve *curve, kd_error *error) {
  curve->knots = curve->count == KD_STATIONS ? curve->knots : NULL;
  curve->count = KD_STATIONS;
  KD_RESERVE(&run->model.arena, curve->knots, KD_STATIONS, error);
  for (size_t k = 0; k < KD_STATIONS; k++) {
    curve->knots[k] = (kd_knot){run->model.start_time + seconds_to(run, k), values[k]};
  }
  return KD_OK;
}

kd_status kd_load_journey(kd_run *run, kd_error *error) {
  kd_network_model *network = &run->model.network;
  run->model.is_trial = run->at.is_trial > 0;
  if (kd_zone_count(&run->model) == 0) {
    return KD_OK;
  }
  KD_TRY(load_profile(run, run->at.gas_profile[KD_PROFILE_KELVIN], &network->inlet, error));
  KD_TRY(load_profile(run, run->at.gas_profile[KD_PROFILE_STEAM], &network->steam, error));
  return load_profile(run, run->at.gas_profile[KD_PROFILE_CO2], &network->co2, error);
}

static kd_status note_station(kd_run *run, size_t index, kd_error *error) {
  KD_TRY(kd_run_measure(run, error));
  const double *totals = run->at.totals;
  const double *of_wall = totals + first_figure_of((unsigned)wall_of(run));
  double station[KD_STATION_FIGURES] = {
      [KD_STATION_BED] = run->row.mean_temperature,
      [KD_STATION_ENTHALPY] = run->row.thermal_energy - run->row.released_heat,
      [KD_STATION_MOISTURE] = run->row.mean_moisture,
      [KD_STATION_CONVERSION] = run->row.mean_conversion,
      [KD_STATION_STEAM] = kd_given_off(run).steam,
      [KD_STATION_CO2] = kd_given_off(run).co2,
      [KD_STATION_SPENT] = -run->row.drying_heat - run->row.reaction_heat,
      [KD_STATION_GAS_TO_BED] = totals[GAS_TO_BED],
      [KD_STATION_GAS_TO_WALLS] = totals[GAS_TO_WALLS],
      [KD_STATION_BED_CONDUCTANCE] = totals[GAS_BED_CONDUCTANCE],
      [KD_STATION_WALL_CONDUCTANCE] = totals[GAS_WALL_CONDUCTANCE],
      [KD_STATION_FACE] = of_wall[SHELL_FACE],
      [KD_STATION_OUTER] = of_wall[SHELL_OUTER]};
  for (size_t g = 0; g < run->model.spec->group_count; g++) {
    station[KD_STATION_CAPACITY] += run->stats[g][STAT_CAPACITY];
  }
  for (unsigned w = 0; w < run->model.wall_count; w++) {
    station[KD_STATION_WALLS_TO_BED] += run->at.accounts[w];
    station[KD_STATION_HEATER] += totals[first_figure_of(w) + SHELL_HEATER];
    station[KD_STATION_LOSS] += totals[first_figure_of(w) + SHELL_LOSS];
  }
  memcpy(run->at.stations[index], station, sizeof station);
  return KD_OK;
}

static kd_status set_out(kd_run *run, kd_error *error) {
  KD_TRY(kd_load_journey(run, error));
  return note_station(run, 0, error);
}

kd_status kd_begin_journeys(kd_run *run, kd_error *error) {
  kd_progress *at = &run->at;
  kd_renew_shells(run);
  at->trials = at->gas_change = at->gas_damping = 0;
  memset(at->gas_profile, 0, sizeof at->gas_profile);
  at->is_trial = kd_zone_count(&run->model) > 0;
  for (size_t k = 0; k < KD_STATIONS; k++) {
    at->gas_profile[KD_PROFILE_KELVIN][k] =
        kd_curve_at(run->model.network.inlet, run->model.start_time);
  }
  return set_out(run, error);
}

static double slices_a_second(const kd_run *run) {
  return kiln_of(run)->feed / run->scene.start_mass;
}

// The stretch between two stations, as if it were one leg. A slice's J are the kiln's W over the
// slices that pass in a second.
static kd_leg leg_between(const kd_run *run, size_t from, size_t to) {
  const double *a = run->at.stations[from];
  const double *b = run->at.stations[to];
  const double *gas = run->at.gas_profile[KD_PROFILE_KELVIN];
  const double passing = slices_a_second(run);
  const double seconds = seconds_to(run, to) - seconds_to(run, from);
  const kd_wall_motion *wall = &run->model.walls[wall_of(run)];
  const double middle = run->model.start_time + seconds_to(run, from) + seconds / 2;
#define FLOW(figure)                                                                               \
  ((b[KD_STATION_##figure] - a[KD_STATION_##figure]) * passing / (double)(to - from))
  return (kd_leg){(gas[from] + gas[to]) / 2,
                  (a[KD_STATION_BED] + b[KD_STATION_BED]) / 2,
                  KD_GIVEN(wall->spec->shell) ? (b[KD_STATION_FACE] - a[KD_STATION_FACE]) / seconds
                                              : kd_wall_temperature(wall, middle),
                  (b[KD_STATION_OUTER] - a[KD_STATION_OUTER]) / seconds,
                  FLOW(GAS_TO_BED),
                  FLOW(GAS_TO_WALLS),
                  FLOW(WALLS_TO_BED),
                  FLOW(HEATER),
                  FLOW(LOSS),
                  FLOW(ENTHALPY),
                  (a[KD_STATION_CAPACITY] + b[KD_STATION_CAPACITY]) / 2 * passing,
                  FLOW(BED_CONDUCTANCE),
                  FLOW(WALL_CONDUCTANCE),
                  FLOW(SPENT),
                  {FLOW(STEAM), FLOW(CO2), 0}};
#undef FLOW
}

// Where a scout has not been, the kiln is taken to be as on the later half of its way.
static kd_journey journey_at_hand(const kd_run *run) {
  kd_journey journey = {.known = legs_ahead(run),
                        .feed = run->at.stations[0][KD_STATION_BED],
                        .unspent = kd_heat_to_finish(run) * slices_a_second(run)};
  kd_leg guess = leg_between(run, journey.known / 2, journey.known);
  guess.gain += guess.spent;
  guess.spent = 0;
  guess.joining = (Joining){0, 0, 0};
  for (size_t k = 0; k < KD_LEGS; k++) {
    journey.legs[k] = k < journey.known ? leg_between(run, k, k + 1) : guess;
  }
  return journey;
}

// Gives the corrected profile, and returns its largest change: of temperature over the range of
// temperatures, or of what has joined the gas over the whole gas.
static double correct_profile(const kd_run *run, kd_gas_profile gas) {
  const kd_journey journey = journey_at_hand(run);
  const double rate = run->model.network.laws.enclosure.stream.rate;
  double range = 1e-3 * journey.feed;
  double change = 0;
  for (const kd_leg *leg = journey.legs; leg < journey.legs + KD_LEGS; leg++) {
    range = fmax(range, fmax(fabs(leg->gas - journey.feed), fabs(leg->bed - journey.feed)));
  }
  memcpy(gas, run->at.gas_profile, sizeof run->at.gas_profile);
  kd_correct_gas_profile(&run->model, &journey, gas);
  for (size_t k = 0; k < KD_STATIONS; k++) {
    const double whole = rate + gas[KD_PROFILE_STEAM][k] + gas[KD_PROFILE_CO2][k];
    for (size_t part = 0; part < KD_GAS_PROFILES; part++) {
      change = fmax(change, fabs(gas[part][k] - run->at.gas_profile[part][k]) /
                                (part == KD_PROFILE_KELVIN ? range : whole));
    }
  }
  return change;
}

static bool has_converged(const kd_run *run) {
  return run->at.gas_change <= kiln_of(run)->tolerance;
}

static kd_status end_trial(kd_run *run, kd_error *error) {
  kd_progress *at = &run->at;
  kd_gas_profile gas;
  const double change = correct_profile(run, gas);
  const bool has_scouted = at->trials == 0;
  at->gas_damping += at->trials > 1 && change > 0.8 * at->gas_change;
  at->gas_change = change;
  for (size_t part = 0; part < KD_GAS_PROFILES; part++) {
    for (size_t k = 0; k < KD_STATIONS; k++) {
      double *value = &at->gas_profile[part][k];
      *value += (gas[part][k] - *value) * exp2(-fmin(at->gas_damping, 3));
    }
  }
  at->trials++;
  at->is_trial =
      has_scouted || (!has_converged(run) && at->trials <= (double)kiln_of(run)->max_trials);
  kd_start_shells(&run->model, run->shell_temperatures);
  KD_TRY(kd_replay_restart(run->replay, error));
  return set_out(run, error);
}

kd_status kd_attend_station(kd_run *run, kd_error *error) {
  const size_t station = station_after(run, (double)run->backend->counters.step) - 1;
  KD_TRY(note_station(run, station, error));
  return run->model.is_trial && station == legs_ahead(run) ? end_trial(run, error) : KD_OK;
}

// A station shows the mean of the legs on its two sides.
static void fill_profiles(const kd_run *run, kd_axial *axial) {
  const double length = kiln_of(run)->length / KD_LEGS;
  axial->count = KD_STATIONS;
  for (size_t k = 0; k < KD_STATIONS; k++) {
    const kd_leg leg = leg_between(run, k > 0 ? k - 1 : 0, k < KD_LEGS ? k + 1 : KD_LEGS);
    axial->position[k] = (double)k * length;
    axial->bed_temperature[k] = run->at.stations[k][KD_STATION_BED];
    axial->gas_temperature[k] = run->at.gas_profile[KD_PROFILE_KELVIN][k];
    axial->moisture[k] = run->at.stations[k][KD_STATION_MOISTURE];
    axial->conversion[k] = run->at.stations[k][KD_STATION_CONVERSION];
    axial->wall_temperature[k] = leg.face;
    axial->shell_temperature[k] = leg.outer;
    axial->gas_to_bed[k] = leg.gas_to_bed / length;
    axial->gas_to_wall[k] = leg.gas_to_walls / length;
    axial->wall_to_bed[k] = leg.walls_to_bed / length;
    axial->heater[k] = leg.heater / length;
    axial->shell_loss[k] = leg.loss / length;
  }
}

kd_status kd_end_journeys(kd_run *run, kd_error *error) {
  const kd_provenance provenance = kd_run_provenance(run);
  kd_axial axial;
  fill_profiles(run, &axial);
  KD_TRY(kd_writer_flush(&run->writer, error));
  KD_TRY(run->folder ? kd_axial_write(run->folder, &axial, &provenance, error) : KD_OK);
  if (!has_converged(run)) {
    return KD_FAIL(error, KD_FAILED,
                   "stage %zu: the profile of the gas has not converged in %.0f trials. The last "
                   "changed it by %.2g of the range of temperatures, and kiln.tolerance is %g. The "
                   "results are those of the last profile; raise kiln.max_trials",
                   run->model.stage, run->at.trials - 1, run->at.gas_change,
                   kiln_of(run)->tolerance);
  }
  return KD_OK;
}

json_t *kd_kiln_summary(const kd_run *run) {
  if (!kd_run_travels(run) || !kd_stage_over(run)) {
    return json_null();
  }
  const kd_leg mean = leg_between(run, 0, KD_LEGS);
  kd_gas_profile gas;
  const double residual = kd_zone_count(&run->model) > 0 ? correct_profile(run, gas) : 0;
  return json_pack("{sf sf si sf sf sf sf sf sf sf sf}", "residence_time",
                   kd_model_duration(&run->model), "fill", kd_drum_fill(&run->scene, wall_of(run)),
                   "trials", (int)fmax(run->at.trials - 1, 0), "gas_residual", residual,
                   "outlet_temperature", run->at.stations[KD_LEGS][KD_STATION_BED],
                   "gas_outlet_temperature", run->row.gas_outlet_temperature, "gas_power",
                   KD_LEGS * (mean.gas_to_bed + mean.gas_to_walls), "heater_power",
                   KD_LEGS * mean.heater, "bed_power", KD_LEGS * (mean.gain + mean.spent),
                   "loss_power", KD_LEGS * mean.loss, "conversion_power", KD_LEGS * mean.spent);
}
