// The network is stepped by the theta method: its flows are those of a moment `lead` into the step.
//
// With C the heat capacities, G the conductances and P the present powers, the shifts s of the
// temperatures by then solve (C_i / lead + sum_j G_ij) s_i = P_i + sum_j G_ij s_j. Chebyshev's
// iteration does that without any sum over all particles, in a count that is known beforehand and
// grows with the root of the step. The flows are then worked out link by link, so the heat balance
// closes however well it has converged.
#include "backend/heat_clock.h"

#include "backend/enclosure_state.h"
#include "base/random.h"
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

static void take_figures(kd_heat_clock *clock) {
  if (kd_figure_count(clock->model) > 0) {
    memcpy(clock->figures, clock->enclosure_calls->figures(clock->enclosure),
           kd_figure_count(clock->model) * sizeof *clock->figures);
  }
}

// Conductances follow the gas of the sweep before, so the first heat step needs a few sweeps.
static kd_status start_enclosure(kd_heat_clock *clock, double time, kd_error *error) {
  enum { SWEEPS = 6 };
  const kd_model *model = clock->model;
  KD_TRY(kd_write_first_enclosure(clock, error));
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
                   "the units of the materials, sizes and temperatures, or try --precision double",
                   model->stage, time);
  }
  return KD_OK;
}

static size_t account_count(const kd_model *model) {
  return model->wall_count + MECHANISMS;
}

// Adds what the rates give in so many seconds of the heat step at hand.
static void add_over(const kd_heat_clock *clock, double duration, const double *rates, size_t count,
                     double *sums) {
  for (size_t k = 0; k < count; k++) {
    sums[k] += rates[k] * duration * clock->model->speedup;
  }
}

static kd_status solve(kd_heat_clock *clock, const kd_heat_step *plan, kd_error *error) {
  KD_TRY(clock->calls->solve(clock->network, plan, clock->flows, clock->releases, error));
  take_figures(clock);
  return KD_OK;
}

// Enters so many seconds of the heat step at hand in the accounts, and in the shells.
static void settle(kd_heat_clock *clock, double duration) {
  add_over(clock, duration, clock->flows, account_count(clock->model), clock->accounts);
  add_over(clock, duration, clock->figures, kd_figure_count(clock->model), clock->totals);
  add_over(clock, duration, clock->releases, RELEASES, clock->released);
  if (duration > 0 && clock->model->scene->panelling.node_count > 0) {
    clock->enclosure_calls->warm(clock->enclosure, duration * clock->model->speedup);
  }
}

double kd_heat_clock_time_passed(const kd_heat_clock *clock, uint64_t step) {
  return clock->ends > clock->begins ? (double)(step - clock->begins) * clock->model->time_step : 0;
}

void kd_heat_clock_interrupt(kd_heat_clock *clock, uint64_t step) {
  clock->steps += kd_heat_clock_time_passed(clock, step) > 0;
  settle(clock, kd_heat_clock_time_passed(clock, step));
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
                   "s, far within one step of motion. Lower the time step or the speedup",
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

static void add_so_far(const kd_heat_clock *clock, uint64_t step, const double *earlier,
                       const double *rates, size_t count, double *sums) {
  for (size_t k = 0; k < count; k++) {
    sums[k] += earlier[k];
  }
  add_over(clock, kd_heat_clock_time_passed(clock, step), rates, count, sums);
}

void kd_heat_clock_add_accounts(const kd_heat_clock *clock, uint64_t step, double *accounts) {
  add_so_far(clock, step, clock->accounts, clock->flows, account_count(clock->model), accounts);
}

void kd_heat_clock_add_totals(const kd_heat_clock *clock, uint64_t step, double *totals) {
  add_so_far(clock, step, clock->totals, clock->figures, kd_figure_count(clock->model), totals);
}

void kd_heat_clock_add_released(const kd_heat_clock *clock, uint64_t step, double *released) {
  add_so_far(clock, step, clock->released, clock->releases, RELEASES, released);
}

kd_status kd_heat_clock_archive(kd_heat_clock *clock, kd_archive *archive, kd_error *error) {
  const size_t count = account_count(clock->model);
  if (!clock->model->on.network) {
    return KD_OK;
  }
  KD_TRY(kd_panel_count(clock->model) > 0 ? kd_archive_enclosure(clock, archive, error) : KD_OK);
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
