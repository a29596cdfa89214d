// Checks the temperatures of shells and gas, and the figures that heat steps report of them and of
// what the particles give off.
#include "compare/enclosure.h"

#include "backend/enclosure_state.h"

#include <string.h>

kd_status kd_read_enclosure(const kd_backend *backend, kd_arena *arena,
                            kd_enclosure_reading *reading, kd_error *error) {
  *reading = (kd_enclosure_reading){0};
  KD_NEW(arena, reading->shells, backend->model->scene->panelling.node_count, error);
  kd_heat_clock_add_totals(&backend->heat_clock, backend->counters.step, reading->totals);
  kd_heat_clock_add_released(&backend->heat_clock, backend->counters.step, reading->released);
  return kd_read_enclosure_temperatures(&backend->heat_clock, backend->counters.step,
                                        reading->shells, reading->zones, error);
}

typedef struct {
  const kd_comparison *comparison;
  json_t *checks;
  const kd_model *model;
  const kd_enclosure_reading *const *both;
  const char *when, *part;
  double share; // of a quantity's size, by which it may differ
} judge;

static void add_check(const judge *j, const char *name, const char *unit, kd_gap gap,
                      double floor) {
  char whole[80];
  kd_format(whole, sizeof whole, "%s%s", j->when, name);
  if (gap.scale > 0 || gap.largest > 0) {
    kd_add_check(j->comparison->result, j->checks, j->part, whole, unit, gap,
                 j->share * gap.scale + floor);
  }
}

// The largest change in each column. Rounding can turn a ray from one panel to the next.
static kd_status check_columns(const judge *j) {
  const kd_panelling *cut = &j->model->scene->panelling;
  kd_arena scratch = {0};
  kd_gap gap = {0};
  double(*errors)[2];
  double hottest = 0;
  KD_NEW(&scratch, errors, cut->shell_panel_count, j->comparison->error);
  for (size_t p = 0; p < cut->shell_panel_count; p++) {
    const size_t first = (size_t)cut->panels[p].first_node;
    const size_t count = (size_t)cut->shells[(size_t)cut->panels[p].wall].sublayer_count;
    for (size_t k = first; k < first + count; k++) {
      const double difference = j->both[1]->shells[k] - j->both[0]->shells[k];
      kd_gap_add(&gap, vec_make(j->both[0]->shells[k] - j->model->shell_start[k], 0, 0),
                 vec_make(difference, 0, 0), 0);
      errors[p][0] = fmax(errors[p][0], fabs(difference));
      hottest = fmax(hottest, j->both[0]->shells[k]);
    }
  }
  if (j->comparison->epsilon > 1e-10 && cut->shell_panel_count > 1) {
    kd_gap_excuse_few(&gap, errors, cut->shell_panel_count, 0);
  }
  kd_arena_release(&scratch);
  add_check(j, "shell temperature", "K", gap, 1e-13 * hottest);
  return KD_OK;
}

static void check_zones(const judge *j) {
  const double inlet = kd_curve_at(j->model->network.inlet, j->model->start_time);
  kd_gap gap = {0};
  for (size_t zone = 0; zone < kd_zone_count(j->model); zone++) {
    kd_gap_add(&gap, vec_make(j->both[0]->zones[zone] - inlet, 0, 0),
               vec_make(j->both[1]->zones[zone] - j->both[0]->zones[zone], 0, 0), 0);
  }
  add_check(j, "gas temperature", "K", gap, 10 * j->comparison->epsilon * inlet);
}

static kd_gap gap_of_figure(const judge *j, unsigned first, unsigned stride, size_t count) {
  kd_gap gap = {0};
  for (size_t k = first; k < first + stride * count; k += stride) {
    kd_gap_add(&gap, vec_make(j->both[0]->totals[k], 0, 0),
               vec_make(j->both[1]->totals[k] - j->both[0]->totals[k], 0, 0), 0);
  }
  return gap;
}

// A flow that nearly cancels is judged by the largest of all.
static void check_totals(const judge *j) {
  static const struct {
    const char *name, *unit;
  } figures[GAS_FIGURES + SHELL_FIGURES] = {
      [GAS_TO_BED] = {"heat from gas to bed", "J"},
      [GAS_TO_WALLS] = {"heat from gas to walls", "J"},
      [GAS_BED_CONDUCTANCE] = {"conductance from gas to bed", "J/K"},
      [GAS_WALL_CONDUCTANCE] = {"conductance from gas to walls", "J/K"},
      [GAS_COOLED] = {"cooling of the gas", "K s"},
      [GAS_LEAST_REYNOLDS] = {"least Reynolds number", "s"},
      [GAS_MOST_REYNOLDS] = {"largest Reynolds number", "s"},
      [GAS_LEAST_TURNING_REYNOLDS] = {"least Reynolds number of rotation", "s"},
      [GAS_MOST_TURNING_REYNOLDS] = {"largest Reynolds number of rotation", "s"},
      [GAS_FIGURES + SHELL_HEATER] = {"heat of heaters", "J"},
      [GAS_FIGURES + SHELL_LOSS] = {"loss of shells", "J"},
      [GAS_FIGURES + SHELL_FROM_GAS] = {"heat from gas to shells", "J"},
      [GAS_FIGURES + SHELL_FROM_HELD] = {"radiation to shells", "J"},
      [GAS_FIGURES + SHELL_LEFT_BEHIND] = {"heat left in the lining", "J"},
      [GAS_FIGURES + SHELL_FACE] = {"mean of the hot face", "K s"},
      [GAS_FIGURES + SHELL_OUTER] = {"mean of the outside", "K s"}};
  kd_gap gaps[KD_COUNT(figures)];
  double largest_heat = 0;
  for (unsigned k = 0; k < KD_COUNT(figures); k++) {
    gaps[k] = gap_of_figure(j, k, SHELL_FIGURES, k < GAS_FIGURES ? 1 : j->model->wall_count);
    largest_heat = fmax(largest_heat, strcmp(figures[k].unit, "J") == 0 ? gaps[k].scale : 0);
  }
  for (unsigned k = 0; k < KD_COUNT(figures); k++) {
    const bool is_heat = strcmp(figures[k].unit, "J") == 0;
    add_check(j, figures[k].name, figures[k].unit, gaps[k],
              is_heat ? 0.1 * j->share * largest_heat : 0);
  }
}

static void check_released(const judge *j) {
  static const char *const names[RELEASES][2] = {
      [RELEASE_WATER] = {"evaporated water", "kg"},
      [RELEASE_GAS] = {"released gas", "kg"},
      [RELEASE_LATENT_HEAT] = {"latent heat", "J"},
      [RELEASE_REACTION_HEAT] = {"heat of reaction", "J"},
      [RELEASE_ENTHALPY] = {"released enthalpy", "J"}};
  for (size_t k = 0; k < RELEASES; k++) {
    kd_gap gap = {0};
    kd_gap_add(&gap, vec_make(j->both[0]->released[k], 0, 0),
               vec_make(j->both[1]->released[k] - j->both[0]->released[k], 0, 0), 0);
    add_check(j, names[k][0], names[k][1], gap, 0);
  }
}

kd_status kd_check_enclosures(const kd_comparison *comparison, json_t *checks,
                              const kd_model *model, const kd_enclosure_reading *const both[2],
                              const char *when) {
  judge j = {comparison,
             checks,
             model,
             both,
             when,
             "drying and reactions",
             comparison->epsilon > 1e-10 ? 4e-3 : 1e-7};
  check_released(&j);
  if (kd_panel_count(model) == 0) {
    return KD_OK;
  }
  j.part = "the shells and the freeboard";
  check_totals(&j);
  check_zones(&j);
  return check_columns(&j);
}
