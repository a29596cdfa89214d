// The network is stepped by the theta method: its flows are those of a moment `lead` into the step.
//
// With C the heat capacities, G the conductances and P the present powers, the shifts s of the
// temperatures by then solve (C_i / lead + sum_j G_ij) s_i = P_i + sum_j G_ij s_j. Chebyshev's
// iteration does that without any sum over all particles, in a count that is known beforehand and
// grows with the root of the step. The flows are then worked out link by link, so the heat balance
// closes however well it has converged.
#include "backend/heat_clock.h"

#include "base/random.h"
#include "laws/shell.h"
#include "model/shells.h"

#include <string.h>

// The most that the iteration's error may add to a step's change of temperature, as a share.
#define ITERATION_ERROR 1e-4

double kd_chebyshev_weight(const kd_heat_step *step, size_t iteration, double before) {
  const double squared = step->contraction * step->contraction;
  return iteration == 0 ? 1 : 1 / (1 - squared * (iteration == 1 ? 0.5 : before / 4));
}

// The lead is half the step, which is of second order, or as much more as keeps every temperature
// between those that it comes from.
static kd_heat_step plan_step(const kd_model *model, double time, double duration, double rate) {
  kd_heat_step step = {.duration = duration * model->speedup};
  const double share = fmax(0.5, 1 - 1 / (step.duration * rate));
  const double stiffness = share * step.duration * rate;
  step.lead = share * step.duration;
  step.contraction = stiffness / (1 + stiffness);
  step.iterations =
      stiffness > ITERATION_ERROR
          ? (size_t)ceil(acosh(stiffness / ITERATION_ERROR) / acosh(1 / step.contraction))
          : 0;
  double now[KD_MOST_HELD_NODES];
  kd_held_temperatures(model, time, now);
  kd_held_temperatures(model, time + share * duration, step.held_shifts);
  for (size_t k = 0; k < kd_held_node_count(model); k++) {
    step.held_shifts[k] -= now[k];
  }
  for (size_t w = 0; w < model->wall_count; w++) {
    step.heaters[w] = kd_most_heater_power(model, w, time + duration / 2);
  }
  return step;
}

// Fixed particles have one draw for the stage, so a run that is resumed finds the same links.
uint32_t kd_ray_draw(const kd_model *model, uint64_t moment) {
  const kd_random of_stage = kd_random_stream((uint64_t)model->spec->seed, model->stage);
  return (uint32_t)(kd_random_stream(of_stage.state, kd_model_soaks(model) ? 0 : moment).state >>
                    32U);
}

static size_t figure_count(const kd_model *model) {
  return kd_panel_count(model) > 0 ? first_figure_of((unsigned)model->wall_count) : 0;
}

static void take_figures(kd_heat_clock *clock) {
  if (figure_count(clock->model) > 0) {
    memcpy(clock->figures, clock->enclosure_calls->figures(clock->enclosure),
           figure_count(clock->model) * sizeof *clock->figures);
  }
}

// Conductances follow the gas of the sweep before, so the first heat step needs a few sweeps.
static kd_status start_enclosure(kd_heat_clock *clock, double time, kd_error *error) {
  enum { SWEEPS = 6 };
  const kd_model *model = clock->model;
  kd_arena scratch = {0};
  double *state;
  KD_NEW(&scratch, state, kd_enclosure_size(model), error);
  kd_start_enclosure(model, state);
  const kd_status status = clock->enclosure_calls->write(clock->enclosure, state, error);
  kd_arena_release(&scratch);
  KD_TRY(status);
  for (int sweep = 0; kd_zone_count(model) > 0 && sweep < SWEEPS; sweep++) {
    kd_heat_outlook outlook;
    KD_TRY(clock->calls->assess(clock->network, time, &outlook, error));
    KD_TRY(clock->enclosure_calls->sweep_gas(clock->enclosure, error));
    take_figures(clock);
  }
  clock->has_enclosure_state = 1;
  return KD_OK;
}

static kd_status assess(kd_heat_clock *clock, uint64_t step, double time, kd_heat_outlook *outlook,
                        kd_error *error) {
  const kd_model *model = clock->model;
  if (!clock->has_links) {
    KD_TRY(clock->calls->find_links(clock->network, kd_ray_draw(model, step), error));
    clock->has_links = kd_model_soaks(model);
  }
  KD_TRY(kd_panel_count(model) > 0 && !clock->has_enclosure_state
             ? start_enclosure(clock, time, error)
             : KD_OK);
  KD_TRY(clock->calls->assess(clock->network, time, outlook, error));
  clock->fastest_rate = outlook->fastest_rate;
  if (!isfinite(outlook->fastest_rate + outlook->fastest_heating)) {
    return KD_FAIL(error, KD_FAILED,
                   "stage %zu, t = %.6g s: a heat flow has left the range of the numbers. Check "
                   "the units of the "
                   "materials, sizes and temperatures, or try --precision double",
                   model->stage, time);
  }
  return KD_OK;
}

static void add_flows(const kd_heat_clock *clock, double duration, double *accounts) {
  for (size_t k = 0; k < clock->model->wall_count + MECHANISMS; k++) {
    accounts[k] += clock->flows[k] * duration * clock->model->speedup;
  }
}

static void add_figures(const kd_heat_clock *clock, double duration, double *totals) {
  for (size_t k = 0; k < figure_count(clock->model); k++) {
    totals[k] += clock->figures[k] * duration * clock->model->speedup;
  }
}

static void add_releases(const kd_heat_clock *clock, double duration, double *released) {
  for (size_t k = 0; k < RELEASES; k++) {
    released[k] += clock->releases[k] * duration * clock->model->speedup;
  }
}

static kd_status solve(kd_heat_clock *clock, const kd_heat_step *plan, kd_error *error) {
  KD_TRY(clock->calls->solve(clock->network, plan, clock->flows, clock->releases, error));
  take_figures(clock);
  return KD_OK;
}

// Enters so many seconds of the heat step at hand in the accounts, and in the shells.
static void settle(kd_heat_clock *clock, double duration) {
  add_flows(clock, duration, clock->accounts);
  add_figures(clock, duration, clock->totals);
  add_releases(clock, duration, clock->released);
  if (duration > 0 && clock->model->scene->panelling.node_count > 0) {
    clock->enclosure_calls->warm(clock->enclosure, duration * clock->model->speedup);
  }
}

// The seconds of the heat step at hand that the particles have moved through.
static double time_passed(const kd_heat_clock *clock, uint64_t step) {
  return clock->ends > clock->begins ? (double)(step - clock->begins) * clock->model->time_step : 0;
}

void kd_heat_clock_interrupt(kd_heat_clock *clock, uint64_t step) {
  clock->steps += time_passed(clock, step) > 0;
  settle(clock, time_passed(clock, step));
  clock->begins = clock->ends = step;
}

kd_status kd_heat_clock_update(kd_heat_clock *clock, uint64_t step, kd_error *error) {
  const kd_model *model = clock->model;
  const double time = kd_model_time(model, step);
  if (!model->on.network || (!kd_model_soaks(model) && step < clock->ends)) {
    return KD_OK;
  }
  kd_heat_outlook outlook;
  if (kd_model_soaks(model)) {
    return assess(clock, step, time, &outlook, error);
  }
  kd_heat_clock_interrupt(clock, step);
  KD_TRY(assess(clock, step, time, &outlook, error));
  double steps =
      fmax(floor(kd_longest_heat_step(model, time, &outlook) / model->time_step + 1e-6), 1);
  if (model->replays) {
    steps = fmin(steps, (double)(clock->slice_ends - step));
  }
  if (model->time_step * model->speedup * outlook.fastest_rate > 100 * KD_MOST_STIFFNESS) {
    return KD_FAIL(error, KD_FAILED,
                   "stage %zu, t = %.6g s: a particle takes on the temperature around it in %.3g "
                   "s, far within "
                   "one step of motion. Lower the time step or the speedup",
                   model->stage, time, 1 / (outlook.fastest_rate * model->speedup));
  }
  const kd_heat_step plan = plan_step(model, time, steps * model->time_step, outlook.fastest_rate);
  clock->ends = step + (size_t)fmin(steps, 1e15);
  return solve(clock, &plan, error);
}

uint64_t kd_heat_clock_steps_left(const kd_heat_clock *clock, uint64_t step) {
  return clock->model->on.network ? clock->ends - step : UINT64_MAX;
}

kd_status kd_heat_clock_take_step(kd_heat_clock *clock, uint64_t step, kd_error *error) {
  const kd_model *model = clock->model;
  for (double left = model->time_step; model->on.network && left > 0; clock->steps++) {
    const double time = kd_model_time(model, step) + (model->time_step - left);
    kd_heat_outlook outlook;
    KD_TRY(assess(clock, step, time, &outlook, error));
    const double longest =
        fmax(kd_longest_heat_step(model, time, &outlook), 1e-12 * model->time_step);
    const double duration = left < longest * (1 + 1e-9) ? left : longest;
    const kd_heat_step plan = plan_step(model, time, duration, outlook.fastest_rate);
    KD_TRY(solve(clock, &plan, error));
    settle(clock, duration);
    left -= duration;
  }
  return KD_OK;
}

void kd_heat_clock_add_accounts(const kd_heat_clock *clock, uint64_t step, double *accounts) {
  for (size_t k = 0; k < clock->model->wall_count + MECHANISMS; k++) {
    accounts[k] += clock->accounts[k];
  }
  add_flows(clock, time_passed(clock, step), accounts);
}

void kd_heat_clock_add_totals(const kd_heat_clock *clock, uint64_t step, double *totals) {
  for (size_t k = 0; k < figure_count(clock->model); k++) {
    totals[k] += clock->totals[k];
  }
  add_figures(clock, time_passed(clock, step), totals);
}

void kd_heat_clock_add_released(const kd_heat_clock *clock, uint64_t step, double *released) {
  for (size_t k = 0; k < RELEASES; k++) {
    released[k] += clock->released[k];
  }
  add_releases(clock, time_passed(clock, step), released);
}

// Into the arena. Before the first heat step it is all zero.
static kd_status read_state(const kd_heat_clock *clock, kd_arena *arena, double **state,
                            kd_error *error) {
  KD_NEW(arena, *state, kd_enclosure_size(clock->model), error);
  return clock->has_enclosure_state ? clock->enclosure_calls->read(clock->enclosure, *state, error)
                                    : KD_OK;
}

// The back end warms the shells only when a heat step ends, so that looking has no effect.
kd_status kd_heat_clock_read_enclosure(const kd_heat_clock *clock, uint64_t step, double *shells,
                                       double *zones, kd_error *error) {
  const kd_model *model = clock->model;
  if (!clock->has_enclosure_state) {
    return KD_OK;
  }
  const Enclosure enclosure = kd_enclosure_of(model, 0);
  kd_arena scratch = {0};
  double *reals;
  const kd_status status = read_state(clock, &scratch, &reals, error);
  if (status == KD_OK) {
    const EnclosureState state = enclosure_state_in(enclosure, reals);
    for (unsigned panel = 0; panel < kd_panel_count(model); panel++) {
      warm_column(enclosure, state, panel, time_passed(clock, step) * model->speedup);
    }
    for (size_t k = 0; k < model->scene->panelling.node_count; k++) {
      shells[k] = state.nodes[k].temperature + state.nodes[k].temperature_low;
    }
    memcpy(zones, state.gas, kd_zone_count(model) * sizeof *zones);
  }
  kd_arena_release(&scratch);
  return status;
}

static kd_status turn_shells(kd_heat_clock *clock, const size_t *turns, kd_arena *scratch,
                             kd_error *error) {
  const Enclosure enclosure = kd_enclosure_of(clock->model, 0);
  double *before;
  double *after;
  KD_TRY(read_state(clock, scratch, &before, error));
  KD_TRY(read_state(clock, scratch, &after, error));
  for (unsigned panel = 0; panel < clock->model->scene->panelling.shell_panel_count; panel++) {
    const Shell *shell = shell_of(enclosure, panel);
    const size_t around = (size_t)shell->around;
    const size_t place = (panel - (size_t)shell->first_panel) % around;
    const size_t to = panel - place + (place + turns[shell - enclosure.shells]) % around;
    memcpy(nodes_of(enclosure, enclosure_state_in(enclosure, after), (unsigned)to),
           nodes_of(enclosure, enclosure_state_in(enclosure, before), panel),
           (size_t)shell->sublayer_count * sizeof(WallNode));
  }
  return clock->enclosure_calls->write(clock->enclosure, after, error);
}

kd_status kd_heat_clock_turn_shells(kd_heat_clock *clock, uint64_t step, const size_t *turns,
                                    kd_error *error) {
  kd_arena scratch = {0};
  kd_heat_clock_interrupt(clock, step);
  const kd_status status = turn_shells(clock, turns, &scratch, error);
  kd_arena_release(&scratch);
  return status;
}

static kd_status archive_enclosure(kd_heat_clock *clock, kd_archive *archive, kd_arena *scratch,
                                   kd_error *error) {
  const size_t count = figure_count(clock->model);
  double *state;
  KD_TRY(read_state(clock, scratch, &state, error));
  KD_TRY(kd_archive_count(archive, "enclosure_started", "1 once the state below holds",
                          &clock->has_enclosure_state, error));
  KD_TRY(kd_archive_doubles(
      archive, "enclosure", "1",
      "for each sublayer of each panel: K, its remainder and W; then the J "
      "that each wall owes; then the K of each zone; then what joins the gas in each",
      state, kd_enclosure_size(clock->model), error));
  KD_TRY(kd_archive_doubles(archive, "enclosure_figures", "1",
                            "of the heat step at hand: 9 of the gas, and 7 of each wall",
                            clock->figures, count, error));
  KD_TRY(kd_archive_doubles(archive, "enclosure_totals", "1",
                            "the same, summed over the seconds of this stage's earlier heat steps",
                            clock->totals, count, error));
  return archive->pass == KD_ARCHIVE_LOAD
             ? clock->enclosure_calls->write(clock->enclosure, state, error)
             : KD_OK;
}

kd_status kd_heat_clock_archive(kd_heat_clock *clock, kd_archive *archive, kd_error *error) {
  const size_t count = clock->model->wall_count + MECHANISMS;
  if (!clock->model->on.network) {
    return KD_OK;
  }
  kd_arena scratch = {0};
  const kd_status status =
      kd_panel_count(clock->model) > 0 ? archive_enclosure(clock, archive, &scratch, error) : KD_OK;
  kd_arena_release(&scratch);
  KD_TRY(status);
  if (clock->model->on.composition) {
    KD_TRY(kd_archive_doubles(archive, "releases", "1",
                              "of the heat step at hand: kg/s of water and gas, and W of latent "
                              "heat, reaction heat and enthalpy",
                              clock->releases, RELEASES, error));
    KD_TRY(
        kd_archive_doubles(archive, "released", "1",
                           "the same, summed over the seconds of this stage's earlier heat steps",
                           clock->released, RELEASES, error));
  }
  KD_TRY(kd_archive_count(archive, "heat_step_begins", "step of motion", &clock->begins, error));
  KD_TRY(kd_archive_count(archive, "heat_step_ends", "step of motion", &clock->ends, error));
  KD_TRY(kd_archive_doubles(archive, "network_flows", "W",
                            "of the heat step at hand, from each wall and then by each mechanism",
                            clock->flows, count, error));
  return kd_archive_doubles(
      archive, "network_accounts", "J",
      "of this stage's earlier heat steps, from each wall and then by each mechanism",
      clock->accounts, count, error);
}
