#include "backend/enclosure_state.h"

#include "laws/shell.h"
#include "model/shells.h"

#include <string.h>

size_t kd_figure_count(const kd_model *model) {
  return kd_panel_count(model) > 0 ? first_figure_of((unsigned)model->wall_count) : 0;
}

kd_status kd_write_first_enclosure(kd_heat_clock *clock, kd_error *error) {
  kd_arena scratch = {0};
  double *state;
  KD_NEW(&scratch, state, kd_enclosure_size(clock->model), error);
  kd_start_enclosure(clock->model, state);
  const kd_status status = clock->enclosure_calls->write(clock->enclosure, state, error);
  kd_arena_release(&scratch);
  return status;
}

// Into the arena. Before the first heat step it is all zero.
static kd_status read_state(const kd_heat_clock *clock, kd_arena *arena, double **state,
                            kd_error *error) {
  KD_NEW(arena, *state, kd_enclosure_size(clock->model), error);
  return clock->has_enclosure_state ? clock->enclosure_calls->read(clock->enclosure, *state, error)
                                    : KD_OK;
}

// The back end warms the shells only when a heat step ends, so that looking has no effect.
kd_status kd_read_enclosure_temperatures(const kd_heat_clock *clock, uint64_t step, double *shells,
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
      warm_column(enclosure, state, panel, kd_heat_clock_time_passed(clock, step) * model->speedup);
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
  KD_NEW(scratch, after, kd_enclosure_size(clock->model), error);
  memcpy(after, before, kd_enclosure_size(clock->model) * sizeof *after);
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

kd_status kd_turn_shells(kd_heat_clock *clock, uint64_t step, const size_t *turns,
                         kd_error *error) {
  kd_arena scratch = {0};
  kd_heat_clock_interrupt(clock, step);
  const kd_status status = turn_shells(clock, turns, &scratch, error);
  kd_arena_release(&scratch);
  return status;
}

static kd_status archive_enclosure(kd_heat_clock *clock, kd_archive *archive, kd_arena *scratch,
                                   kd_error *error) {
  const size_t count = kd_figure_count(clock->model);
  double *state;
  KD_TRY(read_state(clock, scratch, &state, error));
  KD_TRY(kd_archive_count(archive, "enclosure_started", "1 once the state below holds",
                          &clock->has_enclosure_state, error));
  KD_TRY(
      kd_archive_doubles(archive, "enclosure", "1",
                         "for each sublayer of each panel: K, its remainder and W; then the J that "
                         "each wall owes; then the K of each zone; then what joins the gas in each",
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

kd_status kd_archive_enclosure(kd_heat_clock *clock, kd_archive *archive, kd_error *error) {
  kd_arena scratch = {0};
  const kd_status status = archive_enclosure(clock, archive, &scratch, error);
  kd_arena_release(&scratch);
  return status;
}
